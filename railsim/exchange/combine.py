"""What several files state, as one scenario that passes its check."""

from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from railsim.exchange.between import keep_between
from railsim.exchange.calls import off_tracks, renamed, stations_of
from railsim.exchange.draft import Report, load_what_works
from railsim.exchange.fitting import fit
from railsim.exchange.line_trials import level_line, line_trials
from railsim.exchange.matching import Gazetteer
from railsim.exchange.reading import Place, Reading, Stated
from railsim.exchange.stock import ELECTRIC, Stock
from railsim.exchange.wording import listing
from railsim.formats.scenario_file import load_made
from railsim.formats.text_file import refusal
from railsim.model.checks.references import used_stations
from railsim.model.faults import Fault, InputError
from railsim.model.names import counted
from railsim.model.scenario import Scenario


@dataclass(frozen=True)
class Combined:
    scenario: Scenario
    assumed: list[str]
    left_out: list[str]
    faults: list[Fault]


def combine(readings: list[Reading]) -> Combined:
    network = _the_network(readings)
    report = _joint_report(readings, network or readings[0])
    stock = Stock(readings, report)
    is_stock_alone = not any(one.trains or one.keys for one in readings)
    if network is None and is_stock_alone and stock.stated([])["formations"]:
        network = level_line(readings[0].file, report.assumed)
    if network is None:
        data, overtakings = _on_schematic_network(readings, stock, report)
    else:
        data, overtakings = _on_tracks(network, readings, stock, report), []
    stock.note_choices(data["timetable"])
    data["rollingstock"] = stock.stated(data["timetable"])
    if credits := _credits(data["topology"], readings):
        data["topology"] = data["topology"] | {"credit": credits}
    names = [one.name for one in (network, *readings) if one and one.name]
    data["name"] = names[0] if names else _file_name(readings[0]).partition(".")[0] or "Import"
    data["description"] = _description(data.get("description"), readings, report)
    had_trains = bool(data["timetable"])
    scenario = _with_overtakings(data, overtakings, report) or load_what_works(data, report)
    if had_trains and not scenario.timetable and network is None:
        raise _nothing_left(readings[0], report)
    return Combined(scenario, report.assumed, report.left_out, report.faults)


def _with_overtakings(data: Stated, orders: list[Stated], report: Report) -> Scenario | None:
    """None if there are none, or if they or anything else has a fault."""
    if not orders:
        return None
    try:
        scenario = load_made(data | {"orders": data.get("orders", []) + orders})
    except InputError:
        return None
    count = counted(len(orders), "overtaking")
    report.assumed.append(f"{count} that the times imply, as `orders` at the next station.")
    return scenario


def _the_network(readings: list[Reading]) -> Reading | None:
    networks = [r for r in readings if r.topology or (r.track_map and r.track_map.tracks)]
    if len(networks) > 1:
        message = (
            f"it has tracks, and so has {_file_name(networks[0])}. Import one network at a time."
        )
        raise refusal(message, networks[1].file)
    return networks[0] if networks else None


def _joint_report(readings: list[Reading], main: Reading) -> Report:
    report = Report(files={"": main.file})
    for one in readings:
        whose = f"{_file_name(one)}: " if readings[1:] else ""
        report.assumed += [whose + note for note in one.assumed]
        report.left_out += [whose + note for note in one.left_out]
        report.faults += one.faults
    return report


def _on_tracks(network: Reading, readings: list[Reading], stock: Stock, report: Report) -> Stated:
    topology = network.topology or _completed(network, readings, report)
    known = Gazetteer(
        Place(s["id"], s.get("name"), s.get("lat"), s.get("lon")) for s in topology["stations"]
    )
    data: Stated = {"topology": topology, "timetable": []}
    for one in readings:
        places = _places_called(one)
        found = {
            p.id: known.stations.get(p.id) if one is network else known.find(p) for p in places
        }
        if missing := [place.name or place.id for place in places if not found[place.id]]:
            calls = f"The calls at {listing('place', missing)} off the network"
            report.left_out.append(f"{calls}. Trains make only the rest of their run.")
        _add(data, one, {id_: station.id for id_, station in found.items() if station}, report)
    stock.equip(data["timetable"])
    bare = {"topology": topology, "rollingstock": stock.stated([])}
    if data["timetable"]:
        graph = load_what_works(bare, report).graph
        data["timetable"] = fit(data["timetable"], graph, stock, report)
    if not data["timetable"] and not {"takt", "requests"} & data.keys():
        _add_trial_trains(data, network, readings, stock, report)
    return data


def _completed(network: Reading, readings: list[Reading], report: Report) -> Stated:
    from railsim.exchange.network import complete

    assert network.track_map is not None
    tracks = network.track_map.tracks
    served = {platform.station for track in tracks for platform in track.platforms}
    taken = {place.id for place in network.places}
    new: list[Place] = []
    for one in (one for one in readings if one is not network):
        known = Gazetteer([*(place for place in network.places if place.id in served), *new])
        places = _places_called(one) or one.places
        lacking = [place for place in places if place.lat is not None and not known.find(place)]
        new += [replace(place, id=_unused(place.id, taken)) for place in lacking]
    if new and any(track.points for track in tracks):
        from railsim.exchange.snapping import snap

        snap(network.track_map, new, report.assumed, report.left_out)
    if network.between:
        known = Gazetteer([*network.places, *new])
        theirs = (place for one in readings if one is not network for place in one.places)
        others = [replace(place, id=found.id) for place in theirs if (found := known.find(place))]
        keep_between(network, others, report.left_out)
    served = {p.station for track in network.track_map.tracks for p in track.platforms}
    new = [place for place in new if place.id in served]
    return complete(network.track_map, network.places + new, report.assumed, report.left_out)


def _add_trial_trains(
    data: Stated, network: Reading, readings: list[Reading], stock: Stock, report: Report
) -> None:
    from railsim.exchange.network import trial_trains

    if timetable := next((one for one in readings if one.trains), None):
        message = "none of its trains can run on these tracks. Check that both cover one area."
        report.faults.append(Fault(message, file=str(timetable.file)))
    if network.trial_runs:
        formations = [one["id"] for one in stock.stated([])["formations"]] or [ELECTRIC]
        data["timetable"] = line_trials(network.trial_runs, formations, report.assumed)
        return
    own = stock.stated([])
    data["timetable"] = trial_trains(
        data["topology"], report.assumed, own["formations"], own["vehicles"]
    )


def _on_schematic_network(
    readings: list[Reading], stock: Stock, report: Report
) -> tuple[Stated, list[Stated]]:
    """The scenario, and the orders that its overtakings need."""
    from railsim.exchange.schematic import Known, schematic_network

    known = Known()
    data: Stated = {"timetable": []}
    for one in readings:
        ids = _join_places(one, known.places, readings)
        _add(data, one, ids, report)
        for own, joint in ((one.distances_m, known.distances_m), (one.running_s, known.running_s)):
            joint |= {(ids[a], ids[b]): v for (a, b), v in own.items() if a in ids and b in ids}
    if any(off_tracks(train) != train for train in data["timetable"]):
        data["timetable"] = [off_tracks(train) for train in data["timetable"]]
        report.left_out.append("The tracks that trains should take, since no file has a network.")
    stock.equip(data["timetable"])
    made_up = schematic_network(data["timetable"], data.get("takt"), known, stock, report)
    if made_up is None:
        raise _nothing_left(readings[0], report)
    return data | {"topology": made_up["topology"]}, made_up["orders"]


def _join_places(
    one: Reading, stations: dict[str, Place], readings: list[Reading]
) -> dict[str, str]:
    """Add the places that earlier files lack. Gives the joint id of each."""
    places, earlier = _places_called(one), Gazetteer(stations.values())
    ids = {place.id: found.id for place in places if (found := earlier.find(place))}
    # A file of stations alone lends its names and coordinates.
    listed = Gazetteer(p for r in readings if not (r.trains or r.keys) for p in r.places)
    taken = set(stations)
    for place in (place for place in places if place.id not in ids):
        described = listed.find(place) if place.lat is None else None
        ids[place.id] = _unused(place.id, taken)
        stations[ids[place.id]] = replace(described or place, id=ids[place.id])
    return ids


def _places_called(reading: Reading) -> list[Place]:
    described = {place.id: place for place in reading.places}
    called = stations_of(reading.trains)
    called += [id_ for _, id_ in used_stations(reading.keys)]
    return [described.get(id_) or Place(id_) for id_ in dict.fromkeys(called)]


def _add(data: Stated, reading: Reading, stations: dict[str, str], report: Report) -> None:
    """Add a file's trains and further keys, under the ids that its places have in the scenario."""
    taken, too_short, trimmed = {train["id"] for train in data["timetable"]}, [], []
    for train in reading.trains:
        if (kept := renamed(train, stations)) is None:
            too_short.append(train["id"])
            continue
        if len(kept["calls"]) < sum(call["station"] in stations for call in train["calls"]):
            trimmed.append(train["id"])
        kept["id"] = _unused(train["id"], taken)
        report.files[kept["id"]] = reading.file
        data["timetable"].append(kept)
    if trimmed:
        which = "that come before the first time, or repeat the station before"
        report.left_out.append(f"Calls of {listing('train', trimmed)} {which}.")
    if too_short:
        note = f"{listing('train', too_short)} without a timed call and a later one on the network."
        report.left_out.append(note)
    for key, value in _renamed_keys(reading.keys, stations).items():
        if isinstance(value, list):
            data[key] = data.get(key, []) + value
        elif data.setdefault(key, value) != value:
            report.left_out.append(f"{_file_name(reading)}: its {key}, as an earlier file has one.")


def _renamed_keys(keys: Stated, stations: dict[str, str]) -> Stated:
    keys = deepcopy(keys)
    for place, id_ in used_stations(keys):
        holder: Any = keys
        for step, inner in pairwise(place):
            if not isinstance(holder[step], dict | list):  # one name in the place of a list
                inner = step
                break
            holder = holder[step]
        holder[inner] = stations.get(id_, id_)
    return keys


def _unused(id_: str, taken: set[str]) -> str:
    free, number = id_, 1
    while free in taken:
        number += 1
        free = f"{id_} ({number})"
    taken.add(free)
    return free


def _credits(topology: Stated, readings: list[Reading]) -> str:
    credits = (topology.get("credit"), *(one.credit for one in readings))
    return "; ".join(dict.fromkeys(filter(None, credits)))


def _description(own: str | None, readings: list[Reading], report: Report) -> str:
    files = ", ".join(f"{_file_name(one)} ({one.format})" for one in readings)
    caveat = " Some of it is assumed: the head of the scenario file says what." * bool(
        report.assumed
    )
    return f"{own or ''} Imported from {files}.{caveat}".strip()


def _file_name(reading: Reading) -> str:
    return reading.file.absolute().name.encode(errors="replace").decode()


def _nothing_left(reading: Reading, report: Report) -> InputError:
    message = (
        "there are neither tracks nor trains to run. Add a file with a network or a timetable."
    )
    error = refusal(" ".join([message, *(f"Left out: {n}" for n in report.left_out)]), reading.file)
    return InputError([*report.faults, *error.faults])

"""Small scenarios for tests, built as a user would state them."""

import numpy as np

import railsim

NO_DRAG = {"a_n": 0, "b_n_per_mps": 0, "c_n_per_mps2": 0}


def line(stations=None, id="main", **keys):
    stations = stations or {"A": 0, "B": 10}
    return {"id": id, "stations_km": stations, "speed_kmh": 100, **keys}


def network(*lines, tracks=1, **stations):
    """The lines' stations, each with `tracks` tracks unless a keyword gives its own keys."""
    ids = dict.fromkeys(station for one in lines for station in one["stations_km"])
    return {
        "stations": [{"id": id_, "tracks": tracks, **stations.get(id_, {})} for id_ in ids],
        "lines": list(lines),
    }


def unit(id="unit", formation=None, **keys):
    """A train that accelerates at 0.3 m/s² and brakes at 0.6 m/s² unless told otherwise."""
    vehicle = {
        "id": id,
        "mass_t": 100,
        "length_m": 100,
        "max_speed_kmh": 200,
        "rotating_mass_factor": 1,
        "tractive_effort_kn": {0: 200},
        "davis": NO_DRAG,
        **keys,
    }
    return vehicle, {"id": id, "vehicles": [id], **(formation or {})}


def train(id, *calls, formation="unit", **keys):
    """Calls are "A", "A 06:00" (departure; at the end, arrival), "B 06:10 06:12" or mappings."""
    stated = []
    for number, call in enumerate(calls):
        if isinstance(call, str):
            station, *times = call.split()
            last = number == len(calls) - 1
            names = ["arrival", "departure"] if len(times) == 2 or last else ["departure"]
            call = {"station": station, **dict(zip(names, times, strict=False))}
        stated.append(call)
    return {"id": id, "formation": formation, "calls": stated, **keys}


def scenario(topology, *trains, stock=None, **keys):
    vehicles, formations = zip(*(stock or [unit()]), strict=True)
    return {
        "topology": topology,
        "rollingstock": {"vehicles": list(vehicles), "formations": list(formations)},
        "timetable": list(trains),
        **keys,
    }


def run(topology, *trains, **keys):
    return railsim.simulate(railsim.load(scenario(topology, *trains, **keys)))


def alone(one_line=None, *calls, stock=None, **keys):
    """One train "T" on one line, from A at 06:00 to B unless calls are given."""
    topology = network(one_line or line())
    calls = calls or ("A 06:00", "B")
    return run(topology, train("T", *calls), stock=[stock or unit()], **keys)


def row(table, train, **where):
    rows = table[table["train"] == train]
    for column, value in where.items():
        rows = rows[rows[column] == value]
    assert len(rows) == 1, rows
    return rows.iloc[0]


def call(result, train, station):
    return row(result.calls, train, station=station)


def running_s(result, train="T"):
    whole = row(result.trains, train)
    return whole["arrival_s"] - whole["departure_s"]


def speed_at(result, km, train="T"):
    """Speed in km/h as the head passes a km, for a train that runs towards rising km."""
    rows = result.sample(0.1, [train])
    return np.interp(km, rows["km"], rows["speed_kmh"])


def rest_to_rest_s(length_m, speed_kmh=100, acceleration=0.3, braking=0.6):
    speed = speed_kmh / 3.6
    return length_m / speed + speed / (2 * acceleration) + speed / (2 * braking)


def all_finish(result):
    return set(result.trains["outcome"]) == {"finished"}

"""Delay split into own and knock-on, and traced to what began it."""

import pytest
from pytest import approx

import railsim
from tests.builders import alone, line, network, rest_to_rest_s, row, run, scenario, train

SIX = 6 * 3600
LEG_S = rest_to_rest_s(10_000)
SINGLE = network(
    line({"A": 0, "B": 10, "C": 20}), tracks=3, **{s: {"loop_speed_kmh": 100} for s in "ABC"}
)


def late(name, delay_s):
    return {"kind": "entry-delay", "train": name, "delay_s": delay_s}


def slow(from_km, to_km, speed_kmh, **keys):
    stretch = {"line": "main", "from_km": from_km, "to_km": to_km, "speed_kmh": speed_kmh}
    return {"kind": "speed-restriction", **stretch, **keys}


def restriction_cost_s(length_m, speed_kmh):
    """Braking to it, running through it with the whole 100 m train, and regaining 100 km/h."""
    fast, low = 100 / 3.6, speed_kmh / 3.6
    changing_s = (fast - low) ** 2 / (2 * fast) * (1 / 0.3 + 1 / 0.6)
    return (length_m + 100) * (1 / low - 1 / fast) + changing_s


def by_origin(result, name, column="lost_s"):
    """Seconds by the index of the incident, or by the origin where there is none."""
    rows = result.delays[result.delays["train"] == name]
    origins = rows["incident"].astype(object).fillna(rows["origin"].astype(object))
    return {
        key: total
        for key, total in rows[column].groupby(origins, sort=False).sum().items()
        if total > 0.01
    }


def parts(result, name):
    return tuple(row(result.trains, name)[["own_delay_s", "knock_on_delay_s"]])


def crossing(*incidents, **keys):
    """East and west cross at B; west goes back as "back". Each leg has 480 s."""
    return run(
        SINGLE,
        train("east", "A 06:00", "B 06:08 06:10", "C 06:18"),
        train("west", "C 06:00", "B 06:08 06:10", "A 06:18"),
        train("back", "A 06:24", "B 06:32"),
        turnarounds=[{"from": "west", "to": "back", "min_s": 300}],
        incidents=list(incidents),
        **keys,
    )


def test_a_day_without_trouble_has_no_delays():
    result = crossing()
    assert result.delays.empty
    assert not result.trains[["own_delay_s", "knock_on_delay_s"]].to_numpy().any()


def test_margin_makes_up_part_of_an_entry_delay():
    result = alone(None, "A 06:00", "B 06:08", incidents=[late("T", 200)])
    loss = row(result.delays, "T")
    assert tuple(loss[["kind", "origin", "incident", "began_on"]]) == ("own", "entry-delay", 0, "T")
    assert loss["lost_s"] == approx(200, abs=0.01)
    assert loss["recovered_s"] == approx(480 - LEG_S, abs=0.01)
    assert parts(result, "T") == approx((200 - (480 - LEG_S), 0), abs=0.01)


def test_an_entry_delay_passes_through_a_crossing_and_a_turnaround():
    result = crossing(late("east", 400))
    # East clears the throat 250 m before it stops. Release and route setting take 13 s more.
    west_late_s = 400 + LEG_S - (2 * 250 / 0.6) ** 0.5 + 13 - 600
    spare_s = 480 - LEG_S
    assert parts(result, "west") == approx((0, west_late_s - spare_s), abs=0.01)
    assert parts(result, "back") == approx((0, west_late_s - 2 * spare_s - 60), abs=0.01)
    assert row(result.delays, "back")[["cause", "other_train"]].tolist() == ["turnaround", "west"]
    assert set(result.delays["incident"]) == {0}
    assert set(result.delays["began_on"]) == {"east"}


def test_two_incidents_share_a_knock_on_as_they_share_the_delay_behind_it():
    result = run(
        SINGLE,
        train("in", "A 06:00", "B 06:08"),
        train("out", "B 06:13", "C 06:21"),
        turnarounds=[{"from": "in", "to": "out", "min_s": 300}],
        incidents=[late("in", 200), slow(4, 5, 40)],
    )
    slow_s = restriction_cost_s(1000, 40)
    assert by_origin(result, "in") == approx({0: 200, 1: slow_s}, abs=0.05)
    passed_on_s = 200 + slow_s - (480 - LEG_S)
    shares = {0: 200 / (200 + slow_s), 1: slow_s / (200 + slow_s)}
    assert by_origin(result, "out") == approx(
        {n: s * passed_on_s for n, s in shares.items()}, abs=0.05
    )


def test_independent_incidents_keep_their_own_trains():
    topology = network(line(), line({"P": 0, "Q": 10}, id="other"), tracks=2)
    result = run(
        topology,
        train("a1", "A 06:00", "B 06:08"),
        train("a2", "B 06:13", "A 06:21"),
        train("p1", "P 06:00", "Q 06:08"),
        train("p2", "Q 06:13", "P 06:21"),
        turnarounds=[{"from": "a1", "to": "a2"}, {"from": "p1", "to": "p2"}],
        incidents=[late("p1", 500), late("a1", 200)],
    )
    assert by_origin(result, "a2") == approx({1: 200 - (480 - LEG_S)}, abs=0.01)
    assert by_origin(result, "p2") == approx({0: 500 - (480 - LEG_S)}, abs=0.01)


def test_a_train_on_time_that_holds_a_late_one_is_not_the_origin():
    result = run(
        SINGLE,
        train("late", "A 06:00", "B 06:08"),
        train("prompt", "B 06:10", "A 06:18"),
        incidents=[late("late", 720)],
    )
    assert parts(result, "prompt") == (0, 0)
    held = row(result.delays, "late", kind="knock-on")
    assert tuple(held[["other_train", "incident", "began_on"]]) == ("prompt", 0, "late")


def conflicting(*incidents):
    """The second is planned on to the single track three minutes before the first has left it."""
    trains = train("first", "A 06:00", "B 06:08"), train("second", "B 06:05", "A 06:13")
    return run(SINGLE, *trains, incidents=list(incidents))


def test_a_conflict_without_an_incident_belongs_to_the_timetable():
    result = conflicting()
    loss = row(result.delays, "second")
    assert tuple(loss[["kind", "origin", "began_on"]]) == ("knock-on", "timetable", "second")
    assert result.delays["incident"].isna().all()
    assert loss["delay_s"] == approx(row(result.trains, "second")["delay_s"], abs=0.01)


def test_an_incident_gets_only_what_it_adds_to_a_planned_conflict():
    def left_s(result):
        return row(result.calls, "second", station="B")["departure_s"] - (SIX + 300)

    planned_s, result = left_s(conflicting()), conflicting(late("first", 150))
    expected = {"timetable": planned_s, 0: left_s(result) - planned_s}
    assert by_origin(result, "second") == approx(expected, abs=0.01)


def test_a_leg_planned_too_short_is_the_timetables():
    loss = row(alone(None, "A 06:00", "B 06:06").delays, "T")
    assert tuple(loss[["kind", "cause", "origin"]]) == ("own", "running-time", "timetable")
    assert loss["delay_s"] == approx(LEG_S - 360, abs=0.01)


def test_a_train_without_arrivals_loses_time_only_to_the_restrictions_that_it_meets():
    incidents = [
        slow(2, 3, 40, until="05:00"),
        slow(4, 5, 40),
        slow(14, 16, 60),
        slow(17, 18, 120),
    ]
    result = alone(line({"A": 0, "B": 10, "C": 20}), "A 06:00", "B", "C", incidents=incidents)
    expected = {1: restriction_cost_s(1000, 40), 2: restriction_cost_s(2000, 60)}
    assert by_origin(result, "T", "delay_s") == approx(expected, abs=0.05)
    assert result.trains["delay_s"].isna().all()


def test_a_passing_time_that_is_kept_does_not_upset_the_next_leg():
    passing = {"station": "B", "pass": True, "departure": "06:10"}
    calls = ("A 06:00", passing, "C 06:20 06:22", "D 06:30")
    result = alone(line({"A": 0, "B": 10, "C": 20, "D": 30}), *calls, incidents=[slow(24, 26, 30)])
    assert by_origin(result, "T") == approx({0: restriction_cost_s(2000, 30)}, abs=0.05)


def test_reduced_traction_costs_the_slower_start():
    weak = {"kind": "reduced-traction", "train": "T", "share": 0.1}
    # A tenth of 200 kN gives 100 t an acceleration of 0.2 m/s².
    expected_s = rest_to_rest_s(10_000, acceleration=0.2) - LEG_S
    assert by_origin(alone(incidents=[weak]), "T") == approx({0: expected_s}, abs=0.05)


@pytest.mark.parametrize(
    "incident",
    [
        {"kind": "signal-failure", "line": "main", "km": 5},
        {"kind": "signal-failure", "station": "B"},
        {"kind": "longer-dwell", "station": "B", "delay_s": 100},
        {"kind": "track-closure", "line": "main", "from_km": 14, "to_km": 15, "until": "06:30"},
    ],
)
def test_a_train_alone_loses_to_an_incident_what_it_arrives_later(incident):
    def day(*incidents):
        blocks = line({"A": 0, "B": 10, "C": 20}, block_length_m=2000)
        return alone(blocks, "A 06:00", "B", "C", incidents=list(incidents))

    result = day(incident)
    later_s = row(result.trains, "T")["arrival_s"] - row(day().trains, "T")["arrival_s"]
    assert by_origin(result, "T") == approx({0: later_s}, abs=0.05)


def test_waiting_beside_a_closed_track_belongs_to_the_closure():
    closed = {"kind": "track-closure", "line": "main", "from_km": 4, "to_km": 5, "track": 1}
    result = run(
        network(line(tracks=2, reversible=True), tracks=2),
        train("up", "A 06:00", "B 06:09"),
        train("down", "B 06:02", "A 06:11"),
        incidents=[closed],
    )
    assert parts(result, "down")[1] > 200
    assert set(result.delays["incident"]) == {0}


def test_a_train_sent_through_a_loop_by_a_late_one_traces_to_that_one():
    passing = {"station": "B", "pass": True}
    result = run(
        network(line({"A": 0, "B": 10, "C": 20}), tracks=2),
        train("slow", "A 05:40", "B 05:48 05:50", "C 05:58"),
        train("fast", "C 06:00", passing, "A 06:13:10"),
        incidents=[{"kind": "longer-dwell", "station": "B", "train": "slow", "delay_s": 1800}],
    )
    fast = row(result.trains, "fast")
    assert by_origin(result, "fast", "delay_s") == approx({0: fast["delay_s"]}, abs=0.01)
    assert fast["knock_on_delay_s"] == approx(fast["delay_s"], abs=0.01)


def test_holding_a_train_is_an_origin_of_its_own():
    data = scenario(SINGLE, train("T", "A 06:00", "B 06:08 06:10", "C 06:18"))
    day = railsim.Simulation(railsim.load(data))
    day.run_until("06:05")
    day.hold("T")
    day.run_until("06:15")
    day.release("T")
    assert set(day.result().delays["origin"]) == {"held"}


def test_each_incident_gets_a_line_with_the_dearest_first():
    result = crossing(slow(2, 3, 40, until="05:00"), late("east", 400))
    west_s = 400 + LEG_S - (2 * 250 / 0.6) ** 0.5 + 13 - 600
    back_s = west_s - (480 - LEG_S) - 60
    assert result.incident_costs == [
        f"entry-delay of east cost 3 trains {(400 + west_s + back_s) / 60:.0f} min",
        "speed-restriction at km 2 to 3 of main cost no time",
    ]


def test_shares_add_up_on_a_disturbed_network():
    serbia = railsim.load("serbia").model_dump(by_alias=True, exclude_unset=True)
    result = railsim.simulate(railsim.load(serbia | {"incidents": serbian_incidents(serbia)}))
    trains, delays = result.trains.set_index("train"), result.delays
    total_s = delays.groupby("train")["delay_s"].sum().reindex(trains.index, fill_value=0)
    assert total_s.to_numpy() == approx(trains["delay_s"], abs=0.01)
    split_s = trains["own_delay_s"] + trains["knock_on_delay_s"]
    assert split_s.to_numpy() == approx(trains["delay_s"], abs=0.01)
    knock_on_s = delays["lost_s"][delays["kind"] == "knock-on"].sum()
    assert knock_on_s == approx(result.summary["knock_on_s"], abs=0.1)
    assert knock_on_s > 600
    # Its timetable has no conflicts, so nothing may be laid at its door.
    assert delays["incident"].notna().all()


def serbian_incidents(serbia):
    trains = [f"{service['id']}/2" for service in serbia["timetable"][::3]]
    return [late(name, 420 + 180 * n) for n, name in enumerate(trains)]


def closed(**window):
    return {"kind": "track-closure", "line": "main", "from_km": 4, "to_km": 5, **window}


def test_each_of_several_delays_at_one_stop_keeps_its_own_seconds():
    stays = [{"kind": "longer-dwell", "station": "B", "delay_s": s} for s in (70, 40)]
    incidents = [late("T", 200), *stays, late("T", 50)]
    result = alone(line({"A": 0, "B": 10, "C": 20}), "A 06:00", "B", "C", incidents=incidents)
    assert by_origin(result, "T") == approx({0: 200, 1: 70, 2: 40, 3: 50})
    assert list(result.waits["incident"]) == [0, 3, 1, 2]


def test_a_wait_through_two_closures_is_shared_at_the_end_of_the_first():
    result = alone(incidents=[closed(until="06:10"), closed(until="06:30", **{"from": "06:05"})])
    later_s = row(result.trains, "T")["departure_s"] - SIX
    assert by_origin(result, "T") == approx({0: 600, 1: later_s - 600})


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_closure_that_is_over_does_not_strand_a_train(by_hand):
    keys = {"incidents": [closed(), closed(until="05:30", **{"from": "05:00"})]}
    if by_hand:
        place = closed() | {"at": "05:00", "kind": "block-track"}
        orders = [place, place | {"at": "05:30", "kind": "reopen-track"}]
        keys = {"incidents": [closed()], "interventions": orders}
    result = alone(**keys)
    assert list(result.trains["incident"]) == list(result.waits["incident"]) == [0]


@pytest.mark.parametrize(
    "idle",
    [
        slow(4, 5, 60),
        slow(4, 5, 40),
        {"kind": "reduced-traction", "train": "T", "share": 0.9},
        {"kind": "track-closure", "station": "B", "track": 2},
    ],
)
def test_an_incident_that_changes_nothing_has_no_share_in_slow_running(idle):
    result = run(
        network(line(), tracks=2), train("T", "A 06:00", "B"), incidents=[idle, slow(4, 5, 40)]
    )
    assert by_origin(result, "T") == approx({1: restriction_cost_s(1000, 40)}, abs=0.05)


def test_a_delay_that_a_longer_wait_hides_costs_nothing():
    result = alone(incidents=[late("T", 200), closed(until="06:30")])
    later_s = row(result.trains, "T")["departure_s"] - SIX
    assert by_origin(result, "T") == approx({1: later_s})


@pytest.mark.parametrize("stop", ["B", "B 06:08 06:10"])
def test_a_train_that_cannot_start_loses_the_time_to_its_lack_of_traction(stop):
    def day(*incidents):
        return alone(
            line({"A": 0, "B": 10, "C": 20}), "A 06:00", stop, "C", incidents=list(incidents)
        )

    result = day(
        {"kind": "reduced-traction", "train": "T", "share": 0, "from": "06:07:20", "until": "06:30"}
    )
    later_s = row(result.trains, "T")["arrival_s"] - row(day().trains, "T")["arrival_s"]
    assert later_s > 1200
    assert by_origin(result, "T") == approx({0: later_s}, abs=0.05)


@pytest.mark.parametrize(
    ("origin", "order"),
    [
        ("change-track", {"kind": "change-track", "train": "T", "station": "B", "track": 2}),
        ("track-closure", {"kind": "block-track", "station": "B", "track": 1}),
    ],
)
def test_the_slower_track_that_a_dispatcher_orders_is_an_origin(origin, order):
    def day(*orders):
        topology = network(line({"A": 0, "B": 10, "C": 20}), tracks=2)
        one = train("T", "A 06:00", {"station": "B", "pass": True}, "C")
        return run(topology, one, incidents=[late("T", 100)], interventions=list(orders))

    result = day(order)
    later_s = row(result.trains, "T")["arrival_s"] - row(day().trains, "T")["arrival_s"]
    assert by_origin(result, "T") == approx({0: 100, origin: later_s}, abs=0.05)


def test_waiting_for_a_connection_that_the_dispatcher_keeps_is_an_origin():
    result = run(
        SINGLE,
        train("in", "A 06:00", "B 06:08"),
        train("out", "B 06:09", "C 06:17"),
        connections=[
            {"from": "in", "to": "out", "station": "B", "transfer_s": 180, "max_wait_s": 0}
        ],
        interventions=[{"kind": "keep-connection", "from": "in", "to": "out"}],
    )
    assert by_origin(result, "out") == approx({"keep-connection": 120}, abs=0.01)
    assert result.incident_costs == ["keeping connections cost 1 train 2 min"]


def test_lateness_at_a_passing_time_is_a_loss_though_it_is_made_up():
    passing = {"station": "B", "pass": True, "departure": "06:08"}
    calls = ("A 06:00", passing, "C 06:30")
    result = alone(line({"A": 0, "B": 10, "C": 20}), *calls, incidents=[slow(4, 6, 20)])
    assert row(result.trains, "T")["delay_s"] == 0
    late_s = LEG_S - 100 / 3.6 / (2 * 0.6) + restriction_cost_s(2000, 20) - 480
    assert by_origin(result, "T") == approx({0: late_s}, abs=0.05)

"""The rows that make workings depend on each other: ties, needs and the first finishing order."""

from collections.abc import Sequence
from math import inf

import numpy as np

from railsim.engine import records
from railsim.engine.records import Cause
from railsim.engine.tables import NONE, Rows, filled
from railsim.model.dependencies import Booking, Need, Tie


def tie_rows(tables: dict[str, Rows], ties: Sequence[Tie]) -> Rows:
    trains, calls, rows = tables["trains"], tables["calls"], []
    for index, tie in enumerate(ties):
        feeder, train = trains[tie.arrival.working], trains[tie.departure.working]
        call = calls[train["first_call"] + tie.departure.visit]
        who = (*tie.arrival, tie.departure.working, Cause[tie.kind.upper()])
        lists = (int(call["first_tie"]), int(feeder["first_tie"]))
        rows.append((tie.gap_s, tie.max_wait_s, inf, inf, *who, *lists, False))
        call["first_tie"] = feeder["first_tie"] = index
        ends_there = tie.arrival.visit == feeder["calls"] - 1
        train["split_off"] |= tie.kind == "coupling" and tie.departure.visit == 0 and not ends_there
    return filled(records.Tie, rows)


def need_rows(tables: dict[str, Rows], needs: Sequence[Need]) -> Rows:
    trains, moves, rows = tables["trains"], tables["moves"], []
    for index, need in enumerate(needs):
        leader, move = trains[need.leader], moves[trains["first_move"][need.working] + need.step]
        lists = (int(move["first_need"]), int(leader["first_follower"]))
        rows.append((need.leader, need.leader_step, need.working, Cause[need.kind.upper()], *lists))
        move["first_need"] = leader["first_follower"] = index
    return filled(records.Need, rows)


def booking_rows(tables: dict[str, Rows], bookings: Sequence[Booking]) -> Rows:
    trains, moves, rows = tables["trains"], tables["moves"], []
    for booking in bookings:
        train, steps = trains[booking.working], len(booking.options)
        first_options = tables["steps"]["first_option"][train["first_step"] + booking.first_step :]
        first_move = train["first_move"] + booking.first_step
        moves["booked"][first_move : first_move + steps] = first_options[:steps] + booking.options
        rows.append((booking.working, booking.first_step, steps, steps > 0))
    booked = filled(records.Booking, rows)
    # Whoever enters books all before it, and the rest of any circle that it is part of.
    np.maximum.at(trains["bookings"], booked["train"], np.arange(1, len(booked) + 1))
    ends = np.maximum.accumulate(trains["bookings"][booked["train"]])
    closes = np.flatnonzero(ends == np.arange(1, len(booked) + 1)) + 1
    trains["bookings"][booked["train"]] = closes[np.searchsorted(closes, ends)]
    trains["gate"][booked["train"]] = NONE
    return booked


def book_as_run(tables: dict[str, Rows], example: Rows) -> None:
    """Book every move with the route and in the order that it had in another run's `moves`."""
    trains, moves = tables["trains"], tables["moves"]
    moves["option"] = moves["booked"] = example["option"]
    moves["start_m"] = example["start_m"]
    made = np.flatnonzero(example["option"] != NONE)
    grant = example["grant"][made]
    made = made[np.argsort(np.where(grant == NONE, len(moves), grant), kind="stable")]
    tables["bookings"] = bookings = np.zeros(len(made), tables["bookings"].dtype)
    bookings["train"], bookings["steps"], bookings["fixed"] = moves["train"][made], 1, True
    bookings["first_step"] = made - trains["first_move"][bookings["train"]]
    trains["bookings"], trains["gate"] = len(made), NONE

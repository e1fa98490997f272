"""A sentence gets the name of a place only where it means that place."""

import railsim
from railsim.views.naming import Names
from tests.builders import line, network, scenario, train


def test_ids_that_are_also_numbers_words_or_trains_stay_what_they_are():
    stations = {"1": {"name": "One"}, "a": {"name": "at 1"}, "1-a": {"name": "Both"}}
    topology = network(line({"1": 0, "a": 10, "1-a": 20}, "1", name="First line"), **stations)
    names = Names(railsim.load(scenario(topology, train("1", "1 06:00", "a"))))
    for said, meant in {
        "1 is blocked at a by a closed track.": "1 is blocked at at 1 by a closed track.",
        "1 is blocked at 1-a: it waits for 1.": "1 is blocked at Both: it waits for 1.",
        "2 waits for the stock of 1.": "2 waits for the stock of 1.",
        "1 stalls at km 1 of 1: 1 ‰": "1 stalls at km 1 of First line: 1 ‰",
        "closure at track 1 of 1 cost 1 train": "closure at track 1 of One cost 1 train",
        "at km 1 to 2 of track 1 of 1.": "at km 1 to 2 of track 1 of First line.",
        "it cannot leave 1 at 1:00.": "it cannot leave One at 1:00.",
        "first on 1 a-1-a block 1 at 1:00.": "first on First line, at 1 – Both block 1 at 1:00.",
    }.items():
        assert names.sentence(said) == meant

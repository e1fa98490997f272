"""Compression after UIC 406: push the stairways together, in their order, until they touch.

The occupancy time runs from the first train to the moment when the same trains could start again.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from railsim.analysis.headways import minimum_headway, outline
from railsim.analysis.line_sections import LineSection
from railsim.analysis.stairways import Numbers, Steps, Times


class Compressor:
    """Compresses the trains that enter a line section within a time window."""

    def __init__(self, section: LineSection, is_part: bool) -> None:
        ends = section.low, section.high
        self._steps = [section.steps(stairway, is_part) for stairway in section.stairways]
        # Rounded, so that a train on the edge of a window is not there by chance.
        self._entry_s = np.round([stairway.entry_s(*ends) for stairway in section.stairways], 2)

    def trains(self, start_s: float, end_s: float) -> range:
        return range(*np.searchsorted(self._entry_s, np.round([start_s, end_s], 2)))

    def busiest_start_s(self, length_s: float) -> float:
        """The entry that opens the window whose trains need the greatest sum of headways."""
        sums_s = []
        for start_s in self._entry_s:
            trains = self.trains(start_s, start_s + length_s)
            chain_s = self._chain_s[trains[-1]] - self._chain_s[trains[0]]
            sums_s.append(chain_s + self._headway_s(trains[-1], trains[0]))
        return float(self._entry_s[np.argmax(np.array(sums_s) > max(sums_s) - 0.1)])

    def occupancy_s(self, trains: range) -> float:
        if not trains:
            return 0.0
        chosen = [self._steps[n] for n in trains]
        train = np.repeat(np.arange(len(chosen)), [len(steps.section) for steps in chosen])
        locks = Steps.joined(chosen)
        planned = np.lexsort((locks.start_s + self._entry_s[trains][train], locks.section))
        cycle_s = _shortest_cycle_s(train, locks, planned)
        if cycle_s is None:
            # Paths that run through each other have no order but that of their entry.
            cycle_s = _shortest_cycle_s(train, locks, np.lexsort((train, locks.section)))
        assert cycle_s is not None
        return cycle_s

    @cached_property
    def _outlines(self) -> list[Steps]:
        return [outline([steps]) for steps in self._steps]

    @cached_property
    def _chain_s(self) -> Times:
        pairs = pairwise(range(len(self._steps)))
        return np.cumsum([0.0, *(self._headway_s(first, second) for first, second in pairs)])

    def _headway_s(self, first: int, second: int) -> float:
        found = minimum_headway(self._outlines[first], self._outlines[second])
        return 0.0 if found is None else found[0]


def _shortest_cycle_s(train: Numbers, locks: Steps, order: Numbers) -> float | None:
    """The least time in which the trains can repeat, if each section sees its locks in this order.

    A linear programme in the trains' entries and the cycle: each lock starts after the one before
    it has ended, and a section's first lock, one cycle later, after its last.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array

    first, second, wraps, headway_s = _successions(train, locks, order)
    cycle, rows = train.max() + 1, np.tile(np.arange(len(first)), 3)
    columns = np.concatenate([first, second, np.full(len(first), cycle)])
    factors = np.concatenate([np.ones(len(first)), -np.ones(len(first)), -1.0 * wraps])
    costs = np.append(np.zeros(cycle), 1.0)
    solution = linprog(costs, coo_array((factors, (rows, columns))), -headway_s)
    return float(solution.fun) if solution.success else None


def _successions(
    train: Numbers, locks: Steps, order: Numbers
) -> tuple[Numbers, Numbers, Numbers, Times]:
    """Each pair of trains that follow each other somewhere, and the longest headway they need."""
    section = locks.section[order]
    wraps = np.append(section[1:] != section[:-1], True)
    after = order[np.where(wraps, np.searchsorted(section, section), np.arange(len(order)) + 1)]
    needed = wraps | (train[order] != train[after])
    shape = (train.max() + 1, train.max() + 1, 2)
    keys = np.ravel_multi_index((train[order], train[after], wraps.astype(int)), shape)
    pairs, index = np.unique(keys[needed], return_inverse=True)
    headway_s = np.full(len(pairs), -np.inf)
    np.maximum.at(headway_s, index, locks.taken(order).headways_s(locks.taken(after))[needed])
    first, second, wrapped = np.unravel_index(pairs, shape)
    return first, second, wrapped, headway_s

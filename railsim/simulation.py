"""Run a scenario."""

from railsim.engine.day import Day
from railsim.model.scenario import Scenario
from railsim.result import Result


def simulate(scenario: Scenario) -> Result:
    """Drive every train of the timetable until it has finished or can go no further."""
    day = Day(scenario)
    day.advance()
    return Result(day)

"""Clock-face plans and checks as people read them, in the terminal and in the report."""

from math import isnan
from typing import TYPE_CHECKING

from railsim.analysis.takt.transfers import RELATION
from railsim.model.names import counted

if TYPE_CHECKING:
    from railsim.analysis.takt.verdict import TaktCheck
    from railsim.planning.takt.takt_plan import TaktPlan

RUNS_CLEANLY = "The simulator runs it with no conflict, no delay and no short margin."
ONLY_IDEAL = "The scenario's demands do not require this, so a row that fails breaks no rule."
EVEN_AND_ODD = "e: in even hours, o: in odd hours"
TIMES = (
    "out_arrival_minute",
    "out_departure_minute",
    "back_arrival_minute",
    "back_departure_minute",
)


def minute_of_hour(minute: float, period_min: float) -> str:
    """A time that comes every two hours is marked as of the even or the odd ones."""
    if isnan(minute):
        return ""
    hour = "eo"[int(minute // 60)] if period_min > 60 else ""
    whole, tenths = divmod(round(10 * (minute % 60)), 10)
    return f"{hour}:{whole:02d}" + (f".{tenths}" if tenths else "")


def quality(plan: "TaktPlan") -> str:
    return "the best there is" if plan.status == "optimal" else "the best that was found"


def period_and_minute(check: "TaktCheck") -> tuple[str, str]:
    period, minute = (
        f"{round(getattr(check, key), 2):g}{' (inferred)' if key in check.inferred else ''}"
        for key in ("period_min", "symmetry_minute")
    )
    return period, minute


def outcome(check: "TaktCheck") -> str:
    rules = "the rules of the ideal clock-face timetable" if check.settings.ideal else "its rules"
    extras = f", with {counted(len(check.extras), 'extra train')}," if len(check.extras) else ""
    if not check.findings:
        return f"The timetable{extras} keeps {rules}.{_short_of_ideal(check)}"
    found = counted(len(check.findings), "finding")
    return f"The timetable{extras} breaks {rules}: {found}.{_short_of_ideal(check)}"


def _short_of_ideal(check: "TaktCheck") -> str:
    """Why rows of the tables fail although they are no finding."""
    transfers = check.transfers.drop_duplicates(RELATION)
    holds = {
        "edge": check.edges["ok"],
        "circle": check.circles["ok"],
        "transfer": transfers["kept"],
        "spider order": check.spiders["ok"],
    }
    if (transfers["kept"] | transfers["demand"].isin(["required", "connection"])).all():
        del holds["transfer"]  # those that fail are findings
    failed = [
        f"{(~ok).sum():,} of {counted(len(ok), n)}" for n, ok in holds.items() if not ok.all()
    ]
    if check.settings.ideal or not failed:
        return ""
    return (
        " These rules are only what the scenario requires. The stricter ideal (--ideal) counts all "
        f"that fails: {', '.join(failed)}."
    )

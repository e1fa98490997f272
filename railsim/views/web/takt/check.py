"""The page of a check."""

from railsim.analysis.takt.transfers import RELATION
from railsim.analysis.takt.verdict import TaktCheck, findings_by_table, labelled, notes_by_table
from railsim.views.takt.wording import outcome, period_and_minute
from railsim.views.web.blocks import link
from railsim.views.web.columns import sentences
from railsim.views.web.page import MOST_FINDINGS, Finding, Page, View
from railsim.views.web.takt.check_tables import check_table, subject_finder
from railsim.views.web.takt.pictures import Pictures

_VIEWS = {
    "Lines": ("lines", "symmetry"),
    "Transfers": ("transfers", "spiders"),
    "Edges": ("edges", "circles"),
    "Demands": ("demands", "types"),
    "Trains": ("disturbed", "trains"),
}


def check_page(check: TaktCheck, pictures: Pictures | None = None) -> Page:
    """`pictures` are for one who has drawn some already."""
    views = [] if check.lines.empty else (pictures or Pictures(check)).views()
    shown = labelled(check)
    for title, names in _VIEWS.items():
        views.append(View(title.lower(), title, [check_table(shown, name) for name in names]))
    told = [
        *sentences("findings", "Findings", "Rule that is broken", check.findings),
        *sentences("notes", "For information", "Note", check.notes),
    ]
    return Page(
        title=check.scenario.name,
        subject="Check of the clock-face timetable",
        verdict=outcome(check),
        clean=not check.findings,
        findings=_findings(check, shown),
        facts=_facts(check),
        views=[*views, View("findings", "Findings", told)] if told else views,
        description=check.scenario.description,
    )


def _findings(check: TaktCheck, shown: TaktCheck) -> list[Finding]:
    """The first of each table first, and the notes after all findings."""
    found = []
    for mark, sourced in (("", findings_by_table(check)), ("Note: ", notes_by_table(check))):
        firsts = {name: text for text, name in reversed(sourced.items())}
        subjects = {name: subject_finder(shown, name) for name in firsts}
        for text in sorted(sourced, key=lambda t: firsts[sourced[t]] != t)[:MOST_FINDINGS]:
            found.append(
                Finding(mark + text, link(sourced[text], find=subjects[sourced[text]](text)))
            )
    return found


def _facts(check: TaktCheck) -> dict[str, str]:
    if check.lines.empty:
        return {}
    period, minute = period_and_minute(check)
    held = {
        "Symmetric lines": check.symmetry["ok"],
        "Transfers kept": check.transfers.drop_duplicates(RELATION)["kept"],
        "Edges that fit" + ("" if check.settings.ideal else " (not demanded)"): check.edges["ok"],
    }
    return {
        "Period, min": period,
        "Symmetry minute": minute,
        "Lines": f"{check.lines['line'].nunique():,}",
        "Nodes": f"{len(check.nodes):,}",
        **{label: f"{ok.sum():,} of {len(ok):,}" for label, ok in held.items() if len(ok)},
    }

"""The command line. A command imports what it needs when it runs, so that help is quick."""

import gc
from typing import Annotated

import typer

from railsim.cli import (
    bundled,
    capacity,
    check,
    circulation,
    closure,
    conflicts,
    desk,
    exporting,
    fit,
    importing,
    journeys,
    margins,
    new,
    path,
    plot,
    recovery,
    reproduce,
    run,
    runtime,
    schema,
    study,
    takt,
    timetable,
)
from railsim.cli.compiling import exit_if_compiling
from railsim.cli.streams import harden_streams
from railsim.cli.terminal import INTERRUPTED, delivering_output

# Python's default of 700 has it scan a large scenario over and over.
OBJECTS_PER_COLLECTION = 100_000

app = typer.Typer(
    name="railsim",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 nothing is wrong, 1 done with findings, 2 bad input.",
)
app.command()(run.run)
app.command()(check.check)
app.command()(new.new)
app.command()(schema.schema)
app.command("list")(bundled.list_bundled)
app.command()(margins.margins)
app.command()(conflicts.conflicts)
app.command()(capacity.capacity)
app.command()(study.study)
app.command()(recovery.recovery)
app.command()(fit.fit)
app.command()(closure.closure)
app.command()(journeys.journeys)
app.command()(timetable.timetable)
app.command()(circulation.circulation)
app.command()(path.path)
app.command()(runtime.runtime)
app.command()(plot.plot)
app.command()(desk.desk)
app.command()(reproduce.reproduce)
app.command("import", cls=importing.ImportCommand)(importing.import_)
app.command()(exporting.export)
app.add_typer(takt.app, name="takt")


def _print_version(wanted: bool) -> None:
    if wanted:
        from railsim.model.release import version

        print(f"railsim {version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Simulate railway operation, train by train and signal by signal.

    Start with: railsim run serbia
    """


def main() -> None:
    harden_streams()
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    try:
        with delivering_output():
            app(prog_name="railsim")
    finally:
        exit_if_compiling(INTERRUPTED)
        gc.freeze()  # spares the exit a scan of all that it is about to drop

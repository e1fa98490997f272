"""No room to write: one line, exit code 2, and nothing half written."""

import gc
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import railsim as library
from railsim.cli import terminal
from railsim.engine import jit
from railsim.planning.jit import cached
from tests.full_disk import room_for

pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")

FULL = Path("/dev/full")
needs_full = pytest.mark.skipif(not FULL.exists(), reason="needs /dev/full")


def everything():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def process(command, encoding="utf-8", **streams):
    settings = os.environ | {
        "PYTHONIOENCODING": encoding,
        "PYTHONPATH": str(Path(library.__file__).parents[1]),
    }
    arguments = [sys.executable, "-m", "railsim", *command.split()]
    return subprocess.run(arguments, text=True, env=settings, timeout=600, **streams)


@needs_full
@pytest.mark.parametrize(
    "command", ["--help", "schema", "check demo", "check demo --json", "check nothing --json"]
)
def test_a_full_standard_output(demo, command):
    with FULL.open("w") as full:
        done = process(command, stdout=full, stderr=subprocess.PIPE)
    (said,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert ("no such file" if "nothing" in command else "standard output: cannot write") in said


@needs_full
def test_help_in_an_ascii_locale():
    with FULL.open("w") as full:
        done = process("--help", "ascii", stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)


@needs_full
def test_with_no_room_for_the_message_the_exit_code_still_tells():
    with FULL.open("w") as full:
        assert process("list", stdout=full, stderr=full).returncode == 2
        assert process("list", stdout=subprocess.DEVNULL, stderr=full).returncode == 0


@pytest.mark.parametrize(
    "command",
    [
        "run demo --no-report -o out",
        "study demo --days 2 --no-report -o out --force",
        "plot demo map -o map.svg --force",
        "schema -o schema.json --force",
        "import demo/scenario.yaml -o imported.yaml --force",
        *(f"export demo -o day.{ending} --force" for ending in ("xlsx", "csv", "railml")),
        *(f"export serbia -o {name} --force" for name in ("feed", "feed.zip", "map.geojson")),
    ],
)
def test_what_was_written_before_stays_as_it_was(railsim, demo, command):
    railsim(*command.split())
    before = everything()
    with room_for(400):
        said = railsim(*command.split(), code=2).stderr
        gc.collect()
    assert len(said.splitlines()) == 1
    assert "Make room" in said
    assert ".railsim-" not in said
    after = everything()
    if "study" in command:
        del after[Path("out/RAILSIM-UNFINISHED.txt")]
    assert after == before
    assert not [path for path in Path().rglob(".railsim-*") if path.is_dir()]


def test_a_workbook_is_refused_if_only_the_end_of_a_sheet_is_lost(railsim, demo):
    railsim("export", "demo", "--table", "calls", "-o", "whole.xlsx")
    with zipfile.ZipFile("whole.xlsx") as book:
        size = book.getinfo("xl/worksheets/sheet1.xml").file_size
    assert Path("whole.xlsx").stat().st_size < size - 5
    with room_for(size - 5):
        railsim("export", "demo", "--table", "calls", "-o", "cut.xlsx", code=2)
    assert not Path("cut.xlsx").exists()


def test_a_kernel_of_the_planners_runs_though_it_cannot_be_kept(tmp_path, monkeypatch):
    def doubled(number):
        return 2 * number

    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    kernel = cached(doubled)
    with room_for(400):
        assert kernel(21) == 42
    assert not list(tmp_path.rglob("*.nbc"))


def test_an_engine_that_cannot_be_kept_is_told(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("RAILSIM_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(jit, "is_compiled", lambda: False)
    monkeypatch.setattr(terminal, "compile_engine", lambda: jit._store(bytes(1000)))
    with room_for(400):
        terminal.announce_compiling()
    assert "could not be kept" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
    terminal.announce_compiling()
    assert "could not be kept" not in capsys.readouterr().err

"""The first and a later run from a copy of railsim that is read-only."""

import compileall
import re
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path

from benchmarks.runner import PACKAGE, TABLES_ONLY, Runner
from benchmarks.table import Row, seconds, under_s

DATA_FOLDERS = ("topology", "rollingstock", "scenarios")
NOTICE = "is compiling"


def first_and_later_run(runner: Runner) -> Iterator[Row]:
    install, cache = runner.folder / "install", runner.folder / "cache"
    settings = {"PYTHONPATH": str(install), "RAILSIM_CACHE_DIR": str(cache)}
    command = ("-m", "railsim", "run", "serbia", "-o", runner.folder / "first")
    _install(install)
    installed = _state(install)

    first = runner.python(*command, settings=settings)
    said = NOTICE in first.stderr
    yield under_s("First `run serbia`, with compilation and figures", first.wall_s, 45)
    yield Row("It says that it is compiling", "yes" if said else "no", "yes", said)

    _make_read_only(cache)
    before = installed | _state(cache)
    later = runner.python("-X", "importtime", *command, *TABLES_ONLY, settings=settings)
    compiled = NOTICE in later.stderr or bool(re.search(r"(?m)\| +numba$", later.stderr))
    # Permissions do not bind an administrator, so the files themselves are compared.
    wrote = _state(install) | _state(cache) != before
    figure = f"{'compiled' if compiled else 'no compilation'}, {'' if wrote else 'no '}file changed"
    yield Row(
        "A later run, with install and cache read-only",
        f"{figure} ({seconds(later.wall_s)})",
        "no compilation",
        not compiled and not wrote,
    )


def _install(folder: Path) -> None:
    """Laid out as in the wheel, and with bytecode as pip leaves it."""
    package = folder / "railsim"
    shutil.copytree(PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    if not (package / "bundled").is_dir():
        for name in DATA_FOLDERS:
            shutil.copytree(PACKAGE.parent / name, package / "bundled" / name)
    compileall.compile_dir(package, quiet=1)
    _make_read_only(folder)


def _make_read_only(folder: Path) -> None:
    for path in (folder, *folder.rglob("*")):
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))


def _state(folder: Path) -> dict[Path, tuple[int, int]]:
    return {p: (p.stat().st_mtime_ns, p.stat().st_size) for p in (folder, *folder.rglob("*"))}

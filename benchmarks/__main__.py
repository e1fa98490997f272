"""Measure railsim, and print each figure with its target. Exits with 1 if any is missed."""

import argparse
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.cases import CASES, write_case
from benchmarks.measures import MEASURES
from benchmarks.process import BenchError, keep_to_one_core
from benchmarks.runner import Runner
from benchmarks.table import Row, machine, markdown


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"Measures: {', '.join(MEASURES)}. Cases: {', '.join(CASES)}.",
    )
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="the measures to take, or how their names start"
    )
    parser.add_argument(
        "--write", type=Path, metavar="DIR", help="only write the cases named, or all, as YAML"
    )
    arguments = parser.parse_args()
    try:
        names = _chosen(arguments.names, CASES if arguments.write else MEASURES)
    except BenchError as error:
        parser.error(str(error))
    if arguments.write:
        for name in names:
            print(write_case(name, arguments.write))
        return 0
    one_core = keep_to_one_core()
    with tempfile.TemporaryDirectory(prefix="railsim-bench-") as folder:
        rows = list(_rows(names, Runner(Path(folder))))
    print(f"{machine(one_core)}\n\n{markdown(rows)}")
    return int(any(row.met is False for row in rows))


def _chosen(wanted: list[str], known: Iterable[str]) -> list[str]:
    chosen = []
    for start in wanted or [""]:
        names = [start] if start in known else [name for name in known if name.startswith(start)]
        if not names:
            raise BenchError(f'there is no "{start}". Choose from {", ".join(known)}.')
        chosen += names
    return list(dict.fromkeys(chosen))


def _rows(names: list[str], runner: Runner) -> Iterator[Row]:
    print("Warming up, which compiles the engine if need be", file=sys.stderr)
    runner.run("two-trains", ("--no-report",))
    for name in names:
        print(f"Measuring {name}", file=sys.stderr)
        try:
            yield from MEASURES[name](runner)
        except BenchError as error:
            yield Row(name, f"not measured: {error}", met=False)


if __name__ == "__main__":
    sys.exit(main())

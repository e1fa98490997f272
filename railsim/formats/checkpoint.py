"""The file in which a study keeps its finished days: numpy arrays, and what they were made for."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from railsim.formats.result_folder import write_file
from railsim.formats.text_file import refusal
from railsim.model.faults import InputError

FORMAT = 1
MAX_UNPACKED_BYTES = 4 << 30
_LABEL = "railsim-study.json"

Totals = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Stint:
    """Which railsim ran the days up to `done`, from where the stint before it ended."""

    version: str
    build: str
    done: list[int]


@dataclass(frozen=True)
class Label:
    scenarios: list[str]  # a digest of each: the one studied, and any that it is set against
    seed: int
    thresholds_s: list[float]
    days: int  # that were asked for
    done: list[int]  # for each scenario
    format: int = FORMAT
    stints: list[Stint] = field(default_factory=list)

    @property
    def kept(self) -> int:
        return sum(self.done)

    @property
    def wanted(self) -> int:
        return self.days * len(self.scenarios)


def write_checkpoint(path: Path, label: Label, totals: list[Totals]) -> None:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_LABEL, json.dumps(asdict(label)))
        for number, of_scenario in enumerate(totals):
            for name, rows in of_scenario.items():
                with archive.open(f"{number}/{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, rows, allow_pickle=False)
    write_file(path, content.getvalue())


def read_label(path: Path) -> Label | None:
    """None if there is no such file."""
    if not os.path.lexists(path):
        return None
    with _opened(path) as archive:
        keys = json.loads(archive.read(_LABEL))
        if keys["format"] > FORMAT:
            raise refusal("a newer railsim wrote it. Install that, or use --force.", path)
        label = TypeAdapter(Label).validate_python(keys)
        counts = (label.done, *(stint.done for stint in label.stints))
        if any(len(done) != len(label.scenarios) for done in counts):
            raise ValueError
        # Release 1.0 did not sign its days.
        return label if "stints" in keys else replace(label, stints=[Stint("1.0", "", label.done)])


def read_totals(path: Path, number: int) -> Totals:
    """Of the label's scenario with this number."""
    with _opened(path) as archive:
        names = [name for name in archive.namelist() if name.startswith(f"{number}/")]
        return {
            Path(name).stem: np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
            for name in names
        }


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise ValueError
            yield archive
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        message = "this is not a study's progress, or it is damaged. Start afresh with --force."
        raise refusal(message, path) from None

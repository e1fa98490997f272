"""A folder in which railsim replaces its own files, and leaves all others alone.

A manifest holds the digest of each file as it was written, so that a file which somebody has
edited since counts as theirs. Files are written aside and then renamed: none is ever half there,
and those of two runs never lie side by side.
"""

import errno
import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from railsim.formats.replacement import Replacement
from railsim.formats.text_file import refusal
from railsim.model.drafts import clear_leftovers, drafting, taking_turns
from railsim.model.faults import Fault, InputError

MANIFEST = ".railsim-manifest"
# Under this name, which no file has, the manifest says which command wrote the others.
_COMMAND = "."
SUMMARY = "summary.json"
UNFINISHED = "RAILSIM-UNFINISHED.txt"
_UNFINISHED_TEXT = (
    b"railsim has begun to replace the results in this folder, and has not finished.\n"
    b"The files here may be incomplete, or be those of an earlier run.\n"
    b"Unless it is still running, give the command again; a study goes on with --resume.\n"
    b"That removes this file.\n"
)
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

Digests = dict[str, list[str]]


def cause_of(error: OSError) -> str:
    remedy = " Make room, or write to another disk." if error.errno in NO_ROOM else ""
    return f"{error.strerror or error}.{remedy}"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report what the system refuses as bad input, which the user can mend."""
    try:
        yield
    except OSError as error:
        raise refusal(f"cannot write here: {cause_of(error)}", path) from None
    except UnicodeEncodeError:
        raise refusal("a file name has letters that this locale cannot write.", path) from None


def check_writable(folder: Path) -> None:
    """Raise `InputError` unless the folder could be made and written to. Leaves nothing behind."""
    with writing(folder):
        existing = next(p for p in (folder, *folder.absolute().parents) if os.path.lexists(p))
        if not existing.is_dir():
            raise refusal("this is a file, and a folder is needed.", existing)
        with drafting(existing):
            pass


def check_file(file: Path, force: bool, inputs: Iterable[Path] = ()) -> None:
    """Raise `InputError` unless this file can be written without harm to any other."""
    if os.path.isdir(file):  # noqa: PTH112 (never raises, whatever the name)
        raise refusal("this is a folder. Name the file to write.", file)
    if is_among(file, inputs):
        raise refusal("this file is input, which is never changed. Name another to write.", file)
    if os.path.exists(file) and not os.path.isfile(file):  # noqa: PTH110, PTH113
        raise refusal("this is not a plain file. Name another to write.", file)
    if os.path.lexists(file) and not force:
        raise refusal("it exists already. Name another, or replace it with --force.", file)
    check_writable(file.parent)


def is_among(file: Path, others: Iterable[Path]) -> bool:
    """Whether it exists, and is one of them under whatever name."""
    with writing(file):
        return file.exists() and any(other.exists() and file.samefile(other) for other in others)


def check_ending(file: Path, formats: Sequence[str], force: bool) -> str:
    """`check_file`, and which of the formats the file's name asks for."""
    file_format = file.suffix.lower().removeprefix(".")
    if file_format not in formats:
        *others, last = (f".{one}" for one in formats)
        raise refusal(f"the name must end in {', '.join(others)} or {last}.", file)
    check_file(file, force)
    return file_format


def other_command(folder: Path, command: str) -> str | None:
    """The command whose results the folder holds, unless it is this one."""
    if not os.path.isdir(folder):  # noqa: PTH112 (never raises, whatever the name)
        return None
    with writing(folder):
        own = _read_manifest(folder)
    others = [one for one in own.pop(_COMMAND, ()) if one != command]
    return others[0] if others and any(os.path.lexists(folder / name) for name in own) else None


def check_folder(folder: Path, names: Iterable[str], force: bool, command: str) -> None:
    """Raise `InputError` unless a command can write these files without harm to any other."""
    check_writable(folder)
    faults, writable = [], {folder}
    with writing(folder):
        own = _read_manifest(folder)
        if not force and (other := other_command(folder, command)):
            cause = f"it holds the results of `railsim {other}`, which these would replace."
            raise refusal(f"{cause} Choose another folder, or use --force.", folder)
        for name in names:
            path = folder / name
            if path.parent not in writable:
                check_writable(path.parent)
                writable.add(path.parent)
            if path.is_dir():
                faults.append(Fault("a folder stands where this file belongs.", file=str(path)))
            elif os.path.lexists(path) and not force and not _is_own(path, own.get(name, [])):
                cause = "it was changed after railsim wrote it"
                cause = cause if name in own else "railsim did not write it"
                message = f"{cause}. Choose another folder, or replace it with --force."
                faults.append(Fault(message, file=str(path)))
    if faults:
        raise InputError(faults)


@contextmanager
def replacing_results(
    folder: Path, force: bool, command: str, beside: Mapping[Path, bytes] | None = None
) -> Iterator[Path]:
    """Yield an empty folder to write to. Its files then take the place of the last run's.

    `beside` has files of the same run that lie outside the folder, as for `write_files`.
    """
    with writing(folder), Replacement() as replacement:
        staged = replacement.draft_of(folder / MANIFEST)
        staged.mkdir()
        for within in folder.iterdir():  # the killed run may have written other folders than this
            clear_leftovers(within)
        yield staged
        moves = _drafted(replacement, beside or {})
        files = [
            path.relative_to(staged).as_posix() for path in staged.rglob("*") if path.is_file()
        ]
        new = {name: [_digest(staged / name)] for name in sorted(files, key=_summary_last)}
        with taking_turns(replacement.drafts_in(folder)):
            check_folder(folder, new, force, command)
            moves += [_ready(replacement, staged / name, folder, name) for name in new]
            stale = _move_in(replacement, moves, folder, new, command)
    for path in stale:
        if path.parent != folder:
            with suppress(OSError):  # it still holds other files
                path.parent.rmdir()


def stage(path: Path, content: bytes) -> None:
    """Write a file of the folder that `replacing_results` yields."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def mark_unfinished(folder: Path) -> None:
    """If the folder holds results, say in it that they are on their way out."""
    with writing(folder):
        has_results = any(name != _COMMAND for name in _read_manifest(folder))
        if has_results and not os.path.lexists(folder / UNFINISHED):
            write_file(folder / UNFINISHED, _UNFINISHED_TEXT)


def disown(folder: Path, path: Path) -> None:
    """Count a file as the user's from now on. A command must not clear away its own input."""
    if not os.path.isdir(folder):  # noqa: PTH112 (never raises, whatever the name)
        return
    with writing(folder):
        own = _read_manifest(folder)
        others = {name: own[name] for name in own if (folder / name).resolve() != path.resolve()}
        if others != own:
            _write_manifest(folder, others)


def write_file(path: Path, content: bytes) -> None:
    """Write one file whole or not at all."""
    write_files({path: content})


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write files that belong together. The last is there only if all are."""
    first = next(iter(files))
    with writing(first), Replacement() as replacement:
        moves = _drafted(replacement, files)
        with taking_turns(replacement.drafts_in(first.parent)) if moves[1:] else nullcontext():
            replacement.move_in(moves)


def _drafted(replacement: Replacement, files: Mapping[Path, bytes]) -> list[tuple[Path, Path]]:
    moves = []
    for file, content in files.items():
        with writing(file):
            moves.append((replacement.draft_of(file), file))
            moves[-1][0].write_bytes(content)
    return moves


def _summary_last(name: str) -> tuple[bool, str]:
    return name == SUMMARY, name


def _ready(replacement: Replacement, draft: Path, folder: Path, name: str) -> tuple[Path, Path]:
    """A folder within may have other permissions, or lead to another disk."""
    file = folder / name
    if file.parent != folder:
        shutil.copyfile(draft, draft := replacement.draft_of(file))
    return draft, file


def _move_in(
    replacement: Replacement,
    moves: list[tuple[Path, Path]],
    folder: Path,
    new: Digests,
    command: str,
) -> list[Path]:
    """Gives the last run's files that this one does not write. They are gone."""
    old, maker = _read_manifest(folder), {_COMMAND: [command]}
    old.pop(_COMMAND, None)
    dropped = [name for name in old.keys() - new.keys() if _is_within(folder / name, folder)]
    stale = [folder / name for name in dropped if _is_own(folder / name, old[name])]
    # Written now, so that no lack of room can strike once the old files are going.
    ((manifest, _),) = _drafted(replacement, {folder / MANIFEST: _manifest_text(maker | new)})
    was_marked = os.path.lexists(folder / UNFINISHED)
    # If the moves are interrupted, the next run must know the files of both runs as its own.
    both = {name: old.get(name, []) + new.get(name, []) for name in old | new}
    _write_manifest(folder, maker | both)
    try:
        mark_unfinished(folder)
        replacement.move_in(moves, stale)
    finally:
        waiting = sum(draft.exists() for draft, _ in moves)
        if not waiting:
            manifest.replace(folder / MANIFEST)
        if not waiting or (waiting == len(moves) and not was_marked):
            _unmark(folder)
    return [folder / name for name in dropped]


def _unmark(folder: Path) -> None:
    if _is_own(folder / UNFINISHED, [hashlib.sha256(_UNFINISHED_TEXT).hexdigest()]):
        (folder / UNFINISHED).unlink()


def _is_within(path: Path, folder: Path) -> bool:
    return path.resolve().is_relative_to(folder.resolve())


def _is_own(path: Path, digests: list[str]) -> bool:
    return bool(digests) and path.is_file() and _digest(path) in digests


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_manifest(folder: Path) -> Digests:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    entries = manifest.items() if isinstance(manifest, dict) else ()
    return {name: digests for name, digests in entries if isinstance(digests, list)}


def _write_manifest(folder: Path, digests: Digests) -> None:
    write_file(folder / MANIFEST, _manifest_text(digests))


def _manifest_text(digests: Digests) -> bytes:
    return json.dumps(digests, indent=1).encode()

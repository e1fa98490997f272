"""Hidden folders in which files are written before they are renamed into place.

A folder of drafts lies where its files will go, and is made like any other, so they get the
permissions of that place. Its owner holds a lock, which the system frees when a process dies:
that is how the next one tells what has been left behind.
"""

import os
import random
import re
import shutil
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_NAME = re.compile(r"\.railsim-[0-9a-f]{16}")
_LOCK, _FILES, _TURN = "lock", "files", "turn"
_LONGEST_TURN_S = 60

# Release 1.0 took no lock. Its folders are known by name and content, and are dead once old.
_UNLOCKED_NAME = re.compile(r"\.railsim-[a-z0-9_]{8}")
_UNLOCKED_FIRST_FILES = ("summary.json", "checkpoint.zip", ".railsim-manifest")
_UNLOCKED_DEAD_S = 3600

# On a network drive, a process may be granted a lock that it already holds.
_own: set[str] = set()


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """Yield an empty folder, hidden in this one, which is gone afterwards."""
    clear_leftovers(folder)
    while True:
        home = folder / f".railsim-{os.urandom(8).hex()}"
        lock = None
        _own.add(home.name)
        try:
            home.mkdir()
            lock = _claim(home)
            if lock is not None:
                (home / _FILES).mkdir()
                yield home / _FILES
                return
        finally:
            _remove(home, lock)
            _own.discard(home.name)


@contextmanager
def taking_turns(drafts: Path) -> Iterator[None]:
    """Wait until no other process is moving several files into the same folder."""
    home, deadline_s = drafts.parent, time.monotonic() + _LONGEST_TURN_S
    while True:
        (home / _TURN).touch()
        try:
            others = (one for one in _hidden(home.parent) if one != home)
            if not any(_has_turn(one) for one in others):
                yield
                return
        finally:
            (home / _TURN).unlink()
        if time.monotonic() > deadline_s:
            raise TimeoutError("another railsim is writing to this folder, and does not finish")
        time.sleep(random.SystemRandom().uniform(0.01, 0.1))


def clear_leftovers(folder: Path) -> None:
    """Remove the drafts of processes that have died."""
    for home in _hidden(folder):
        with suppress(OSError):  # another user's, or just gone
            if _NAME.fullmatch(home.name) and home.name not in _own:
                _clear_if_free(home)
            elif _UNLOCKED_NAME.fullmatch(home.name) and _is_dead_unlocked(home):
                shutil.rmtree(home)


def _hidden(folder: Path) -> list[Path]:
    with suppress(OSError), os.scandir(folder) as entries:
        named = (entry for entry in entries if entry.name.startswith(".railsim-"))
        return [folder / entry.name for entry in named if entry.is_dir(follow_symlinks=False)]
    return []


def _claim(home: Path) -> int | None:
    """The lock of a new folder. None if another process was first, and took it for a leftover."""
    try:
        lock = os.open(home / _LOCK, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o666)
    except FileNotFoundError:
        return None
    if _take(lock) is False or not (home / _LOCK).exists():
        os.close(lock)
        return None
    return lock


def _clear_if_free(home: Path) -> None:
    names = {path.name for path in home.iterdir()}
    if not names:
        home.rmdir()
    elif _LOCK in names and names <= {_LOCK, _FILES, _TURN}:
        lock = os.open(home / _LOCK, os.O_RDWR)
        if _take(lock):
            _remove(home, lock)
        else:
            os.close(lock)


def _has_turn(home: Path) -> bool:
    if not os.path.lexists(home / _TURN):
        return False
    if home.name in _own:
        return True
    with suppress(OSError), (home / _LOCK).open("rb") as lock:
        return _take(lock.fileno()) is False
    return False


def _take(lock: int) -> bool | None:
    """Whether the lock was free. None where the file system has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        return None
    return True


def _remove(home: Path, lock: int | None) -> None:
    """The lock goes last, so that what a kill leaves is still known for what it is."""
    shutil.rmtree(home / _FILES, ignore_errors=True)
    if lock is not None and sys.platform == "win32":  # which removes no file that is open
        os.close(lock)
    with suppress(OSError):
        if not os.path.lexists(home / _FILES):
            (home / _TURN).unlink(missing_ok=True)
            (home / _LOCK).unlink()
    if lock is not None and sys.platform != "win32":
        os.close(lock)
    with suppress(OSError):
        home.rmdir()


def _is_dead_unlocked(home: Path) -> bool:
    if stat.S_IMODE(home.stat().st_mode) & 0o077:  # `tempfile` made them private
        return False
    touched_s = max(path.lstat().st_mtime for path in (home, *home.iterdir()))
    is_old = time.time() - touched_s > _UNLOCKED_DEAD_S
    return is_old and any((home / name).is_file() for name in _UNLOCKED_FIRST_FILES)

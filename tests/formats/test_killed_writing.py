"""A process that is killed at any step of writing, and the run after it."""

import json
import os
import signal
import stat
import struct
import sys
import threading
from itertools import count
from pathlib import Path

import pytest
from typer.testing import CliRunner

import railsim
from railsim.cli import app
from railsim.formats.result_folder import (
    MANIFEST,
    UNFINISHED,
    replacing_results,
    stage,
    write_file,
    write_files,
)
from tests.builders import line, network, scenario, train

pytestmark = [
    pytest.mark.skipif(os.name != "posix", reason="needs fork, signals and POSIX permissions"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]

OLD = ("summary.json", "a.csv", "z.csv", "stale.csv", "plots/a.png", "against/a.csv")
NEW = ("summary.json", "a.csv", "z.csv", "fresh.csv", "plots/a.png")
STEPS = {"open", "os.mkdir", "os.rename", "os.remove", "os.rmdir", "fcntl.flock"}


def write(folder, names, run):
    with replacing_results(folder, False, "run") as staged:
        for name in names:
            stage(staged / name, run)


def signalled(work, is_due, number=signal.SIGKILL):
    """Do it in a process that signals itself before a step. Its id, and whether it got that far."""
    if (pid := os.fork()) == 0:
        code = 1
        try:
            sys.addaudithook(
                lambda step, _: step in STEPS and is_due(step) and os.kill(os.getpid(), number)
            )
            work()
            code = 0
        finally:
            os._exit(code)
    status = os.waitpid(pid, os.WUNTRACED)[1]
    assert not os.WIFEXITED(status) or os.WEXITSTATUS(status) == 0
    return pid, not os.WIFEXITED(status)


def killed_at(step, work):
    steps = count()
    return signalled(work, lambda _: next(steps) == step)[1]


def at_rename(number):
    renames = count(1)
    return lambda step: step == "os.rename" and next(renames) == number


def shown(folder):
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {str(f): (folder / f).read_bytes() for f in files if ".railsim-" not in str(f)}


def hidden(folder):
    return [path for path in folder.rglob(".*") if path.name != MANIFEST]


def test_a_folder_holds_one_run_whenever_the_next_is_killed(tmp_path):
    whole = [dict.fromkeys(OLD, b"old"), dict.fromkeys(NEW, b"new")]
    seen = set()
    for step in count():
        write(folder := tmp_path / str(step), OLD, b"old")
        if not killed_at(step, lambda: write(folder, NEW, b"new")):
            break
        left = shown(folder)
        is_marked = left.pop(UNFINISHED, None) is not None
        assert len(set(left.values())) == 1
        assert left in whole or (is_marked and "summary.json" not in left)
        seen.add((*set(left.values()), left in whole))
        write(folder, NEW[:3], b"next")
        assert shown(folder) == dict.fromkeys(NEW[:3], b"next")
        assert not hidden(folder)
    assert seen == {(run, is_whole) for run in (b"old", b"new") for is_whole in (True, False)}


@pytest.mark.parametrize("names", [["plan.yaml"], ["plan.yaml", "plan.csv", "plan.html"]])
def test_so_do_files_beside_each_other_and_the_first_is_never_missing(tmp_path, names):
    old, new = ({tmp_path / name: run for name in names} for run in (b"old", b"new"))
    for step in count():
        write_files(old)
        assert not hidden(tmp_path)
        if not killed_at(step, lambda: write_files(new)):
            break
        left = shown(tmp_path)
        assert set(left.values()) in ({b"old"}, {b"new"})
        assert left.keys() == set(names[: len(left)])
    assert step > 8


def test_the_drafts_of_a_living_run_are_left_alone(tmp_path):
    file = tmp_path / "slow.yaml"
    pid, _ = signalled(lambda: write_file(file, b"slow"), at_rename(1), signal.SIGSTOP)
    write(tmp_path, NEW, b"quick")
    os.kill(pid, signal.SIGCONT)
    assert os.waitpid(pid, 0)[1] == 0
    assert file.read_bytes() == b"slow"
    assert not hidden(tmp_path)


def test_two_runs_into_one_folder_take_turns(tmp_path):
    write(tmp_path, OLD, b"old")
    pid, _ = signalled(lambda: write(tmp_path, OLD, b"slow"), at_rename(10), signal.SIGSTOP)
    quick = threading.Thread(target=write, args=(tmp_path, NEW, b"quick"))
    quick.start()
    quick.join(0.5)
    os.kill(pid, signal.SIGCONT)
    assert os.waitpid(pid, 0)[1] == 0
    quick.join()
    assert shown(tmp_path) == dict.fromkeys(NEW, b"quick")


def test_only_what_railsim_left_is_cleared(tmp_path):
    def make(name, file, mode=0o700, age_s=86_400):
        (folder := tmp_path / name).mkdir(mode)
        (folder / file).write_text("x")
        for path in (folder / file, folder):
            os.utime(path, (path.stat().st_mtime - age_s,) * 2)
        return folder

    kept = [
        make(".railsim-settings", "mine.txt"),
        make(".railsim-archived", "summary.json", mode=0o755),
        make(".railsim-0123456789abcdef", "mine.txt"),
        make(".railsim-k3j_d8aa", "summary.json", age_s=0),
        make("elsewhere", "lock"),
    ]
    (link := tmp_path / ".railsim-fedcba9876543210").symlink_to("elsewhere")
    of_release_1_0 = make(".railsim-w1x_9zq0", "summary.json")
    write(tmp_path, NEW, b"new")
    assert all(list(folder.iterdir()) for folder in (*kept, link))
    assert not of_release_1_0.exists()


@pytest.mark.parametrize(
    ("error", "name", "left"),
    [(PermissionError, "stale.csv", OLD), (KeyboardInterrupt, "fresh.csv", NEW)],
)
def test_a_move_that_fails_leaves_a_whole_run(tmp_path, monkeypatch, error, name, left):
    def replace(one, other, failures=[error]):  # noqa: B006
        if tmp_path / name in (one, other) and failures:
            raise failures.pop()
        return real(one, other)

    write(tmp_path, OLD, b"old")
    real = Path.replace
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises((railsim.InputError, KeyboardInterrupt)):
        write(tmp_path, NEW, b"new")
    assert shown(tmp_path) == dict.fromkeys(left, b"old" if left is OLD else b"new")
    assert not hidden(tmp_path)


def test_a_study_that_is_killed_beside_earlier_results_says_so(tmp_path):
    def study(*flags):
        file = Path(__file__).parents[1] / "fixtures" / "format-1" / "study.yaml"
        command = ["study", str(file), "--days", "3", "--no-report", "-o", str(tmp_path), *flags]
        assert CliRunner().invoke(app, command).exit_code == 0

    study()
    # The mark is the first to be renamed, the checkpoint the second.
    assert signalled(lambda: study("--seed", "2"), at_rename(3))[1]
    assert json.loads(shown(tmp_path)["summary.json"])["seed"] == 1
    assert b"earlier run" in shown(tmp_path)[UNFINISHED]
    study("--resume")
    assert json.loads(shown(tmp_path)["summary.json"])["seed"] == 2
    assert UNFINISHED not in shown(tmp_path)
    assert not hidden(tmp_path)


def permissions(path):
    names = os.listxattr(path) if sys.platform == "linux" else ()
    lists = {name: os.getxattr(path, name) for name in names if "acl" in name}
    return stat.S_IMODE(path.stat().st_mode), path.stat().st_gid, lists


def share_by_group(folder):
    groups = [4242] if os.geteuid() == 0 else sorted(set(os.getgroups()) - {os.getegid()})
    if not groups:
        pytest.skip("needs a second group")
    os.chown(folder, -1, groups[0])
    folder.chmod(0o2775)


def share_by_list(folder):
    """Linux's default access list: all to the owner and to user 4242, nothing to others."""
    entries = [(1, 7, -1), (2, 7, 4242), (4, 0, -1), (16, 7, -1), (32, 0, -1)]
    packed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(folder, "system.posix_acl_default", packed)
    except (OSError, AttributeError):
        pytest.skip("needs access lists")


@pytest.mark.parametrize("share", [lambda folder: None, share_by_group, share_by_list])
@pytest.mark.parametrize("shared", [".", "plots"])
def test_results_get_what_any_new_file_in_their_folder_gets(tmp_path, share, shared):
    (tmp_path / shared).mkdir(exist_ok=True)
    share(tmp_path / shared)
    umask = os.umask(0o027)
    try:
        write(tmp_path, OLD, b"old")
        small = railsim.load(scenario(network(line()), train("T", "A 06:00", "B")))
        railsim.save(small, tmp_path / "saved.yaml")
        for name in (*OLD, "saved.yaml", MANIFEST):
            (plain := (tmp_path / name).with_name("plain")).touch()
            assert permissions(tmp_path / name) == permissions(plain), name
    finally:
        os.umask(umask)


def test_no_folder_on_the_way_is_private(tmp_path, monkeypatch):
    """On Windows, Python gives a folder of mode 700 a private access list, which files keep."""
    modes, mkdir = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode: (modes.append(mode), mkdir(path, mode)))
    write(tmp_path / "out", NEW, b"new")
    assert set(modes) == {0o777}

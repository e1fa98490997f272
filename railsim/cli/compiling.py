"""Compiling in a thread of its own, because LLVM does not hear Ctrl-C for seconds on end."""

import os
import sys
import threading
from concurrent.futures import Future, wait

THREAD = "railsim-compiler"
# On Windows, a wait without a limit cannot be interrupted.
WAKE_EVERY_S = 0.2


def compile_engine() -> None:
    from railsim.engine import jit

    done: Future[object] = Future()

    def work() -> None:
        try:
            done.set_result(jit.entry())
        except BaseException as error:
            done.set_exception(error)

    thread = threading.Thread(target=work, name=THREAD, daemon=True)
    thread.start()
    while not done.done():
        wait([done], WAKE_EVERY_S)
    thread.join()
    done.result()


def exit_if_compiling(code: int) -> None:
    """An orderly exit would take LLVM apart under the thread that is using it."""
    if any(thread.name == THREAD for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)

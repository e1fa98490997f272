"""Days on the workers of a Dask cluster. Each worker prepares the network once."""

import hashlib
import logging
import pickle
import threading
import uuid
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from railsim.model.extras import require
from railsim.model.faults import InputError
from railsim.model.release import build, version
from railsim.model.variants import variant
from railsim.studies.day_runner import DayRunner
from railsim.studies.day_sheet import DaySheet
from railsim.studies.threads import BATCHES_PER_WORKER

CONNECT_S = 3
WORKERS_S = 20

_preparing = threading.Lock()


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at this address."""
    distributed = require("distributed", "cluster", "--scheduler")
    advice = "Start one with `dask scheduler`, and give the address that it prints."
    if not address.strip():
        raise InputError(f"the address of the scheduler is empty. {advice}")
    # Its tracebacks would only repeat our message.
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        try:
            client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
        except (OSError, ValueError, RuntimeError, OverflowError):
            raise InputError(f"no Dask scheduler answers at {address}. {advice}") from None
        try:
            yield client
        finally:
            client.close()
    finally:
        log.disabled = was_disabled


def on_cluster(
    runner: DayRunner, batches: Iterable[range], client: Any
) -> Generator[list[DaySheet], None, None]:
    """The sheets of each batch, in order. Dask runs again what a lost worker had."""
    recipe = pickle.dumps((variant(runner.scenario), runner.seed))
    name = f"railsim-{hashlib.sha256(recipe).hexdigest()[:8]}-{uuid.uuid4().hex[:8]}"
    # As a task rather than scattered data, it outlives the worker that holds it.
    shared = client.submit(bytes, recipe, key=name)
    under_way: deque[Any] = deque()
    with _failures_explained():
        threads = _threads(client)
        for days in batches:
            key = f"{name}-{days.start}"
            under_way.append(client.submit(run_days, shared, _release(), days, key=key))
            while len(under_way) >= BATCHES_PER_WORKER * threads:
                yield _awaited(client, under_way.popleft())
                threads = sum(client.nthreads().values()) or 1
        while under_way:
            yield _awaited(client, under_way.popleft())


def _threads(client: Any) -> int:
    try:
        client.wait_for_workers(1, timeout=WORKERS_S)
    except TimeoutError:
        address = client.scheduler.address
        raise InputError(
            f"the scheduler has had no worker for {WORKERS_S} s. Start one with "
            f"`dask worker {address}`."
        ) from None
    return sum(client.nthreads().values()) or 1


def _awaited(client: Any, future: Any) -> list[DaySheet]:
    while True:
        try:
            return future.result(timeout=CONNECT_S)
        except TimeoutError:
            _threads(client)


@contextmanager
def _failures_explained() -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (CancelledError, OSError):
        raise InputError(
            "the scheduler has gone. Start it again, and go on with --resume."
        ) from None
    except KilledWorker:
        raise InputError("worker after worker died on the same days. Check their memory.") from None
    except (ImportError, RuntimeError) as error:
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise InputError(
            f"the cluster cannot run railsim ({cause}). "
            "Install the same railsim for the scheduler and each worker."
        ) from None


def _release() -> str:
    return f"{version()}, build {build()}"


def run_days(recipe: bytes, wanted_version: str, days: range) -> list[DaySheet]:
    """What a worker does."""
    if _release() != wanted_version:
        raise RuntimeError(f"a worker has version {_release()}, not {wanted_version}")
    with _preparing:
        runner = _runner(recipe)
    return runner.run(days)


@lru_cache(maxsize=2)
def _runner(recipe: bytes) -> DayRunner:
    return DayRunner(*pickle.loads(recipe))

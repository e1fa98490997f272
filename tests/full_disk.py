"""A disk that is full, for the test's own process."""

import sys
from contextlib import contextmanager

import pytest


@contextmanager
def room_for(size):
    """No file of this process may grow past so many bytes."""
    resource = pytest.importorskip("resource")
    before, was_writing = resource.getrlimit(resource.RLIMIT_FSIZE), sys.dont_write_bytecode
    sys.dont_write_bytecode = True  # Python would keep a module that was cut short
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        sys.dont_write_bytecode = was_writing

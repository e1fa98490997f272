"""Compiling the planners' kernels with numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def cached(function: F, **options: Any) -> F:
    """The cache notices edits only to the function's own file, so state the options there."""
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder for the cache can be written
        return numba.njit(**options)(function)
    if (cache := getattr(compiled, "_cache", None)) is not None:
        _outlive_a_full_disk(cache)
    return compiled


def _outlive_a_full_disk(cache: Any) -> None:
    """numba has no setting for this, and would end the search that it has just compiled."""
    save = cache.save_overload

    def save_if_there_is_room(*overload: Any) -> None:
        try:
            save(*overload)
        except OSError:
            # The index is written first, and may now name the code of an older source.
            with suppress(OSError):
                cache.flush()

    cache.save_overload = save_if_there_is_room

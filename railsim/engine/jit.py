"""Mark functions as kernels, and keep their machine code between runs.

Kernels are plain Python until `compiler` turns them into one object file. That file is stored
under a hash of all the engine's sources, so an edit to any kernel rebuilds it, and later runs
load it without importing numba. With RAILSIM_JIT=0 kernels run as Python, with bounds checks.
"""

import ctypes
import hashlib
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from railsim.model.drafts import drafting

F = TypeVar("F", bound=Callable[..., Any])

ENTRY = "railsim_perform"
KERNELS: list[Callable[..., Any]] = []

_loading = threading.Lock()


def kernel(function: F) -> F:
    """Kernels take records, numbers and the `World`, by position, and allocate nothing."""
    KERNELS.append(function)
    return function


def is_enabled() -> bool:
    return os.environ.get("RAILSIM_JIT") != "0"


def is_compiled() -> bool:
    """Whether a run can start without compiling first."""
    return not is_enabled() or _load.cache_info().currsize > 0 or _stored() is not None


def is_stored() -> bool:
    """Whether the next process can start without compiling."""
    return _stored() is not None


def entry() -> Callable[[int, int], int]:
    """The compiled `tasks.perform`. It releases the GIL."""
    with _loading:
        return _load()[0]


@cache
def _load() -> tuple[Callable[[int, int], int], object]:
    import llvmlite.binding as llvm

    code = _stored()
    if code is None:
        from railsim.engine.compiler import compile_kernels

        code = compile_kernels()
        _store(code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    prototype = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
    return prototype(engine.get_function_address(ENTRY)), engine


def target_machine() -> Any:
    """Any processor of this kind, so that results do not depend on the one at hand."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    reloc = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(opt=2, reloc=reloc, codemodel="jitdefault", jit=True)


@cache
def _file_name() -> str:
    import platform

    digest = hashlib.sha256(f"{sys.platform} {platform.machine()} {sys.maxsize}".encode())
    digest.update(f"{version('numba')} {version('llvmlite')}".encode())
    engine = Path(__file__).parent
    sources = (file for file in engine.rglob("*.py") if file.parent.name != "logbook")
    for source in [*sorted(sources), engine.parent / "model" / "units.py"]:
        digest.update(source.read_bytes())
    return f"kernels-{digest.hexdigest()[:24]}.bin"


def _folders() -> list[Path]:
    """Where compiled code may be kept. No shared temporary folder: others could write there."""
    if chosen := os.environ.get("RAILSIM_CACHE_DIR"):
        return [Path(chosen)]
    folders = []
    with suppress(RuntimeError):  # no home
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folders.append(Path(base or Path.home() / ".cache") / "railsim")
    return [*folders, Path(__file__).parent / "__pycache__"]


def _stored() -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            content = (folder / _file_name()).read_bytes()
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                return content[32:]
    return None


def _store(code: bytes) -> None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with drafting(folder) as drafts:
                draft = drafts / "kernels"
                draft.write_bytes(hashlib.sha256(code).digest() + code)
                draft.replace(folder / _file_name())
            return

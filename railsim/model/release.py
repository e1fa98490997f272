"""Which railsim this is."""

import hashlib
import tomllib
from contextlib import suppress
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# The code that decides how a day goes and how a study counts it.
_DECISIVE = ("model/**/*.py", "engine/**/*.py", "studies/*.py")


@cache
def version() -> str:
    """An editable install records its version only once, so a checkout's own comes first."""
    with suppress(OSError, ValueError, KeyError):
        project = tomllib.loads((_PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
        if project["name"] == "railsim":
            return project["version"]
    from importlib import metadata

    return metadata.version("railsim")


@cache
def build() -> str:
    """A digest that differs wherever a day may, even if nobody has raised the version."""
    digest = hashlib.sha256()
    files = (file for pattern in _DECISIVE for file in _PACKAGE.glob(pattern))
    for file in sorted(files, key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]

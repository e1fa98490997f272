import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from railsim.cli import app


def _not_json(constant):
    raise AssertionError(f"{constant} is not JSON")


@pytest.fixture
def railsim(tmp_path, monkeypatch):
    """Run a command in an empty folder, and hold it to an exit code."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, code=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == code, result.output
        if "--json" in arguments:
            return json.loads(result.stdout, parse_constant=_not_json)
        return result

    return command


@pytest.fixture
def demo(railsim):
    """Make the starter in the folder demo. Calling this replaces text in it."""
    railsim("new", "demo")
    path = Path("demo/scenario.yaml")

    def edit(old, new):
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")

    return edit

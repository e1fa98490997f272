import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference() -> Path:
    """The folder of other people's files with their known answers, which is not distributed."""
    folder = os.environ.get("RAILSIM_REFERENCE")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RAILSIM_REFERENCE does not name the folder of reference files")
    return Path(folder)

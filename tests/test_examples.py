"""The Python that the README and the notebook show."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def readme():
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    return re.findall(r"```python\n(.*?)```", text, re.DOTALL)


def notebook():
    cells = json.loads((ROOT / "notebooks/first-run.ipynb").read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


@pytest.mark.parametrize("blocks", [readme, notebook])
def test_holding_a_train_makes_others_wait(blocks, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for block in blocks():
        exec(block, names)
    assert names["result"].waits.empty
    waits = names["run"].result().waits
    assert "held" in set(waits["cause"])
    assert "101/1" in set(waits["other_train"])


def test_links_in_the_manual_lead_to_files():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 20
    assert [link for link in links if not link.exists()] == []

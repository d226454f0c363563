"""Runs the examples in the README and the docs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from serving import BIN

from docs.make_pages import parameter_table
from ssfbm import Scenario

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path):
    """Blocks marked `console` start servers or install things; other tests do what they do."""
    text = page.read_text("utf-8")
    env = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    for language, code in re.findall(r"(?s)```(\w*)\n(.*?)```", text):
        assert language in ("python", "sh", "json", "console", "text", "nginx")
        if language == "json":
            Scenario.from_json(code)
        elif language in ("python", "sh"):
            (tmp_path / "example").write_text(code, "utf-8")
            runner = [sys.executable] if language == "python" else ["bash", "-e"]
            subprocess.run([*runner, "example"], cwd=tmp_path, env=env, check=True)
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_in(target)


def test_the_parameter_table_is_current():
    assert parameter_table() in (ROOT / "docs/model.md").read_text("utf-8"), "run `make docs`"

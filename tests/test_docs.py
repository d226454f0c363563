"""Runs the examples in the README and the docs."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from serving import BIN

from docs.make_pages import parameter_table
from ssfbm import Scenario
from ssfbm._cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def run_apart(language, example):
    env = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(
        [*([sys.executable] if language == "python" else ["bash", "-e"]), example], env=env, check=True
    )


def run_here(language, example):
    """Spares the start of Python, which takes longer than most examples."""
    code = example.read_text("utf-8")
    if language == "python" and "__main__" not in code:
        runpy.run_path(example)
    elif language == "sh" and re.fullmatch(r"(ssfbm [\w ,.:=/@-]+\n)+", code):  # a shell would only split it
        for line in code.splitlines():
            main(line.split()[1:], standalone_mode=False)
    else:
        run_apart(language, example)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    """Blocks marked `console` start servers or install things; other tests do what they do."""
    text = page.read_text("utf-8")
    run = run_apart if page.name == "README.md" else run_here
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    for language, code in re.findall(r"(?s)```(\w*)\n(.*?)```", text):
        assert language in ("python", "sh", "json", "console", "text", "nginx")
        if language == "json":
            Scenario.from_json(code)
        elif language in ("python", "sh"):
            (tmp_path / "example").write_text(code, "utf-8")
            run(language, tmp_path / "example")
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_in(target)


def test_the_parameter_table_is_current():
    assert parameter_table() in (ROOT / "docs/model.md").read_text("utf-8"), "run `make docs`"

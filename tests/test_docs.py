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
NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?")


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def assert_says(printed, expected):
    """Each expected line was printed. Numbers may differ a little, since processors round single slips differently."""
    for line in expected.splitlines():
        alike = (each for each in printed.splitlines() if NUMBER.sub("#", each) == NUMBER.sub("#", line))
        assert any(numbers_in(each) == pytest.approx(numbers_in(line), rel=0.05) for each in alike), line


def numbers_in(line):
    return [float(number.replace(",", "")) for number in NUMBER.findall(line)]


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
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch, capfd):
    """Blocks marked `console` start servers or install things; other tests do what they do.

    An `output` block has lines that the block before it prints.
    """
    text = page.read_text("utf-8")
    run = run_apart if page.name == "README.md" else run_here
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    for language, code in re.findall(r"(?s)```(\w*)\n(.*?)```", text):
        assert language in ("python", "sh", "json", "console", "output", "text", "nginx")
        if language == "json":
            Scenario.from_json(code)
        elif language == "output":
            assert_says(capfd.readouterr().out, code)
        elif language in ("python", "sh"):
            capfd.readouterr()
            (tmp_path / "example").write_text(code, "utf-8")
            run(language, tmp_path / "example")
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors_in(target)


@pytest.mark.parametrize("script", sorted((ROOT / "docs/examples").glob("*.py")), ids=lambda path: path.stem)
def test_each_example_draws_one_figure_and_prints_what_its_page_says(script, monkeypatch, capsys):
    figures = []
    monkeypatch.setattr("plotly.graph_objects.Figure.show", lambda figure: figures.append(figure))
    runpy.run_path(script)
    assert [len(figure.data) > 0 for figure in figures] == [True]
    [row] = [
        line
        for line in (ROOT / "docs/examples.md").read_text("utf-8").splitlines()
        if f"[{script.name}]" in line
    ]
    assert_says(capsys.readouterr().out, "\n".join(re.findall(r"`(.+?)`", row.split("|")[3])))


def test_the_parameter_table_is_current():
    assert parameter_table() in (ROOT / "docs/model.md").read_text("utf-8"), "run `make docs`"

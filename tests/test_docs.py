"""Runs the examples in the README and the docs."""

import doctest
import inspect
import os
import pydoc
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from serving import BIN

import ssfbm
from docs.make_reference import SECTIONS, parameter_table, reference
from ssfbm import Material, Scenario
from ssfbm._cli.main import main
from ssfbm_dashboard import plot

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = (ROOT / "docs/reference.md").read_text("utf-8")
PUBLIC = {name: getattr(ssfbm, name) for name in ssfbm.__all__ if name != "studies"} | {"plot": plot}
PUBLIC |= {
    f"studies.{name}": getattr(ssfbm.studies, name) for name in ssfbm.studies.__all__ if name.islower()
}
NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?")


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    return anchors + [f"{anchor}-1" for anchor in anchors if anchors.count(anchor) > 1]  # such as fit and Fit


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
    """An `output` block has lines that the block before it prints.

    browser/test_console_blocks.py runs those marked `console`, and doctest those marked `pycon`.
    """
    text = page.read_text("utf-8")
    run = run_apart if page.name == "README.md" else run_here
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    for language, code in re.findall(r"(?s)```(\w*)\n(.*?)```", text):
        assert language in ("python", "sh", "json", "console", "output", "text", "nginx", "py", "pycon")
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
def test_each_example_draws_one_figure_and_prints_what_its_page_says(script, tmp_path, monkeypatch, capsys):
    opened = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("webbrowser.open", opened.append)
    runpy.run_path(script)
    [figure] = tmp_path.iterdir()
    assert opened == [figure.as_uri()]
    assert re.search(r'Plotly.newPlot\(\s*"[\w-]+",\s*\[{', figure.read_text("utf-8"))  # it has a curve
    [row] = [
        line
        for line in (ROOT / "docs/examples.md").read_text("utf-8").splitlines()
        if f"[{script.name}]" in line
    ]
    assert_says(capsys.readouterr().out, "\n".join(re.findall(r"`(.+?)`", row.split("|")[3])))


def test_the_reference_and_the_parameter_table_are_current():
    assert reference() == REFERENCE, "run `make reference`"
    assert parameter_table() in (ROOT / "docs/model.md").read_text("utf-8"), "run `make reference`"


def test_the_reference_has_every_public_name():
    assert sorted(" ".join(SECTIONS.values()).split()) == sorted([*ssfbm.__all__, "plot"])


def parts_of(public):
    """The arguments of a function, or the attributes and methods that a class has of its own."""
    if inspect.isfunction(public):
        return list(inspect.signature(public).parameters)
    return (
        [*getattr(public, "__dict__", ()), *inspect.get_annotations(public)]
        if inspect.isclass(public)
        else []
    )


@pytest.mark.parametrize("name", sorted(PUBLIC))
def test_a_public_name_has_an_example_and_each_of_its_parts_is_explained(name):
    entry = re.search(rf"(?s)### `{name}`\n.*?(?=\n### |\n#### `studies|\Z)", REFERENCE)[0]
    parts = {part for part in parts_of(PUBLIC[name]) if not part.startswith("_")} - {"model_config"}
    assert {part for part in parts if not re.search(rf"\*{part}\*\*|#### `{name}.{part}`", entry)} == set()
    assert ">>> " in entry
    assert "**Returns:**" in entry or not inspect.isfunction(PUBLIC[name])


def test_each_example_of_the_reference_imports_what_it_uses(tmp_path):
    """Doctest would not notice, since it lends an example all the names of its module."""
    for number, example in enumerate(re.findall(r"(?s)```pycon\n(.*?)```", REFERENCE)):
        (tmp_path / f"{number}.py").write_text(doctest.script_from_examples(example), "utf-8")
    subprocess.run([BIN / "ruff", "check", "--isolated", "--no-cache", "--select=F821", tmp_path], check=True)


def test_help_on_a_material_explains_each_parameter_and_not_pydantic():
    shown = " ".join(pydoc.plain(pydoc.render_doc(Material)).replace("|", "").split())
    for name, field in Material.model_fields.items():
        assert f"{name}: {field.description}" in shown
    assert "(τ_wet; a time; default 1.0)" in shown
    assert not re.search("model_dump|Validator|__getattr__", shown)
    assert Material().model_dump()["swelling"] == 0.5  # hidden from help, but still there


def test_words_that_the_glossary_has_replaced_stay_out():
    replaced = re.compile(
        r"undivided|the model's (own|units?|numbers?|terms)\b|\ba share of|range of good fits", re.I
    )
    sources = (file for folder in ("ssfbm", "components", "assets") for file in (ROOT / folder).rglob("*"))
    files = [*PAGES, *(file for file in sources if file.suffix in (".py", ".mjs", ".md", ".html"))]
    assert {
        file.name: found[0] for file in files if (found := replaced.search(file.read_text("utf-8")))
    } == {}

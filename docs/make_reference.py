"""Writes the reference from the docstrings, and the table of parameters in model.md: `make reference`."""

import re
import textwrap
from pathlib import Path
from typing import Any

import griffe
import griffe2md

from components.common.parameters import parameters

DOCS = Path(__file__).parent
SECTIONS = {
    "Scenarios": "preset PRESETS MATERIALS Scenario Material Bundle Step Protocol Units",
    "Protocols": "cycling creep_and_recovery humidity_cycles seasons repeated",
    "Runs": "simulate Result Failure Avalanches Fibers FiberHistory estimate_seconds",
    "Lab files": "read_measurement Measurement Reading drive with_material Driven",
    "Fits": "fit Fit FittedTest Estimate Calibration FIT_BOUNDS",
    "Many runs": "studies Study",
    "Plots": "plot",
    "Errors and remarks": "InputError UnreadableError Remark",
}
_HEAD = """# Reference

<!-- `make reference` writes this page from the docstrings. Edit those. -->

Every public name, with the same text that `help` shows. `plot` comes from `ssfbm_dashboard`, and all the others
from `ssfbm`. The examples run from the project's folder. [The library](library.md) shows how the parts fit
together, and the [glossary](glossary.md) explains the words.
"""
_STYLE: Any = {
    "heading_level": 3,
    "members_order": "source",
    "inherited_members": False,
    "merge_init_into_class": False,
    "show_bases": False,
    "show_submodules": False,
    "show_root_full_path": False,
    "summary": False,
}
_LINE_WIDTH = 100


def _loaded(package: str, by_import: bool) -> Any:
    return griffe.load(
        package,
        search_paths=[DOCS.parent],
        force_inspection=by_import,
        docstring_parser="google",
        docstring_options={"warnings": False, "returns_named_value": False},
    )


def _public_members(documented: Any) -> dict[str, Any]:
    return {name: member for name, member in documented.members.items() if not name.startswith("_")}


def _list_properties_as_attributes(documented: griffe.Class) -> None:
    """A line each, in place of a heading each."""
    assert documented.docstring
    sections = documented.docstring.parsed
    listed = [
        griffe.DocstringAttribute(name, description=" ".join(member.docstring.value.split()))
        for name, member in _public_members(documented).items()
        if "property" in member.labels and member.docstring
    ]
    if attributes := [each for each in sections if isinstance(each, griffe.DocstringSectionAttributes)]:
        attributes[0].value += listed
    elif listed:
        sections.insert(-1, griffe.DocstringSectionAttributes(listed))  # before the examples


def _entry(documented: Any) -> str:
    style = _STYLE
    if documented.is_attribute:
        documented.value = None  # the example shows a part of it
    elif not documented.is_function:
        functions = [name for name, member in _public_members(documented).items() if member.is_function]
        style = style | {"members": functions}
    if documented.is_class:
        _list_properties_as_attributes(documented.final_target)
    return griffe2md.render_object_docs(documented, style)


def _wrapped_signature(block: re.Match[str]) -> str:
    """Marked `py`, since the docs' tests run every block that is marked `python`."""
    return f"```py\n{textwrap.fill(block[1], _LINE_WIDTH, subsequent_indent=' ' * 4)}\n```"


def _tidied(page: str) -> str:
    page = re.sub(r"\[([^][]+)\]\(#[^)]+\)", r"\1", page)  # these links need a site's anchors
    page = re.sub(r"</?code>", "`", page).replace("# `ssfbm.", "# `")
    page = re.sub(r"\*{4}(\w+)\*\* \(`.+?`\)", r"**\\*\\*\1**", page)  # such as **options
    page = re.sub(r"```python\n(.*)\n```", _wrapped_signature, page)
    return re.sub(r"\n{3,}", "\n\n", page).strip()


def reference() -> str:
    # An import gives the docstrings as `help` has them. Only the source has those of constants.
    imported, written = _loaded("ssfbm", by_import=True), _loaded("ssfbm", by_import=False)
    others = {"plot": _loaded("components", by_import=False)["plot"]}
    contents = " · ".join(f"[{title}](#{title.lower().replace(' ', '-')})" for title in SECTIONS)
    parts = [_HEAD.strip(), contents]
    for title, names in SECTIONS.items():
        found = (
            others.get(name) or (written if name.isupper() else imported)[name] for name in names.split()
        )
        parts += [f"## {title}", *(_tidied(_entry(each)) for each in found)]
    return "\n\n".join(parts) + "\n"


def parameter_table() -> str:
    rows = [
        "| Name | In the dashboard | Symbol | Default | Slider or choices | Meaning |",
        "|---|---|---|---|---|---|",
    ]
    for name, about in parameters().items():
        if about.get("part") in ("material", "bundle", "units"):
            slider = " to ".join(f"{end:,}" for end in about["slider"] or ())
            span = slider or ", ".join(map(str, about["choices"]))
            cells = f"`{name}`", about["title"], about["symbol"], about["default"], span, about["meaning"]
            rows.append(f"| {' | '.join(map(str, cells))} |")
    return "\n".join(rows)


if __name__ == "__main__":
    (DOCS / "reference.md").write_text(reference(), "utf-8")
    model = DOCS / "model.md"
    between_marks = r"(?s)(?<=<!-- parameters -->\n).*(?=<!-- /parameters -->)"
    model.write_text(re.sub(between_marks, parameter_table() + "\n", model.read_text("utf-8")), "utf-8")

"""Rewrites the parts of the docs that come from the program: `python -m docs.make_pages`."""

import re
from pathlib import Path

from components.explore.controls import parameters

DOCS = Path(__file__).parent


def parameter_table() -> str:
    rows = ["| Name | Symbol | Default | Slider or choices | Meaning |", "|---|---|---|---|---|"]
    for name, about in parameters().items():
        if "default" in about:
            span = " to ".join(f"{end:,}" for end in about["slider"] or ()) or ", ".join(about["choices"])
            rows.append(
                f"| `{name}` | {about['symbol']} | {about['default']} | {span} | {about['meaning']} |"
            )
    return "\n".join(rows)


def screenshot() -> None:
    from playwright.sync_api import sync_playwright

    from tests.browser.chromium import launch
    from tests.serving import serving

    with serving() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 900})
        page.goto(server.url)
        page.wait_for_selector("#detail-plot .point")
        page.wait_for_timeout(1000)
        page.screenshot(path=DOCS / "images/explore.png")


if __name__ == "__main__":
    model = DOCS / "model.md"
    between_marks = r"(?s)(?<=<!-- parameters -->\n).*(?=<!-- /parameters -->)"
    model.write_text(re.sub(between_marks, parameter_table() + "\n", model.read_text("utf-8")), "utf-8")
    screenshot()

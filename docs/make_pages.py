"""Rewrites the parts of the docs that come from the program: `make docs`."""

import re
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from components.explore.controls import parameters
from components.links import to_fragment
from ssfbm import Scenario, preset
from tests.browser.chromium import launch
from tests.browser.driving import Dashboard
from tests.serving import serving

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


def make_pictures() -> None:
    """They are the dashboard's own: a screenshot, and its plots as a user would download them."""
    with serving() as server, sync_playwright() as playwright:
        browser = launch(playwright)

        def visit(scenario: Scenario, path: str = "") -> Any:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            return Dashboard(page, server.url, f"{path}#{to_fragment(scenario)}")

        def save(app: Any, plot: str, name: str) -> None:
            app.page.wait_for_timeout(1000)
            (DOCS / f"images/{name}.svg").write_bytes(app.download(f"{plot} as SVG", menu=plot != "Study")[1])

        app = visit(preset("five-cycles"))
        app.page.wait_for_timeout(1000)
        app.page.screenshot(path=DOCS / "images/explore.png")
        save(visit(preset("recovery")), "Strain", "recovery")
        save(visit(preset("single-cycle")), "Lattice", "residual-stress")
        app = visit(preset("fatigue"))
        save(app, "Strain", "ratchet")
        save(app, "Lower right plot", "avalanches")
        app.press("Thresholds")
        save(app, "Lower right plot", "thresholds")
        app = visit(preset("single-cycle"), "studies")
        for study in "softening", "strength", "fatigue", "ensemble":
            app[f"[data-study={study}]"].click()
            app.until(lambda: app["#study-summary"].inner_text() and app["#study-status"].is_hidden())
            save(app, "Study", study)


if __name__ == "__main__":
    model = DOCS / "model.md"
    between_marks = r"(?s)(?<=<!-- parameters -->\n).*(?=<!-- /parameters -->)"
    model.write_text(re.sub(between_marks, parameter_table() + "\n", model.read_text("utf-8")), "utf-8")
    make_pictures()

"""Rewrites the docs' pictures and the example lab file: `make docs`."""

from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from ssfbm import Material, Scenario, cycling, preset, simulate
from tests.browser.chromium import launch
from tests.browser.driving import Dashboard, link_to
from tests.serving import serving

DOCS = Path(__file__).parent
EXAMPLE = DOCS.parent / "assets/synthetic-example.csv"


def make_pictures() -> None:
    """They are the dashboard's own: a screenshot, and its plots as a user would download them."""
    with serving() as server, sync_playwright() as playwright:
        browser = launch(playwright)

        def visit(scenario: Scenario, path: str = "") -> Any:
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            return Dashboard(page, server.url, f"{path}{link_to(scenario)}")

        def save(app: Any, plot: str, name: str) -> None:
            app.page.wait_for_timeout(1000)
            (DOCS / f"images/{name}.svg").write_bytes(app.download(f"{plot} as SVG", menu=plot != "Study")[1])

        app = visit(preset("five-cycles"))
        app.page.wait_for_timeout(1000)
        app.page.screenshot(path=DOCS / "images/explore.png")
        app = visit(preset("spruce-radial").replace(load="0.6 MPa", thickness="20 mm"))
        app.until(lambda: app.curve("Spread of good fits").size)
        app.page.screenshot(path=DOCS / "images/what-if.png")
        app.go("Data")
        app.upload("Choose files", EXAMPLE.name, EXAMPLE.read_bytes())
        app.press("Fit")
        app["#fit-apply"].wait_for(timeout=300_000)
        app.page.wait_for_timeout(1000)
        app["#fitted-frame"].screenshot(path=DOCS / "images/fit.png")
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


def example_file() -> str:
    """A simulated strain, with noise, as a laboratory might export it."""
    protocol = cycling(0.3, wet_time=12, dry_time=12, under=3, after=2, ramp_time=2)
    material = Material(
        compliance_wet=1.45,
        creep_wet=0.6,
        creep_time_dry=4,
        creep_time_wet=1.5,
        swelling=0.35,
        wet_factor=0.55,
    )
    result, noise = simulate(Scenario(material=material, protocol=protocol)), np.random.RandomState(0)
    time = np.arange(0, result.time[-1], 0.4)
    strain, load, moisture = (
        np.interp(time, result.time, series) for series in (result.strain, result.load, result.moisture)
    )
    columns = (
        2 * time,
        35 + 55 * moisture,
        30 * load,
        0.2 * strain + noise.normal(0, 0.002, len(time)) * (time > 0),
    )
    head = "Synthetic example: made by the SS-FBM model with added noise. Not a measurement.\n\n"
    head += "Time,Humidity,Stress,Strain\nh,% RH,MPa,%\n"
    return head + "".join("{:.1f},{:.1f},{:.2f},{:.4f}\n".format(*row) for row in zip(*columns, strict=True))


if __name__ == "__main__":
    EXAMPLE.write_text(example_file())
    make_pictures()

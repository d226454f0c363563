"""Times the page in Chromium, from a slider's move until all three plots have been redrawn."""

import statistics

from playwright.sync_api import sync_playwright

from tests.browser.chromium import launch
from tests.serving import serving

MOVES = 30

_ARM = """() => {
    const plots = [...document.querySelectorAll("#explore-page .js-plotly-plot")];
    const redrawn = plots.map((plot) => new Promise((done) => plot.once("plotly_react", done)));
    let moved;
    addEventListener("input", (event) => (moved = event.timeStamp), {once: true, capture: true});
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    window.timing = Promise.all(redrawn).then(painted).then(() => performance.now() - moved);
}"""


def main() -> None:
    with serving() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 900})
        page.goto(server.url)
        page.wait_for_selector("#lattice-plot image")
        page.wait_for_timeout(2000)
        for slider in "load", "compliance_wet":
            page.focus(f"#{slider}-slider")
            timings = []
            for move in range(MOVES):
                page.evaluate(_ARM)
                page.keyboard.press("ArrowLeft" if move < MOVES / 2 else "ArrowRight")
                timings.append(page.evaluate("window.timing"))
                page.wait_for_timeout(600)
            median, slowest = statistics.median(timings), max(timings)
            print(f"{slider} slider to three plots painted: median {median:.0f} ms, slowest {slowest:.0f} ms")


if __name__ == "__main__":
    main()

"""Times the page in Chromium: from a slider's move until the strain curve, and all three plots, are painted.

With a commit as its argument, that commit's page takes every other move, so that both meet the same load.
"""

import statistics
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from playwright.sync_api import Browser, Page, sync_playwright

from tests.browser.chromium import launch
from tests.serving import serving

from .release import checked_out

MOVES = 30
PAUSE = 600  # milliseconds, in which Plotly takes over from a sketch and the page writes its address

_ARM = """() => {
    let moved;
    addEventListener("input", (event) => (moved = event.timeStamp), {once: true, capture: true});
    const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    const redrawn = (plot) => new Promise((done) => {
        plot.once("plotly_react", done);
        new MutationObserver(done).observe(plot, {attributeFilter: ["data-sketched"]});
    });
    const timed = (selector) =>
        Promise.all([...document.querySelectorAll(selector)].map(redrawn))
            .then(painted)
            .then(() => performance.now() - moved);
    const all = timed("#explore-page .js-plotly-plot").then((time) => {
        // The lattice is no Plotly plot, and is painted with the one beside it.
        if (document.querySelector("#explore-page [aria-busy=true]")) throw new Error("a plot is still stale");
        return time;
    });
    window.timing = Promise.all([timed("#strain-plot"), all]);
}"""


@contextmanager
def opened(browser: Browser, commit: str | None) -> Iterator[Page]:
    with checked_out(commit) as tree, serving([sys.executable, "app.py"], cwd=tree) as server:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(server.url)
        page.wait_for_selector("#detail-plot .point")
        page.wait_for_selector("#steps .ag-row")
        page.wait_for_timeout(3000)  # for the server's job processes to load
        yield page
        page.close()


def move(page: Page, slider: str, key: str) -> list[float]:
    page.evaluate(_ARM)
    page.press(f"#{slider}-slider", key)
    timing = page.evaluate("window.timing")
    page.wait_for_timeout(PAUSE)
    return timing


def spread(times: list[float]) -> str:
    low, *_, high = statistics.quantiles(times, n=10)
    return f"median {statistics.median(times):.0f} ms (eight in ten: {low:.0f}–{high:.0f})"


def main(commit: str | None = None) -> None:
    with sync_playwright() as playwright, ExitStack() as stack:
        browser = launch(playwright)
        pages = [stack.enter_context(opened(browser, each)) for each in [None, *filter(None, [commit])]]
        for slider in "load", "compliance_wet":
            keys = ["ArrowLeft"] * (MOVES // 2) + ["ArrowRight"] * (MOVES // 2)
            rounds = [[move(page, slider, key) for page in pages] for key in keys]
            curve, whole = ([each[0][part] for each in rounds] for part in (0, 1))
            print(f"{slider} slider: strain curve {spread(curve)}; all three plots {spread(whole)}")
            if commit:
                before = [each[1][1] for each in rounds]
                ratios = (statistics.median(times) / statistics.median(before) for times in (curve, whole))
                print(
                    "  {}: all three {}. Of that, {:.2f} and {:.2f}".format(commit, spread(before), *ratios)
                )


if __name__ == "__main__":
    main(*sys.argv[1:2])

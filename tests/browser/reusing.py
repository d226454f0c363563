"""Keeps one page loaded for many tests, since loading it costs more than most of them do.

All that a user has made is in the document, so a new document should leave the page as it was loaded.
That is checked, and a page that looks otherwise is loaded again.
"""

import warnings

from playwright.sync_api import TimeoutError as PlaywrightTimeoutError

_LOOK = """() => JSON.stringify([
    document.documentElement.dataset.bsTheme,
    document.querySelectorAll("[aria-busy=true], [data-sketched], [inert], .bad-cell, .chosen-cell").length,
    ["header", "main", ".floating"].map((part) => document.querySelector(part).innerText.split("\\n").sort()),
    [...document.querySelectorAll("#explore-page :is(input, select, button):not(#steps *, .modebar *)")]
        .filter((each) => each.checkVisibility())
        .map((each) => [each.id, each.value, each.checked, each.ariaPressed, each.ariaDisabled].join()),
])"""
_IS_DRAWN = """() => ["#strain-plot .trace", "#detail-plot .trace", ".colour-bar", "#steps .ag-cell"].every(
    (part) => document.querySelector(part)) && !document.querySelector("[aria-busy=true], [data-sketched]")"""
_OPEN_FOLDS = """() => [...document.querySelectorAll("details")].map((fold) => fold.open)"""
_START_OVER = """async (folds) => {
    document.activeElement.blur();
    const modules = ["store", "document", "undo", "notices"].map((name) => import(`/assets/common/${name}.mjs`));
    const { DEFAULT, doc, history, newDocument, newHistory, notify } = Object.assign({}, ...(await Promise.all(modules)));
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    document.querySelectorAll("details").forEach((fold, place) => (fold.open = folds[place]));
    const fresh = newDocument(DEFAULT, doc().studies.chosen);
    history.value = newHistory({ ...fresh, origin: doc().origin + 1 });
    notify("");
    document.querySelectorAll("*").forEach((each) => each.scrollTop && each.scrollTo({ top: 0, behavior: "instant" }));
}"""


class ReusedPage:
    def __init__(self, load):
        self._load, self._app = load, None

    def take(self):
        if self._app and not self._starts_over():
            warnings.warn("The last test left something on the page, so it is loaded again.", stacklevel=1)
            self.drop()
        if not self._app:
            self._app = self._load()
            self._app.page.wait_for_function(_IS_DRAWN)
            self._look, self._folds = map(self._app.page.evaluate, (_LOOK, _OPEN_FOLDS))
        return self._app

    def drop(self):
        self._app.page.close()
        self._app = None

    def _starts_over(self):
        page = self._app.page
        page.mouse.move(0, 0)
        page.evaluate(_START_OVER, self._folds)
        try:
            page.wait_for_function(f"look => ({_LOOK})() === look", arg=self._look, polling=100, timeout=5000)
        except PlaywrightTimeoutError:
            return False
        return True

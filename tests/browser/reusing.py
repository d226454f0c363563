"""Keeps one page loaded for many tests, since loading it costs more than most of them do.

All that a user has made is in the document, so a new document should leave Explore as it was loaded.
That is checked, and a page that looks otherwise is loaded again.
"""

import warnings

from playwright.sync_api import TimeoutError as PlaywrightTimeoutError

_IS_DRAWN = """() =>
    ["#strain-plot .trace", "#detail-plot .trace", "#steps .ag-cell"].every((part) => document.querySelector(part))
    && !document.querySelector("[aria-busy=true], [data-sketched]")"""
_LOOK = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const spoken = all("#steps [aria-live]").map((each) => each.textContent);
    const lines = all("header, main, .floating").flatMap((part) => part.innerText.split("\\n"));
    const controls = all("#explore-page :is(input, select, button):not(#steps *, .modebar *)");
    return JSON.stringify([
        document.documentElement.dataset.bsTheme,
        all("[aria-busy=true], [data-sketched], [inert], .bad-cell, .chosen-cell").length,
        lines.filter((line) => line && !spoken.includes(line)).sort(), // the grid keeps its rows in any order
        controls.filter((each) => each.checkVisibility())
            .map((each) => [each.id, each.value, each.checked, each.ariaPressed, each.ariaDisabled].join()),
    ]);
}"""
_OPEN_FOLDS = """() => [...document.querySelectorAll("details")].map((fold) => fold.open)"""
_START_OVER = """async (folds) => {
    const all = (selector) => document.querySelectorAll(selector);
    document.activeElement.blur();
    const { DEFAULT, doc, history } = await import("/assets/common/store.mjs");
    const { newDocument } = await import("/assets/common/document.mjs");
    const { newHistory } = await import("/assets/common/undo.mjs");
    const { go } = await import("/assets/common/pages.mjs");
    const { notify } = await import("/assets/common/notices.mjs");
    all("dialog").forEach((dialog) => dialog.close());
    all("details").forEach((fold, place) => (fold.open = folds[place]));
    all(".job:not([hidden]) button").forEach((cancel) => cancel.click());
    all("#dock-protocol[aria-pressed=true], .folding-guide > [aria-expanded=true]").forEach((each) => each.click());
    go("explore");
    const fresh = newDocument(DEFAULT, all("[data-study]")[0].dataset.study);
    history.value = newHistory({ ...fresh, origin: doc().origin + 1 });
    notify("");
    all("*").forEach((each) => each.scrollTop && each.scrollTo({ top: 0, behavior: "instant" }));
}"""


class ReusedPage:
    def __init__(self, load):
        self._load, self._app = load, None

    def take(self):
        app, self._app = self._app, None
        if app and self._starts_over(app.page):
            return app
        if app:
            warnings.warn("The last test left something on the page, so it is loaded again.", stacklevel=1)
            app.page.close()
        app = self._load()
        app.page.wait_for_function(_IS_DRAWN)
        self._size = app.page.viewport_size
        self._look, self._folds = map(app.page.evaluate, (_LOOK, _OPEN_FOLDS))
        return app

    def give_back(self, app):
        self._app = app

    def _starts_over(self, page):
        page.unroute_all()
        page.set_viewport_size(self._size)
        page.emulate_media(reduced_motion="no-preference")
        page.mouse.move(0, 0)
        page.evaluate(_START_OVER, self._folds)
        try:
            page.wait_for_function(
                f"look => ({_LOOK})() === look", arg=self._look, polling=100, timeout=10_000
            )
        except PlaywrightTimeoutError:
            return False
        return True

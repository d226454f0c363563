"""Uses the dashboard as a person would."""

from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from ssfbm import simulate

_CURVE = """([plot, name, axis]) => {
    const trace = document.getElementById(`${plot}-plot`)._fullData?.find((each) => each.name === name);
    return trace?.[axis] ? Array.from(trace[axis]) : [];
}"""


class Dashboard:
    def __init__(self, page, url, path):
        self.page, self.url, self.faults = page, url, []
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        own = url, "data:", "blob:"
        page.on("request", lambda request: request.url.startswith(own) or self.faults.append(request.url))
        page.goto(url + path)
        expect(self["#verdict"]).not_to_be_empty()

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def go(self, page):
        self.page.get_by_role("link", name=page, exact=True).click()

    def type(self, field, text):
        self[f"#{field}"].evaluate(
            "input => { const fold = input.closest('details'); if (fold) fold.open = true }"
        )
        self[f"#{field}"].fill(str(text))
        self[f"#{field}"].press("Enter")

    def curve(self, name="Total", plot="strain", axis="y"):
        return np.array(self.page.evaluate(_CURVE, [plot, name, axis]), float)

    def layout(self, plot):
        return self[f"#{plot}-plot"].evaluate("plot => plot.layout")

    def until(self, condition):
        for _ in range(300):
            if condition():
                return
            self.page.wait_for_timeout(100)
        raise AssertionError("the page never got there")

    def shows(self, scenario, unit=None):
        """Waits until the total strain is the one that the library gives."""
        expected = simulate(scenario).strain / (unit or scenario.material.strain_unit)
        self.until(
            lambda: len(y := self.curve()) == len(expected) and np.allclose(y, expected, rtol=1e-6, atol=1e-9)
        )

    def click_plot(self, plot, across, down=0.5):
        self.page.mouse.click(*self.point(plot, across, down))

    def point(self, plot, across, down):
        box = self[f"#{plot}-plot {'.hm image' if plot == 'lattice' else '.nsewdrag'}"].first.bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def zoom(self, plot, start, end):
        self.page.mouse.move(*self.point(plot, start, 0.5))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(plot, end, 0.5), steps=5)
        self.page.mouse.up()

    def download(self, name, menu=True):
        if menu:
            self[".menu summary"].click()
        with self.page.expect_download() as download:
            self.press(name)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def upload(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})

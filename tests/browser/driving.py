"""Uses the dashboard as a person would."""

import base64
import csv
import io
import json
import zlib
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

from components.common.links import open_link
from ssfbm import Scenario, simulate

_CURVE = """([plot, name, axis]) => {
    const graph = document.getElementById(`${plot}-plot`);
    const trace = graph?._fullData?.find((each) => each.name === name);
    return JSON.stringify(trace?.[axis] && !("sketched" in graph.dataset) ? Array.from(trace[axis]) : []);
}"""  # as text, since Playwright is slow to pass on a long list
_PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def link_to(scenario):
    return "#s=" + base64.urlsafe_b64encode(zlib.compress(scenario.to_json().encode())).decode()


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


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

    def open(self, scenario):
        """Pastes its link into the address bar."""
        self.page.goto(self.url + link_to(scenario))
        self.has_link_to(scenario)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def go(self, page):
        self.page.get_by_role("link", name=page, exact=True).click()

    def take_lesson(self, name):
        self.go("Learn")
        self[f"#lessons [data-topic={name}]"].click()

    def type(self, field, text):
        self[f"#{field}"].evaluate(
            "input => { const fold = input.closest('details'); if (fold) fold.open = true }"
        )
        self[f"#{field}"].fill(str(text))
        self[f"#{field}"].press("Enter")

    def curve(self, name="Total", plot="strain", axis="y"):
        return np.array(json.loads(self.page.evaluate(_CURVE, [plot, name, axis])), float)

    def layout(self, plot):
        return self[f"#{plot}-plot"].evaluate("plot => plot.layout")

    def until(self, condition):
        for _ in range(600):
            if condition():
                return
            self.page.wait_for_timeout(50)
        raise AssertionError("the page never got there")

    def shows(self, scenario, name="Total", unit=None):
        """Waits until a curve is the total strain that the library gives."""
        unit = unit or (
            0.01 / scenario.units.strain_scale if scenario.units else scenario.material.strain_unit
        )
        expected = simulate(scenario).from_start().strain / unit
        self.until(
            lambda: (
                len(y := self.curve(name)) == len(expected) and np.allclose(y, expected, rtol=1e-6, atol=1e-9)
            )
        )

    def fits_the_screen(self):
        """Waits until all three plots are whole and of a readable size."""
        for name in "strain", "lattice", "detail":
            expect(self[f"#{name}-panel"]).to_be_in_viewport(ratio=0.999)
        self.until(lambda: self["#strain-plot .nsewdrag"].first.bounding_box()["height"] >= 200)
        assert self["#lattice-plot canvas"].bounding_box()["height"] >= 120
        assert self["#detail-plot"].bounding_box()["height"] >= 190

    def link(self):
        """What the address bar holds."""
        fragment = self.page.evaluate("location.hash.slice(1)")
        return open_link(fragment) if fragment.startswith("d=") else {}

    def has_link_to(self, scenario):
        self.until(lambda: self.link().get("scenario") == scenario.model_dump())

    def saved(self):
        return Scenario.from_json(self.download("Scenario file")[1])

    def cell(self, row, column):
        return self[f"#steps [row-index='{row}'] [col-id={column}]"]

    def edit(self, row, column, text):
        self.cell(row, column).dblclick()
        self["#steps .ag-cell-inline-editing input"].fill(text)
        self.page.keyboard.press("Enter")

    def paste(self, text):
        self.page.evaluate(_PASTE, text)

    def click_plot(self, plot, across, down=0.5):
        self.page.mouse.click(*self.point(plot, across, down))

    def point(self, plot, across, down):
        box = self[f"#{plot}-plot .nsewdrag"].first.bounding_box()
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

"""Makes the README's animation with the page's own drawing code: `python -m docs.make_animation`."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from components.figures.bundle import frames_of, packed_film
from components.learn.playground import KINDS, Move, scenario_of
from components.notebook import light_theme

ROOT = Path(__file__).parents[1]
SIZE = {"width": 640, "height": 340}
STORY = {
    "Load": (0.55, 0),
    "Wet: more slip": (0.55, 1),
    "Dry": (0.55, 0),
    "Unload: it stays longer": (0, 0),
}
SECONDS_A_SLIP, SECONDS_A_DIAL, PAUSE = 0.35, 1.2, 1.0
_DRAW = """
import { readFileSync } from "node:fs";
import { pictureOf } from "./assets/common/bundle-picture.mjs";
import { framesOf } from "./assets/common/film.mjs";
const { film, reach, size } = JSON.parse(readFileSync(0, "utf-8"));
console.log(JSON.stringify(framesOf(film).map((frame) => pictureOf(frame, reach, size))));
"""


def pictures_of(film: dict[str, Any]) -> Any:
    node = [str(Path(sys.executable).with_name("node")), "--input-type=module", "--eval", _DRAW]
    given = json.dumps({"film": film, "reach": KINDS["weakening"].reach, "size": SIZE})
    drawn = subprocess.run(node, input=given.encode(), stdout=subprocess.PIPE, cwd=ROOT, check=True).stdout
    theme = light_theme()
    return json.loads(re.sub(r"var\((.+?)\)", lambda name: theme[name[1]], drawn.decode()))


def animate(shape: Element, name: str, values: list[str], times: Any, **more: str) -> None:
    """Only the frames about a change are listed."""
    shape.set(name, values[-1])
    last = len(values) - 1
    kept = [at for at in range(last + 1) if at in (0, last) or len(set(values[at - 1 : at + 2])) > 1]
    if len(set(values)) > 1:
        timing = {
            "dur": f"{times[-1]:.1f}s",
            "keyTimes": ";".join(f"{times[at] / times[-1]:.3g}" for at in kept),
        }
        listed = ";".join(values[at] for at in kept)
        SubElement(
            shape, "animate", timing | more, attributeName=name, values=listed, repeatCount="indefinite"
        )


def animation() -> str:
    moves = [Move(load=load, moisture=moisture) for load, moisture in STORY.values()]
    frames, seconds, captions = [], [], []
    for step, caption in enumerate(STORY):
        scenario = scenario_of(moves[: step + 1])
        move = frames_of(scenario, step, 0)
        for before, after in zip([move[0], *move], move, strict=False):
            turned = abs(after.load - before.load) + abs(after.moisture - before.moisture)
            seconds.append(
                SECONDS_A_SLIP * (after.slip_count - before.slip_count).sum() + SECONDS_A_DIAL * turned
            )
        seconds.append(PAUSE)
        frames += [*move, move[-1]]
        captions += [caption] * (len(move) + 1)
    seconds[-1] *= 3
    times = np.cumsum(seconds)

    box = f"0 0 {SIZE['width']} {SIZE['height']}"
    svg = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "viewBox": box, "font-family": "sans-serif"})
    SubElement(svg, "rect", width="100%", height="100%", rx="8", fill="white")
    for states in zip(*pictures_of(packed_film(scenario, frames)), strict=True):
        shape = SubElement(svg, states[0]["tag"])
        shape.text = states[0].get("text")
        for name in states[0]["attributes"]:
            values = [str(state["attributes"][name]) for state in states]
            animate(
                shape,
                name,
                values,
                times,
                calcMode="discrete" if shape.text and name == "opacity" else "linear",
            )
    for caption in STORY:
        words = SubElement(svg, "text", {"x": "30", "y": str(SIZE["height"] - 12), "font-size": "18"})
        words.text = caption
        animate(
            words, "opacity", [str(int(each == caption)) for each in captions], times, calcMode="discrete"
        )
    return tostring(svg, "unicode")


if __name__ == "__main__":
    (ROOT / "docs/images/bundle.svg").write_text(animation(), "utf-8")

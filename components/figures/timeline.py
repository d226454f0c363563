"""Figures with time along the bottom: wet periods are shaded, and failure is marked."""

from typing import Any

import numpy as np

from ssfbm import Result
from ssfbm._thinning import MOST_POINTS, Floats, Window, thin

from .scales import Scales
from .style import MARGIN, RED, Figure, axis, figure, line, note


class Timeline:
    def __init__(self, result: Result, window: Window = None) -> None:
        self.result, self.window = result, window
        self.scales = Scales.of(result.scenario)
        self.time = self.scales.time(result.time)

    def curve(self, name: str, values: Floats, *style: Any, **more: Any) -> Figure:
        kept = thin(self.time, values, window=self.window)
        return line(name, self.time[kept], values[kept], *style, **more)

    def figure(self, traces: list[Figure], y: Figure, **layout: Any) -> Figure:
        shapes, notes = self._wet_shading(), layout.pop("annotations", [])
        if self.result.failure:
            at = self.scales.time(self.result.failure.time)
            place = {"x0": at, "x1": at, "y0": 0, "y1": 1, "yref": "paper"}
            shapes.append({"type": "line", **place, "line": {"color": RED, "width": 2}})
            words = {
                "xref": "x",
                "xanchor": "left",
                "yanchor": "top",
                "textangle": 90,
                "font": {"color": RED},
            }
            notes.append(note("<b>Failure</b>", at, 1, **words))
        x = axis(
            f"Time {self.scales.time.label}",
            range=[0, float(self.time[-1]) or 1],
            showgrid=False,
            zeroline=False,
            ticks="outside",
            tickcolor="var(--line)",
            ticklen=3,
        )
        spikes = {"spikethickness": 1, "spikecolor": "var(--muted)"}
        if "yaxis2" in layout:  # a second plot beneath, with two lines of title
            x["anchor"] = "y2"
            layout |= {"hoversubplots": "axis", "margin": MARGIN | {"l": 70}}
        layout = {
            "hovermode": "x unified",
            "meta": {"timeline": True, "thinned": len(self.time) > MOST_POINTS},
            **layout,
        }
        return figure(traces, x | spikes, y, shapes=shapes, annotations=notes, **layout)

    def _wet_shading(self) -> list[Figure]:
        """As high as the moisture. One shape draws far faster than a trace on an axis of its own."""
        moisture = self.result.moisture
        if not moisture.any():
            return []
        kept = thin(self.time, moisture, window=self.window)
        changes = np.diff(moisture[kept], prepend=-1, append=-1) != 0
        corners = kept[changes[:-1] | changes[1:]]
        outline = "".join(
            f"L{t:.9g},{wet:.3f}" for t, wet in zip(self.time[corners], moisture[corners], strict=True)
        )
        path = f"M0,0{outline}L{self.time[-1]:.9g},0Z"
        style = {"fillcolor": "var(--wet)", "line": {"width": 0}, "layer": "below"}
        return [{"type": "path", "path": path, "yref": "paper", "name": "Wet", "showlegend": True, **style}]

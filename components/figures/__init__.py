"""Pure functions from a result to a Plotly figure.

Figures are plain dicts with packed arrays, which is far quicker than `go.Figure`. Colours are CSS
variables, which assets/common/plots.mjs looks up, so a change of theme needs no new figure.
"""

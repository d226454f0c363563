"""The bundle and the conventional model fit the same six cycles. Do they agree about thirty?"""

from ssfbm import humidity_cycles, simulate
from ssfbm_dashboard import plot

question = humidity_cycles(
    "spruce-radial",
    "1.2 MPa",
    under=30,
    wet_time="18 h",
    dry_time="18 h",
    dry_moisture="35 %",
    wet_moisture="90 %",
    ramp_time="2 h",
)
result = simulate(question)

print(*result.doubts, sep="\n")
plot(result).write_html("two_models.html", auto_open=True)

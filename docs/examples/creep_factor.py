"""How much does spruce creep along the grain in ten years indoors?"""

from ssfbm import seasons, simulate
from ssfbm_dashboard import plot

question = seasons("spruce-longitudinal", "20 MPa", years=10, low="35 %", high="65 %", loading_time="1 min")
result = simulate(question)
numbers = result.summary()

print(f"Creep factor: {numbers['creep_factor']:.2f}")
print(f"By the conventional model: {numbers['conventional']['creep_factor']:.2f}")
plot(result).write_html("creep_factor.html", auto_open=True)

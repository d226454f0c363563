"""Does a thicker piece creep less under the same stress and the same cycles of humidity?"""

from ssfbm import preset, studies
from ssfbm_dashboard import plot

spruce = preset("spruce-radial").replace(load="0.6 MPa")
study = studies.sweep(spruce, {"thickness_factor": [1, 2, 5, 10]}, twins=True)

for factor, strain in zip(study.table["thickness_factor"], study.table["load_strain_percent"], strict=True):
    print(f"{4 * factor:g} mm: {strain:.2f} %")
plot(study, "load_strain").write_html("thicker_beam.html", auto_open=True)

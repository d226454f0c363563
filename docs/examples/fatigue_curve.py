"""How many cycles of humidity does the paper's material last, at each load?"""

from ssfbm import studies
from ssfbm_dashboard import plot

study = studies.fatigue(weakening_decays=[15], failure_limits=[0.3])

print(f"Outlasts 50 cycles at load {study.table['load'].min():.3f}")
print(f"Fails in the first at load {study.table['load'].max():.3f}")
plot(study).write_html("fatigue_curve.html", auto_open=True)

"""Pressure on a mesh, against the solver's own. Run: pvpython cfd.py FOLDER"""
import sys
from pathlib import Path

from paraview import simple

import stress_recovery

folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)

# For your own case: simple.OpenDataFile("case.vtu")
case = simple.ReferenceFlow(Flow="Kovasznay", Grid="Mesh", Resolution=32, Length=1, Speed=1, Density=1,
                            Viscosity=0.025)
estimator = simple.StressVelocityEstimator(Input=case, Density=1, Viscosity=0.025)
stress_recovery.report(estimator, folder / "cfd.html", reference="ExactPressure")
simple.SaveScreenshot(str(folder / "cfd.png"), stress_recovery.qa_view(estimator))

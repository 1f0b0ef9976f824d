"""Pressure on a mesh, and from a simulated measurement, against the true one. Run: pvpython cfd.py FOLDER"""
import sys
from pathlib import Path

from paraview import simple

import stress_recovery

folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)

case = simple.ReferenceFlow(Flow="Kovasznay", Grid="Mesh")  # Or simple.OpenDataFile("case.vtu")
estimator = simple.StressVelocityEstimator(Input=case, Density=1000, Viscosity=0.001)
stress_recovery.report(estimator, folder / "cfd.html", reference="ExactPressure")

scan = simple.VoxelMeasurement(Input=case, VoxelSize=[0.0005] * 3, NoiseLevel=0.00004)
comparison = simple.CompareFields(Input=simple.StressVelocityEstimator(Input=scan), Reference=case)
error = stress_recovery.update(comparison).GetFieldData().GetArray("RelativeError").GetValue(0)
print(f"Error of the pressure from the measurement: {error:.1%}")

simple.SaveScreenshot(str(folder / "cfd.png"), stress_recovery.qa_view(estimator))

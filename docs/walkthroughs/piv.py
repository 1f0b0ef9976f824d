"""Pressure and force from the PIV sample. Run: pvpython piv.py FOLDER"""
import sys
from pathlib import Path

from paraview import simple

import stress_recovery

data = Path(__file__).resolve().parents[2] / "Data/piv_cylinder"
folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)

frames = simple.PIVReader(FileName=str(data / "cylinder_0.vec"), WholeSeries=1, FrameInterval=0.01)
estimator = simple.StressVelocityEstimator(Input=frames, Density=1000, Viscosity=0.001)
loads = simple.SurfaceLoads(Input=estimator)
stress_recovery.update(loads)
simple.SaveData(str(folder / "piv_loads.csv"), loads)
simple.SaveScreenshot(str(folder / "piv.png"), stress_recovery.qa_view(estimator))

"""Pressure from the 4D-flow sample. Run: pvpython mri.py FOLDER"""
import sys
from pathlib import Path

from paraview import simple

import stress_recovery

data = Path(__file__).resolve().parents[2] / "Data/mri_pipe"
folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)

scan = simple.FlowNIfTIReader(FileName=str(data / "u.nii.gz"), SecondComponentFile=str(data / "v.nii.gz"),
                              ThirdComponentFile=str(data / "w.nii.gz"))
masked = simple.FluidMask(Input=scan, Source=simple.FlowNIfTIReader(FileName=str(data / "mask.nii.gz")))
estimator = simple.StressVelocityEstimator(Input=masked, Mask=["POINTS", "FluidFraction"], Density=1060,
                                           Viscosity=0.0035, Periodic=1, NoiseLevel=0.02, NoiseSamples=32)
drop = simple.PressureDrop(Input=estimator)
stress_recovery.update(drop)
simple.SaveData(str(folder / "mri_drops.csv"), drop)
simple.SaveScreenshot(str(folder / "mri.png"), stress_recovery.qa_view(drop))

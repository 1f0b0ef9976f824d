"""Pressures and flows from the DICOM sample. Run: pvpython mri.py FOLDER"""
import sys
from pathlib import Path

from paraview import simple

import stress_recovery

data = Path(__file__).resolve().parents[2] / "Data/mri_arch"
folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)

scan = simple.FlowDICOMReader(FileName=str(data / "magnitude.dcm"))
corrected = simple.PrepareVelocity(Input=scan, BackgroundPhase="Automatic", UndoAliasing=1)
vessel = simple.SegmentVessel(Input=corrected)
estimator = simple.StressVelocityEstimator(Input=vessel, Mask=["POINTS", "FluidFraction"], Preset="Blood")
points = "ascending=-0.007,-0.019,0; throat=0.007,0.019,0.002; descending=0.007,0.019,-0.015"
sections = simple.VesselSections(Input=estimator, Sections=points)
stress_recovery.update(sections)
simple.SaveData(str(folder / "mri_sections.csv"), simple.OutputPort(sections, 1))
simple.SaveData(str(folder / "mri_summary.csv"), simple.OutputPort(sections, 2))
simple.SaveScreenshot(str(folder / "mri.png"), stress_recovery.qa_view(estimator))

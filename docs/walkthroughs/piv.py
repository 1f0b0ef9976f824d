"""A pressure movie, error bars and a force curve from PIV. Run: pvpython piv.py FOLDER [FOLDER_OF_THE_JET]"""
import sys
from pathlib import Path

from paraview import simple

import stress_recovery

folder = Path(sys.argv[1])
folder.mkdir(exist_ok=True)
box: list[float]
if len(sys.argv) > 2:
    first, interval, density, box = Path(sys.argv[2]) / "B00003.dat", 1.0, 1, [325, 395, 210, 320, 0, 0]
else:
    first = Path(__file__).resolve().parents[2] / "Data/piv_cylinder/cylinder_0.vec"
    interval, density, box = 0.01, 1000, [-0.015, 0.015, -0.012, 0.012, 0, 0]

frames = simple.PIVReader(FileName=str(first), WholeSeries=1)
estimator = simple.StressVelocityEstimator(Input=frames, TimeStep=interval, Density=density, EstimateNoise=1)
force = simple.ControlVolumeLoads(Input=estimator, Bounds=box)
stress_recovery.update(force)
simple.SaveData(str(folder / "piv_force.ucsv"), force)
simple.SaveData(str(folder / "piv.mat"), estimator)

# The pressure beside its error bar, as a picture and as a movie.
scene, layout = simple.GetAnimationScene(), simple.CreateLayout("Pressure")
scene.UpdateAnimationUsingDataTimeSteps()
scene.AnimationTime = frames.TimestepValues[len(frames.TimestepValues) // 2]
left = layout.SplitHorizontal(0, 0.5)
for cell, name in enumerate(("RecoveredPressure", "PressureUncertainty"), left):
    view = simple.CreateView("RenderView", InteractionMode="2D", OrientationAxesVisibility=0)
    layout.AssignView(cell, view)
    shown = simple.Show(estimator, view)
    shown.SetRepresentationType("Fluid Surface")
    simple.ColorBy(shown, ("POINTS", name))
    shown.SetScalarBarVisibility(view, True)
    layout.SetSize(1000, 450)
    simple.ResetCamera(view)
    shown.RescaleTransferFunctionToDataRange(False, True)
simple.SaveScreenshot(str(folder / "piv_pressure.png"), layout)
simple.SaveAnimation(str(folder / "piv.ogv"), layout, FrameRate=5)

chart = simple.CreateView("XYChartView", ViewSize=[800, 350], BottomAxisTitle="Time", LeftAxisTitle="Force",
                          LegendLocation="TopLeft", HideTimeMarker=1)
curves = simple.Show(force, chart, UseIndexForXAxis=0, XArrayName="Time")
colours = {f"Force{band}_{axis}": colour[band != ""] for band in ("Lower", "Upper", "")
           for axis, colour in (("X", ("0 0.45 0.7", "0.6 0.8 0.95")), ("Y", ("0.8 0.4 0", "1 0.8 0.6")))}
curves.SeriesVisibility = list(colours)
curves.SeriesColor = [text for name, colour in colours.items() for text in (name, *colour.split())]
simple.SaveScreenshot(str(folder / "piv_force.png"), chart)

if len(sys.argv) == 2:  # The jet has no body.
    loads = simple.SurfaceLoads(Input=estimator)
    stress_recovery.update(loads)
    simple.SaveData(str(folder / "piv_loads.csv"), loads)
scene.GoToFirst()
simple.SaveScreenshot(str(folder / "piv.png"), stress_recovery.qa_view(estimator))

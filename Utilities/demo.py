"""Recovers the pressure of the Venturi sample, prints its error, and shows it. demo.sh runs this."""
import os
from typing import Any

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from stress_recovery.pipeline.proxies import set_properties

SHOWN_TIME = 0.3
CHANNEL_HEIGHT = 0.02


def pressure_error(result: Any) -> float:
    """The relative L2 error over the fluid and the cycle, with each frame's mean removed."""
    error = norm = 0.0
    for time in result.Input.TimestepValues:
        result.UpdatePipeline(time)
        arrays = servermanager.Fetch(result).GetPointData()
        if not arrays.HasArray("RecoveredPressure"):
            raise SystemExit("The estimator failed: see its message above.")
        recovered, true = (vtk_to_numpy(arrays.GetArray(name))
                           for name in ("RecoveredPressure", "TruePressure"))
        fluid = np.isfinite(recovered)
        error += np.var(recovered[fluid] - true[fluid])
        norm += np.var(true[fluid])
    return float(np.sqrt(error / norm))


def show_row(view: Any, result: Any, row: int, array: str, title: str, colours: str) -> None:
    """Draws the fluid of the channel, with the rows one under the other."""
    fluid = simple.Threshold(result, Scalars=["POINTS", "FluidFraction"], LowerThreshold=0.5,
                             UpperThreshold=1, registrationName=title)
    display = simple.Show(fluid, view, Ambient=1, Diffuse=0)
    shift = "Translation" if "Translation" in display.ListProperties() else "Position"  # Renamed in 5.13.
    setattr(display, shift, [0, -1.25 * CHANNEL_HEIGHT * row, 0])
    simple.ColorBy(display, ("POINTS", array))
    display.RescaleTransferFunctionToDataRange(False, True)
    table = simple.GetColorTransferFunction(array)
    presets = servermanager.vtkSMTransferFunctionPresets.GetInstance()
    table.ApplyPreset(colours if presets.HasPreset(colours) else f"{colours} (matplotlib)", True)
    display.SetScalarBarVisibility(view, True)
    set_properties(simple.GetScalarBar(table, view), Title=title, ComponentTitle="",
                   ScalarBarLength=0.36, WindowLocation="Any Location", RangeLabelFormat="%.2g",
                   Position=[0.89, 0.55 - 0.47 * row], TitleColor=[0, 0, 0], LabelColor=[0, 0, 0])


def main() -> None:
    sample = simple.OpenDataFile(os.environ["SVE_DEMO_DATA"])
    result = simple.StressVelocityEstimator(sample, Mask=["POINTS", "FluidFraction"], Viscosity=0.0035,
                                            Periodic=1)
    print(f"Pressure error against the true pressure, over the cycle: {100 * pressure_error(result):.1f}%")

    view = simple.GetActiveViewOrCreate("RenderView")
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = SHOWN_TIME
    show_row(view, result, 0, "Velocity", "Speed, m/s", "Viridis")
    show_row(view, result, 1, "RecoveredPressure", "Pressure, Pa", "Inferno")
    simple.Render(view)
    set_properties(view, UseColorPaletteForBackground=0, Background=[1, 1, 1],
                   OrientationAxesVisibility=0, CameraParallelProjection=1,
                   CameraPosition=[0.057, -0.0025, 1], CameraFocalPoint=[0.057, -0.0025, 0])
    picture = os.environ.get("SVE_DEMO_PICTURE")
    if picture:
        view.ViewSize = [1100, 460]
    width, height = view.ViewSize
    view.CameraParallelScale = max(0.025, 0.06 * height / width)
    simple.Render(view)
    simple.SetActiveSource(result)
    if picture:
        simple.SaveScreenshot(picture, view)
        print(f"Picture: {picture}")


main()

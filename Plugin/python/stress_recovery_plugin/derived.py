"""The filters that give a table or a surface from a series."""
from typing import Any

from stress_recovery.library import Geometry, Kind
from stress_recovery.vtk_data import from_vtk, leaves_of
from stress_recovery.vtk_output import fill
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData, vtkCleanPolyData, vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

from .flow import FlowFilter
from .upstream import Upstream


def _through(data: Any, *stages: Any) -> Any:
    for stage in stages:
        stage.SetInputData(data)
        stage.Update()
        data = stage.GetOutput()
    return data


def _merged_surface(data: Any) -> Geometry:
    """Triangles and line segments that share their points."""
    append = vtkAppendPolyData()
    append.AddInputData(vtkPolyData())
    for leaf in leaves_of(data):
        append.AddInputData(_through(leaf, vtkDataSetSurfaceFilter()))
    append.Update()
    surface = _through(append.GetOutput(), vtkCleanPolyData(), vtkTriangleFilter())
    return from_vtk(surface).geometry if surface.GetNumberOfPoints() else Geometry(Kind.CELLS)


class BoundaryPatches(FlowFilter):
    INPUTS, OUTPUTS = 2, ("vtkPolyData",)

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        fill(outputs[0], self.series.patches(upstream.current, labels=self.second()))


class WallShearStress(FlowFilter):
    INPUTS, OUTPUTS = 2, ("vtkPolyData",)

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        wall = None if (given := self.input_data(1)) is None else _merged_surface(given)
        fill(outputs[0], self.series.wall_shear(upstream.current, wall=wall))


class PressureDrop(FlowFilter):
    INPUTS, OUTPUTS, TIMELESS = 2, ("vtkTable",), True

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        fill(outputs[0], self.series.drops(labels=self.second()))


class VirtualWorkEnergyEstimator(FlowFilter):
    INPUTS, OUTPUTS, TIMELESS = 2, ("vtkTable",), True

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        fill(outputs[0], self.series.virtual_work(labels=self.second()))


class SurfaceLoads(FlowFilter):
    INPUTS, OUTPUTS, TIMELESS = 2, ("vtkTable",), True

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        fill(outputs[0], self.series.loads(labels=self.second()))


class ControlVolumeLoads(FlowFilter):
    OUTPUTS, TIMELESS = ("vtkTable",), True

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        fill(outputs[0], self.series.control_volume_loads())


class CenterLine(FlowFilter):
    OUTPUTS, TIMELESS = ("vtkPolyData",), True

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        fill(outputs[0], self.series.center_line())


class VesselSections(FlowFilter):
    OUTPUTS, TIMELESS = ("vtkPolyData", "vtkTable", "vtkTable", "vtkTable"), True

    def derive(self, upstream: Upstream, *outputs: Any) -> None:
        results = self.series.vessel_sections()
        for output, name in zip(outputs, ("planes", "curves", "summary", "profile")):
            fill(output, results[name])

"""The representation Fluid Surface, which an estimator's result on a grid starts with."""
from typing import Any

import numpy as np
from paraview.modules.vtkRemotingViews import vtkGeometryRepresentationWithFaces
from stress_recovery.vtk_data import FLAGS, leaves_of, named
from stress_recovery.vtk_output import array_of, pass_input
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonDataModel import vtkDataObject

from ..flow import Estimator
from .proxies import new_proxies, now_and_on

NAME, GHOSTS = "Fluid Surface", FLAGS.GhostArrayName()


class _SolidBlanker(VTKPythonAlgorithmBase):
    """Blanks cells instead of extracting the rest, so that a picked cell or point keeps its id."""

    def __init__(self) -> None:
        super().__init__(inputType="vtkDataObject", outputType="vtkDataObject")

    def RequestDataObject(self, request: Any, inputs: Any, outputs: Any) -> int:
        given = vtkDataObject.GetData(inputs[0])
        outputs.GetInformationObject(0).Set(vtkDataObject.DATA_OBJECT(), given.NewInstance())
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        pass_input(vtkDataObject.GetData(inputs[0]), output := vtkDataObject.GetData(outputs))
        for cells in (leaf.GetCellData() for leaf in leaves_of(output)):
            if "RecoveredPressure" in (arrays := named(cells)):
                solid = np.isnan(arrays["RecoveredPressure"]) * np.uint8(FLAGS.HIDDENCELL)
                cells.AddArray(array_of(GHOSTS, solid | arrays.get(GHOSTS, 0)))
        return 1


def _reroute(representation: Any, _: str) -> None:
    """Python cannot override the methods of a representation, so the blanker goes before its input."""
    given = representation.GetNumberOfInputConnections(0) and representation.GetInputConnection(0, 0)
    if given and not isinstance(given.GetProducer(), _SolidBlanker):
        representation.blanker = _SolidBlanker()
        representation.blanker.SetInputConnection(given)
        representation.SetInputConnection(representation.blanker.GetOutputPort())


def _choose(connection: Any, _: str) -> None:
    """A display that comes from a saved state, or that is in use, keeps its type."""
    display, source = connection.GetParent(), connection.GetNumberOfProxies() and connection.GetProxy(0)
    proxies = display.GetSessionProxyManager()
    if source and not proxies.GetInLoadXMLState() and not proxies.GetProxyName("representations", display):
        is_estimate = isinstance(source.GetClientSideObject(), Estimator)
        if is_estimate and source.GetDataInformation(0).IsDataStructured():
            display.GetProperty("Representation").SetElement(0, NAME)


class FluidSurfaceRepresentation(vtkGeometryRepresentationWithFaces):
    """Draws the surface of a grid's cells that have a RecoveredPressure. Other data are drawn whole."""

    def __init__(self) -> None:
        self.AddObserver("ModifiedEvent", _reroute)
        for own in new_proxies("SVEFluidSurface"):
            if display := own.GetParentProxy():
                now_and_on(display.GetProperty("Input"), "ModifiedEvent", _choose)

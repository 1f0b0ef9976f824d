"""The VTK classes work with neither ParaView's proxies nor its plugin: rigid rotation, p = rho r^2 / 2."""
import sys

import numpy as np
from svemodules.vtkSVEFilters import vtkSVEStressVelocityEstimator
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData

y, x = np.indices((12, 12), float).reshape(2, -1)
image = vtkImageData()
image.SetDimensions(12, 12, 1)
velocity = numpy_to_vtk(np.c_[-y, x, 0 * x], deep=True)
velocity.SetName("Velocity")
image.GetPointData().AddArray(velocity)

estimator = vtkSVEStressVelocityEstimator()
estimator.SetInputDataObject(image)
estimator.Update()
pressure = vtk_to_numpy(estimator.GetOutputDataObject(0).GetPointData().GetArray("RecoveredPressure"))
exact = 1000 * (x**2 + y**2) / 2
assert np.std(pressure - exact) < 1e-6 * np.std(exact)
assert "paraview.simple" not in sys.modules

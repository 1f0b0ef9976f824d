"""Data sets and time series from NumPy arrays."""
import inspect
import os
import unittest

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import VTK_ID_TYPE, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkUnstructuredGrid


def public_data(*parts):
    """A path under SVE_PUBLIC_DATA. Skips the test if it is not there."""
    folder = os.environ.get("SVE_PUBLIC_DATA")
    if not folder:
        raise unittest.SkipTest("SVE_PUBLIC_DATA is not set")
    path = os.path.join(folder, *parts)
    if not os.path.exists(path):
        raise unittest.SkipTest(f"the public data lacks {path}")
    return path


def with_arrays(data, points=None, cells=None):
    """A shallow copy of `data` with more arrays, each given by name with a row for each entry."""
    copy = data.NewInstance()
    copy.ShallowCopy(data)
    for attributes, named in ((copy.GetPointData(), points), (copy.GetCellData(), cells)):
        for name, values in (named or {}).items():
            array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
            array.SetName(name)
            attributes.AddArray(array)
    return copy


def image(dimensions, spacing=1.0, origin=(0, 0, 0), points=None, cells=None):
    """`dimensions` counts the points along 2 or 3 axes; x runs fastest in the arrays."""
    data = vtkImageData()
    data.SetDimensions(*(*dimensions, 1)[:3])
    data.SetSpacing(*(*np.broadcast_to(spacing, len(dimensions)), 1)[:3])
    data.SetOrigin(*(*origin, 0)[:3])
    return with_arrays(data, points, cells)


def mesh(positions, connectivity, cell_type, points=None, cells=None):
    """An unstructured grid of one VTK cell type, from a row for each point and a row for each cell."""
    positions, connectivity = np.asarray(positions, float), np.asarray(connectivity)
    coordinates = vtkPoints()
    coordinates.SetData(numpy_to_vtk(np.pad(positions, ((0, 0), (0, 3 - positions.shape[1]))), deep=True))
    topology = vtkCellArray()
    topology.SetData(connectivity.shape[1], numpy_to_vtk(connectivity.ravel(), True, VTK_ID_TYPE))
    data = vtkUnstructuredGrid()
    data.SetPoints(coordinates)
    data.SetCells(cell_type, topology)
    return with_arrays(data, points, cells)


def grid_points(data):
    """The positions of a data set's points, a row for each."""
    return np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])


def source(frames, times=None):
    """A ParaView source of one data set, or with `times` of a list of them or a function of the index.

    Its GetClientSideObject() is a Frames: call Modified() on that after changing a frame.
    """
    if not hasattr(servermanager.sources, "Frames"):
        # ParaView 5.11.0 loads Python plugins with a function that Python 3.11 has renamed.
        inspect.getargspec = inspect.getfullargspec
        simple.LoadPlugin(os.path.join(os.path.dirname(__file__), "frames_plugin.py"), ns={})
    proxy = servermanager.sources.Frames()
    proxy.GetClientSideObject().serve([frames] if times is None else frames, [] if times is None else times)
    controller = servermanager.ParaViewPipelineController()
    controller.InitializeProxy(proxy)
    controller.RegisterPipelineProxy(proxy)
    proxy.UpdatePipelineInformation()
    return proxy

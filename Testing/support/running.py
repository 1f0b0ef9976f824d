"""Runs filters, and collects their outputs and messages: ParaView does not raise when one fails."""
import unittest

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet


def leaves(data):
    """The data sets in a collection, or the data itself."""
    if not isinstance(data, vtkCompositeDataSet):
        return [data]
    found = []
    iterator = data.NewIterator()
    iterator.InitTraversal()
    while not iterator.IsDoneWithTraversal():
        found.append(iterator.GetCurrentDataObject())
        iterator.GoToNextItem()
    return found


def values(array):
    if array.IsNumeric():
        return vtk_to_numpy(array)
    return np.array([array.GetValue(i) for i in range(array.GetNumberOfValues())])


def arrays(containers):
    """Arrays by name, joined over the containers that have them."""
    parts = {}
    for container in filter(None, containers):
        for i in range(container.GetNumberOfArrays()):
            array = container.GetAbstractArray(i)
            parts.setdefault(array.GetName(), []).append(values(array))
    return {name: pieces[0] if len(pieces) == 1 else np.concatenate(pieces) for name, pieces in parts.items()}


class Result:
    """`data` is the output; `points`, `cells`, `rows` and `fields` hold its arrays by name."""

    def __init__(self, data, errors, warnings):
        self.data, self.errors, self.warnings = data, errors, warnings

    def _attributes(self, kind):
        return arrays(leaf.GetAttributes(kind) for leaf in leaves(self.data))

    @property
    def points(self):
        return self._attributes(self.data.POINT)

    @property
    def cells(self):
        return self._attributes(self.data.CELL)

    @property
    def rows(self):
        return self._attributes(self.data.ROW)

    @property
    def fields(self):
        return arrays([self.data.GetFieldData()])


def run(proxy, time=None, port=0, check=True):
    """Updates a filter and copies its output. With `check`, an error of that filter raises."""
    algorithm = proxy.GetClientSideObject()
    messages = {"ErrorEvent": [], "WarningEvent": []}

    def collect(_, event, text):
        messages[event].append(text.split("): ", 1)[-1].strip())

    collect.CallDataType = "string0"
    observers = [algorithm.AddObserver(event, collect) for event in messages]
    proxy.SMProxy.MarkModified(proxy.SMProxy)  # The proxy cannot know of changes to a Frames.
    proxy.UpdatePipeline(time)
    for observer in observers:
        algorithm.RemoveObserver(observer)
    if check and messages["ErrorEvent"]:
        raise AssertionError(messages["ErrorEvent"][0])
    output = algorithm.GetOutputDataObject(port)
    copy = output.NewInstance()
    copy.ShallowCopy(output)
    return Result(copy, messages["ErrorEvent"], messages["WarningEvent"])


def factorizations(estimator):
    estimator.UpdatePropertyInformation()
    return estimator.GetPropertyValue("NumberOfFactorizations")


class TestCase(unittest.TestCase):
    # Bounds on results that are exact but for rounding, or for a solver's tolerance, as in the core's
    # check.h. The second also holds for values that pass through single precision.
    ROUNDING, SOLVED = 1e-9, 1e-6

    def assert_fails(self, proxy, pattern, time=None):
        """The filter reports an error that matches `pattern`, and leaves no arrays."""
        result = run(proxy, time, check=False)
        self.assertTrue(result.errors, f"no error; expected {pattern!r}")
        self.assertRegex(result.errors[0], pattern)
        self.assertEqual([*result.points, *result.cells, *result.rows], [])

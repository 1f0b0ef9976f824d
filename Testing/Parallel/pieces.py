"""Runs a filter on all ranks and on this one alone. Every rank runs the same script."""
import sys
import unittest

import numpy as np
from paraview import simple
from support import run
from support.running import Result
from vtkmodules.vtkCommonCore import vtkDoubleArray
from vtkmodules.vtkParallelCore import vtkCommunicator, vtkMultiProcessController

CONTROLLER = vtkMultiProcessController.GetGlobalController()
RANK, RANKS = CONTROLLER.GetLocalProcessId(), CONTROLLER.GetNumberOfProcesses()


def total(value):
    own, summed = vtkDoubleArray(), vtkDoubleArray()
    own.InsertNextValue(value)
    CONTROLLER.AllReduce(own, summed, vtkCommunicator.SUM_OP)
    return summed.GetValue(0)


def alone(proxy, time=None):
    """The serial result: a filter that is asked for the only piece of one does not speak to other ranks."""
    proxy.UpdateVTKObjects()
    algorithm = proxy.GetClientSideObject()
    algorithm.UpdateTimeStep(time or 0, 0, 1, 0)
    output = algorithm.GetOutputDataObject(0)
    copy = output.NewInstance()
    copy.DeepCopy(output)
    return Result(copy, [], [])


def together(proxy, time=None):
    """This rank's piece. Its warnings are the first rank's alone."""
    return run(proxy, time)


def spread(source, ghosts=0):
    """An unstructured grid, cut into a piece for each rank."""
    pieces = simple.RedistributeDataSet(Input=source, GenerateGlobalCellIds=0)
    if not ghosts:
        return pieces
    return simple.GhostCellsGenerator(Input=simple.GenerateGlobalIds(Input=pieces), BuildIfRequired=0,
                                      MinimumNumberOfGhosts=ghosts)


def difference(found, expected):
    """The greatest, over the greatest expected value; infinite unless both have NaN in the same places."""
    if found.shape != expected.shape or np.any(np.isnan(found) != np.isnan(expected)):
        return np.inf
    return np.nanmax(np.abs(found - expected), initial=0) / (np.nanmax(np.abs(expected), initial=0) or 1)


def main():
    """Returns if all is well: sys.exit() would end pvbatch without finalising MPI."""
    if not unittest.main(exit=False).result.wasSuccessful():
        sys.exit(1)

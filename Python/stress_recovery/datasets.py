"""Reads arrays out of VTK's data sets, collections and tables."""
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy

ASSOCIATIONS = {"POINTS": 0, "CELLS": 1}


def leaves(data: Any) -> list[Any]:
    """The data sets in a collection, or the data itself."""
    if not data.IsA("vtkCompositeDataSet"):
        return [data]
    found = []
    iterator = data.NewIterator()
    iterator.InitTraversal()
    while not iterator.IsDoneWithTraversal():
        found.append(iterator.GetCurrentDataObject())
        iterator.GoToNextItem()
    return found


def named_arrays(attributes: Any) -> dict[str, np.ndarray]:
    """The arrays of point, cell, row or field data."""
    found = {}
    for index in range(attributes.GetNumberOfArrays()):
        array = attributes.GetAbstractArray(index)
        found[array.GetName()] = (vtk_to_numpy(array) if array.IsNumeric() else
                                  np.array([array.GetValue(i) for i in range(array.GetNumberOfValues())]))
    return found


def arrays_of(data: Any, association: str) -> dict[str, np.ndarray]:
    """The arrays on 'POINTS' or 'CELLS', each joined over the blocks that have it."""
    blocks = [named_arrays(leaf.GetAttributes(ASSOCIATIONS[association])) for leaf in leaves(data)]
    if len(blocks) == 1:
        return blocks[0]
    return {name: np.concatenate([block[name] for block in blocks if name in block])
            for name in dict.fromkeys(name for block in blocks for name in block)}


def array_choice(data: Any, name: str) -> list[str]:
    """The value of an array property. An array on both cells and points, as OpenFOAM's, is the cells'."""
    on_cells = any(leaf.GetCellData().HasArray(name.split(",")[0]) for leaf in leaves(data)
                   if leaf.IsA("vtkDataSet"))
    return ["CELLS" if on_cells else "POINTS", name]

"""Cell data after Slice, Clip and Tetrahedralize gives the pressure of a channel flow, or a warning."""
import numpy as np
from paraview import simple
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter

from support import TestCase, grid_points, image, main, run, source, with_arrays
from support.data import mesh

FLUID = {"Density": 1060, "Viscosity": 0.0035}
SLOPE, SHEAR = -140, 0.7  # -2 mu U / H^2 and 2 mu U / H, with U = 0.5 and H = 0.005.


def centres(data):
    found = vtkCellCenters()
    found.SetInputData(data)
    found.Update()
    return grid_points(found.GetOutput())


def channel(kind):
    data = image((13, 11, 4), 1e-3, (0, -0.005, 0))
    if kind != "voxels":
        x, y, z = grid_points(data).T
        bend = 2e-4 * np.cos(100 * np.pi * y) * np.sin(700 * x)
        index = np.arange(x.size).reshape(4, 11, 13)
        ring = ((0, 0), (1, 0), (1, 1), (0, 1))
        corners = [index[k:3 + k, j:10 + j, i:12 + i].ravel() for k in (0, 1) for i, j in ring]
        data = mesh(np.c_[x, y + bend, z], np.stack(corners, 1), 12)
    if kind == "tetrahedra":
        split = vtkDataSetTriangleFilter()
        split.SetInputData(data)
        split.Update()
        data = split.GetOutput()
    y = centres(data)[:, 1]
    return source(with_arrays(data, cells={"velocity": np.c_[0.5 * (1 - (y / 0.005) ** 2), 0 * y, 0 * y]}))


def sliced(kind, normal, triangles):
    cut = simple.Slice(channel(kind), Triangulatetheslice=triangles)
    cut.SliceType.Origin, cut.SliceType.Normal = [0.006, 0, 0.0013], normal
    return cut


def clipped(kind, normal, crinkle=0):
    cut = simple.Clip(channel(kind), Crinkleclip=crinkle)
    cut.ClipType.Origin, cut.ClipType.Normal = [0.0093, 0.0033, 0.0013], normal
    return cut


class CutCells(TestCase):
    def assert_slope(self, data, bound):
        estimator = simple.StressVelocityEstimator(data, **FLUID)
        result = run(estimator)
        self.assertEqual(result.warnings, [])
        slope = np.polyfit(centres(result.data)[:, 0], result.cells["RecoveredPressure"], 1)[0]
        self.assertAlmostEqual(slope / SLOPE, 1, delta=bound)
        return estimator

    def test_the_pieces_of_a_cell_count_as_one(self):
        for kind in ("voxels", "hexahedra"):
            with self.subTest(kind):
                wall = run(simple.WallShearStress(self.assert_slope(sliced(kind, [0, 0, 1], 1), 0.006)))
                shear = np.median(np.linalg.norm(wall.points["WallShearStress"], axis=1))
                self.assertAlmostEqual(shear / SHEAR, 1, delta=2e-4)
                self.assert_slope(simple.Tetrahedralize(channel(kind)), 0.006)

    def test_whole_cells_get_no_warning(self):
        self.assert_slope(channel("tetrahedra"), 6e-4)
        self.assert_slope(clipped("tetrahedra", [1, 0.3, 0.2], crinkle=1), 4e-4)
        self.assert_slope(clipped("voxels", [1, 0, 0]), self.SOLVED)

    def test_lost_centres_are_named(self):
        cuts = [clipped("voxels", [0, 1, 0]), sliced("tetrahedra", [0, 0, 1], 0)]
        for kind in ("voxels", "hexahedra", "tetrahedra"):
            cuts += [clipped(kind, [1, 1, 0.2]), sliced(kind, [0, 0.2, 1], 0), sliced(kind, [0, 0.2, 1], 1)]
        for number, cut in enumerate(cuts):
            with self.subTest(number):
                result = run(simple.StressVelocityEstimator(cut, **FLUID))
                self.assertIn("Slice and Clip", " ".join(result.warnings))


if __name__ == "__main__":
    main()

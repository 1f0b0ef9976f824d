"""Every kind of cell and container gives the pressure of a known flow, however it is placed and stored."""
import warnings

import numpy as np
from paraview import simple
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkFiltersCore import vtkPointDataToCellData

from stress_recovery import FilterWarning, estimate
from support import Result, TestCase, field_error, grid_points, image, main, run, source, with_arrays
from support.cells import (CUBE, bricks, collection, extruded, filled, grid_of, houses, notched,
                           pyramids)
from support.running import leaves

BLOCK, COARSE = (16, 12, 3), (8, 6, 2)
TURN = np.linalg.qr(np.array([[2.0, -1, 0.5], [0.7, 3, 1], [-1, 0.4, 2]]))[0]
TURN *= np.linalg.det(TURN)
MIRROR = TURN @ np.diag([1.0, -1, 1])


def warp(x):
    """Bends the cells in the plane, so that they form no lattice."""
    return x + 0.15 * np.sin(0.7 * x[:, [1, 0, 2]] + 0.3 * x[:, [0, 1, 2]]) * (1, 1, 0)


def centers(data):
    """The mean of each cell's points."""
    averager = vtkPointDataToCellData()
    averager.SetInputData(with_arrays(data, {"x": grid_points(data)}))
    averager.Update()
    return vtk_to_numpy(averager.GetOutput().GetCellData().GetArray("x")).copy()


def positions(data, at="points"):
    return np.concatenate([(grid_points if at == "points" else centers)(leaf) for leaf in leaves(data)])


def rotation(x):
    return np.cross((0, 0, 1), x - (5, 4, 0))


def rotation_pressure(x):
    return np.sum(rotation(x) ** 2, axis=1) / 2


def swirl(x):
    """No solution of the equations, and not linear: its result shows any change in the discretisation."""
    return np.sin(0.5 * x[:, [1, 2, 0]] + 0.2 * x) + 0.02 * x ** 2


def carrying(data, flow, at="points"):
    return with_arrays(data, **{at: {"velocity": flow(positions(data, at))}})


def estimator(data, **properties):
    return simple.StressVelocityEstimator(Input=source(data), Density=1, Viscosity=0.1, **properties)


def solve(data, **properties):
    """Python converts the data by itself, and must come to the same."""
    result = run(estimator(data, **properties))
    with warnings.catch_warnings(record=True) as heard:
        warnings.filterwarnings("ignore", module="vtkmodules")  # VTK 9.5 uses what NumPy 2.5 deprecates.
        warnings.simplefilter("always", FilterWarning)
        twin = Result(estimate(data, Density=1, Viscosity=0.1, **properties), [], [])
    assert sorted(str(each.message) for each in heard) == sorted(result.warnings), heard
    for where in ("points", "cells"):
        found, expected = (getattr(each, where)["RecoveredPressure"] for each in (twin, result))
        np.testing.assert_allclose(found, expected, rtol=0, atol=TestCase.SOLVED * np.nanstd(expected))
    return result


def point_set(data, x):
    data.SetPoints(vtkPoints())
    data.GetPoints().SetData(numpy_to_vtk(np.ascontiguousarray(x), True))
    return data


def structured(counts, place):
    data = model.vtkStructuredGrid()
    data.SetDimensions(*np.add((*counts, 0)[:3], 1))
    return point_set(data, place(grid_points(image(np.add(counts, 1)))))


def rectilinear(*axes):
    data = model.vtkRectilinearGrid()
    data.SetDimensions(*map(len, axes))
    for setter, axis in zip((data.SetXCoordinates, data.SetYCoordinates, data.SetZCoordinates), axes):
        setter(numpy_to_vtk(np.array(axis, float), True))
    return data


def strips(counts):
    data = point_set(model.vtkPolyData(), warp(grid_points(image(np.add(counts, 1)))))
    cells = model.vtkCellArray()
    for row in np.arange(counts[1]) * (counts[0] + 1):
        cells.InsertNextCell(2 * counts[0] + 2, [row + i // 2 + i % 2 * (counts[0] + 1)
                                                 for i in range(2 * counts[0] + 2)])
    data.SetStrips(cells)
    return data


def mixed():
    """Hexahedra, wedges, tetrahedra and pyramids side by side: quadrilaterals meet pairs of triangles."""
    counts = (4, 12, 3)
    kinds = (filled(model.VTK_HEXAHEDRON, "box", counts), filled(model.VTK_WEDGE, "wedge", counts),
             filled(model.VTK_TETRA, "tetra", counts), pyramids(model.VTK_PYRAMID, counts))
    return [(kind, x + (4 * i, 0, 0)) for i, cells in enumerate(kinds) for kind, x in cells]


class Case(TestCase):
    def assert_joined(self, result):
        self.assertNotRegex(" ".join(result.warnings), "conforming|regions|Degenerate|Duplicate|thick")

    def assert_rotation(self, data, at="points"):
        result = solve(carrying(data, rotation, at))
        self.assert_joined(result)
        for where in ("points", "cells"):
            pressure = getattr(result, where)["RecoveredPressure"]
            self.assertTrue(np.isfinite(pressure).all())
            self.assertLess(field_error(pressure, rotation_pressure(positions(data, where))), 0.02)

    def assert_same(self, values, expected):
        self.assertTrue(np.isfinite(values).all())
        self.assertLess(np.linalg.norm(values - expected), self.SOLVED * np.linalg.norm(expected))


class RigidRotation(Case):
    def test_linear_cells(self):
        kinds = {
            "triangle": filled(model.VTK_TRIANGLE, "wedge", BLOCK[:2]),
            "quad": filled(model.VTK_QUAD, "box", BLOCK[:2]),
            "notched polygon": notched(BLOCK[:2]),
            "tetrahedron": filled(model.VTK_TETRA, "tetra", BLOCK),
            "hexahedron": filled(model.VTK_HEXAHEDRON, "box", BLOCK),
            "wedge": filled(model.VTK_WEDGE, "wedge", BLOCK),
            "pyramid": pyramids(model.VTK_PYRAMID, BLOCK),
            "pentagonal prism": extruded(houses(BLOCK[:2]), 1, model.VTK_PENTAGONAL_PRISM),
            "hexagonal prism": extruded(bricks((8, 12)), 3, model.VTK_HEXAGONAL_PRISM),
            "notched polyhedron": extruded(notched(COARSE[:2]), 2),
            "mixed": mixed(),
        }
        for name, cells in kinds.items():
            with self.subTest(name):
                self.assert_rotation(grid_of(cells, warp))

    def test_cells_of_higher_order(self):
        """The points are judged alone: a large cell's mean is not the value at its centre."""
        plane, small = COARSE[:2], (3, 3, 2)
        kinds = [filled(getattr(model, "VTK_" + name), *arguments) for name, *arguments in (
            ("QUADRATIC_TRIANGLE", "wedge", plane), ("BIQUADRATIC_TRIANGLE", "wedge", plane),
            ("QUADRATIC_QUAD", "box", plane), ("BIQUADRATIC_QUAD", "box", plane),
            ("QUADRATIC_LINEAR_QUAD", "box", BLOCK[:2]), ("LAGRANGE_TRIANGLE", "wedge", plane, 15),
            ("LAGRANGE_QUADRILATERAL", "box", plane, 16), ("QUADRATIC_TETRA", "tetra", small),
            ("QUADRATIC_HEXAHEDRON", "box", small), ("TRIQUADRATIC_HEXAHEDRON", "box", small),
            ("BIQUADRATIC_QUADRATIC_HEXAHEDRON", "box", small), ("QUADRATIC_WEDGE", "wedge", small),
            ("QUADRATIC_LINEAR_WEDGE", "wedge", small), ("BIQUADRATIC_QUADRATIC_WEDGE", "wedge", small),
            ("LAGRANGE_TETRAHEDRON", "tetra", (2, 2, 2), 20), ("LAGRANGE_TETRAHEDRON", "tetra", small, 15),
            ("LAGRANGE_HEXAHEDRON", "box", (2, 2, 2), 64), ("LAGRANGE_WEDGE", "wedge", small, 18))]
        kinds += [pyramids(model.VTK_QUADRATIC_PYRAMID, small),
                  pyramids(model.VTK_TRIQUADRATIC_PYRAMID, (4, 4, 2))]
        for cells in kinds:
            with self.subTest(type=cells[0][0], points=len(cells[0][1])):
                data = grid_of(cells, warp)
                result = solve(carrying(data, rotation))
                self.assert_joined(result)
                pressure = result.points["RecoveredPressure"]
                self.assertTrue(np.isfinite([*pressure, *result.cells["RecoveredPressure"]]).all())
                self.assertLess(field_error(pressure, rotation_pressure(positions(data))), 0.02)

    def test_containers_with_point_and_cell_data(self):
        shifted = image((17, 13, 4), (1, -1, 1))
        shifted.SetExtent(3, 19, -12, 0, 5, 8)
        sheared = image((9, 7, 3))
        sheared.SetDirectionMatrix(1, 0.3, 0, 0, 1, 0, 0, 0, 1)
        kinds = {
            "image": image((17, 13, 4)), "shifted image": shifted, "sheared image": sheared,
            "rectilinear": rectilinear(np.arange(17) ** 1.2 / 1.7, np.arange(13)[::-1], [0, 1, 1.5, 3]),
            "structured": structured(COARSE, warp), "plane": structured(BLOCK[:2], warp),
            "voxels": grid_of(filled(model.VTK_VOXEL, "box", BLOCK)),
            "pixels": grid_of(filled(model.VTK_PIXEL, "box", BLOCK[:2])),
            "triangles": grid_of(filled(model.VTK_TRIANGLE, "wedge", BLOCK[:2]), warp),
            "one layer of tetrahedra": grid_of(filled(model.VTK_TETRA, "tetra", (16, 12, 1)), warp),
        }
        for name, data in kinds.items():
            for at in ("points", "cells"):
                with self.subTest(name, at=at):
                    self.assert_rotation(data, at)

    def test_strips(self):
        data = strips(BLOCK[:2])
        pressure = solve(carrying(data, rotation)).points["RecoveredPressure"]
        self.assertLess(field_error(pressure, rotation_pressure(positions(data))), 0.003)


class Invariance(Case):
    def check(self, make, at):
        """make(matrix, shift) places the data at matrix x + shift."""
        data = make(np.eye(3), np.zeros(3))
        velocity = swirl(positions(data, at))
        expected = solve(with_arrays(data, **{at: {"velocity": velocity}}))
        for matrix, scale, unit in ((np.eye(3), 1000, "mm"), (TURN, 1, "m"), (MIRROR, 100, "cm")):
            moved = make(scale * matrix, scale * np.array([300.0, -70, 11]))
            result = solve(with_arrays(moved, **{at: {"velocity": velocity @ matrix.T}}), LengthUnit=unit)
            for got, want in ((result.points, expected.points), (result.cells, expected.cells)):
                self.assert_same(got["RecoveredPressure"], want["RecoveredPressure"])
                self.assert_same(got["Correction"], want["Correction"] @ matrix.T)
                self.assert_same(got["RecoveredStress"].reshape(-1, 3, 3),
                                 matrix @ want["RecoveredStress"].reshape(-1, 3, 3) @ matrix.T)

    def test_meshes_in_any_place_and_unit(self):
        for name, cells, bend in (("hexahedra", filled(model.VTK_HEXAHEDRON, "box", (5, 4, 3)), warp),
                                  ("lattice", filled(model.VTK_HEXAHEDRON, "box", (5, 4, 3)), np.array),
                                  ("slab", filled(model.VTK_WEDGE, "wedge", (8, 6, 1)), warp),
                                  ("quads", filled(model.VTK_QUAD, "box", (8, 6)), warp),
                                  ("plane lattice", filled(model.VTK_QUAD, "box", (8, 6)), np.array)):
            for at in ("points", "cells"):
                with self.subTest(name, at=at):
                    self.check(lambda matrix, shift: grid_of(cells, lambda x: bend(x) @ matrix.T + shift), at)

    def test_images_in_any_place_and_unit(self):
        def make(matrix, shift):
            scale = np.linalg.norm(matrix[0])
            data = image(dimensions, scale * np.array([1, 0.8, 1.1]), shift)
            data.SetDirectionMatrix((matrix / scale).ravel())
            return data

        for dimensions, at in (((7, 6, 5), "points"), ((7, 1, 6), "points"), ((1, 7, 6), "cells")):
            with self.subTest(dimensions, at=at):
                self.check(make, at)

    def test_numbering_and_inverted_cells(self):
        random = np.random.default_rng(1)
        cells = filled(model.VTK_HEXAHEDRON, "box", (5, 4, 3))
        order = random.permutation(len(cells))
        symmetries = [[0, 1, 2, 3, 4, 5, 6, 7], [4, 5, 6, 7, 0, 1, 2, 3], [1, 5, 6, 2, 0, 4, 7, 3]]
        shuffled = [(cells[i][0], cells[i][1][symmetries[i % 3]]) for i in order]
        for bend in (warp, np.array):
            for at in ("points", "cells"):
                first, second = (solve(carrying(grid_of(c, bend), swirl, at)).cells["RecoveredPressure"]
                                 for c in (cells, shuffled))
                self.assert_same(second, first[order])

    def test_a_lattice_in_single_precision_is_the_image(self):
        plain = carrying(image((9, 7, 4)), swirl, "cells")
        turned = structured((8, 6, 3), lambda x: (x @ TURN.T + 20).astype(np.float32))
        turned = with_arrays(turned, cells={"velocity": swirl(centers(plain)) @ TURN.T})
        self.assert_same(solve(turned).cells["RecoveredPressure"], solve(plain).cells["RecoveredPressure"])


class PlanePoiseuille(Case):
    def test_flat_and_one_cell_thick(self):
        """u = y (20 - y) with mu = 0.1, so dp/dx = -0.2 and the shear is 2 - 0.2 y."""
        def flow(x):
            return np.outer(x[:, 1] * (20 - x[:, 1]), (1, 0, 0))

        def lean(x):
            return x + np.outer(x[:, 1], (0.2, 0, 0))

        kinds = {
            "image": (image((61, 21)), image((61, 21, 2))),
            "rectilinear": [rectilinear(range(61), range(21), z) for z in ([0], [0, 3])],
            "leaning quads": (structured((60, 20), lean), structured((60, 20, 1), lean)),
            "triangles": (grid_of(filled(model.VTK_TRIANGLE, "wedge", (60, 20))),
                          grid_of(filled(model.VTK_WEDGE, "wedge", (60, 20, 1)))),
        }
        for name, pair in kinds.items():
            for at in ("points", "cells"):
                with self.subTest(name, at=at):
                    slopes = []
                    for data in pair:
                        # A triangle's gradient is that at half its height, not at its centroid.
                        where = "points" if name == "triangles" else at
                        x, result = positions(data, where), getattr(solve(carrying(data, flow, at)), where)
                        slopes.append(np.polyfit(x[:, 0], result["RecoveredPressure"], 1)[0])
                        shear = 2 - 0.2 * x[:, 1]
                        for got in (result["ViscousStress"][:, 3], *result["RecoveredStress"].T[[1, 3]]):
                            self.assertLess(np.linalg.norm(got - shear), 0.02 * np.linalg.norm(shear))
                        normal = result["RecoveredStress"][:, 8]
                        np.testing.assert_allclose(normal, -result["RecoveredPressure"])
                    self.assertAlmostEqual(slopes[0] / -0.2, 1, delta=1.4e-4)
                    self.assertAlmostEqual(slopes[1] / slopes[0], 1, delta=self.SOLVED)


class Pieces(Case):
    def assert_like_whole(self, whole, pieces, at, kind=model.vtkMultiBlockDataSet):
        expected = solve(carrying(whole, swirl, at))
        data = collection([carrying(piece, swirl, at) for piece in pieces], kind)
        result = solve(data)
        self.assert_joined(result)
        for where in ("points", "cells"):
            index = {tuple(x): i for i, x in enumerate(positions(whole, where).round(6))}
            twins = [index[tuple(x)] for x in positions(data, where).round(6)]
            self.assert_same(getattr(result, where)["RecoveredPressure"],
                             getattr(expected, where)["RecoveredPressure"][twins])
        self.assertEqual([leaf.GetPointData().HasArray("RecoveredPressure") for leaf in leaves(data)], [0, 0])

    def test_pieces_of_an_image(self):
        for start, at in ((4, "points"), (4, "cells"), (5, "points"), (2, "points"), (2, "cells")):
            with self.subTest(start=start, at=at):
                pieces = [image((5, 6, 4)), image((10 - start, 6, 4), 1, (start, 0, 0))]
                self.assert_like_whole(image((10, 6, 4)), pieces, at)

    def test_pieces_of_a_mesh_in_every_collection(self):
        cells = filled(model.VTK_HEXAHEDRON, "box", (6, 4, 3))
        pieces = [grid_of(cells[:40], warp), grid_of(cells[30:], warp)]
        for kind in (model.vtkMultiBlockDataSet, model.vtkPartitionedDataSet,
                     model.vtkPartitionedDataSetCollection):
            for at in ("points", "cells"):
                with self.subTest(kind.__name__, at=at):
                    self.assert_like_whole(grid_of(cells, warp), pieces, at, kind)

    def test_blocks_beside_the_volume_receive_results(self):
        volume = carrying(grid_of(filled(model.VTK_TETRA, "tetra", (3, 3, 3))), swirl)
        beside = grid_of([(model.VTK_QUAD, CUBE[:4]), (model.VTK_LINE, [(0, 0, 0), (-1, 0, 0)])])
        alone = solve(volume).points["RecoveredPressure"]
        result = solve(collection([volume, None, beside]))
        at_corners = [alone[volume.FindPoint(x)] for x in CUBE[:4]]
        np.testing.assert_allclose(result.points["RecoveredPressure"], [*alone, *at_corners, np.nan])
        np.testing.assert_allclose(result.cells["RecoveredPressure"][-2:], [np.mean(at_corners), np.nan])

    def test_blanked_cells_are_not_fluid(self):
        for at in ("points", "cells"):
            data = carrying(structured(BLOCK[:2], warp), rotation, at)
            x = centers(data)
            hidden = np.flatnonzero(np.linalg.norm(x - (9, 6, 0), axis=1) < 2.5)
            for cell in hidden:
                data.BlankCell(cell)
            pressure = solve(data).cells["RecoveredPressure"]
            np.testing.assert_array_equal(np.flatnonzero(np.isnan(pressure)), hidden)
            self.assertLess(field_error(pressure, rotation_pressure(x)), 0.0028)


class BadMeshes(Case):
    cells = filled(model.VTK_TRIANGLE, "wedge", (4, 4))

    def with_cell(self, kind, x):
        return carrying(grid_of(self.cells + [(kind, x)]), swirl)

    def test_repairs(self):
        expected = solve(carrying(grid_of(self.cells), swirl)).points["RecoveredPressure"]
        for words, x in (("Duplicate", self.cells[5][1][::-1]), ("Degenerate", [CUBE[0], CUBE[1], CUBE[1]]),
                         ("Degenerate", [(0, 0, 0), (1, 0, 0), (2, 0, 0)])):
            result = solve(self.with_cell(model.VTK_TRIANGLE, x))
            self.assertRegex(" ".join(result.warnings), words + ".*cell 32")
            self.assert_same(result.points["RecoveredPressure"], expected)

    def test_refusals_name_the_cell(self):
        for words, kind, x in (
                ("non-manifold", model.VTK_TRIANGLE, [(1, 1, 0), (2, 2, 0), (1.2, 1.7, 0)]),
                ("32 overlap|32 and .* overlap", model.VTK_QUAD, [*CUBE[:2], (.9, .3, 0), (.4, .2, 0)]),
                ("Cell 32 is degenerate", model.VTK_QUAD, [(5, 0, 0), (7, 1, 0), (7, 0, 0), (5, 2, 0)]),
                ("Cell 32 has the wrong number", model.VTK_TETRA, CUBE[:3]),
                ("curved surface", model.VTK_TRIANGLE, [(0, 0, 0), (1, 0, 0), (0, -1, 1)])):
            with self.subTest(words):
                self.assert_fails(estimator(self.with_cell(kind, x)), words)

    def test_hanging_nodes_and_overlap_are_reported(self):
        coarse = filled(model.VTK_HEXAHEDRON, "box", (2, 2, 2))
        cubes = filled(model.VTK_HEXAHEDRON, "box", (2, 4, 4))
        for shift in (2, 1.3):
            fine = [(kind, x / 2 + (shift, 0, 0)) for kind, x in cubes]
            result = solve(carrying(grid_of(coarse + fine), swirl))
            self.assertRegex(" ".join(result.warnings), "not conforming")

    def test_points_without_cells(self):
        x = np.random.default_rng(2).random((500, 3)) * (10, 10, 0)
        cloud = source(carrying(point_set(model.vtkPolyData(), x), rotation))
        result = run(simple.StressVelocityEstimator(Input=cloud, Density=1, Viscosity=0.1))
        self.assertLess(field_error(result.points["RecoveredPressure"], rotation_pressure(x)), 0.002)


if __name__ == "__main__":
    main()

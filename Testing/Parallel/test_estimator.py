"""The estimator solves one problem across the ranks, and finds what it finds on one."""
import numpy as np
from paraview import simple
from pieces import RANK, RANKS, alone, difference, main, spread, together, total
from support import TestCase, cells, grid_points, image, source, with_arrays
from vtkmodules import vtkCommonDataModel as model

TOLERANCE = 1e-4
UNSOLVED = {"ViscousStress": 1e-9}  # No iteration enters, so the ranks differ by rounding.
RESULTS = ("RecoveredPressure", "RecoveredStress", "ViscousStress", "Correction", "CorrectedVelocity",
           "Divergence")
CHECKS = ("CheckRegions", "CheckSize", "CheckPeakSpeed", "CheckThinFraction", "CheckNecks")
FLUID = {"Density": 1.0, "Viscosity": 0.05}
TIMES = 0.3 * np.arange(7)


def swirl(x, time=0.0, noise=0.0):
    """A wave that travels along x, too fast in places for the frames to follow."""
    u = np.stack([1 + np.sin(0.4 * x[:, 1] + 0.3 * x[:, 2]) + np.sin(x[:, 0] - 5 * time) * (x[:, 1] > 6),
                  np.cos(0.5 * x[:, 0]), np.sin(0.3 * x[:, 0] + 0.2 * x[:, 1])], axis=1)
    return u + noise * np.random.default_rng(round(10 * time)).standard_normal(u.shape)


def cell_centers(data):
    bounds = np.empty((data.GetNumberOfCells(), 6))
    for cell, row in enumerate(bounds):
        data.GetCellBounds(cell, row)
    return (bounds[:, ::2] + bounds[:, 1::2]) / 2


def numbered(data, on_cells=False, **fields):
    """With each entry's index, and with fields that are functions of position."""
    x = cell_centers(data) if on_cells else grid_points(data)
    data = with_arrays(data, {"Index": np.arange(data.GetNumberOfPoints())},
                       {"Index": np.arange(data.GetNumberOfCells())})
    return with_arrays(data, **{"cells" if on_cells else "points": {k: f(x) for k, f in fields.items()}})


def bent(x):
    return x + 0.15 * np.sin(x[:, [1, 2, 0]]) * [1, 1, np.ptp(x[:, 2]) > 1]


def horseshoe(x, time=0.0):
    """A fractional mask: a U whose arms meet only at one end, and an island. Its wall moves in time."""
    arms = np.minimum(np.abs(np.abs(x[:, 1] - 9) - 5.5) - 2.8 - time, np.maximum(30 - x[:, 0], -9))
    island = np.hypot((x[:, 0] - 17) / 6, x[:, 1] - 9) - 0.7 + 9 * time
    return np.clip(0.5 - np.minimum(arms, island), 0, 1)


class Estimator(TestCase):
    def check(self, data, times=None, cut=lambda whole: whole, at=(None,), gathers=None, **properties):
        """Every point and cell of this rank's piece, ghosts too, has the serial results."""
        serial = simple.StressVelocityEstimator(Input=source(data, times), **FLUID, **properties)
        parallel = simple.StressVelocityEstimator(Input=cut(source(data, times)), **FLUID, **properties)
        runs = [(alone(serial, time), together(parallel, time)) for time in at]
        counts = [total(found.data.GetNumberOfElements(found.data.CELL)) for _, found in runs]
        said = [text for _, found in runs for text in found.warnings if "gathers" in text]
        self.assertEqual(len(said), int(gathers is not None and RANK == 0 and RANKS > 1), said)
        for text in said:
            self.assertIn(gathers, text)
        for (expected, found), count in zip(runs, counts):
            self.assertGreaterEqual(count, len(expected.cells["Index"]))
            self.assertGreater(np.nanstd(expected.cells["RecoveredPressure"]), 0.01)
            for kind in ("points", "cells") if found.points.get("Index", np.empty(0)).size else ():
                own, whole = getattr(found, kind), getattr(expected, kind)
                for name in RESULTS:
                    self.assertLess(difference(own[name], whole[name][own["Index"]]),
                                    UNSOLVED.get(name, TOLERANCE), name)
        return runs[0]

    def test_noisy_masked_series(self):
        for shape in ((37, 19), (37, 19, 6)):
            with self.subTest(shape):
                frames = [numbered(image(shape), Velocity=lambda x: swirl(x, t, 0.05),
                                   Mask=lambda x: horseshoe(x, t / 5 * (len(shape) == 2))) for t in TIMES]
                expected, found = self.check(frames, TIMES, at=TIMES[[3, 4, 0]][:5 - len(shape)],
                                             Mask=["POINTS", "Mask"])
                for name in CHECKS:
                    self.assertAlmostEqual(found.fields[name][0], expected.fields[name][0], msg=name)

    def test_image_in_pieces(self):
        """As its reader cuts it."""
        def make():
            return simple.StressVelocityEstimator(Input=simple.PVDReader(FileName="Data/venturi.pvd"),
                                                  Mask=["POINTS", "FluidFraction"], Viscosity=0.0035)

        expected, found = alone(make(), 0.2), together(make(), 0.2)
        extent = found.data.GetExtent()
        whole = expected.points["RecoveredPressure"].reshape(expected.data.GetDimensions()[1::-1])
        self.assertEqual(found.data.GetNumberOfPoints() < whole.size, RANKS > 1)
        part = whole[extent[2]:extent[3] + 1, extent[0]:extent[1] + 1].ravel()
        self.assertLess(difference(found.points["RecoveredPressure"], part), TOLERANCE)

    def test_cell_data_with_a_reference_point(self):
        grid = image((37, 19), origin=(0.1, 0.1))
        speckled = np.random.default_rng(1).random(grid.GetNumberOfCells()) < 0.7
        self.check(numbered(grid, True, Velocity=swirl, Mask=lambda x: 1.0 * (speckled | (x[:, 0] > 30))),
                   Mask=["CELLS", "Mask"], Reference="Point", ReferencePoint=[33.1, 9.1, 0],
                   ReferencePressure=5)

    def test_meshes(self):
        kinds = {"tetrahedra": (cells.filled(model.VTK_TETRA, "tetra", (16, 3, 3)), bent, 0, False),
                 "hexahedra": (cells.filled(model.VTK_HEXAHEDRON, "box", (16, 3, 2)), bent, 1, False),
                 "a lattice": (cells.filled(model.VTK_HEXAHEDRON, "box", (16, 4, 3)), np.copy, 0, False),
                 "graded, so that the ranks' usual cells differ":
                     (cells.filled(model.VTK_TETRA, "tetra", (16, 3, 3)),
                      lambda x: x ** [3, 1, 1] / [256, 1, 1], 0, False),
                 "polygons with cell data": (cells.houses((20, 6)), bent, 1, True)}
        for name, (listed, place, ghosts, on_cells) in kinds.items():
            with self.subTest(name):
                self.check(numbered(cells.grid_of(listed, place), on_cells, Velocity=swirl),
                           cut=lambda whole: spread(whole, ghosts))

    def test_parts_that_are_flat_or_a_lattice_where_the_whole_is_not(self):
        """Everything starts on the first rank."""
        def bent_at_one_end(x):
            return np.where(x[:, :1] > 27, bent(x), x)

        self.check(numbered(cells.grid_of(cells.filled(model.VTK_QUAD, "box", (30, 4)), bent_at_one_end),
                            Velocity=swirl), Formulation="Paper")
        self.check(numbered(image((40, 6, 4)), Velocity=swirl,
                            Mask=lambda x: 1.0 * ((x[:, 2] == 1) | (x[:, 0] > 36))), Mask=["POINTS", "Mask"])

    def test_blocks_with_a_mask(self):
        whole = cells.filled(model.VTK_HEXAHEDRON, "box", (24, 3, 2))
        fields = {"Velocity": swirl, "Mask": lambda x: 1.0 * (np.hypot(x[:, 0] - 12, x[:, 1]) > 1.5)}
        blocks = [numbered(cells.grid_of(part, lambda x: np.float32(bent(x))), **fields)
                  for part in (whole[:60], whole[60:])]
        blocks[1] = with_arrays(blocks[1], {"Index": np.arange(15 * 12) + 11 * 12},
                                {"Index": np.arange(60, 144)})
        self.check(cells.collection(blocks), Mask=["POINTS", "Mask"])

    def test_moving_mesh(self):
        triangles = cells.filled(model.VTK_TRIANGLE, "wedge", (30, 4))
        frames = [numbered(cells.grid_of(triangles, lambda x: x + t * (bent(x) - x) * (x[:, :1] > 26)),
                           Velocity=lambda x: swirl(x, t)) for t in TIMES[:3]]
        self.check(frames, TIMES[:3], at=TIMES[1:2])

    def test_what_cannot_be_distributed_is_gathered(self):
        self.check(numbered(image((12, 8)), Velocity=swirl), gathers="Direct", LinearSolver="Direct")
        frames = [numbered(image((12 + k, 8)), Velocity=swirl) for k in range(2)]
        self.check(frames, TIMES[:2], at=TIMES[:1], gathers="changes in time")

    def test_error_on_one_rank_is_one_on_all(self):
        data = numbered(image((40, 8)), Velocity=swirl,
                        Force=lambda x: np.where(x[:, :1] > 38, np.nan, 0 * x))
        estimator = simple.StressVelocityEstimator(Input=source(data), BodyForce=["POINTS", "Force"])
        self.assert_fails(estimator, "body force is not finite")
        estimator.BodyForce, estimator.Velocity = ["POINTS", "None"], ["POINTS", "Missing"]
        self.assert_fails(estimator, "no array 'Missing'.*Force")
        estimator.Velocity = ["POINTS", "Velocity"]
        self.assertEqual(total("RecoveredPressure" in together(estimator).points), 1)

    def test_abort_on_one_rank_stops_all(self):
        for stage in ("Flow terms", "Solving"):
            estimator = simple.StressVelocityEstimator(Input=source(numbered(image((40, 8)), Velocity=swirl)))

            def abort(algorithm, _):
                if RANK == RANKS - 1 and (algorithm.GetProgressText() or "").startswith(stage):
                    algorithm.SetAbortExecute(1)

            estimator.GetClientSideObject().AddObserver("ProgressEvent", abort)
            self.assert_fails(estimator, "Cancelled")


if __name__ == "__main__":
    main()

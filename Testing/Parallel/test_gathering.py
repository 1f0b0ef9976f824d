"""The filters that gather their input give the serial result, and say that they gather."""
import glob

import numpy as np
from paraview import simple
from pieces import RANK, RANKS, alone, difference, main, spread, together, total
from support import TestCase, image, source


MASK = ["POINTS", "FluidFraction"]
PIV = sorted(glob.glob("Data/piv_cylinder/*"))


def venturi():
    """A series of images, which their reader cuts into pieces."""
    return simple.PVDReader(FileName="Data/venturi.pvd")


class Gathering(TestCase):
    def check(self, make, time=None):
        expected, found = alone(make(), time), together(make(), time)
        if RANK > 0:
            self.assertEqual([*found.points, *found.cells, *found.rows], [])
            return
        self.assertEqual(any("gathers its input" in text for text in found.warnings), RANKS > 1)
        self.assertTrue(expected.points or expected.cells or expected.rows)
        for kind in ("points", "cells", "rows"):
            for name, values in getattr(expected, kind).items():
                self.assertLess(difference(getattr(found, kind)[name] * 1.0, values * 1.0), 1e-9, name)

    def test_filters_of_a_series(self):
        for name in ("PressurePoissonEstimator", "BoundaryPatches", "WallShearStress"):
            with self.subTest(name):
                self.check(lambda: getattr(simple, name)(Input=venturi(), Mask=MASK), 0.2)

    def test_table(self):
        self.check(lambda: simple.PressureDrop(Input=venturi(), Mask=MASK,
                                               Pressure=["POINTS", "TruePressure"]))

    def test_image_whose_extent_follows_from_the_data(self):
        self.check(lambda: simple.VoxelMeasurement(Input=venturi(), VoxelSize=[0.004] * 3), 0.2)

    def test_second_input_in_pieces(self):
        self.check(lambda: simple.FluidMask(Input=simple.Wavelet(), Source=simple.Sphere(Radius=6)))

    def test_mesh_with_ghosts(self):
        def flow():
            return simple.ReferenceFlow(Flow="Kovasznay", Grid="Mesh", Resolution=8)

        expected = alone(simple.StokesEstimator(Input=flow()))
        found = together(simple.StokesEstimator(Input=spread(flow(), ghosts=1)))
        if RANK == 0:
            pressures = [np.sort(result.points["RecoveredPressure"]) for result in (found, expected)]
            self.assertLess(difference(*pressures), 1e-8)

    def test_sources_give_their_data_once(self):
        for make in (simple.ReferenceFlow, lambda: simple.PIVReader(FileName=PIV)):
            count = total(together(make()).data.GetNumberOfPoints())
            self.assertEqual(count, alone(make()).data.GetNumberOfPoints())

    def test_error_of_the_first_rank_reaches_all(self):
        estimator = simple.StokesEstimator(Input=venturi(), Mask=MASK, MaskThreshold=2)
        self.assert_fails(estimator, "mask is empty")

    def test_source_that_fails_on_one_rank_stops_all(self):
        failing = source(image((4, 4), points={"Velocity": np.ones((16, 2))}))
        estimator = simple.StokesEstimator(Input=failing)
        failing.GetClientSideObject().frame = [].__getitem__
        estimator.UpdatePipeline()
        self.assertEqual(total(estimator.GetClientSideObject().GetOutputDataObject(0).GetNumberOfPoints()), 0)


if __name__ == "__main__":
    main()

"""Filters one after another: what one leaves behind must not mislead the next."""
import numpy as np
from paraview import servermanager, simple
from support import TestCase, grid_points, image, main, run, source

TURN = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3
MIRROR = TURN * (1, -1, 1)
WIDTH, LENGTH, PEAK = 0.01, 0.03, 0.2
GRADIENT = 8 * 0.001 * PEAK / WIDTH**2


def channel(axes=np.eye(3), damping=lambda column, row: 1, order=(0, 1, 2)):
    """Poiseuille flow on pixels of 1 mm, from the origin along the first of `axes`, in mm and cm/s."""
    column, row, _ = grid_points(image((30, 10))).T
    speed = 400 * PEAK * (row + 0.5) * (9.5 - row) / 100 * damping(column, row)
    grid = image((30, 10), points={"Velocity": np.outer(speed, axes[:, 0])[:, order]})
    grid.SetDirectionMatrix(axes.ravel())
    grid.SetOrigin(axes @ (0.5, 0.5, 0))
    return source(grid)


def estimate(data, **properties):
    return simple.StressVelocityEstimator(data, LengthUnit="mm", VelocityUnit="cm/s", **properties)


class Records(TestCase):
    def test_an_estimator_warns_of_a_record_that_it_ignores(self):
        stokes = simple.ReferenceFlow(Flow="Stokes", Resolution=8, Viscosity=0.002)
        self.assertRegex(run(simple.StressVelocityEstimator(stokes)).warnings[0], ": Viscosity, BodyForce.")
        self.assertEqual(run(simple.StressVelocityEstimator(stokes, UseRecordedSettings=1)).warnings, [])
        means = simple.ReferenceFlow(Sampling="Voxel Means", Resolution=8)
        self.assertRegex(run(simple.StressVelocityEstimator(means)).warnings[0], ": Mask. Set")
        scan = simple.VoxelMeasurement(simple.ReferenceFlow(Resolution=8), VoxelSize=[0.002] * 3)
        self.assertEqual(run(simple.StressVelocityEstimator(scan)).warnings, [])

    def test_a_new_pressure_leaves_no_old_stress(self):
        second = simple.PressurePoissonEstimator(estimate(channel()), UseRecordedSettings=1)
        self.assert_fails(simple.SurfaceLoads(second), "no array 'RecoveredStress'")

    def test_the_wall_shear_of_a_projection_is_doubted(self):
        flow = simple.ReferenceFlow(Grid="Mesh", Resolution=15)
        projection = simple.VoxelMeasurement(flow, VoxelSize=[0.002] * 3, Output="Projection")
        self.assertRegex(" ".join(run(simple.WallShearStress(projection)).warnings), "projection.*too low")


class Places(TestCase):
    def test_loads_on_a_mirrored_image_in_other_units(self):
        for axes in (TURN, MIRROR):
            rows = run(simple.SurfaceLoads(estimate(channel(axes), PressureUnit="mmHg"))).rows
            force = GRADIENT * WIDTH * LENGTH * axes[:, 0]
            np.testing.assert_allclose(rows["Force"].sum(0), force, rtol=self.SOLVED)
            moment = np.cross(axes[:, 1] * WIDTH / 2, force)
            np.testing.assert_allclose(rows["Moment"].sum(0), moment, rtol=self.SOLVED)

    def test_planes_and_spheres_start_in_the_fluid(self):
        pressure = estimate(channel())
        self.assert_fails(simple.PressureDrop(pressure, Between="Planes"), "one origin")  # No bounds yet.
        pressure.UpdatePipeline()
        for between in ("Planes", "Spheres"):
            drops = simple.PressureDrop(pressure, Between=between)
            self.assertAlmostEqual(run(drops).rows["PressureDrop"][0] / (GRADIENT * 0.0145), 1, delta=2e-4)
        drops.SecondCenter = [20.4, 40, 0]
        self.assert_fails(drops, "nearest fluid is at 20.5, 9.5, 0")

    def test_a_steady_drop_opens_as_a_spreadsheet(self):
        controller = servermanager.ParaViewPipelineController().SMController
        for flow, view in (("Poiseuille", "SpreadSheetView"), ("Womersley", "XYChartView")):
            data = simple.ReferenceFlow(Flow=flow, Resolution=6, NumberOfFrames=4)
            drops = simple.PressureDrop(data, Pressure=["POINTS", "ExactPressure"])
            drops.UpdatePipeline()
            self.assertEqual(controller.GetPreferredViewType(drops.SMProxy, 0), view)


class Dropouts(TestCase):
    @staticmethod
    def damping(column, row):
        """A slanting seam two pixels thick, and a last column with no data."""
        return np.where((column - row // 3) // 2 == 6, 0.6 * (row % 3 == 1), 1) * (column < 29)

    def test_the_warning_names_the_cure(self):
        self.assertRegex(run(estimate(channel(TURN, self.damping))).warnings[0], "stops dead.*MendDropouts")

    def test_a_body_of_zeros_needs_a_mask(self):
        plate = channel(damping=lambda column, row: row != 4)
        self.assertRegex(run(estimate(plate)).warnings[0], "Choose a Mask")

    def test_mending_gives_the_true_drop(self):
        swapped = channel(MIRROR, self.damping, (1, 2, 0))
        mended = simple.PrepareVelocity(swapped, MendDropouts=1, NewU="w", NewV="u", NewW="v")
        self.assertEqual(np.bincount(run(mended).points["VectorStatus"]).tolist(), [270, 0, 20, 0, 10])
        self.assertEqual(run(estimate(mended)).warnings, [])
        drop = run(simple.PressureDrop(estimate(mended))).rows["PressureDrop"][0]
        self.assertAlmostEqual(drop / (GRADIENT * 0.029), 1, delta=self.SOLVED)

    def test_mending_keeps_a_wake_and_a_fluid_at_rest(self):
        for damping in (lambda column, row: np.where(row == 4, 0.3, 1), lambda column, row: 0):
            mended = simple.PrepareVelocity(channel(TURN, damping), MendDropouts=1)
            self.assertFalse(run(mended).points["VectorStatus"].any())


if __name__ == "__main__":
    main()

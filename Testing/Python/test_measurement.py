"""ReferenceFlow, VoxelMeasurement, CompareFields and SnapshotStatistics, as a user runs them."""
import os
import tempfile

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from paraview.simple import (CellSize, CompareFields, OpenDataFile, ReferenceFlow, SaveData,
                             SnapshotStatistics,
                             StressVelocityEstimator, VoxelMeasurement)
from support import TestCase, grid_points, image, main, mesh, run, source, with_arrays
from vtkmodules.vtkCommonDataModel import VTK_TRIANGLE

GRADIENT = np.array([[1.0, 2, -1], [3, -1, 0.5], [0, 1, 2]])


def unit_box(dimension, resolution):
    """Simplices of the unit square or cube."""
    box = run(ReferenceFlow(Flow="Stokes", Grid="Mesh", Dimension=f"{dimension}D", Length=1,
                            Resolution=resolution)).data
    box.GetPointData().Initialize()
    box.GetFieldData().Initialize()
    return box


def with_linear_velocity(data):
    return with_arrays(data, points={"velocity": grid_points(data) @ GRADIENT.T})


def measured(proxy, time=None):
    return run(proxy, time).points["MeasuredVelocity"]


def relative_error(estimate, reference, time=None, **properties):
    return run(CompareFields(Input=estimate, Reference=reference, **properties),
               time).fields["RelativeError"][0]


class Reference(TestCase):
    def test_the_default_estimator_finds_each_pressure(self):
        for flow, time in [("Poiseuille", 0), ("Womersley", 2), ("Kovasznay", 0), ("Taylor-Green", 0.3),
                           ("Beltrami", 2), ("Rotation", 0)]:
            for grid in "Image", "Mesh":
                with self.subTest(flow=flow, grid=grid):
                    exact = ReferenceFlow(Flow=flow, Grid=grid, Resolution=10 if flow == "Beltrami" else 32)
                    frames = np.append(exact.TimestepValues, 0)
                    time = min(frames, key=lambda step: abs(step - time))
                    self.assertLess(relative_error(StressVelocityEstimator(Input=exact), exact, time), 0.05)

    def test_pipe_mesh(self):
        pipe = ReferenceFlow(Grid="Mesh", Dimension="3D", Resolution=12, Length=2, Axis=[6, 2, 3], Speed=1)
        result = run(CellSize(Input=pipe))
        self.assertGreater(result.cells["Volume"].min(), 0.5 * result.cells["Volume"].mean())
        self.assertAlmostEqual(result.cells["Volume"].sum(), 6 * 24 * np.sin(np.pi / 24), 9)  # A 48-gon.
        x = grid_points(result.data)
        along = x @ [6 / 7, 2 / 7, 3 / 7]
        profile = 1 - np.sum(x * x, axis=1) + along**2
        assert_allclose(result.points["Velocity"], np.outer(profile, [6 / 7, 2 / 7, 3 / 7]), atol=1e-12)
        assert_allclose(result.points["ExactPressure"], -0.004 * along, atol=1e-12)

    def test_every_layer_of_an_oblique_pipe_carries_the_flow(self):
        pipe = run(ReferenceFlow(Dimension="3D", Resolution=10, Length=2, Speed=1, Axis=[2, -6, 3],
                                 Sampling="Voxel Means"))
        layers = pipe.points["Velocity"][:, 1].reshape(pipe.data.GetDimensions()[::-1])
        assert_allclose(0.04 * np.nansum(layers, axis=(0, 2)), -np.pi / 2, rtol=1e-7)

    def test_refusals(self):
        self.assert_fails(ReferenceFlow(Resolution=1), "Resolution")
        self.assert_fails(ReferenceFlow(Resolution=10**6, Grid="Mesh"), "Lower Resolution")
        self.assert_fails(ReferenceFlow(Flow="Beltrami", Density=0), "density")


class Voxels(TestCase):
    def test_means_of_a_linear_field(self):
        for d in 2, 3:
            scan = VoxelMeasurement(Input=source(with_linear_velocity(unit_box(d, 5))),
                                    VoxelSize=[0.4, 0.25, 0.125])
            result = run(scan)
            self.assertEqual(result.data.GetDimensions(), (3, 4, 8 if d == 3 else 1))
            centres = grid_points(result.data)
            fraction = np.where(centres[:, 0] > 0.9, 0.5, 1)
            centres[:, 0] = np.minimum(centres[:, 0], 0.9)
            assert_allclose(result.points["FluidFraction"], fraction)
            assert_allclose(result.points["MeasuredVelocity"], centres @ GRADIENT.T, atol=1e-12)
            scan.Average = "Whole Voxel"
            assert_allclose(measured(scan), fraction[:, None] * (centres @ GRADIENT.T), atol=1e-12)

    def test_origin_partial_cover_and_saving(self):
        scan = VoxelMeasurement(Input=source(with_linear_velocity(unit_box(2, 7))), VoxelSize=[0.1, 0.2, 0],
                                UseVoxelOrigin=1, VoxelOrigin=[0.33, 0.1, 0], VoxelCounts=[3, 2, 0])
        with tempfile.TemporaryDirectory() as folder:
            SaveData(os.path.join(folder, "scan.vti"), scan, DataMode="Binary")
            saved = run(OpenDataFile(os.path.join(folder, "scan.vti")))
        centres = np.array([[x, y, 0] for y in (0.2, 0.4) for x in (0.38, 0.48, 0.58)])
        assert_allclose(grid_points(saved.data), centres)
        assert_allclose(saved.points["MeasuredVelocity"], centres @ GRADIENT.T)

    def test_images_in_any_orientation_give_block_means(self):
        velocity = np.random.default_rng(1).normal(size=(4, 6, 8, 3))
        blocks = velocity.reshape(2, 2, 3, 2, 4, 2, 3).mean(axis=(1, 3, 5)).reshape(-1, 3)
        for kind, dimensions in ("points", (8, 6, 4)), ("cells", (9, 7, 5)):
            for turn in (1, 0, 0, 0, 1, 0, 0, 0, 1), (0.6, 0.8, 0, 0.8, -0.6, 0, 0, 0, 1):
                data = image(dimensions, 1.5, (5, 6, 7), **{kind: {"velocity": velocity.reshape(-1, 3)}})
                data.SetDirectionMatrix(*turn)
                assert_allclose(measured(VoxelMeasurement(Input=source(data), VoxelSize=[3] * 3,
                                                          LengthUnit="mm")), blocks, atol=1e-12)

    def test_cell_data_on_triangles_is_constant_in_each(self):
        velocity = np.random.default_rng(3).normal(size=(32, 3))
        box = source(with_arrays(unit_box(2, 4), cells={"velocity": velocity}))
        means = velocity.reshape(2, 2, 2, 4, 3).mean(axis=(1, 3)).reshape(-1, 3)
        projection = VoxelMeasurement(Input=box, VoxelSize=[0.5] * 3, Output="Projection")
        for data in box, projection:
            assert_allclose(measured(VoxelMeasurement(Input=data, VoxelSize=[0.5] * 3)), means, atol=1e-9)
        result = run(CompareFields(Input=projection, Reference=box)).cells
        assert_allclose(result["Difference"], result["MeasuredVelocity"] - velocity, atol=1e-12)

    def test_a_plane_other_than_xy(self):
        flat = unit_box(2, 6)
        cells = np.array([[flat.GetCell(c).GetPointId(a) for a in range(3)] for c in range(72)])
        upright = with_linear_velocity(mesh(grid_points(flat)[:, [1, 2, 0]] + [0, 4, 0], cells, VTK_TRIANGLE))
        result = run(VoxelMeasurement(Input=source(upright), VoxelSize=[0.5, 0, 0.25]))
        self.assertEqual(result.data.GetDimensions(), (2, 1, 4))
        assert_allclose(result.points["MeasuredVelocity"], grid_points(result.data) @ GRADIENT.T, atol=1e-12)

    def test_projection_keeps_the_means_and_is_idempotent(self):
        for grid, dimension in ("Mesh", "2D"), ("Image", "2D"), ("Mesh", "3D"):
            flow = ReferenceFlow(Flow="Womersley", Grid=grid, Dimension=dimension, Resolution=12,
                                 AspectRatio=1)
            size = {"VoxelSize": [0.0027] * 3}
            once = VoxelMeasurement(Input=flow, Output="Projection", **size)
            result = run(once, 2)
            self.assertLess(result.fields["Misfit"][0], 1e-9)
            self.assertGreater(np.abs(result.points["MeasuredVelocity"] - result.points["Velocity"]).max(),
                               1e-4)
            assert_allclose(measured(VoxelMeasurement(Input=once, **size), 2),
                            measured(VoxelMeasurement(Input=flow, **size), 2), atol=1e-9)
            assert_allclose(measured(VoxelMeasurement(Input=once, Output="Projection", **size), 2),
                            result.points["MeasuredVelocity"], atol=1e-9)

    def test_the_estimator_takes_the_measured_velocity(self):
        flow, size = ReferenceFlow(Flow="Kovasznay", Grid="Mesh", Resolution=48), [0.01 / 12] * 3
        after = run(StressVelocityEstimator(Input=VoxelMeasurement(Input=flow, VoxelSize=size,
                                                                   Output="Projection")))
        within = run(StressVelocityEstimator(Input=flow, VoxelSize=size))
        assert_allclose(within.points["RecoveredPressure"], after.points["RecoveredPressure"], atol=1e-9)
        scan = VoxelMeasurement(Input=flow, VoxelSize=[0.01 / 24] * 3)
        self.assertLess(relative_error(StressVelocityEstimator(Input=scan, Mask=["POINTS", "FluidFraction"]),
                                       flow), 0.025)

    def test_noise(self):
        still = image((100, 100), points={"velocity": np.zeros((10000, 3))})
        scan = VoxelMeasurement(Input=source([still, still], [0, 1]), Output="Samples", NoiseLevel=0.3,
                                Seed=5)
        first, second = measured(scan, 0), measured(scan, 1)
        assert_array_equal(measured(scan, 0), first)
        scan.Seed = 6
        columns = np.column_stack([first[:, :2], second[:, 0], measured(scan, 0)[:, 0]])
        assert_allclose(np.cov(columns.T), 0.09 * np.eye(4), atol=0.004)
        assert_array_equal(first[:, 2], 0)
        scan.Seed, scan.VENC, scan.SNR = 5, 0.55, 10
        for model, deviation in ("Paper", 0.04388), ("Phase Contrast", 0.02476):
            scan.NoiseModel = model
            assert_allclose(measured(scan, 0), first * deviation / 0.3, rtol=2e-4)

    def test_from_a_scan_to_a_mesh(self):
        pipe = {"Dimension": "3D", "Axis": [6, 2, 3], "AspectRatio": 2}
        scan = ReferenceFlow(Resolution=7, Sampling="Voxel Means", **pipe)
        vessel = run(ReferenceFlow(Resolution=12, Grid="Mesh", **{**pipe, "AspectRatio": 1}))
        shifted = with_arrays(vessel.data)
        shifted.DeepCopy(vessel.data)
        for i, x in enumerate(grid_points(shifted) + np.array(pipe["Axis"]) * 0.005 / 7):
            shifted.GetPoints().SetPoint(i, x)
        exact = vessel.points["Velocity"]
        wall = np.linalg.norm(exact, axis=1) < 1e-12
        for no_slip in 0, 1:
            result = run(VoxelMeasurement(Input=scan, Mesh=source(shifted), NoSlip=no_slip))
            velocity = result.points["MeasuredVelocity"]
            self.assertEqual(result.warnings, [])
            assert_array_equal(np.all(velocity == 0, axis=1), wall * no_slip)
            # Without no-slip the smoothest fit has no slope at the wall. A wall's voxel holds fluid to a
            # depth of about w = D / 14, so the fit there is (4 U / D) w / sqrt(12) = 0.08 U, not 0. With 28%
            # of the points on the wall, and a root mean square of 0.53 U, that alone is an error of 8%.
            self.assertLess(np.linalg.norm(velocity - exact) / np.linalg.norm(exact),
                            0.03 if no_slip else 0.1)
            self.assertLess(result.fields["Misfit"][0], 0.01)

    def test_refusals(self):
        box = source(with_linear_velocity(unit_box(2, 4)))
        self.assert_fails(VoxelMeasurement(Input=box), "VoxelSize is 0")
        self.assert_fails(VoxelMeasurement(Input=box, VoxelSize=[1e-7] * 3), "larger voxel")
        self.assert_fails(VoxelMeasurement(Input=box, VoxelSize=[1] * 3, UseVoxelOrigin=1,
                                           VoxelOrigin=[3] * 3), "No voxel meets")
        self.assert_fails(VoxelMeasurement(Input=box, Output="Samples", NoiseLevel=-1), "NoiseLevel")
        self.assert_fails(VoxelMeasurement(Input=box, Mesh=box), "one image")


class Comparison(TestCase):
    def test_levels_and_norms_by_region_across_meshes(self):
        box = unit_box(2, 3)
        truth = with_arrays(box, points={"ExactPressure": grid_points(box)[:, 1]})
        x, y, _ = grid_points(image((10, 10), 0.1, (0.05, 0.05, 0))).T
        pressure = np.select([x < 0.3, x > 0.4], [1.2 * y + 5, y - 2], np.nan)
        estimate = source(image((10, 10), 0.1, (0.05, 0.05, 0), points={"RecoveredPressure": pressure}))
        comparison = CompareFields(Input=estimate, Reference=source(truth))
        expected = np.select([x < 0.3, x > 0.4], [0.2 * (y - 0.5), 0], np.nan)
        assert_allclose(run(comparison).points["Difference"], expected, atol=self.ROUNDING)
        norms = run(comparison, port=1).rows
        assert_allclose(norms["Volume"], [0.9, 0.3, 0.6])
        assert_allclose(norms["Offset"][1:], [5.1, -2])
        assert_allclose(norms["RelativeError"], [0.2 / np.sqrt(3), 0.2, 0], atol=self.ROUNDING)
        assert_allclose(norms["L2Error"][0], 0.2 * np.sqrt(0.3 * 0.0825), atol=self.ROUNDING)

    def test_a_tensor_loses_only_its_pressure_level(self):
        stress = np.tile([8.0, 3, 0, 3, 7, 0, 0, 0, 6], (16, 1))
        data = source(image((5, 5), cells={"a": stress, "b": np.zeros((16, 9))}))
        result = run(CompareFields(Input=data, Reference=data, Field=["CELLS", "a"],
                                   ReferenceField=["CELLS", "b"]))
        assert_allclose(result.cells["Difference"], stress - 7 * np.eye(3).ravel(), atol=1e-12)
        assert_allclose(result.fields["RMSError"], np.sqrt(20))

    def test_refusals(self):
        here = source(image((4, 4), points={"RecoveredPressure": np.ones(16), "u": np.ones((16, 3))}))
        away = source(image((4, 4), origin=(9, 0, 0), points={"ExactPressure": np.ones(16)}))
        self.assert_fails(CompareFields(Input=here, Reference=away), "no common place")
        self.assert_fails(CompareFields(Input=away, Reference=here), "Set Field to one of: 'ExactPressure'")
        self.assert_fails(CompareFields(Input=here, Reference=here, ReferenceField=["POINTS", "u"]),
                          "components")
        self.assert_fails(CompareFields(Input=here), "with itself")


class Snapshots(TestCase):
    def test_invalid_vectors_are_skipped(self):
        velocity = 1e6 + np.random.default_rng(2).normal(size=(9, 12, 3))
        velocity[2:5, 1, 0] = velocity[1:, 0] = np.nan
        series = source([image((4, 3), points={"velocity": frame}) for frame in velocity], range(9))
        result = run(SnapshotStatistics(Input=series)).points
        assert_array_equal(result["ValidSnapshots"], [1, 6] + [9] * 10)
        self.assertTrue(np.isnan(result["MeanVelocity"][0]).all())
        for i in range(1, 12):
            valid = velocity[np.isfinite(velocity[:, i, 0]), i]
            assert_allclose(result["MeanVelocity"][i], valid.mean(axis=0), rtol=1e-14)
            assert_allclose(result["VelocityCovariance"][i],
                            np.cov(valid.T, bias=True)[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]],
                            atol=self.ROUNDING)

    def test_mean_pressure_across_a_stream(self):
        """p = -rho v'v'."""
        y = grid_points(image((24, 24), 1 / 23))[:, 1]
        swing = 0.1 * np.sin(np.pi * y)
        frames = [image((24, 24), 1 / 23,
                        points={"velocity": np.column_stack([1 + 0 * y, sign * swing])}) for sign in (1, -1)]
        estimate = StressVelocityEstimator(Input=SnapshotStatistics(Input=source(frames, [0, 1])),
                                           ReynoldsStress=["POINTS", "VelocityCovariance"])
        exact = -1000 * swing**2
        assert_allclose(run(estimate).points["RecoveredPressure"], exact - exact.mean(), atol=self.SOLVED)

    def test_refusals(self):
        frames = [image((4, 3), origin=(x, 0, 0), points={"velocity": np.ones((12, 3))}) for x in (0, 1)]
        self.assert_fails(SnapshotStatistics(Input=source(frames[0])), "one series")
        self.assert_fails(SnapshotStatistics(Input=source(frames, [0, 1])), "other points")


if __name__ == "__main__":
    main()

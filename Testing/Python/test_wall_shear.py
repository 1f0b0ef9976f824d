"""WallShearStress as a user runs it. Testing/Core/test_wall.c has the numerics on meshes."""
import numpy as np
from paraview import simple
from support import TestCase, grid_points, image, main, public_data, run, source
from support.pipes import Pipe, wall_filter

RESULTS = ("WallShearStress", "TAWSS", "OSI", "RRT", "ECAP")


def channel(speed=1.0, rows=10):
    """Plane Poiseuille flow in |y| < rows / 20 on pixels of 0.1; the shear rate is 40 speed / rows."""
    data = image((16, 12), 0.1, (0, -0.55))
    y = grid_points(data)[:, 1] * 20 / rows
    arrays = {"Velocity": np.outer(speed * np.maximum(1 - y**2, 0), (1, 0, 0)), "Mask": 1.0 * (abs(y) < 1),
              "Mu": np.full(len(y), 3.0)}
    return image((16, 12), 0.1, (0, -0.55), points=arrays)


def in_channel(data, **properties):
    return simple.WallShearStress(data, Mask=["POINTS", "Mask"], Density=1, Viscosity=1, **properties)


class Pipes(TestCase):
    def test_oblique_pipe_from_voxel_means(self):
        pipe = Pipe(half_length=7)
        for mask in ("Fraction", "Binary"):
            with self.subTest(mask):
                result = run(wall_filter(source(pipe.frame()), mask))
                axial = result.points["WallShearStress"] @ pipe.axis
                self.assertAlmostEqual(axial.mean(), 0.7, delta=0.008)
                self.assertLess(axial.std(), 0.05 * 0.7)
                np.testing.assert_allclose(pipe.distance(grid_points(result.data)), 5, atol=0.2)
                self.assertEqual(result.warnings, [])

    def test_womersley_flow(self):
        pipe = Pipe(womersley=7, half_length=5)
        result = run(wall_filter(pipe.cycle(8), "Fraction", Periodic=1), 0.125)
        exact = (pipe.shear * np.exp(2j * np.pi * np.arange(8) / 8)).real
        axial = result.points["WallShearStress"] @ pipe.axis
        self.assertAlmostEqual(axial.mean(), exact[1], delta=0.1 * abs(pipe.shear))
        self.assertAlmostEqual(result.points["TAWSS"].mean() / abs(exact).mean(), 1, delta=0.018)
        np.testing.assert_allclose(result.points["OSI"], 0.5, atol=1e-9)
        self.assertEqual(result.warnings, [])

    def test_thin_boundary_layer_warns(self):
        result = run(wall_filter(Pipe(womersley=18, half_length=5).cycle(4), "Fraction"))
        self.assertRegex(" ".join(result.warnings), "boundary layer is too thin")

    def test_closed_surface_in_place_of_a_mask(self):
        pipe = Pipe((0, 1, 0))
        tube = simple.Cylinder(Radius=5, Height=8, Resolution=40)
        result = run(simple.WallShearStress(source(pipe.frame()), WallSurface=tube, LengthUnit="mm",
                                            Viscosity=0.0035))
        self.assertEqual(result.data.GetNumberOfCells(), 80)
        np.testing.assert_allclose(result.points["WallShearStress"], np.tile((0, 0.7, 0), (80, 1)),
                                   atol=0.028)
        tube.Center = (100, 0, 0)
        self.assert_fails(simple.WallShearStress(source(pipe.frame()), WallSurface=tube),
                          "No part of WallSurface")

    def test_mirrored_image(self):
        pipe = Pipe((0, 1, 0), half_length=4)
        data = pipe.frame()
        data.SetDirectionMatrix(-1, 0, 0, 0, 1, 0, 0, 0, 1)
        result = run(wall_filter(source(data), "Fraction"))
        np.testing.assert_allclose(result.points["WallShearStress"][:, 1], 0.7, rtol=0.05)
        x = grid_points(result.data)
        a, b, c = (result.data.GetCell(0).GetPointId(i) for i in range(3))
        self.assertGreater(np.cross(x[b] - x[a], x[c] - x[a]) @ result.points["Normals"][a], 0)

    def test_mesh_of_a_pipe(self):
        flow = simple.ReferenceFlow(Flow="Poiseuille", Grid="Mesh", Dimension="3D", Resolution=8,
                                    Axis=(1, 2, 2))
        shear = run(simple.WallShearStress(flow)).points["WallShearStress"]
        np.testing.assert_allclose(shear @ (1, 2, 2) / 3, 4 * 0.001 * flow.Speed / flow.Length, rtol=0.007)

    def test_aorta(self):
        frame = simple.OpenDataFile(public_data("aorta", "aorta_2.vti"))
        result = run(wall_filter(frame, "mask"))
        self.assertEqual(result.fields["MovingWallFraction"], 0)
        self.assertTrue(all(np.isfinite(result.points[name]).all() for name in RESULTS))


class Channels(TestCase):
    def assert_close(self, values, expected, tolerance=TestCase.ROUNDING):
        self.assertGreater(len(values), 0)
        np.testing.assert_allclose(values, expected, rtol=tolerance)

    def test_uneven_times_and_units(self):
        frames = source([channel(1), channel(3), channel(-1)], [0, 0.1, 0.4])
        wall = in_channel(frames, PressureUnit="kPa")
        for periodic, weights in ((0, (1 / 8, 4 / 8, 3 / 8)), (1, (3 / 12, 4 / 12, 5 / 12))):
            wall.Periodic = periodic
            points = run(wall, 0.1).points
            mean, tawss = 4e-3 * np.dot(weights, (1, 3, -1)), 4e-3 * np.dot(weights, (1, 3, 1))
            osi = (1 - mean / tawss) / 2
            self.assert_close(points["WallShearStress"][:, 0], 12e-3)
            for name, value in (("TAWSS", tawss), ("OSI", osi), ("RRT", 1 / mean), ("ECAP", osi / tawss)):
                self.assert_close(points[name], value)
        self.assert_close(run(wall, 0.4).points["WallShearStress"][:, 0], -4e-3)

    def test_wall_that_changes(self):
        result = run(in_channel(source([channel(), channel(rows=8)], [0, 0.1])), 0.1)
        self.assert_close(result.points["WallShearStress"][:, 0], 5)
        self.assert_close(result.points["TAWSS"], 4.5)
        self.assertRegex(" ".join(result.warnings), "wall changes")

    def test_fluid_at_rest(self):
        points = run(in_channel(source(channel(0)))).points
        self.assertTrue(np.isfinite(points["RRT"]).all() and len(points["RRT"]) > 0)
        self.assertFalse(any(points[name].any() for name in RESULTS if name != "RRT"))

    def test_viscosity(self):
        wall = in_channel(source(channel()), ViscosityModel="Array", ViscosityArray=["POINTS", "Mu"])
        self.assert_close(run(wall).points["TAWSS"], 12)
        wall.ViscosityModel, wall.PowerLawConsistency, wall.PowerLawIndex = "Power Law", 3, 0.5
        self.assert_close(run(wall).points["TAWSS"], 6)

    def test_traction_takes_the_estimator_record(self):
        data = source(channel())
        self.assert_fails(in_channel(data, Method="Recovered Traction"), "needs the array RecoveredStress")
        estimator = simple.StressVelocityEstimator(data, Mask=["POINTS", "Mask"], Density=1, Viscosity=2,
                                                   PressureUnit="kPa")
        wall = simple.WallShearStress(estimator)
        self.assert_close(run(wall).points["TAWSS"], 8e-3)
        wall.Method, wall.PressureUnit = "Recovered Traction", "mmHg"
        self.assert_close(np.median(run(wall).points["WallShearStress"][:, :1], axis=0), 8 / 133.322, 8e-6)

    def test_rigid_rotation(self):
        x = grid_points(image((21, 21), 1e-3, (-0.01, -0.01)))
        fraction = np.clip(9 - 1e3 * np.hypot(x[:, 0], x[:, 1]), 0, 1)
        velocity = 10 * np.cross((0, 0, 1), x) * fraction[:, None]
        for mask in (fraction, 1.0 * (fraction >= 0.5)):
            data = image((21, 21), 1e-3, (-0.01, -0.01), points={"Velocity": velocity, "Mask": mask})
            result = run(in_channel(source(data)))
            self.assertLess(result.points["TAWSS"].max(), 10 * self.ROUNDING)
            self.assertRegex(" ".join(result.warnings), "100% of the wall")


if __name__ == "__main__":
    main()

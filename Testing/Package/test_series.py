"""Series that are not what they seem, and meshes that move: the right value, or the cause."""
import unittest
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

from stress_recovery import Analysis, FilterError, FilterWarning, read
from stress_recovery.library import Data, Geometry, Kind, Source
from stress_recovery.recordings import Recording

REPORTS = Path(__file__).parents[1] / "Reports" / "data"
HEIGHT, LENGTH, SPEED, VISCOSITY, STEP = 0.01, 0.03, 0.05, 0.001, 0.02
DROP, SHEAR = 8 * VISCOSITY * SPEED * LENGTH / HEIGHT**2, 4 * VISCOSITY * SPEED / HEIGHT
X, Y = np.meshgrid(np.linspace(0, LENGTH, 25), np.linspace(-HEIGHT / 2, HEIGHT / 2, 13), indexing="ij")
PROFILE = SPEED * (1 - (2 * Y / HEIGHT)**2)


def codes(analysis):
    return {warning.code for warning in analysis.warnings}


def recording(frames, times=None):
    times = STEP * np.arange(len(frames)) if times is None else times
    return Recording(Source(len(frames), frames.__getitem__, times))


def on_triangles(x, y, u, v):
    nx, ny = x.shape
    corner = (ny * np.arange(nx - 1)[:, None] + np.arange(ny - 1)).reshape(-1, 1)
    cells = np.concatenate([corner + [0, ny, ny + 1], corner + [0, ny + 1, 1]])
    geometry = Geometry(Kind.CELLS, points=np.c_[x.ravel(), y.ravel(), 0 * x.ravel()],
                        cell_types=np.full(len(cells), 5, np.uint8),
                        cell_start=3 * np.arange(len(cells) + 1), cell_points=cells.ravel())
    return Data(geometry, ({"velocity": np.c_[u.ravel(), v.ravel()]}, {}))


def on_pixels(velocity, step=1e-3, name="velocity"):
    return Data(Geometry(Kind.IMAGE, counts=(*velocity.shape[:2], 1), spacing=(step, step, step)),
                ({name: velocity[:, :, None]}, {}))


class Case(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", FilterWarning)


class MovingMeshes(Case):
    def check_channel(self, frames, drop, shear):
        analysis = Analysis(recording(frames))
        table, wall = analysis.drops(), analysis.wall_shear(1)
        assert_allclose(table["PressureDrop"], DROP, rtol=drop)
        assert_allclose(table["FlowRate_1"], 2 / 3 * SPEED * HEIGHT, rtol=0.01)
        assert_allclose(np.linalg.norm(wall["WallShearStress"], axis=1), SHEAR, rtol=shear)
        self.assertEqual(codes(analysis) - {"changing wall"}, set())

    def test_a_channel_that_is_carried_along(self):
        for w in ((0, 0.3), (0.2, -0.1), (0, 0.0005)):
            with self.subTest(w):
                self.check_channel([on_triangles(X + w[0] * t, Y + w[1] * t, PROFILE + w[0], 0 * X + w[1])
                                    for t in STEP * np.arange(4)], 0.001, 1e-6)

    def test_points_that_slide_through_a_channel_at_rest(self):
        def frame(t):
            y = Y + 0.002 * t * np.sin(2 * np.pi * Y / HEIGHT) * np.sin(np.pi * X / LENGTH)
            return on_triangles(X, y, SPEED * (1 - (2 * y / HEIGHT)**2), 0 * X)
        self.check_channel([frame(t) for t in STEP * np.arange(4)], 0.003, 0.01)

    def test_a_channel_that_turns_keeps_its_walls_and_their_shear(self):
        def frame(t, spin=8.0):
            turn = np.exp(1j * spin * t)
            z = (X + 1j * Y) * turn
            u = PROFILE * turn + 1j * spin * z
            return on_triangles(z.real, z.imag, u.real, u.imag)
        analysis = Analysis(recording([frame(t) for t in STEP * np.arange(6)]))
        self.assertEqual([name for name in analysis.drops() if "Flow" in name], ["FlowRate_1", "FlowRate_2"])
        shear = analysis.wall_shear(3)["WallShearStress"]
        assert_allclose(np.linalg.norm(shear, axis=1), SHEAR, rtol=1e-3)

    def test_the_reported_pipe(self):
        """At rest too its coarse wedges give a shear that is 9% low."""
        moving, resting = (Analysis(read(folder / "moving_pipe.pvd"), Density=1060, Viscosity=0.0035)
                           for folder in (REPORTS, REPORTS / "clean"))
        assert_allclose(moving.drops()["PressureDrop"], 5.6, rtol=0.006)
        shear, at_rest = (np.linalg.norm(pipe.wall_shear(1)["WallShearStress"], axis=1).mean()
                          for pipe in (moving, resting))
        assert_allclose(shear, at_rest, rtol=1e-5)
        assert_allclose(shear, 0.7, rtol=0.1)


class Bodies(Case):
    x, y = np.meshgrid(np.arange(60) * 1e-3, np.arange(40) * 1e-3, indexing="ij")

    def disc(self, x, radius):
        return np.hypot(self.x - x, self.y - 0.02) < radius

    def test_a_body_keeps_its_number_when_the_areas_change_places(self):
        masks = [~(self.disc(0.015, first) | self.disc(0.045, second) | self.disc(0.03, speck))
                 for first, second, speck in ((0.004, 0.006, 0), (0.006, 0.004, 0), (0.004, 0.006, 0.002))]
        table = Analysis(np.zeros((3, 60, 40, 2)), 1e-3, times=[0, 0.1, 0.2], Mask=np.array(masks)).loads()
        self.assertEqual(list(table["Body"][table["Time"] == 0.2]), [0, 1, 2, 3])
        for body, x in ((0, 0.015), (1, 0.045), (3, 0.03)):
            assert_allclose(table["Centroid"][table["Body"] == body, 0], x, atol=5e-4)

    def test_a_shadow_in_any_direction(self):
        z = self.x - 0.03 + 1j * (self.y - 0.02) + 1e-9
        u = np.conj(0.1 * (1 - 0.006**2 / z**2))
        for angle in (None, 0, 45, 90, 200, 270):
            along = z * np.exp(-1j * np.radians(angle or 0))
            shadow = (angle is not None) & (along.real > 0) & (abs(along.imag) < 0.006)
            analysis = Analysis(np.stack([u.real, u.imag], -1), 1e-3, Mask=~(self.disc(0.03, 0.006) | shadow))
            with self.subTest(angle):
                try:
                    analysis.loads()
                    self.assertEqual("open body" in codes(analysis), angle is not None)
                except FilterError as error:
                    self.assertTrue(angle is not None and "shadow" in str(error))

    def test_the_walls_of_a_channel_are_no_open_body(self):
        analysis = Analysis(recording([on_triangles(X, Y, PROFILE, 0 * X)]))
        self.assertEqual(len(analysis.loads()["Body"]), 2)
        self.assertEqual(codes(analysis), set())


class Doubts(Case):
    channel = np.stack([PROFILE, 0 * X], -1)

    def test_flow_that_is_lost(self):
        for lost, expected in ((0.05, False), (0.25, True), (-0.4, True)):
            analysis = Analysis(self.channel * (1 - lost * X / LENGTH)[..., None], 1e-3)
            analysis.drops()
            self.assertEqual("flow balance" in codes(analysis), expected, lost)

    def test_a_frame_of_another_size(self):
        analysis = Analysis(recording([on_pixels(self.channel), on_pixels(self.channel[:20])]))
        analysis.drops()
        self.assertIn("changing grid", codes(analysis))

    def test_a_time_step_over_a_missing_frame_or_equal_times(self):
        frames = [on_pixels(self.channel + [0.1 * k, 0]) for k in range(4)]
        gapped = recording(frames, np.array([0, 0.1, 0.3, 0.4]))
        self.assertIn("uneven times", codes(Analysis(gapped, TimeStep=0.1)))
        with self.assertRaisesRegex(FilterError, "Set TimeStep"):
            Analysis(recording(frames, np.zeros(4)))
        self.assertEqual(len(Analysis(recording(frames, np.zeros(4)), TimeStep=0.1).drops()["Time"]), 4)

    def test_a_unit_that_the_reader_has_converted(self):
        table = REPORTS.parents[2] / "Data" / "piv_cylinder" / "cylinder_0.vec"
        for properties, twice in (({}, False), ({"LengthUnit": "mm"}, True), ({"TimeUnit": "ms"}, True),
                                  ({"TimeUnit": "ms", "TimeStep": 10}, False)):
            analysis = Analysis(read(table, FrameInterval=0.01), **properties)
            self.assertEqual("converted twice" in codes(analysis), twice, properties)

    def test_other_vectors_are_not_taken_for_the_velocity(self):
        for name, pattern in (("Momentum", "density"), ("rhoU", "density"), ("wallShear", "No velocity"),
                              ("Grid_Velocity", "No velocity"), ("Displacement", "No velocity")):
            with self.subTest(name), self.assertRaisesRegex(FilterError, pattern):
                Analysis(recording([on_pixels(self.channel, name=name)]))
        chosen = Analysis(recording([on_pixels(self.channel, name="Momentum")]), Velocity="Momentum")
        self.assertEqual(codes(chosen), {"momentum"})


if __name__ == "__main__":
    unittest.main()

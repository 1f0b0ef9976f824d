"""ControlVolumeLoads against flows whose loads have a closed form, and published ones."""
import os
import unittest
import warnings
from pathlib import Path

import numpy as np
import skipping
from numpy.testing import assert_allclose

from stress_recovery import Analysis, FilterError, FilterWarning, read
from stress_recovery.library import Data, Geometry, Kind, Source
from stress_recovery.recordings import Recording

PUBLIC = Path(os.environ.get("SVE_PUBLIC_DATA") or "/no/such/folder")
RHO, RADIUS, STEP, CENTER = 1000, 0.006, 0.001, np.array([0.0243, 0.0202])
TIMES, SPEED, PUSH, CIRCULATION = 0.01 * np.arange(3), 0.05, 0.4, 1e-3
BOX = (0.008, 0.042, 0.004, 0.036, 0, 0)
X, Y = np.meshgrid(STEP * np.arange(50), STEP * np.arange(41), indexing="ij")
# Added mass and the stream's pressure gradient; Kutta and Joukowski's lift.
FORCE = np.array([[2 * RHO * np.pi * RADIUS**2 * PUSH, -RHO * (SPEED + PUSH * t) * CIRCULATION,
                   0] for t in TIMES])


def cylinder(x=X, y=Y, shift=0):
    """Potential flow in a stream that speeds up."""
    z = np.array([x - CENTER[0] - shift * k + 1j * (y - CENTER[1]) for k in range(len(TIMES))])
    stream = (SPEED + PUSH * TIMES).reshape(-1, *[1] * x.ndim)
    w = stream * (1 - RADIUS**2 / z**2) + CIRCULATION / (2j * np.pi * z)
    return np.where((np.abs(z) > RADIUS)[..., None], np.stack([w.real, -w.imag], axis=-1), np.nan)


def error(got, wanted):
    return np.linalg.norm(got - wanted) / np.linalg.norm(wanted)


def codes(analysis):
    return {warning.code for warning in analysis.warnings}


class ControlVolume(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", FilterWarning)

    def test_force_and_moment_on_a_cylinder(self):
        analysis = Analysis(cylinder(), STEP, times=TIMES)
        for given in ({"Bounds": BOX}, {"Bounds": BOX, "ShellDepth": 0}, {}):
            table = analysis.control_volume_loads(**given)
            self.assertLess(error(table["Force"], FORCE), 0.02)
            self.assertLess(error(table["Moment"], np.cross([*CENTER, 0], FORCE)), 0.03)
            assert_allclose(table["Time"], TIMES)
            self.assertEqual(table["Gap"].max(), 0)
        self.assertEqual((table.units["Force"], table.units["Time"]), ("N/m", "s"))
        self.assertFalse(codes(analysis) & {"bridged gap", "moving body"})
        beside = analysis.control_volume_loads(Bounds=(0.035, 0.046, 0.01, 0.03, 0, 0))
        self.assertLess(np.abs(beside["Force"]).max(), 0.01 * FORCE.max())

    def test_a_mirrored_plane_of_x_and_z_in_millimetres(self):
        """The image's y runs down the world's z."""
        grid = Geometry(Kind.IMAGE, (*X.shape, 1), (0, 7, 0), (1, 1, 1), [[1, 0, 0], [0, 0, -1], [0, -1, 0]])
        turn = np.array([[1, 0, 0], [0, 0, -1]])
        frames = [Data(grid, ({"velocity": (100 * u @ turn)[:, :, None]}, {})) for u in cylinder()]
        analysis = Analysis(Recording(Source(3, frames.__getitem__, 1000 * TIMES)), LengthUnit="mm",
                            VelocityUnit="cm/s", TimeUnit="ms", PressureUnit="mmHg")
        table = analysis.control_volume_loads(Bounds=(8, 42, 0, 0, -36, -4), MomentCenter=(0, 7, 0))
        self.assertLess(error(table["Force"], FORCE[:, :2] @ turn), 0.02)
        self.assertLess(error(table["Moment"], np.cross(CENTER @ turn, FORCE[:, :2] @ turn)), 0.03)

    def test_buoyancy_and_viscous_torque_on_triangles(self):
        """A cylinder that spins in still fluid."""
        r, angle = np.meshgrid(RADIUS * np.geomspace(1, 5, 30), np.arange(96) * 2 * np.pi / 96, indexing="ij")
        z, index = (r * np.exp(1j * angle)).ravel(), np.arange(r.size).reshape(r.shape)
        a, b, c, d = index[:-1], index[1:], np.roll(index, -1, 1)[1:], np.roll(index, -1, 1)[:-1]
        cells = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
        spin, viscosity = 2, 0.5
        w = 1j * spin * RADIUS**2 / z.conj()
        analysis = Analysis(np.c_[w.real, w.imag], points=np.c_[z.real, z.imag], cells=cells,
                            Viscosity=viscosity,
                            Gravity=(0, -9.81, 0))
        table = analysis.control_volume_loads(Bounds=(-0.015, 0.02, -0.018, 0.018, 0, 0))
        self.assertLess(error(table["Force"], [0, RHO * 9.81 * np.pi * RADIUS**2, 0]), 0.005)
        assert_allclose(table["Moment"][0, 2], -4 * np.pi * viscosity * spin * RADIUS**2, rtol=0.02)

    def test_a_sphere_with_and_without_a_shadow(self):
        x = STEP * (np.moveaxis(np.indices((26, 24, 22)), 0, -1) - [12.4, 11.3, 10.6])
        r, radius, way = np.linalg.norm(x, axis=-1, keepdims=True), 0.004, np.array([2, 1, 2]) / 3
        shape = way + radius**3 / 2 * (way / r**3 - 3 * (x @ way)[..., None] * x / r**5)
        shadow = (np.linalg.norm(x[..., :2], axis=-1, keepdims=True) < radius) & (x[..., 2:] < 0)
        for hidden, bound in ((r < radius, 0.03), ((r < radius) | shadow, 0.06)):
            u = np.array([np.where(hidden, np.nan, (SPEED + PUSH * t) * shape) for t in TIMES[:2]])
            table = Analysis(u, STEP, times=TIMES[:2],
                             estimator="PressurePoissonEstimator").control_volume_loads()
            self.assertLess(error(table["Force"][0], 2 * np.pi * RHO * radius**3 * PUSH * way), bound)
            self.assertEqual(table.units["Moment"], "N m")

    def test_a_shadow_is_bridged(self):
        u = cylinder()
        u[:, (np.abs(X - CENTER[0]) < RADIUS) & (Y < CENTER[1])] = np.nan
        analysis = Analysis(u, STEP, times=TIMES)
        table = analysis.control_volume_loads(Bounds=BOX)
        self.assertLess(error(table["Force"], FORCE), 0.05)
        assert_allclose(table["Gap"], 12 / 132, atol=0.01)
        self.assertIn("bridged gap", codes(analysis))
        with self.assertWarnsRegex(FilterWarning, "ControlVolumeLoads"):
            analysis.loads()

    def test_lost_vectors_do_no_harm(self):
        u = cylinder()
        u[:, 8, 15:17] = u[:, 36, 30] = np.nan
        analysis = Analysis(u, STEP, times=TIMES)
        self.assertLess(error(analysis.control_volume_loads(Bounds=BOX)["Force"], FORCE), 0.02)
        self.assertNotIn("bridged gap", codes(analysis))

    def test_the_band_is_the_scatter_over_repeated_recordings(self):
        def loads(seed, **noise):
            u = cylinder() + np.random.default_rng(seed).normal(0, 0.001, (3, *X.shape, 2))
            return Analysis(u, STEP, times=TIMES, **noise).control_volume_loads(Bounds=BOX)

        repeats = [loads(seed) for seed in range(30)]
        self.assertNotIn("ForceUncertainty", repeats[0])
        for noise, times in (({"EstimateNoise": True}, 1), ({"NoiseLevel": 0.002, "Seed": 5}, 2)):
            band = loads(0, NoiseSamples=32, **noise)
            for name in ("Force", "Moment"):
                scatter = np.linalg.norm(np.std([table[name] for table in repeats], axis=0))
                assert_allclose(np.linalg.norm(band[name + "Uncertainty"]), times * scatter, rtol=0.25)

    def test_a_body_that_moves_is_named(self):
        analysis = Analysis(cylinder(shift=0.002), STEP, times=TIMES)
        analysis.control_volume_loads(Bounds=BOX)
        self.assertIn("moving body", codes(analysis))

    def test_bad_boxes(self):
        analysis = Analysis(cylinder()[0], STEP)
        for bounds, cause in (((8, 42, 4, 36), "misses the fluid"), ((0.023, 0.026, 0.019, 0.021), "misses"),
                              ((0.008, 0.06, 0.004, 0.036), "leaves the data"),
                              ((0.04, 0.01, 0, 1), "no width"),
                              ((0.008, 0.027, 0.004, 0.036), "cuts a body")):
            with self.subTest(cause), self.assertRaisesRegex(FilterError, cause):
                analysis.control_volume_loads(Bounds=(*bounds, 0, 0))

    @unittest.skipUnless((PUBLIC / "dfg_steady").is_dir(), "needs SVE_PUBLIC_DATA")
    def test_the_published_drag_and_lift(self):
        analysis = Analysis(read(PUBLIC / "dfg_steady/dfg_steady.vtu"), Velocity="velocity", Density=1)
        force = analysis.control_volume_loads(Bounds=(0.1, 0.35, 0.08, 0.32, 0, 0))["Force"][0]
        assert_allclose(force / 0.002, [5.579535, 0.01061895, 0], atol=0.004)


if __name__ == "__main__":
    skipping.main()

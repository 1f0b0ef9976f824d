"""Fewer, smaller and cheaper results have the values of the full ones."""
import unittest
import warnings

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from running import InFolder, column, write_frames

from stress_recovery import Analysis, FilterError, FilterWarning, estimate, read
from stress_recovery.library import CELLS, POINTS, Data, Geometry, Kind, Series, Settings, Source

STEP, RADIUS, SPEED, VISCOSITY, P = 1e-3, 3.2e-3, 0.01, 1e-3, "RecoveredPressure"
TIMES = 0.1 * np.arange(4)
GRADIENT = 4 * VISCOSITY * SPEED / RADIUS**2
X, Y, Z = STEP * np.indices((12, 18, 16))
PROFILE = 1 - ((Y - 10.5 * STEP)**2 + (Z - 6.5 * STEP)**2) / RADIUS**2
MASK = PROFILE > 0
FLOW = np.stack([SPEED * PROFILE * MASK, 0 * X, 0 * X], -1)
PULSE = np.stack([FLOW * (1 + 0.01 * np.sin(3 * t)) for t in TIMES])
TILT = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])


def frame(velocity, axes=np.eye(3)):
    return Data(Geometry(Kind.IMAGE, MASK.shape, (1, 2, 3), [STEP] * 3, axes),
                ({"Velocity": velocity @ axes, "mask": MASK}, {}))


def setUpModule():
    unittest.enterModuleContext(warnings.catch_warnings())
    warnings.simplefilter("ignore", FilterWarning)


class InPython(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.full = dict(cls.estimate())

    @staticmethod
    def estimate(**properties):
        return estimate(PULSE, STEP, times=TIMES, **{"Mask": MASK} | properties)

    def test_each_result_alone(self):
        for name, whole in self.full.items():
            found = self.estimate(Results=[name])
            self.assertEqual(list(found), [name])
            assert_allclose(found[name], whole, atol=1e-9 * np.nanmax(abs(whole)))

    def test_single_precision_is_the_rounded_result(self):
        for name, values in self.estimate(ResultPrecision="Float32").items():
            assert_array_equal(values, np.float32(self.full[name]), strict=True)

    def test_the_fluid_alone(self):
        found = self.estimate(ResultsOn="Fluid")
        self.assertEqual(found[P].shape, (len(TIMES), MASK.sum()))
        for name, values in found.items():
            assert_array_equal(values, self.full[name][(slice(None), *found.indices)])

    def test_the_fluid_alone_follows_a_moving_mask(self):
        masks = np.stack([MASK & (X >= k % 2 * STEP) for k in range(len(TIMES))])
        whole, found = (self.estimate(Mask=masks, Results=P, ResultsOn=on) for on in ("Input", "Fluid"))
        for k, mask in enumerate(masks):
            self.assertEqual(len(found[P][k]), mask.sum())
            assert_array_equal(found[P][k], whole[P][k][found.indices[k]])

    def test_wrong_names(self):
        with self.assertRaisesRegex(ValueError, "Results cannot be 'Pressure'.*RecoveredPressure"):
            self.estimate(Results=[P, "Pressure"])
        with self.assertRaisesRegex(ValueError, "Results cannot be 'RecoveredStress'"):
            self.estimate(Results=["RecoveredStress"], estimator="PressurePoissonEstimator")
        with self.assertRaisesRegex(ValueError, "a list of names"):
            self.estimate(Results=[1])
        with self.assertRaisesRegex(FilterError, "PressureUncertainty, which needs EstimateNoise"):
            self.estimate(Results=["PressureUncertainty"])

    def test_what_derives_needs_no_entry(self):
        analysis = Analysis(FLOW, STEP, Mask=MASK, Results=["Divergence"], ResultsOn="Fluid",
                            ResultPrecision="Float32")
        assert_allclose(analysis.drops()["PressureDrop"], GRADIENT * 12 * STEP, rtol=0.05)
        whole = Analysis(FLOW, STEP, Mask=MASK)
        assert_allclose(analysis.loads()["Force"], whole.loads()["Force"], atol=1e-15)


class InTheLibrary(unittest.TestCase):
    @staticmethod
    def output(data, **settings):
        chosen = Settings("StressVelocityEstimator", Mask="mask", **settings)
        return Series(Source(1, lambda _: data), chosen).output()

    def test_the_cells_of_a_tilted_image(self):
        given = frame(FLOW, TILT)
        alone = self.output(given, ResultsOn="Fluid").read(0)
        points, arrays = alone.geometry.points, alone.arrays[POINTS]
        where = np.unravel_index(arrays["InputIndex"], MASK.shape, "F")
        assert_allclose(points, given.geometry.positions()[where])
        assert_array_equal(arrays["Velocity"], given.arrays[POINTS]["Velocity"][where])
        assert_allclose(np.polyfit(points @ TILT[0], arrays[P], 1)[0], -GRADIENT, rtol=0.05)
        corners = alone.geometry.cell_points.reshape(-1, 8)
        hexahedron = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
        assert_allclose((points[corners] - points[corners[:, :1]]) @ TILT.T / STEP - hexahedron, 0, atol=1e-9)
        assert_allclose(alone.arrays[CELLS][P], arrays[P][corners].mean(axis=1), atol=1e-12)

    def test_a_long_series_is_kept_once_it_is_gone_through_again(self):
        data = Data(Geometry(Kind.IMAGE, (4, 4, 1)), ({"Velocity": np.ones((4, 4, 1, 2))}, {}))
        for count, solves in ((20, [20, 20, 20]), (300, [300, 600, 600])):
            series = Series(Source(count, lambda _: data), Settings("PressurePoissonEstimator"))
            for expected in solves:
                for k in range(count):
                    series.result(k, P, POINTS)
                self.assertAlmostEqual(series.solves, expected, delta=8 * (count > 20))  # A block stays.

    def test_a_tool_downstream_says_what_to_change(self):
        with self.assertRaisesRegex(FilterError, "'RecoveredStress'.*Add it to the estimator's Results"):
            Series(self.output(frame(FLOW), Results=P), Settings("SurfaceLoads")).loads()
        with self.assertRaisesRegex(FilterError, "ResultsOn to 'Input'"):
            Series(self.output(frame(FLOW), ResultsOn="Fluid"), Settings("PressureDrop")).drops()


class AmongMuchSolid(unittest.TestCase):
    """A grid that is mostly solid takes other ways through the library than one that is mostly fluid."""

    def compare(self, velocity, mask, **properties):
        """`velocity` and `mask` by frame, in a box that is mostly fluid; `mask` may be None."""
        self.assertGreater(np.mean(np.isfinite(velocity) if mask is None else mask), 0.5)
        rims = [(0, 0), *[(0, 14 * (n > 1)) for n in velocity.shape[1:-1]]]
        box = (slice(None), *map(slice, velocity.shape[1:-1]))
        times = TIMES[1] * np.arange(len(velocity))
        tight = estimate(velocity, STEP, times=times, Mask=mask, **properties)
        wide = estimate(np.pad(velocity, [*rims, (0, 0)], constant_values=np.nan), STEP, times=times,
                        Mask=None if mask is None else np.pad(mask, rims), **properties)
        for name, values in tight.items():
            assert_allclose(wide[name][box], values, atol=1e-7 * np.nanmax(abs(values)), err_msg=name)
            self.assertEqual(np.isfinite(wide[name]).sum(), np.isfinite(values).sum())
        self.assertEqual(*([(each.code, each.frames) for each in found.warnings] for found in (tight, wide)))
        for name in ("CheckDivergence", "CheckNoise"):
            assert_allclose(wide.notes[name], tight.notes[name], atol=1e-12)
        return {each.code for each in wide.warnings}

    def setUp(self):
        box = (slice(None), slice(7, 15), slice(3, 11))
        self.mask = np.stack([MASK[box]] * 12)
        self.mask[:, :, 1:-1, 1:-1] = True
        noise = 2e-4 * np.random.default_rng(1).standard_normal((*self.mask.shape, 3))
        self.velocity = FLOW[box] * (1 + 0.1 * np.sin(np.arange(12) / 2)).reshape(-1, 1, 1, 1, 1) + noise

    def test_a_mask_that_moves_and_vectors_that_fail(self):
        self.mask[5:, 0] = False
        self.velocity[2, 5, 4, 4] = np.nan
        self.compare(100 * self.velocity, self.mask, VelocityUnit="cm/s", CacheSize=0)

    def test_no_mask_but_missing_vectors(self):
        self.compare(np.where(self.mask[..., None], self.velocity, np.nan)[:3], None, NoiseLevel=1e-4,
                     NoiseSamples=4)

    def test_a_stereo_plane(self):
        self.compare(self.velocity[:, :, :, 3] + [0, 0, 1e-3], self.mask[:, :, :, 3])

    def test_still_voxels(self):
        self.velocity[:, :6] = 0
        self.assertTrue({"still voxels", "dropouts"} & self.compare(self.velocity[:1], self.mask[:1]))

    def test_the_velocity_outside_still_judges_the_mask(self):
        x, y, z = np.indices((16, 40, 40))
        profile = 1 - ((y - 12.3)**2 + (z - 25.6)**2) / 6.5**2
        velocity = np.stack([SPEED * np.maximum(profile, 0), 0 * x, 0 * x], -1)
        for level, verdict in ((0, set()), (0.35, {"misplaced mask"})):
            found = estimate(velocity, STEP, Mask=profile > level, Results=P)
            self.assertEqual({each.code for each in found.warnings} & {"misplaced mask"}, verdict)


class InTheCommand(InFolder):
    def test_smaller_files_and_the_same_drops(self):
        write_frames("in.pvd", [frame(each) for each in PULSE])
        common = ("in.pvd", "--mask", "mask", "--report", "--no-pictures", "--no-baselines")
        self.succeeds(*common, "-o", "all")
        self.succeeds(*common, "-o", "few", "--results", P, "--result-precision", "Float32",
                      "--results-on", "Fluid")
        drops = (column(f"{name}/result_drops.csv", "PressureDrop") for name in ("few", "all"))
        assert_allclose(*drops, rtol=1e-9)
        few, whole = (read(f"{name}/result.pvd").source.read(2).arrays[POINTS] for name in ("few", "all"))
        self.assertEqual(set(few), {"Velocity", "mask", "InputIndex", P})
        assert_allclose(few[P], whole[P].ravel("F")[few["InputIndex"]], atol=1e-8)
        self.assertEqual(few[P].dtype, np.float32)
        self.refuses("Results cannot be 'p'", *common, "-o", "bad", "--results", "p")


if __name__ == "__main__":
    unittest.main()

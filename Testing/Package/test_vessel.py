"""The centre line and the sections, on tubes whose axis, flow and pressure are known."""
import csv
import functools
import itertools
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
import vessels
from numpy.testing import assert_allclose, assert_array_equal, assert_array_less
from vessels import DENSITY, VISCOSITY, Image, Pipe

from stress_recovery import Analysis, FilterError, FilterWarning
from stress_recovery.library import Data, Series, Settings, Source, write_data

MMHG = 133.322387415
ENDS = {"in": (-12, 1, -2), "out": (12, 0, 3)}
LIMBS = {"trunk": (-15, 0, 0), "wide": (20, 10, 2), "narrow": (21, -18, -3)}
pipe, fork = functools.cache(vessels.pipe), functools.cache(lambda *flows: vessels.fork(flows, spacing=1.4))


def codes(analysis):
    return {warning.code for warning in analysis.warnings}


def columns(table, *names):
    return np.stack([table[name] for name in names], axis=-1)


def standalone(image, frames, times=None, notes={}, **properties):
    """The tool on its own, with no estimator. Each frame is a dictionary of arrays."""
    source = Source(len(frames), lambda k: Data(image.geometry, (frames[k], {}), notes), times)
    return Series(source, Settings("VesselSections", Mask="mask", LengthUnit="mm", **properties))


class Case(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", FilterWarning)


class Lines(Case):
    def test_an_oblique_pipe_on_uneven_voxels_in_both_directions(self):
        image = pipe(spacing=(1.2, 1.2, 1.8))
        for sign in (1, -1):
            line = image.analysis(frames=[sign * image.velocity]).center_line()
            x = sign * line["points"][:, 0]
            assert_array_less(image.off_axis(line["points"]), 0.25)
            assert_allclose(line["Radius"], 5, rtol=0.03)
            assert_allclose(line["Distance"], x - x[0], atol=0.02)
            assert_array_less(np.cos(np.radians(4)), sign * line["Tangent"][:, 0])
            assert_array_equal(line["cells"], np.arange(len(x) - 1)[:, None] + (0, 1))
            self.assertGreater(x[-1] - x[0], 40)

    def test_a_bend_is_not_cut_short(self):
        image = vessels.arch(spacing=1.5)
        line = image.analysis().center_line()
        x, y, _ = line["points"].T
        angle = np.unwrap(np.arctan2(y, x))
        assert_array_less(image.off_axis(line["points"]), 0.4)
        assert_allclose(line["Distance"], 18 * (angle - angle[0]), atol=0.2)
        self.assertGreater(angle[-1] - angle[0], np.pi)

    def test_a_vessel_that_leaves_at_a_flat_angle_keeps_only_whole_sections(self):
        c, s = np.cos(0.3), np.sin(0.3)
        image = Image([Pipe((-199, 0, 0), (199, 0, 0), 5, 10)], (-60, -12, -7), (60, 12, 7), 1.5,
                      np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]]))
        assert_allclose(image.analysis().sections(Sectors=0).profile["Flow [mL/s]"], 10, rtol=0.05)
        for seed in range(3):
            assert_array_equal(image.analysis(image.ragged(seed)).center_line()["Branch"], 1)

    def test_a_fork_has_three_branches_however_ragged(self):
        image = fork(10, 7, 3)
        for mask in (None, *map(image.ragged, range(3))):
            line = image.analysis(mask).center_line()
            self.assertEqual(line["Branch"].max(), 3)
            first, *others = (np.flatnonzero(line["Branch"] == k) for k in (1, 2, 3))
            for branch, radius in zip(others, (4.2, 3)):
                assert_allclose(line["points"][branch[0]], line["points"][first[-1]], atol=1e-9)
                assert_allclose(line["Distance"][branch[0]], line["Distance"][first[-1]])
                assert_allclose(np.median(line["Radius"][branch]), radius, rtol=0.05)
            assert_array_equal(line["MainPath"], line["Branch"] < 3)

    def test_a_long_thread_is_a_branch_and_a_short_one_is_not(self):
        image = Image([Pipe((-99, 0, 0), (99, 0, 0), 5, 10)], (-20, -7, -7), (20, 25, 7), 1.5)
        x, y, z = np.moveaxis(image.x, -1, 0)
        for tip, count in ((10, 1), (24, 3)):
            thread = (abs(x) < 1.5) & (abs(z) < 1.5) & (y > 0) & (y < tip)
            line = image.analysis(thread | (image.fraction > 0.5)).center_line()
            self.assertEqual(line["Branch"].max(), count)

    def test_what_is_no_vessel(self):
        image = pipe(spacing=2)
        thread = np.zeros(image.fraction.shape)
        thread[:, 3, 3:5] = thread[3, 4, 3] = 1
        with self.assertRaisesRegex(FilterError, "no centre line"):
            image.analysis(thread).center_line()
        swinging = image.analysis(frames=[image.velocity, -image.velocity])
        box = Analysis(np.ones((24, 6, 6, 3)), 1)
        for analysis, code in ((swinging, "no net flow"), (box, "no vessel mask")):
            analysis.center_line()
            self.assertIn(code, codes(analysis))


class Sections(Case):
    def test_poiseuille_flow(self):
        image, peak = pipe(), 2 * 10 / (25 * np.pi)
        analysis = image.analysis(PressureUnit="mmHg")
        curves, summary, planes, profile = analysis.sections(ENDS)
        slope, shear = 4 * VISCOSITY * peak / 0.005**2, 2 * VISCOSITY * peak / 0.005
        assert_allclose(columns(summary, "X [mm]", "Y [mm]", "Z [mm]"), [[-12, 0, 0], [12, 0, 0]], atol=0.06)
        assert_allclose(summary["Area [mm^2]"], 25 * np.pi, rtol=0.01)
        assert_allclose(summary["Mean flow [mL/s]"], 10, rtol=0.003)
        assert_allclose(summary["Peak speed [m/s]"], peak, rtol=0.03)
        assert_allclose(summary["Peak Bernoulli drop [mmHg]"], 4 * summary["Peak speed [m/s]"]**2)
        assert_allclose(columns(curves, *(f"in wall shear {k} [Pa]" for k in range(1, 9))), shear, rtol=0.05)
        assert_allclose(curves["out drop [mmHg]"] * MMHG, slope * 0.024, rtol=0.1)
        fit = np.polyfit(profile["Distance [mm]"][0], profile["Pressure [mmHg]"][0], 1)
        assert_allclose(-1e3 * MMHG * fit[0], slope, rtol=0.1)
        length = image.fraction.sum() / (25 * np.pi) * 1e-3
        assert_allclose(curves["Kinetic energy [mJ]"], 1e3 * DENSITY / 6 * peak**2 * 25e-6 * np.pi * length,
                        rtol=0.03)
        assert_allclose(curves["Viscous loss [mW]"], 1e3 * slope * length * 1e-5, rtol=0.15)
        assert_allclose(planes["points"][planes["cells"][planes["Section"] == 2], 0], 12, atol=0.1)
        self.assertTrue(np.isnan(summary["Net volume [mL]"]).all())
        self.assertEqual(codes(analysis), set())

    def test_womersley_flow_on_a_steady_one(self):
        swing, steady = pipe(spacing=1.5, profile=vessels.womersley(5)), pipe(spacing=1.5)
        rate, phases = 5**2 * VISCOSITY / DENSITY / 0.005**2, 2 * np.pi * np.arange(24) / 24
        frames = [0.4 * steady.velocity + (swing.velocity * np.exp(1j * phase)).real for phase in phases]
        analysis = steady.analysis(frames=frames, times=1e3 * phases / rate, TimeUnit="ms", Periodic=True)
        curves, summary, *_ = analysis.sections(ENDS, Sectors=0)
        assert_allclose(curves["Time [s]"], phases / rate)
        assert_allclose(curves["in flow [mL/s]"], 4 + 10 * np.cos(phases), atol=0.1)
        net, backward = 4 * 2 * np.pi / rate, 2 * (np.sqrt(100 - 16) - 4 * np.arccos(0.4)) / rate
        assert_allclose(summary["Net volume [mL]"], net, rtol=0.005)
        assert_allclose(summary["Backward volume [mL]"], backward, rtol=0.02)
        assert_allclose(summary["Regurgitant fraction"], backward / (net + backward), rtol=0.02)
        mean_speed = 10 / (25 * np.pi)
        slope = (vessels.womersley_slope(5) * DENSITY * rate * mean_speed * np.exp(1j * phases)).real
        drop = 0.024 * (slope + 0.4 * 8 * VISCOSITY * mean_speed / 0.005**2)
        assert_allclose(curves["out drop [Pa]"], drop, atol=0.06 * drop.max())

    def test_the_partial_voxels_of_the_wall_count(self):
        """In plug flow, those under the threshold carry a tenth."""
        image = pipe(3.0, spacing=1.3, profile=np.ones_like)
        means = {"u": image.velocity, "mask": image.fraction}
        of_fluid = means | {"u": image.velocity / np.maximum(image.fraction, 1e-9)[..., None]}
        for series in (standalone(image, [means], Sectors=0),
                       standalone(image, [of_fluid], notes={"SVE_WholeVoxelMeans": [0]}, Sectors=0)):
            summary = series.vessel_sections()["summary"].arrays[0]
            assert_allclose(summary["Mean flow [mL/s]"], 10, rtol=0.02)
            self.assertNotIn("Mean pressure [Pa]", summary)

    def test_a_section_cuts_only_its_own_limb_of_a_bend(self):
        analysis = vessels.arch(spacing=1.5).analysis()
        summary = analysis.sections({"up": (18, 1, 0), "down": (-18, 1, 0)}).summary
        assert_allclose(summary["Mean flow [mL/s]"], 10, rtol=0.01)
        assert_allclose(summary["Area [mm^2]"], 25 * np.pi, rtol=0.03)
        assert_allclose(summary["Normal Y"], [1, -1], atol=0.01)

    def test_a_fork_and_a_confluence(self):
        for sign in (1, -1):
            image = fork(10, 7, 3)
            analysis = image.analysis(frames=[sign * image.velocity])
            _, summary, _, profile = analysis.sections(LIMBS, Sectors=0)
            assert_allclose(summary["Mean flow [mL/s]"], [10, 7, 3], rtol=0.01)
            assert_array_less(0, sign * summary["Normal X"])
            for branch, flow in zip(summary["Branch"], (10, 7, 3)):  # Right up to the branching, or NaN.
                flows = profile["Flow [mL/s]"][profile["Branch"] == branch]
                assert_allclose(flows[np.isfinite(flows)], flow, rtol=0.15)  # The tubes overlap there.
            assert_array_less(summary["Flow imbalance"], 0.01)
            self.assertNotIn("vessel balance", codes(analysis))

    def test_lost_flow_is_told(self):
        image = pipe(spacing=1.5)
        leaking = image.analysis(frames=[image.velocity * np.where(image.x[..., :1] > 0, 0.7, 1)])
        for analysis, words in ((fork(10, 4, 3).analysis(), "branching after branch 1"), (leaking, "along")):
            assert_allclose(analysis.sections(Sectors=0).summary["Flow imbalance"], 0.3, atol=0.02)
            self.assertIn(words, *(str(each) for each in analysis.warnings if each.code == "vessel balance"))

    def test_averaging_along_the_vessel_lowers_the_noise_and_error_bars_tell_it(self):
        image, noise = pipe(spacing=2), 0.02
        frames = image.velocity + np.random.default_rng(0).normal(0, noise, (40, *image.velocity.shape))
        analysis = image.analysis(frames=frames, TimeScheme="Steady", NoiseLevel=noise, NoiseSamples=8,
                                  Denoise="Off")
        alone, curves = (analysis.sections(ENDS, Sectors=0, FlowAveraging=k).curves for k in (0, 2))
        self.assertLess(curves["in flow [mL/s]"].std(), 0.6 * alone["in flow [mL/s]"].std())
        assert_allclose(curves["out drop uncertainty [Pa]"].mean(), curves["out drop [Pa]"].std(), rtol=0.3)

    def test_sectors_go_round_the_flow_from_the_y_axis(self):
        """u = (1 - r^2) (1 + z / 2) has the wall shear 2 (1 + z / 2), in units of the radius."""
        image = pipe()
        frame = {"u": image.velocity * (1 + image.x[..., 2:] / 10), "mask": image.fraction}
        series = standalone(image, [frame], Sections="a=0,0,0", Viscosity=1)
        curves = series.vessel_sections()["curves"].arrays[0]
        shear = columns(curves, *(f"a wall shear {k} [Pa]" for k in range(1, 9)))[0]
        mean = 4 * 10 / (25 * np.pi) / 0.005
        assert_allclose(shear / mean, 1 + np.sin(np.arange(8) * np.pi / 4) / 2, atol=0.1)

    def test_even_spacing(self):
        summary = pipe(spacing=2).analysis().sections(SectionSpacing=8, Sectors=0).summary
        assert_allclose(np.diff(summary["X [mm]"]), 8, rtol=0.01)
        self.assertEqual(list(summary["Section"][:2]), ["B1_1", "B1_2"])

    def test_a_mask_that_changes(self):
        images = [pipe(radius, spacing=1.5) for radius in (4.0, 5.0)]
        frames = [{"u": each.velocity, "mask": each.fraction, "p": each.x[..., 0]} for each in images]
        series = standalone(images[0], frames, Sections="a=-9,0,0;b=4.3,0,0", Pressure="p", Sectors=0)
        curves = series.vessel_sections()["curves"].arrays[0]
        assert_allclose(curves["a flow [mL/s]"], 10, rtol=0.01)
        assert_allclose(curves["b drop [Pa]"], -13.3, rtol=0.005)

    def test_a_vessel_that_moves_away_is_told(self):
        images = [Image([Pipe((-99, y, 0), (99, y, 0), 4, 10)], (-15, -6, -6), (15, 12, 6), 1.5)
                  for y in (0, 6)]
        frames = [{"u": each.velocity, "mask": each.fraction} for each in images]
        with self.assertWarnsRegex(FilterWarning, "moves away from the section 'a'"):
            standalone(images[0], frames, Sections="a=0,0,0", Sectors=0).vessel_sections()

    def test_two_vessels_have_no_common_pressure(self):
        tubes = [Pipe((-99, 6, 0), (99, 6, 0), 5, 10), Pipe((99, -5, 0), (-99, -5, 0), 4, 6)]
        analysis = Image(tubes, (-15, -12, -7), (15, 13, 7), 1.2).analysis()
        curves, summary, *_ = analysis.sections({"artery": (0, 6, 0), "vein": (0, -5, 0)}, Sectors=0)
        assert_allclose(summary["Mean flow [mL/s]"], [10, 6], rtol=0.01)
        self.assertTrue(np.isnan(curves["vein drop [Pa]"]).all())
        self.assertIn("disconnected section", codes(analysis))


class OtherData(Case):
    def test_a_channel_in_2d(self):
        y = (np.arange(12) + 0.5) / 6 - 1
        u = np.zeros((48, 12, 2))
        u[..., 0] = -0.03 * (1 - y**2)
        curves, summary, planes, _ = Analysis(u, 1e-3).sections({"a": (0.04, 0.004), "b": (0.01, 0.007)})
        assert_allclose(summary["Diameter [mm]"], 12)
        assert_allclose(summary["Mean flow [mL/s/m]"], 1e6 * 0.02 * 0.012, rtol=0.005)
        assert_allclose(curves["b drop [Pa]"], 0.03 * 2 * 0.001 * 0.03 / 0.006**2, rtol=0.001)
        assert_allclose(columns(curves, "a wall shear 1 [Pa]", "a wall shear 2 [Pa]"), 0.01, rtol=0.02)
        self.assertEqual(planes["cells"].shape, (24, 2))

    def test_a_pipe_of_tetrahedra(self):
        index = np.arange(17 * 9 * 9).reshape(17, 9, 9)
        x, a, b = np.indices(index.shape).reshape(3, -1) / [[16], [4], [4]] - [[0.5], [1], [1]]
        y, z = a * np.sqrt(1 - b**2 / 2), b * np.sqrt(1 - a**2 / 2)
        cells = np.concatenate([index[:-1, :-1, :-1].reshape(-1, 1) + np.cumsum((0, *order))
                                for order in itertools.permutations((81, 9, 1))])
        points = np.c_[40 * x, 5 * y, 5 * z] @ vessels.OBLIQUE
        analysis = Analysis(np.outer(0.1 + 0.05 * y, vessels.OBLIQUE[0]), points=points, cells=cells,
                            LengthUnit="mm")
        line, summary = analysis.center_line(), analysis.sections(Sectors=0).summary
        assert_array_equal(line["Branch"], 1)
        assert_allclose(line["points"] @ vessels.OBLIQUE[1:].T, 0, atol=0.05)
        assert_allclose(summary["Area [mm^2]"], 25 * np.pi, rtol=0.01)
        assert_allclose(summary["Mean flow [mL/s]"], 0.1 * summary["Area [mm^2]"], rtol=0.001)


class Names(Case):
    def test_points_that_miss(self):
        for point, code in (((-15, 11, 0), "far section"), ((3.5, -2, 0), "section at branching")):
            analysis = fork(10, 7, 3).analysis()
            analysis.sections({"mine": point}, Sectors=0)
            self.assertIn("'mine'", *(str(each) for each in analysis.warnings if each.code == code))
        with self.assertRaisesRegex(FilterError, "'lost' lies 30 mm from the centre line"):
            analysis.sections({"lost": (-15, 30, 0)})

    def test_faulty_lists(self):
        analysis = pipe(spacing=2).analysis()
        for text in ("a", "=0,0,0", "a=0,0", "a=0,0,0,0", "a=0,nan,0", "a=1e999,0,0", "a=0,0,0 b=1,0,0x",
                     "a" * 200 + "=0,0,0"):
            with self.subTest(text), self.assertRaisesRegex(FilterError, "NAME=X,Y,Z"):
                analysis.sections(Sections=text)
        with self.assertRaisesRegex(FilterError, "Two sections are called 'a'"):
            analysis.sections(Sections="a=0,0,0; a = 1 0 0")
        with self.assertRaisesRegex(FilterError, "more than 1000"):
            analysis.sections(SectionSpacing=1e-300)
        with self.assertRaisesRegex(ValueError, "semicolon"):
            analysis.sections({"a;b": (0, 0, 0)})

    def test_names_stay_text_in_csv(self):
        image = pipe(spacing=2)
        series = standalone(image, [{"u": image.velocity, "mask": image.fraction}], Sectors=0,
                            Sections='aorta, "höhe" 1=-5,0,0; =1+1=5,0,0;')
        with tempfile.TemporaryDirectory() as folder:
            write_data(Path(folder, "summary.csv"), series.vessel_sections()["summary"])
            rows = list(csv.DictReader(Path(folder, "summary.csv").read_text("utf-8").splitlines()))
        self.assertEqual([row["Section"] for row in rows], ['aorta, "höhe" 1', "'=1+1"])
        assert_allclose([float(row["X [mm]"]) for row in rows], [-5, 5], atol=0.1)


if __name__ == "__main__":
    unittest.main()

"""Flows that an estimator's assumptions do not fit get a warning that names the cause. Good ones get none."""
import dataclasses
import itertools
import json
import re
import unittest
from pathlib import Path

import numpy as np
import stress_recovery as sr
from recordings import (BLOOD, RADIUS, TILTED, Recording, airfoil, catalogue, duct, plane, pulse, spinning,
                        wedge)
from stress_recovery.library import POINTS, Data, Geometry, Kind, Settings, open_files, prepare_velocity

ROOT = Path(__file__).parents[2]
REPORTS = ROOT / "Testing" / "Reports" / "data"


def numbers(pattern, text):
    return np.array(re.search(pattern, text)[1].split(","), float)


class Flows(unittest.TestCase):
    def test_each_gets_its_warning_and_no_other(self):
        for name, (code, make) in catalogue().items():
            with self.subTest(name):
                self.assertEqual(set(make().warnings()) - {"one cell thick"}, {code} - {None})

    def test_files_and_their_twins_without_the_fault(self):
        cases = json.loads((REPORTS / "cases.json").read_text())
        for name, array, code, words in (("half_plane", (0, "velocity"), "axisymmetric", "Set Symmetry to"),
                                         ("wedge", (1, "U"), "flattened wedge", "5 degrees, so it is solved"),
                                         ("stereo_plane", (0, "velocity"), "through plane", "out-of-plane"),
                                         ("sparse_frames", (0, "velocity"), "sparse frames", "far apart")):
            def warnings(folder, array):
                source = open_files([folder / cases[name]["files"][0]])
                frames = [source.read(k) for k in range(source.n_frames)]
                return Recording(frames, cases[name].get("fluid", {}), source.times, array).warnings()

            with self.subTest(name):
                self.assertIn(words, warnings(REPORTS, array)[code])
                self.assertEqual(warnings(REPORTS / "clean", (POINTS, "velocity")), {})

    def test_a_missing_opening_names_every_frame_that_lacks_it(self):
        """The slower of two channels is gone from three frames, which share their mask."""
        velocity, mask = np.zeros((6, 24, 18, 2)), np.ones((6, 24, 18))
        profile = 0.01 * (1 - np.linspace(-1, 1, 8)**2)
        velocity[..., 0] = np.r_[profile, 0, 0, profile / 2]
        mask[:, :, 8:10] = mask[3:, :, 10:] = 0
        analysis = sr.Analysis(velocity, 0.001, times=np.arange(6) / 10, Mask=mask)
        with self.assertWarns(sr.FilterWarning):
            analysis.drops()
        self.assertEqual([each.frames for each in analysis.warnings if each.code == "missing opening"],
                         [[3, 4, 5]])

    def test_the_manual_lists_every_code(self):
        call = re.compile(r'(?:sve_warn\w*\([^,"]+,|sve_doubt\([^,"]+,|\bdoubt\()\s*"([a-z ]+)"')
        codes = {code for folder in ("Solver", "Readers", "Python") for path in (ROOT / folder).rglob("*")
                 if path.suffix in (".c", ".py") for code in call.findall(path.read_text())}
        self.assertIn("sparse frames", codes)
        page = (ROOT / "docs" / "data-checks.md").read_text()
        self.assertEqual({code for code in codes if f"`{code}`" not in page}, set())

    def test_the_axis_is_named(self):
        def jet(x, y, t):
            return -100 * x, 50 * (y - 0.002)

        for flow, offset, decided in ((duct, 0, False), (jet, 0.002, True)):
            text = plane(flow, axes=TILTED, mesh=True).warnings()["axisymmetric"]
            self.assertEqual("cannot decide" not in text, decided)
            # The text rounds to a hundredth of the direction, and to 0.1 mm.
            np.testing.assert_allclose(numbers(r"along \((.*?)\)", text), TILTED[0], atol=0.005)
            point = numbers(r"through \((.*?)\)", text)
            np.testing.assert_allclose(TILTED[1:] @ point, [offset, 0], atol=1e-4)

    def test_the_wedge_has_its_angle(self):
        self.assertIn("wedge of 12 degrees", wedge(12, 2).warnings()["wedge"])

    def test_the_estimate_of_the_truncation_error(self):
        """For a sine of unit rate the two terms have the amplitudes below, and the steps sinc(step / 2)."""
        step = 2 * np.pi / 10
        terms = np.array([np.sin(step) * (1 - np.cos(step)) / 3, np.sin(step / 2) ** 4]) / step
        series = pulse(10).series()
        for frame in range(2, 7):
            phases = 1 + step * (frame + np.arange(-2, 3))
            error = np.hypot(terms[0] * np.cos(phases[2]), terms[1] * np.sin(phases[2]))
            expected = error / np.sqrt(np.mean((np.diff(np.sin(phases)) / step) ** 2))
            self.assertAlmostEqual(series.notes(frame)["CheckTimeError"][0] / expected, 1, delta=0.002)

    def test_the_estimate_of_the_neglected_term(self):
        """In a rigid rotation about a slanting axis, w du/dz = w spin x e_z is known."""
        recording = plane(spinning((15, 0, 50)), (21, 21), low=(-RADIUS, -RADIUS))
        u = recording.values().reshape(-1, 3)
        exact = 15 * np.linalg.norm(u[:, 2]) / (50 * np.linalg.norm(u[:, :2]))
        self.assertLess(abs(np.log2(recording.series().notes(0)["CheckThroughPlane"][0] / exact)), 1)


def eddies(counts, axes):
    """Solenoidal, and with no symmetry that an exchange of components could use."""
    a, b, c = np.indices(counts) * np.reshape([0.3, 0.45, 0.2], (3, 1, 1, 1)) + 0.3
    deep = counts[2] > 1
    local = np.stack([np.sin(a) * (0.45 * np.cos(b) + 0.2 * np.sin(c) * deep), -0.3 * np.cos(a) * np.sin(b),
                      0.3 * np.cos(a) * np.cos(c) * deep], axis=-1)
    geometry = Geometry(Kind.IMAGE, counts, spacing=[1e-3] * 3, axes=axes)
    return Recording([Data(geometry, ({"Velocity": local @ axes}, {}))], BLOOD)


class Cures(unittest.TestCase):
    def cured(self, recording):
        """By Prepare Velocity, set as the warning words it."""
        text = recording.warnings()["divergence"]
        components = re.search(r"\((\S+), (\S+), (\S+)\) in place of", text).groups()
        settings = Settings("PrepareVelocity", **dict(zip(("NewU", "NewV", "NewW"), components)))
        if "ComponentAxes 'World'" in text:
            settings["ComponentAxes"] = "World"
        result = prepare_velocity(recording.frames[0], settings).arrays[POINTS]["PreparedVelocity"]
        return recording.holding([result]), text

    def assert_cures(self, good, axes, order, signs):
        values = good.values()
        cured, text = self.cured(good.holding((values @ axes.T)[..., order] * signs @ axes))
        direction = np.sign(np.nansum(cured.values() * values))
        np.testing.assert_allclose(direction * cured.values(), values, atol=1e-9)
        return text

    def test_every_fault_of_an_oblique_slab(self):
        mirrored, quarter_turn = TILTED * [[1], [1], [-1]], np.roll(np.eye(3), 1, axis=0)
        for image_axes in (TILTED, mirrored, quarter_turn):
            good = eddies((12, 12, 8), image_axes)
            for order, *last in itertools.product(itertools.permutations(range(3)), (1, -1), (1, -1)):
                if (order, last) != ((0, 1, 2), [1, 1]):
                    self.assertIn("image's own", self.assert_cures(good, image_axes, order, (1, *last)))
                    self.assert_cures(good, np.eye(3), order, (1, *last))

    def test_a_negated_component_of_one_oblique_slice(self):
        good = eddies((20, 20, 1), TILTED)
        self.assertIn("Negate the y component", self.assert_cures(good, TILTED, (0, 1, 2), (1, -1, 1)))
        for signs in 1 - 2 * np.eye(3):
            self.assertIn("'World'", self.assert_cures(good, np.eye(3), (0, 1, 2), signs))

    def test_a_component_that_was_stored_across_the_plane(self):
        self.assert_cures(eddies((20, 20, 1), np.eye(3)), np.eye(3), (0, 2, 1), (1, 1, 1))

    def test_an_airfoil_with_a_true_fault(self):
        for mesh in (False, True):
            good = airfoil(-0.1 + 0.05j, 0.1, 80, mesh)
            self.assert_cures(good, np.eye(3), (0, 1, 2), (1, -1, 1))

    def test_dimensionless_flow_needs_a_speed_near_one(self):
        good = catalogue()["dimensionless vortices"][1]()
        self.assertIn("scales", good.holding(100 * good.values()).warnings())
        air = dataclasses.replace(good, settings={**good.settings, "Density": 1.2})
        self.assertIn("scales", air.warnings())


if __name__ == "__main__":
    unittest.main()

"""The filters of the three baselines, and the Venturi studies at a small size."""
import contextlib
import io
import os
import tempfile

import numpy as np
from paraview import simple

from Studies import venturi_clean, venturi_noise
from support import TestCase, grid_points, image, main, run, source, with_arrays
from support.running import factorizations

MMHG = 133.322387415
BLOOD = {"Density": 1060, "Viscosity": 0.0035, "LengthUnit": "mm", "VelocityUnit": "cm/s", "TimeUnit": "ms",
         "PressureUnit": "mmHg"}


def channel(peaks, gap=False):
    """Parabolic flow in 60 x 20 pixels of 1 mm, with these peak speeds in cm/s, 100 ms apart."""
    grid = image((60, 20), origin=(0.5, 0.5))
    x, y, _ = grid_points(grid).T
    profile = np.outer(y * (20 - y) / 100, [1, 0, 0])
    profile[gap & (abs(x - 30) < 2)] = np.nan
    frames = [with_arrays(grid, {"Velocity": peak * profile}) for peak in peaks]
    return source(frames, 100 * np.arange(len(frames)))


def viscous_drop(peak):
    return 8 * 0.0035 * (peak / 100) * 0.06 / 0.02**2 / MMHG


class Baselines(TestCase):
    def test_units_and_one_factor(self):
        flow = channel([10, 20, 30])
        expected = viscous_drop(np.array([10, 20, 30]))
        for create in (simple.PressurePoissonEstimator, simple.StokesEstimator):
            estimator = create(flow, TimeScheme="Steady", **BLOOD)
            drops = run(simple.PressureDrop(estimator)).rows["PressureDrop"]
            np.testing.assert_allclose(drops, expected, self.SOLVED)
            self.assertEqual(factorizations(estimator), 1)
            self.assertNotIn("RecoveredStress", run(estimator).points)
            estimator.Reference = "Outlet Traction"
            self.assert_fails(estimator, "Outlet Mean")

    def test_viscous_term_can_be_left_out(self):
        estimator = simple.PressurePoissonEstimator(channel([10]), **BLOOD)
        self.assertGreater(np.ptp(run(estimator).points["RecoveredPressure"]), 0.9 * viscous_drop(10))
        estimator.ViscousTerm = 0
        self.assertLess(np.ptp(run(estimator).points["RecoveredPressure"]), self.SOLVED * viscous_drop(10))

    def test_virtual_work_table(self):
        work = simple.VirtualWorkEnergyEstimator(channel([10, 20, 30]), TimeScheme="Steady", **BLOOD)
        rows = run(work).rows
        np.testing.assert_allclose(rows["Time"], [0, 100, 200])
        np.testing.assert_allclose(rows["PressureDrop"], viscous_drop(np.array([10, 20, 30])), self.SOLVED)
        np.testing.assert_allclose(rows["FlowRate_2"], np.array([0.1, 0.2, 0.3]) * 0.02 * 2 / 3, 0.0035)
        work.Viscosity = 0.007
        np.testing.assert_allclose(run(work).rows["PressureDrop"], 2 * rows["PressureDrop"])
        self.assertEqual(factorizations(work), 1)
        work.PickInlet, work.InletPoint = 1, [60, 10, 0]
        np.testing.assert_allclose(run(work).rows["PressureDrop"], -2 * rows["PressureDrop"], self.SOLVED)

    def test_virtual_work_needs_joined_openings(self):
        self.assert_fails(simple.VirtualWorkEnergyEstimator(channel([0]), **BLOOD), "an inlet and an outlet")
        apart = simple.VirtualWorkEnergyEstimator(channel([10], gap=True), **BLOOD)
        result = run(apart, check=False)
        self.assertRegex(" ".join(result.errors + result.warnings), "disconnected")


class VenturiStudies(TestCase):
    """On the pixels in Data, whose true pressure comes from DOLFINx."""

    def rows(self, study, *arguments, files):
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
            rows = study.main(["--output", folder, *arguments])
            self.assertEqual(sorted(os.listdir(folder)), files)
        self.assertEqual(len(rows), 8)
        return {(settings, name): errors for settings, name, *errors in rows}

    def test_clean(self):
        rows = self.rows(venturi_clean, files=["venturi_clean.md", "venturi_drops.png", "venturi_fields.png"])
        for (_, name), (drop, field) in rows.items():
            self.assertLess(max(drop, field or 0), 15 if name == "PPE" else 6, name)

    def test_noise(self):
        rows = self.rows(venturi_noise, "--samples", "2", files=["venturi_noise.md", "venturi_noise.png"])
        for (_, name), (error, _, spread, _) in rows.items():
            self.assertLess(error, 25, name)
            self.assertGreater(spread, 1, name)


if __name__ == "__main__":
    main()

"""Runs the manual's walk-throughs, and checks their numbers and their views."""
import csv
import os
import re
import runpy
import shutil
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from paraview import simple
from support import TestCase, main, run

from stress_recovery import qa_view
from stress_recovery.pipeline.display import XVFB_RUN, can_draw

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "Data"))
import make_samples as exact  # noqa: E402
import make_scan  # noqa: E402


@unittest.skipUnless(can_draw(), "needs a display or xvfb-run")
class Walkthroughs(TestCase):
    @classmethod
    def tearDownClass(cls):
        simple.Disconnect()  # Views that outlive sys.exit() end pvpython with an X error.

    def setUp(self):
        simple.ResetSession()  # Each step in time would draw the earlier tests' views too.

    def follow(self, name):
        """The folder of results, and what is shown."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        with mock.patch.object(sys, "argv", [name, str(folder)]):
            runpy.run_path(str(ROOT / f"docs/walkthroughs/{name}.py"))
        self.assertGreater((folder / f"{name}.png").stat().st_size, 20000)
        return folder, self.shown()

    def shown(self):
        """The coloured representations by the title of their legend."""
        chart, *views = simple.GetViewsInLayout(simple.GetLayout())
        self.assertEqual(chart.Representations[0].Input.GetXMLName(), "PressureDrop")
        return {simple.GetScalarBar(shown.LookupTable, view).Title: shown
                for view in views for shown in view.Representations
                if "ColorArrayName" in shown.ListProperties() and shown.ColorArrayName[1]}

    def test_mri(self):
        folder, shown = self.follow("mri")
        with open(folder / "mri_summary.csv") as file:
            volumes = [float(row["Net volume [mL]"]) for row in csv.DictReader(file)]
        np.testing.assert_allclose(volumes, [make_scan.NET_VOLUME] * 3, rtol=0.03)
        self.assertIn("Pressure (mmHg)", shown)

    def test_views_of_a_pipe(self):
        u, v, w, mask = (str(ROOT / f"Data/mri_pipe/{name}.nii.gz") for name in ("u", "v", "w", "mask"))
        masked = simple.FluidMask(Input=simple.FlowNIfTIReader(FileName=u, SecondComponentFile=v,
                                                               ThirdComponentFile=w),
                                  Source=simple.FlowNIfTIReader(FileName=mask))
        drop = simple.PressureDrop(simple.StressVelocityEstimator(
            masked, Mask=["POINTS", "FluidFraction"], Preset="Blood", PressureUnit="Pa", NoiseLevel=0.02,
            NoiseSamples=8))
        qa_view(drop)
        shown, path = self.shown(), self.enterContext(tempfile.TemporaryDirectory()) + "/drops.csv"
        simple.SaveData(path, drop)
        table = np.genfromtxt(path, delimiter=",", skip_header=1)
        drops = [exact.pipe_gradient(time) * exact.VOXELS[2] * exact.VOXEL / 1000 for time in table[:, 0]]
        self.assertLess(np.linalg.norm(table[:, 1] - drops) / np.linalg.norm(drops), 0.05)

        self.assertEqual(list(shown),
                         ["Speed (m/s)", "Pressure (Pa)", "Correction z (m/s)", "Divergence (1/s)"])
        pressure = shown["Pressure (Pa)"]
        self.assertLess(abs(np.dot(pressure.Input.SliceType.Normal, exact.PIPE_AXIS)), 2e-4)
        for time in (0, 0.2):
            simple.GetAnimationScene().AnimationTime = time
            low, high = pressure.LookupTable.RGBPoints[0], pressure.LookupTable.RGBPoints[-4]
            self.assertAlmostEqual(low, -high)
            self.assertAlmostEqual(2 * high / max(drops), 1, delta=0.1)

        _, *views = simple.GetViewsInLayout(simple.GetLayout())
        views[2].CameraParallelScale = 0.5
        simple.Render(views[2])
        self.assertEqual([view.CameraParallelScale for view in views], [0.5] * 4)

    def test_piv(self):
        folder, shown = self.follow("piv")
        table = np.genfromtxt(folder / "piv_loads.csv", delimiter=",", skip_header=1)
        force = 2 * np.pi * exact.CYLINDER_RADIUS**2 * exact.WATER_DENSITY * exact.STREAM_ACCELERATION
        np.testing.assert_allclose(table[table[:, 1] == 2, 2], [force] * 5, rtol=0.01)
        curve = np.genfromtxt(folder / "piv_force.ucsv", delimiter=",", names=True)
        np.testing.assert_allclose(curve["Force_x_Nm"], [force] * 5, rtol=0.02)
        self.assertLess(curve["ForceUncertainty_x_Nm"].max(), 0.02 * force)
        self.assertGreater((folder / "piv.ogv").stat().st_size, 5000)
        speed = run(shown["Speed (m/s)"].Input, 0).points["Speed"]
        self.assertTrue(np.isfinite(speed).all())
        self.assertAlmostEqual(len(speed), 40 * 30 - np.pi * 6**2, delta=3)

    def test_cfd(self):
        page = (self.follow("cfd")[0] / "cfd.html").read_text(encoding="utf-8")
        self.assertEqual(page.count('src="data:image/png;base64,'), 4)
        self.assertEqual(page.count("src="), 4)
        errors = re.search(r"SVE</td>\s<td>(\S+)%</td>\s<td>(\S+)%", page.split("Error against")[1])
        self.assertLess(max(map(float, errors.groups())), 0.3)


if __name__ == "__main__":
    if not can_draw() and shutil.which("xvfb-run") and "--drawing" not in sys.argv:
        os.execvp("xvfb-run", [*XVFB_RUN, "pvpython", "--no-mpi", __file__, "--drawing"])
    sys.argv = sys.argv[:1]
    main()

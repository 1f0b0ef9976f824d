"""The command and its report, in plain Python."""
import base64
import importlib.util
import io
import os
import re
import shutil
import signal
import subprocess
import sys
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
from channel import CHANNEL, DATA, GRADIENT, X
from running import InFolder, Page, column, files_up_to, image, write_frames

import stress_recovery
from stress_recovery import read
from stress_recovery.library import Data, Geometry, Kind, write_data

sys.path.append(str(DATA))
import make_samples  # noqa: E402

PIPE, DROP = DATA / "mri_pipe", GRADIENT * 0.024
SOLVED = 1e-6
ABSENT = {"paraview": None, "vtkmodules": None}
HAS_MATPLOTLIB = importlib.util.find_spec("matplotlib")


class Command(InFolder):
    def test_series_in_the_order_of_its_numbers(self):
        for k in (8, 9, 10):
            write_data(f"f{k}.vti", image(1, U=0 * CHANNEL + [0.1 * k, 0]))
        said = self.succeeds("f10.vti", "f8.vti", "f9.vti", "-o", "out", "--length-unit", "mm",
                             "--time-step", 0.5, "--pressure-unit", "kpa")
        self.assertIn("Frame 3 of 3", said)
        np.testing.assert_allclose(column("out/result_drops.csv", "PressureDrop"), 0.2 * 0.024, SOLVED)
        self.assertEqual(read("out/result.pvd")["RecoveredStress"].shape, (3, *X.shape, 9))

    def test_mri(self):
        exact = [make_samples.pipe_gradient(k * 0.8 / 12) * 0.0256 for k in range(12)]
        blood = ("--density", 1060, "--viscosity", 0.0035, "--periodic", "-o", "a.pvd", "--overwrite")
        for files in ([*(PIPE / f"{c}.nii.gz" for c in "uvw"), "--mask-file", PIPE / "mask.nii.gz"],
                      [PIPE / "pipe.h5", "--mask", "Mask", "--time-step", 0.8 / 12]):
            self.assertNotIn("warning", self.succeeds(*files, *blood))
            np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), exact, atol=0.06 * max(exact))
        self.assertIn("Choose a Mask", self.succeeds(PIPE / "pipe.h5", "--time-step", 0.8 / 12, *blood))

    def test_piv_with_other_stages(self):
        self.succeeds(DATA / "piv_cylinder/cylinder_0.vec", "-o", "a.vtu", "--time-step", 0.01,
                      "--set", "reader.WholeSeries=on", "--set", "prepare.NewU=-u",
                      "--set", "prepare.NewV=-v", "--set", "drop.Between=Planes",
                      "--set", "drop.FirstOrigin=-0.015,0,0", "--set", "drop.SecondOrigin=0.015,0,0")
        y = np.arange(-14.5, 15) / 1000
        before, behind = (make_samples.cylinder_flow(x, y, 0)[2].mean() for x in (-0.015, 0.015))
        np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), [behind - before] * 5, rtol=1.7e-4)
        self.assertTrue(Path("a/a_0004.vtu").exists())

    def test_files_are_kept(self):
        write_frames("flow.pvd", [image()] * 3)
        shutil.copy("flow.pvd", "other.pvd")
        os.link("flow/flow_0000.vti", "link.vti")
        for given, output in (("flow.pvd", "flow.pvd"), ("other.pvd", "flow.pvd"), ("link.vti", "./link.vti"),
                              ("flow/flow_0000.vti", "link.vti"), ("flow/flow_0001.vti", "flow.pvd")):
            self.refuses("overwrite the input", given, "-o", output, "--overwrite")
        self.succeeds("flow.pvd", "-o", "a.pvd", "--report", "--no-pictures")
        self.refuses("--overwrite", "flow.pvd", "-o", "a.pvd")
        self.succeeds("link.vti", "-o", "a.pvd", "--overwrite")
        self.assertEqual((os.listdir("a"), Path("a.html").exists()), (["a_0000.vti"], False))
        Path("a/notes.txt").touch()
        self.refuses("not results", "flow.pvd", "-o", "a.pvd", "--overwrite")

    @mock.patch.dict(sys.modules, ABSENT)
    def test_failures_change_nothing(self):
        write_frames("flow.pvd", [image(Velocity=CHANNEL, mask=(k < 5) + 0 * X) for k in range(6)])
        self.succeeds("flow.pvd", "-o", "a.pvd")
        self.refuses("", "flow.pvd", "-o", "a.pvd", "--overwrite", "--mask", "mask")
        Path("flow.case").touch()
        Path("text.vti").write_text("no image")
        for pattern, words in {"no file": ["none.vti"], "text.vti": ["text.vti"],
                               "python3-paraview": ["flow.case"],
                               "missing": ["flow.pvd", "--mask", "missing"],
                               "one of: m, cm": ["flow.pvd", "--length-unit", "inch"],
                               "no property": ["flow.pvd", "--set", "reader.Flip=1"],
                               "no scalar array": ["flow.pvd", "--report", "--true-pressure", "p"],
                               "plane": ["flow.pvd", "--set", "drop.Between=Planes",
                                         "--set", "drop.FirstOrigin=9,9,9"]}.items():
            with self.subTest(pattern):
                self.refuses(pattern, *words, "-o", "new/b.pvd")

    def test_the_script_needs_no_display_and_no_vtk(self):
        write_data("flow.vti", image())
        script = Path(stress_recovery.__file__).parents[4] / "bin/stress-recovery"
        words = [sys.executable, "-X", "importtime", script, "flow.vti", "-o", "a.vti"]
        for more, status, text in ((["--version"], 0, stress_recovery.__version__),
                                   (["--help"], 0, "--denoise"), (["--dens", "1"], 2, "usage"),
                                   (["--report"], int(not HAS_MATPLOTLIB), "(?i)matplotlib")):
            done = subprocess.run(words + more, env={}, capture_output=True, text=True)
            self.assertEqual(done.returncode, status, done.stderr)
            self.assertRegex(done.stdout + done.stderr, text)
            self.assertNotRegex(done.stderr, r"\| +(paraview|vtkmodules)")

    def test_pictures_without_matplotlib(self):
        write_data("flow.vti", image())
        with mock.patch.dict(sys.modules, matplotlib=None):
            sys.modules.pop("stress_recovery.judging.pictures", None)
            self.refuses("Matplotlib.*--no-pictures", "flow.vti", "-o", "a.vti", "--report")
            self.assertIn("Wrote a_drops.csv, a.html, a.vti",
                          self.succeeds("flow.vti", "-o", "a.vti", "--report", "--no-pictures"))
        self.assertAlmostEqual(column("a_drops.csv", "PressureDrop")[0] / DROP, 1, delta=SOLVED)

    def test_a_missing_file_and_equal_times(self):
        for k in (0, 1, 3, 4):
            frame = image(U=0 * CHANNEL + [0.1 * k**2, 0])
            frame.notes["TimeValue"] = 7.0
            write_data(f"f{k}.vti", frame)
        files = sorted(Path().glob("f*.vti"))
        self.refuses("f1.vti to f3.vti", *files, "-o", "a.pvd")
        self.assertIn("missing", self.succeeds(*files, "-o", "a.pvd", "--time-step", 1))
        np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), [0, 4.8, 14.4, 19.2], atol=SOLVED)
        self.succeeds(*files, "-o", "steady.pvd", "--time-scheme", "steady")
        self.succeeds(*files[:2], "-o", "b.pvd", "--time-step", 0.5)
        self.assertEqual([list(read("b.pvd").times), list(column("b_drops.csv", "Time"))], [[0, 1], [0, 0.5]])

    def test_a_failed_write_names_the_file(self):
        write_frames("flow.pvd", [image()] * 3)
        self.refuses("flow.pvd/a.pvd could not be written", "flow.pvd", "-o", "flow.pvd/a.pvd")
        for size, name in ((1000, "a.pvd"), (20000, "a/a_0000.vti")):
            with files_up_to(size):
                self.refuses(f"out/{name} could not be written: File", "flow.pvd", "-o", "out/a.pvd")

    def test_an_interrupt_leaves_nothing(self):
        write_frames("flow.pvd", [image()] * 3)
        before = self.files()
        with mock.patch("stress_recovery.judging.survey.Pressures.add", lambda *_: signal.raise_signal(15)):
            self.assertEqual(self.call("flow.pvd", "-o", "new/a.pvd")[0], 130)
        self.assertEqual(self.files(), before)


class Report(InFolder):
    def test_noise_and_errors(self):
        noisy = CHANNEL + np.random.default_rng(0).normal(0, 5e-4, CHANNEL.shape)
        for velocity, denoise, text in ((CHANNEL, "automatic", "counts as clean"), (noisy, "off", "is off"),
                                        (noisy, "automatic", "Denoise acted")):
            write_data("flow.vti", image(Velocity=velocity, true_pressure=-2 * GRADIENT * X))
            self.succeeds("flow.vti", "-o", "a.vti", "--report", "--no-pictures", "--overwrite", "--denoise",
                          denoise, "--pressure-unit", "mmHg")
            page = Page("a.html")
            self.assertIn(text, page.text)
            if velocity is CHANNEL:
                self.assertRegex(page.text, r"Drop\s+SVE\s+50.0%\s+50.0%\s+PPE\s+50.0%\s+50.0%")
        self.assertAlmostEqual(page.number(r"Noise in a velocity component.*\s+(\S+)") / 5e-4, 1, delta=0.2)

    def test_lost_flow_is_a_warning_wherever_the_drop_is_taken(self):
        leak = DATA.parent / "Testing/Reports/data/leak.vtu"
        for more in ([], ["--set", "drop.Between=Planes", "--set", "drop.FirstOrigin=0.009,0,0",
                          "--set", "drop.SecondOrigin=0.011,0,0"]):
            self.succeeds(leak, "-o", "a.vtu", "--report", "--no-pictures", "--overwrite", *more)
            self.assertRegex(Page("a.html").text, "(?s)^((?!no warning).)*Inflow and outflow differ")

    @unittest.skipUnless(HAS_MATPLOTLIB, "needs Matplotlib")
    def test_the_pictures_show_the_pressure_along_an_oblique_pipe(self):
        from matplotlib import colormaps, image as png
        x, y, z = np.meshgrid(np.arange(-7, 8), np.arange(-3, 4), np.arange(-3, 4), indexing="ij")
        axes = np.array([[2, 1, 2], [1, 2, -2], [-2, 2, 1]]) / 3
        velocity = ((25 - y**2 - z**2) / 2500)[..., None] * axes[0]
        grid = Geometry(Kind.IMAGE, x.shape, spacing=[0.001] * 3, axes=axes)
        for name in ("voxels.vti", "mesh.vtu"):
            write_data(name, Data(grid, ({"Velocity": velocity}, {})))
            self.succeeds(name, "-o", "a.pvd", "--report", "--overwrite")
            text = re.search(r'base64,([^"]+)" alt="Pressure"', Path("a.html").read_text())[1]
            picture = png.imread(io.BytesIO(base64.b64decode(text)))[..., :3]
            # A row through the fluid, beside the marks, back from colours to parts of the range.
            row = picture[int(0.45 * len(picture))]
            misses = np.linalg.norm(row[:, None] - colormaps["coolwarm"](np.arange(256))[:, :3], axis=2)
            shown = misses.argmin(axis=1)[misses.min(axis=1) < 0.02] / 255
            self.assertGreater(len(shown), 400)
            self.assertLess(np.median(abs(shown - np.linspace(1, 0, len(shown)))), 0.04)


if __name__ == "__main__":
    unittest.main()

"""The package stress_recovery and the command, as far as they need no display."""
import contextlib
import csv
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from html.parser import HTMLParser
from pathlib import Path
from unittest import mock

import numpy as np
from paraview import simple
from support import TestCase, field_error, image, main, run

import stress_recovery
from stress_recovery import FilterError, FilterWarning, command, estimate, report, update
from stress_recovery.cut import find_cut
from stress_recovery.writing import write_data, write_series

ROOT = Path(__file__).resolve().parents[2]
PIPE = ROOT / "Data/mri_pipe"
sys.path.append(str(ROOT / "Data"))
import make_samples  # noqa: E402

# Water between plates 10 mm apart, at 0.01 m/s on the axis: -dp/dx = 8 mu U / H^2.
GRADIENT = 0.8
X, Y = np.meshgrid(np.arange(0.5, 24) / 1000, np.arange(0.5, 10) / 1000, indexing="ij")
CHANNEL = np.stack([400 * Y * (0.01 - Y), 0 * Y], axis=-1)
DROP = GRADIENT * 0.024


def channel(name="Velocity", **more):
    arrays = {name: CHANNEL.reshape((-1, 2), order="F"), **{k: v.ravel("F") for k, v in more.items()}}
    return image(X.shape, 0.001, points=arrays)


def column(path, name):
    with open(path) as file:
        return np.array([float(row[name]) for row in csv.DictReader(file)])


class InFolder(TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(contextlib.chdir(self.folder))

    def files(self):
        return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}


class Update(InFolder):
    def test_raises_each_time_until_mended(self):
        estimator = simple.StressVelocityEstimator(simple.ReferenceFlow(Resolution=8), Viscosity=-1)
        after = simple.AppendDatasets(Input=[estimator, simple.Sphere()])
        run(estimator, check=False)
        for proxy in (after, after, estimator, estimator):
            self.assertRaisesRegex(FilterError, "(?i)viscosity", update, proxy)
        estimator.Viscosity = 0.001
        self.assertTrue(update(estimator).GetPointData().HasArray("RecoveredPressure"))

    def test_a_damaged_frame_raises(self):
        write_series([(0.1 * k, channel()) for k in range(3)], Path("flow.pvd"))
        reader = simple.OpenDataFile(str(self.folder / "flow.pvd"))
        Path("flow/flow_0002.vti").write_text("<VTKFile")
        update(reader, 0)
        for _ in range(2):
            self.assertRaises(FilterError, update, reader, 0.2)

    def test_warnings_are_pythons(self):
        with self.assertWarnsRegex(FilterWarning, "TimeStep"):
            estimate([CHANNEL] * 3, 0.001, times=[0, 1, 2])


class Arrays(TestCase):
    def test_accelerating_rotation_on_an_uneven_grid(self):
        x, y, z = np.meshgrid(np.arange(9) * 0.01, np.arange(7) * 0.02, np.arange(5) * 0.03, indexing="ij")
        times, fluid = [0, 0.1, 0.3], x + y < 0.165
        velocity = np.array([np.stack([-2 * y, 2 * x, 0 * z + t], axis=-1) for t in times])
        result = estimate(velocity, (0.01, 0.02, 0.03), times=times, Mask=fluid, Density=500)
        self.assertEqual(result["RecoveredStress"].shape, (3, 9, 7, 5, 9))
        exact = 500 * (2 * (x**2 + y**2) - z)
        for pressure in result["RecoveredPressure"]:
            np.testing.assert_array_equal(np.isfinite(pressure), fluid)
            self.assertLess(field_error(pressure[fluid], exact[fluid]), self.SOLVED)

    def test_triangles(self):
        index = np.arange(X.size).reshape(X.shape)
        a, b, c, d = map(np.ravel, (index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]))
        result = estimate(CHANNEL.reshape(-1, 2), points=np.c_[X.ravel(), Y.ravel()],
                          cells=np.r_[np.c_[a, b, c], np.c_[a, c, d]])
        self.assertLess(field_error(result["RecoveredPressure"], -GRADIENT * X.ravel()), 0.005)

    def test_refusals(self):
        for pattern, arguments in {"either": {}, "positive": {"spacing": 0},
                                   "does not fit": {"spacing": 1, "Mask": X.T},
                                   "rising": {"spacing": 1, "times": [1, 0]},
                                   "no property Densty": {"spacing": 1, "Densty": 1}}.items():
            with self.subTest(pattern):
                self.assertRaisesRegex(ValueError, pattern, estimate, CHANNEL, **arguments)
        self.assertRaises(FilterError, estimate, CHANNEL, 1, Mask=0 * X)


class Cut(TestCase):
    def test_holds_the_axis_of_an_oblique_pipe(self):
        axis = np.array([2, 1, 2]) / 3
        pipe = simple.ReferenceFlow(Dimension="3D", Axis=list(axis), Resolution=8, Grid="Mesh")
        cut = find_cut(update(simple.Calculator(pipe, Function="mag(Velocity)", ResultArrayName="Speed")))
        self.assertGreater(abs(cut.axes[0] @ axis), 0.999)
        self.assertLess(np.linalg.norm(np.cross(cut.origin, axis)), self.ROUNDING)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data

    def number(self, pattern):
        return float(re.search(pattern, self.text)[1])


class Report(InFolder):
    def test_figures_in_the_users_unit_and_names_as_text(self):
        name, truth = "<script>alert(1)</script>", "<i>&amp;"
        estimator = simple.StressVelocityEstimator(simple.TrivialProducer(), PressureUnit="kPa")
        estimator.Input.GetClientSideObject().SetOutput(channel(name, **{truth: -2 * GRADIENT * X}))
        estimator.Velocity = ["POINTS", name]
        page = Page(report(estimator, "a.html", reference=truth, title="<u>", pictures=False))
        self.assertFalse(page.tags & {"script", "i", "u"})
        for text in (name, truth, "<u>", "PPE", "STE", "vWERP"):
            self.assertIn(text, page.text)
        self.assertAlmostEqual(page.number(r"outlet \(2\) is (\S+) kPa") / DROP, 1e-3, delta=self.ROUNDING)
        self.assertAlmostEqual(page.number(r"Drop\s+SVE\s+(\S+)%"), 50, delta=self.ROUNDING)
        self.assertAlmostEqual(page.number(r"\(inlet\)\s+(\S+)"), 2 / 3 * 0.01 * 0.01, delta=9e-7)

    def test_closed_flow_and_earlier_warnings(self):
        flow = simple.ReferenceFlow(Flow="Stokes", Resolution=12, Length=20)
        estimator = simple.StressVelocityEstimator(flow)
        self.assertWarns(FilterWarning, update, estimator)
        text = Page(report(estimator, "a.html", pictures=False)).text
        for part in ("from plane 1 to plane 2", "LengthUnit"):
            self.assertIn(part, re.split(r"\bSettings\b", text)[0])
        self.assertNotIn("gave no warning", text)

    def test_a_failure_leaves_no_page(self):
        estimator = simple.StressVelocityEstimator(simple.ReferenceFlow(Resolution=8), Viscosity=-1)
        self.assertRaises(FilterError, report, estimator, "a.html", pictures=False)
        self.assertEqual(self.files(), {})


class Command(InFolder):
    def call(self, *words):
        with (mock.patch.object(sys, "argv", ["stress-recovery", *map(str, words)]),
              warnings.catch_warnings(), contextlib.redirect_stderr(io.StringIO()) as said):
            return command.main(), said.getvalue()

    def succeeds(self, *words):
        status, said = self.call(*words)
        self.assertEqual(status, 0, said)
        return said

    def refuses(self, pattern, *words):
        before = self.files()
        status, said = self.call(*words)
        self.assertEqual(status, 1, said)
        self.assertRegex(said, f"stress-recovery: error: .*{pattern}")
        self.assertEqual(self.files(), before)

    def test_series_in_the_order_of_its_numbers(self):
        for k in (8, 9, 10):
            write_data(image(X.shape, 1, points={"U": np.tile([0.1 * k, 0], (X.size, 1))}), Path(f"f{k}.vti"))
        said = self.succeeds("f10.vti", "f8.vti", "f9.vti", "-o", "out", "--length-unit", "mm",
                             "--time-step", 0.5, "--pressure-unit", "kpa")
        self.assertIn("Frame 3 of 3", said)
        np.testing.assert_allclose(column("out/result_drops.csv", "PressureDrop"), 0.2 * 0.024, self.SOLVED)
        result = simple.OpenDataFile(str(self.folder / "out/result.pvd"))
        self.assertEqual(len(result.TimestepValues), 3)
        self.assertTrue(update(result, 2).GetPointData().HasArray("RecoveredStress"))

    def test_mri(self):
        exact = [make_samples.pipe_gradient(k * 0.8 / 12) * 0.0256 for k in range(12)]
        blood = ("--density", 1060, "--viscosity", 0.0035, "--periodic", "-o", "a.pvd", "--overwrite")
        for files in ([*(PIPE / f"{c}.nii.gz" for c in "uvw"), "--mask-file", PIPE / "mask.nii.gz"],
                      [PIPE / "pipe.h5", "--mask", "Mask", "--time-step", 0.8 / 12]):
            self.assertNotIn("warning", self.succeeds(*files, *blood))
            np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), exact, atol=0.06 * max(exact))
        self.assertIn("Choose a Mask", self.succeeds(PIPE / "pipe.h5", "--time-step", 0.8 / 12, *blood))

    def test_piv_with_other_stages(self):
        self.succeeds(ROOT / "Data/piv_cylinder/cylinder_0.vec", "-o", "a.vtu", "--time-step", 0.01,
                      "--set", "reader.WholeSeries=on", "--set", "prepare.NewU=-u",
                      "--set", "prepare.NewV=-v", "--set", "drop.Between=Planes",
                      "--set", "drop.FirstOrigin=-0.015,0,0", "--set", "drop.SecondOrigin=0.015,0,0")
        y = np.arange(-14.5, 15) / 1000
        before, behind = (make_samples.cylinder_flow(x, y, 0)[2].mean() for x in (-0.015, 0.015))
        np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), [behind - before] * 5, rtol=1.7e-4)
        self.assertTrue(Path("a/a_0004.vtu").exists())

    def test_files_are_kept(self):
        write_series([(0.1 * k, channel()) for k in range(3)], Path("flow.pvd"))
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

    def test_failures_change_nothing(self):
        write_series([(0.1 * k, channel(mask=(k < 5) + 0 * X)) for k in range(6)], Path("flow.pvd"))
        self.succeeds("flow.pvd", "-o", "a.pvd")
        self.refuses("", "flow.pvd", "-o", "a.pvd", "--overwrite", "--mask", "mask")
        Path("text.vti").write_text("no image")
        for pattern, words in {"no file": ["none.vti"], "text.vti": ["text.vti"],
                               "missing": ["flow.pvd", "--mask", "missing"],
                               "one of: m, cm": ["flow.pvd", "--length-unit", "inch"],
                               "no property": ["flow.pvd", "--set", "reader.Flip=1"],
                               "plane": ["flow.pvd", "--set", "drop.Between=Planes",
                                         "--set", "drop.FirstOrigin=9,9,9"]}.items():
            with self.subTest(pattern):
                self.refuses(pattern, *words, "-o", "new/b.pvd")

    def test_the_script_without_a_display(self):
        write_data(channel(), Path("flow.vti"))
        environment = {**os.environ, "PATH": "", "DISPLAY": ""}
        words = [ROOT / "Python/stress-recovery", "flow.vti", "-o", "a.vti"]
        for more, status, text in ((["--version"], 0, stress_recovery.__version__), (["--report"], 1, "xvfb"),
                                   ([], 0, "Wrote a_drops.csv, a.vti")):
            done = subprocess.run(words + more, env=environment, capture_output=True, text=True)
            self.assertEqual(done.returncode, status, done.stderr)
            self.assertIn(text, done.stdout + done.stderr)
        self.assertAlmostEqual(column("a_drops.csv", "PressureDrop")[0] / DROP, 1, delta=self.SOLVED)


if __name__ == "__main__":
    main()

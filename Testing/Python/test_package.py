"""What the package does inside ParaView with no display, and the command on files that ParaView reads."""
import re
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from paraview import simple
from support import TestCase, main, run

from stress_recovery import FilterError, FilterWarning, report, update
from stress_recovery.judging.cut import find_cut
from stress_recovery.judging.survey import Survey
from stress_recovery.library import write_data
from stress_recovery.vtk_data import from_vtk

sys.path.append(str(Path(__file__).resolve().parents[1] / "Package"))
from channel import CHANNEL, GRADIENT, X  # noqa: E402
from running import InFolder, Page, column, image, write_frames  # noqa: E402

DROP = GRADIENT * 0.024


def opened(name, data):
    write_data(name, data)
    return simple.OpenDataFile(str(Path(name).absolute()))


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
        write_frames("flow.pvd", [image()] * 3)
        reader = simple.OpenDataFile(str(self.folder / "flow.pvd"))
        Path("flow/flow_0002.vti").write_text("<VTKFile")
        update(reader, 0)
        for _ in range(2):
            self.assertRaises(FilterError, update, reader, 0.2)


class Cut(TestCase):
    def test_holds_the_axis_of_an_oblique_pipe(self):
        axis = np.array([2, 1, 2]) / 3
        pipe = simple.ReferenceFlow(Dimension="3D", Axis=list(axis), Resolution=8, Grid="Mesh")
        survey = Survey(None, self.enterContext(tempfile.TemporaryFile()))
        survey.add(from_vtk(update(simple.StressVelocityEstimator(pipe))))
        cut = find_cut(survey)
        self.assertGreater(abs(cut.axes[0] @ axis), 0.999)
        self.assertLess(np.linalg.norm(np.cross(cut.origin, axis)), self.ROUNDING)


class Report(InFolder, TestCase):
    def test_figures_in_the_users_unit_and_names_as_text(self):
        name, truth = "<script>alert(1)</script>", "<i>&amp;"
        flow = opened("flow.vti", image(**{name: CHANNEL, truth: -2 * GRADIENT * X}))
        estimator = simple.StressVelocityEstimator(flow, Velocity=["POINTS", name], PressureUnit="kPa")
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


class Command(InFolder, TestCase):
    def test_blocks_stay_blocks_with_paraview_and_with_vtk_alone(self):
        halves = [image(Velocity=CHANNEL[:13]), image(Velocity=CHANNEL[12:])]
        halves[1].geometry.origin = 0.012, 0, 0
        both = simple.GroupDatasets(Input=[opened(f"{k}.vtu", half) for k, half in enumerate(halves)])
        simple.SaveData(str(self.folder / "flow.vtm"), both, DataMode="Binary")
        for absent in ({}, {"stress_recovery.pipeline.opening": None}):
            with mock.patch.dict(sys.modules, absent):
                self.succeeds("flow.vtm", "-o", "a.vtm", "--overwrite", "--report", "--no-pictures")
                self.refuses("overwrite the input", "flow.vtm", "-o", "flow.pvd", "--overwrite")
            np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), GRADIENT * 0.023, self.SOLVED)
            second = update(simple.OpenDataFile(str(self.folder / "a.vtm"))).GetBlock(1)
            low, high = second.GetPointData().GetArray("RecoveredPressure").GetRange()
            self.assertAlmostEqual((high - low) / (GRADIENT * 0.011), 1, delta=self.SOLVED)

    def test_a_property_of_paraviews_reader(self):
        write_frames("flow.pvd", [image(Velocity=CHANNEL, other=X)] * 2)
        self.succeeds("flow.pvd", "-o", "a.pvd", "--set", "reader.PointArrayStatus=Velocity")
        self.assertNotIn('"other"', Path("a/a_0001.vti").read_text())
        np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), [DROP] * 2, self.SOLVED)
        self.refuses("no property Flip", "flow.pvd", "-o", "b.pvd", "--set", "reader.Flip=1")


if __name__ == "__main__":
    main()

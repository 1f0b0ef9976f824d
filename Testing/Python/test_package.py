"""What the package does inside ParaView with no display, and the command on files that ParaView reads."""
import re
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from paraview import simple
from paraview.modules.vtkPVVTKExtensionsIOCGNSWriter import vtkCGNSWriter
from support import TestCase, main, run
from vtkmodules import vtkIOExodus, vtkIOLegacy, vtkIOXdmf2, vtkIOXML
from vtkmodules.vtkCommonCore import vtkObjectFactory

from stress_recovery import FilterError, FilterWarning, report, update
from stress_recovery.judging.cut import find_cut
from stress_recovery.judging.survey import Survey
from stress_recovery.library import write_data
from stress_recovery.library.context import Unsupported
from stress_recovery.vtk_data import from_vtk

sys.path.append(str(Path(__file__).resolve().parents[1] / "Package"))
from channel import CHANNEL, GRADIENT, X  # noqa: E402
from running import InFolder, Page, column, files_up_to, image, write_frames  # noqa: E402

DROP = GRADIENT * 0.024


def opened(name, data):
    write_data(name, data)
    return simple.OpenDataFile(str(Path(name).absolute()))


def saved(writer, name, data, *switches):
    """By a writer of VTK's."""
    writer.SetInputData(update(opened("given.vti" if name.endswith(".vti") else "given.vtu", data)))
    writer.SetFileName(name)
    for switch in switches:
        getattr(writer, switch)()
    writer.Write()
    return name


def for_vtk_only(name, data):
    """The library does not read LZMA."""
    return saved(vtkIOXML.vtkXMLDataSetWriter(), name, data, "SetDataModeToBinary", "SetCompressorTypeToLZMA")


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

    def test_formats_of_cfd_programs_whole_and_cut_short(self):
        slab = image()
        slab.geometry.counts = (*X.shape, 2)
        slab.arrays[0]["Velocity"] = np.pad(np.stack([CHANNEL] * 2, axis=2), [(0, 0)] * 3 + [(0, 1)])
        vtkObjectFactory.SetAllEnableFlags(False, "vtkCGNSWriter")  # Its stand-in needs MPI.
        for name, writer, heavy in (("a.cgns", vtkCGNSWriter(), "a.cgns"),
                                    ("a.ex2", vtkIOExodus.vtkExodusIIWriter(), "a.ex2"),
                                    ("a.xdmf", vtkIOXdmf2.vtkXdmfWriter(), "a.h5")):
            with self.subTest(name):
                self.succeeds(saved(writer, name, slab), "-o", "out", "--overwrite")
                drop = column("out/result_drops.csv", "PressureDrop")
                np.testing.assert_allclose(drop, GRADIENT * 0.023, self.SOLVED)
                result = run(simple.OpenDataFile(f"{self.folder}/out/result.pvd"))
                self.assertIn("RecoveredPressure", result.points)
                Path(heavy).write_bytes(Path(heavy).read_bytes()[:-3000])
                self.refuses(f"{name} cannot be read", name, "-o", "cut")

    def test_a_readers_warning_of_a_short_file_fails_the_run(self):
        files = [saved(vtkIOLegacy.vtkDataSetWriter(), f"f{k}.vtk", image()) for k in range(3)]
        Path(files[1]).write_text(Path(files[1]).read_text()[:-500])
        with mock.patch("stress_recovery.command.opening.Files", side_effect=Unsupported):
            self.refuses("Frame 1: f1.vtk cannot be read", *files, "-o", "out", "--time-step", 1)

    def test_a_missing_file_and_equal_times(self):
        files = []
        for k in (0, 1, 3, 4):
            frame = image(U=0 * CHANNEL + [0.1 * k**2, 0])
            frame.notes["TimeValue"] = 7.0
            files.append(for_vtk_only(f"f{k}.vti", frame))
        self.refuses("f1.vti to f3.vti", *files, "-o", "a.pvd")
        self.assertIn("missing", self.succeeds(*files, "-o", "a.pvd", "--time-step", 1))
        np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), 4.8 * np.r_[0, 1, 3, 4], atol=1e-6)
        self.succeeds(*files[:2], "-o", "b.pvd", "--time-step", 0.5)
        self.assertEqual(list(column("b_drops.csv", "Time")), [0, 0.5])

    def test_huge_headers_and_a_full_disk(self):
        for name, true, huge in (("a.vti", "0 23 0 9 0 0", "0 99999 0 99999 0 99999"),
                                 ("a.vtu", 'NumberOfPoints="240"', 'NumberOfPoints="240000000000"')):
            for_vtk_only(name, image())
            with files_up_to(20000):
                self.refuses(r"b/result/result_0000.vt. could not be written.*\n\Z", name, "-o", "b")
            Path(name).write_text(Path(name).read_text().replace(true, huge))
            self.refuses(f"{name} cannot be read.* announces", name, "-o", "b")

    def test_names_survive_in_every_kind_of_output(self):
        names = ["<u'v'>", 'R&D "&amp;"']
        write_data("own.vti", image(Velocity=CHANNEL, **dict.fromkeys(names, X)))
        Path("blocks.vtm").write_text(
            '<VTKFile type="vtkMultiBlockDataSet" version="1.0"><vtkMultiBlockDataSet>'
            '<DataSet index="0" file="own.vti"/></vtkMultiBlockDataSet></VTKFile>')
        for given, outputs in (("own.vti", "vti vts vtu pvd"), ("blocks.vtm", "vtm vtu pvd")):
            for output in outputs.split():
                self.succeeds(given, "-o", f"{given[0]}{output}.{output}")
                found = run(simple.OpenDataFile(f"{self.folder}/{given[0]}{output}.{output}")).points
                self.assertLessEqual({*names, "RecoveredPressure"}, set(found))

    def test_a_property_of_paraviews_reader(self):
        write_frames("flow.pvd", [image(Velocity=CHANNEL, other=X)] * 2)
        self.succeeds("flow.pvd", "-o", "a.pvd", "--set", "reader.PointArrayStatus=Velocity")
        self.assertNotIn('"other"', Path("a/a_0001.vti").read_text())
        np.testing.assert_allclose(column("a_drops.csv", "PressureDrop"), [DROP] * 2, self.SOLVED)
        self.refuses("no property Flip", "flow.pvd", "-o", "b.pvd", "--set", "reader.Flip=1")


if __name__ == "__main__":
    main()

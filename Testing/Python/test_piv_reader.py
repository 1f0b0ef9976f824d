"""PIVReader: each program's layout, untidy and damaged files, repairs, series, and the way to a pressure."""
import glob
import locale
import sys
import tempfile
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from support import TestCase, field_error, grid_points, main, public_data, run

DATA = Path(__file__).parents[2] / "Data"
sys.path.append(str(DATA))
import make_samples as samples  # noqa: E402

# Rigid rotation at 10 rad/s on 17 x 13 points 1 mm apart, around a body of 9 points. Rows: mm and m/s.
X, Y = (grid.ravel() for grid in np.meshgrid(np.arange(17.0) - 7.5, np.arange(13.0) - 5.5))
U, V = -0.01 * Y, 0.01 * X
BODY = (abs(X - 3.5) < 1.1) & (abs(Y - 1.5) < 1.1)
OK = 1 - BODY
NAN = np.where(BODY, np.nan, 1)
JUNK = np.where(BODY, 7.5, 0)
DOWN, ACROSS = np.lexsort((X, -Y)), np.lexsort((Y, X))


def table(header, *columns, separator=" ", order=slice(None), digits=10):
    rows = np.column_stack(np.broadcast_arrays(*columns))[order]
    return header + "".join(separator.join(f"{value:.{digits}g}" for value in row) + "\n" for row in rows)


PIVLAB = ("PIVlab, ASCII chart output - 1-Jan-2024\nFRAME: 1, filenames: A: a.tif & B: b.tif, conversion "
          "factor xy (px -> m): 0.0001, conversion factor uv (px/frame -> m/s): 0.1\n")
DANTEC = ">>*HEADER*<<\nVersion:2\nGridSize:{Width=17, Height=13}\nTimeStamp:#1, 0.5 s\n>>*DATA*<<\n"
CSV = table("x [mm],y [mm],u [m/s],v [m/s]\n", X, Y, U * NAN, V * NAN, separator=",")
TSI = table('TITLE="E:\\zone 1\\a.vec" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", DATASETAUXDATA '
            'TimeUnit="ms" ZONE I=17, J=13, F=POINT\n', X, Y, U + JUNK, V, 2 * OK - 1, separator=", ",
            order=DOWN)
LAYOUTS = {
    "TSI": TSI,
    "TSI with decimal commas": TSI.replace(".", ","),
    "TSI in pixels": table('VARIABLES="X pixel", "Y pixel", "U pixel", "V pixel", "CHC", DATASETAUXDATA '
                           'MicrometersPerPixelX="50" DATASETAUXDATA MicrosecondsPerDeltaT="2000.0" ZONE '
                           "I=17, J=13\n", 20 * X, 20 * Y, 40 * U, 40 * V, OK, separator=", "),
    "DaVis 8": table('#DaVis 8.1.6 2D-vector 32 13 17 "position" "mm" "position" "mm" "velocity" "m/s"\n',
                     X, Y, U * OK, V * OK, separator="\t", order=DOWN).replace(".", ","),
    "DaVis 8 stereo": table('#DaVis 8 3D-vector 16 13 17 "position" "mm" "position" "mm" "velocity" "m/s"\n',
                            X, Y, 0, U * OK, V * OK, 0, separator="\t"),
    "DaVis 10": table('#DaVis 10.1 2C vector field 4 13 17 "x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]"\n',
                      X, Y, U * OK, V * OK, separator="\t"),
    "DaVis Tecplot": table('TITLE = "B1"\nVARIABLES = "x [mm]", "y [mm]", "Velocity u [m/s]",\n'
                           '"Velocity v [m/s]", "Velocity |V| [m/s]", "isValid"\nZONE T="Frame 0", I=17, '
                           "J=13, F=POINT\nSTRANDID=1, SOLUTIONTIME=0.05\n", X, Y, U, V, np.hypot(U, V), OK),
    "OpenPIV": table("# x\ty\tu\tv\tflags\tmask\n", X / 1000, Y / 1000, U, V, BODY * (X < 3), BODY * (X > 3),
                     separator="\t"),
    "old OpenPIV": table("", X / 1000, Y / 1000, U * NAN, V * NAN, 40.25 + X),
    "PIVlab": table(PIVLAB + "x [m] y [m] u [m/s] v [m/s] Vector type [-] simple shear [1/s]\n",
                    X / 1000, Y / 1000, U, V, OK * (1 + (X > 0)), 0.5, order=ACROSS),
    "PIVlab, four names": table("x [m],y [m],u [m/s],v [m/s]\n", X / 1000, Y / 1000, U * NAN, V * NAN, OK,
                                separator=",", order=ACROSS),
    "PIVlab, no names": table(PIVLAB, X / 1000, Y / 1000, U, V, OK, separator=",", order=ACROSS),
    "Dantec": table(DANTEC + "x\ty\tx (pix)[pix]\ty (pix)[pix]\tx (mm)[mm]\ty (mm)[mm]\tU pix[pix]\t"
                    "V pix[pix]\tU[m/s]\tV[m/s]\tStatus\n", X + 7.5, Y + 5.5, 16 * X, 16 * Y, X, Y, 9 * U,
                    9 * V, U, V,
                    BODY + 16 * (X < -6), separator="\t"),
    "Dantec with words": table(DANTEC + '"X (m)[m]","Y (m)[m]","Z (m)[m]","Status[-]","U[m/s]","V[m/s]"\n',
                               X / 1000, Y / 1000, 0, 777 + OK, U, V, separator=",")
    .replace("778", '"Valid"').replace("777", '"Rejected"'),
    "Tecplot": table('variables = x, y, vx, vy, flag\nsome free text\n', X / 1000, Y / 1000, U, V,
                     OK * 2**30),
    "block packing": 'VARIABLES = "X mm" "Y mm" "U cm/s" "V cm/s" "isNaN"\nZONE I=17,J=13,DATAPACKING=BLOCK\n'
    + table("", *np.reshape([X, Y, 100 * U, 100 * V, BODY], (-1, 5)).T),
    "a row of units": table("y;x;v;u\n\u00b5m;\u00b5m;mm s-1;mm s-1\n", 1000 * Y, 1000 * X, 1000 * V * NAN,
                            1000 * U,
                            separator=";"),
    "quantity over unit": table("X/mm;Y/mm;U/(m/s);V / (m/s)\n", X, Y, U * NAN, V, separator=";"),
    "plain": table("", X / 1000, Y / 1000, U * NAN, V),
}
HEAD, *ROWS = CSV.splitlines(keepends=True)
UNTIDY = {
    "full-width brackets": CSV.replace("[", "\uff08").replace("]", "\uff09"),
    **{name: ("Caf\u00e9\n" + CSV).encode(name)
       for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{repr(end): CSV.replace("\n", end)
       for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n,,,\n# note\n")},
    **{repr(gap): CSV.replace(",", gap) for gap in ("\t", ";", "   ", " , ")},
    **{f"NaN as {nan}": CSV.replace("nan", nan)
       for nan in ("", "NaN", "-nan(ind)", "1.#QNAN", "-1.#IND00", "#N/A", "NA", "Inf", "null")},
    "decimal commas": CSV.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "".join('"' + row.strip().replace(",", '"|"') + '"\n' for row in [HEAD, *ROWS])
    .replace(".", ",").replace("|", ","),
    "a commented header in quotes": '"# ' + HEAD.strip().replace(",", '","') + '"\n' + "".join(ROWS),
    "an empty flag column": CSV.replace("\n", ",\n").replace("],\n", "],mask\n"),
    "missing rows, no last line break": "\n".join(row for row in TSI.splitlines() if row[-2:] != "-1"),
    "upper case": CSV.upper(),
    "titles": "Run 12, 3 May 2024\n\n17 13\n" + CSV + "End of data",
    "shuffled": HEAD + "".join(np.random.default_rng(0).permutation(ROWS)),
    "missing rows": HEAD + "".join(row for i,
                                   row in enumerate(ROWS) if "nan" not in row and i not in (0, 40)),
}


class PIVTest(TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="mesures d'\u00e9t\u00e9 ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, content, name="field.txt"):
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(self.folder / name)

    def reader(self, content, **properties):
        reader = servermanager.sources.PIVReader(FileName=[self.write(content)], **properties)
        reader.UpdatePipelineInformation()
        return reader

    def assert_rotation(self, result, warnings=0):
        self.assertEqual(result.data.GetDimensions(), (17, 13, 1))
        np.testing.assert_allclose([*result.data.GetOrigin(), *result.data.GetSpacing()[:2]],
                                   [-7.5e-3, -5.5e-3, 0, 1e-3, 1e-3], atol=1e-12)
        np.testing.assert_allclose(result.points["Velocity"], (np.array([U, V, 0 * U]) * NAN).T, atol=1e-10)
        self.assertEqual(len(result.warnings), warnings, result.warnings)


class Layouts(PIVTest):
    def test_every_program_and_every_untidy_form_gives_the_same_field(self):
        for name, content in {**LAYOUTS, **UNTIDY}.items():
            with self.subTest(name):
                self.assert_rotation(run(self.reader(content)))

    def test_a_locale_with_decimal_commas(self):
        self.addCleanup(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL))
        try:
            locale.setlocale(locale.LC_ALL, "de_DE.UTF-8")
        except locale.Error:
            self.skipTest("the locale de_DE.UTF-8 is not installed")
        self.assert_rotation(run(self.reader(CSV)))

    def test_rounded_coordinates_give_an_image(self):
        image = run(self.reader(table("", 10 + 0.31248 * X, 0.31248 * Y, U, V, digits=3))).data
        self.assertEqual((image.GetClassName(), image.GetDimensions()), ("vtkImageData", (17, 13, 1)))
        np.testing.assert_allclose(image.GetSpacing()[:2], 0.31248, rtol=4e-3)

    def test_uneven_lines_stay_uneven(self):
        result = run(self.reader(table("", np.sinh(X / 4), Y, U, V)))
        np.testing.assert_allclose(grid_points(result.data)[:, 0], np.sinh(X / 4))

    def test_stereo_and_volumes(self):
        stereo = run(self.reader(table("", X, Y, U, V, U + V)))
        np.testing.assert_allclose(stereo.points["Velocity"][:, 2], U + V, atol=1e-12)
        self.assertRegex(stereo.warnings[0], "taken as w")
        volume = run(self.reader("".join(table("", X, Y, z, U, V, z * U) for z in (3, 1, 2))))
        self.assertEqual(volume.data.GetDimensions(), (17, 13, 3))
        np.testing.assert_allclose(volume.points["Velocity"][:, 2], np.outer([1, 2, 3], U).ravel())

    def test_the_user_overrules_units_axes_and_columns(self):
        pixels = table("", 20 * X, -20 * Y, 40 * U * NAN, -40 * V)
        self.assert_rotation(run(self.reader(pixels, PixelSize=5e-5, PulseGap=2e-3, FlipY=1, FlipV=1)))
        odd = table("n,a,b,c,d,e\n", 1, Y, X, 100 * U, 100 * V, 5 * BODY, separator=",")
        self.assert_fails(self.reader(odd), "Line 1.*XColumn")
        self.assert_rotation(run(self.reader(odd, XColumn="B", YColumn="2", UColumn="c", VColumn="5",
                                             FlagColumn="e",
                                             FlagMeaning="Zero Is Valid", LengthUnit="mm",
                                             VelocityUnit="cm/s")))
        self.assert_fails(self.reader(CSV, UColumn="speed"), "UColumn.*column 3")
        self.assert_fails(self.reader(CSV, PulseGap=-1), "PulseGap")

    def test_doubts_are_spoken(self):
        self.assertRegex(run(self.reader(CSV.replace("mm", "px").replace("m/s", "px/frame"))).warnings[0],
                         "PixelSize and PulseGap")
        self.assert_rotation(run(self.reader(table("x y u v mask\n", X / 1000, Y / 1000, U * OK, V * OK,
                                                   OK))), 1)
        self.assert_rotation(run(self.reader(table("", X / 1000, Y / 1000, U + JUNK, V, BODY))), 1)
        self.assertRegex(run(self.reader(HEAD + "".join(ROWS[:-5]))).warnings[0], "may be truncated")

    def test_bad_files_are_refused_with_line_and_cause(self):
        for content, pattern in (
                ("", "empty"),
                (b"\x89PNG\r\n\x1a\n\0\0", "Line 3 holds binary"),
                ("Dear all,\nthe laser is back.\n", "line 2.*no PIV"),
                (CSV[:CSV.rindex(",")], "Line 222.*truncated"),
                ("".join(TSI.splitlines(keepends=True)[:100]), "line 100 after 99 of 221.*truncated"),
                (CSV.replace("0.055", "0.O55", 1), "Line 2 has \"0.O55\""),
                (CSV.replace("\n-7.5", "\nabout -7.5", 1), "Line 2 has \"about"),
                (CSV.replace("\n-7.5", "\n#DIV/0!", 1), "Line 2 has a vector but no position"),
                (CSV.replace("\n-6.5", "\nabc", 1), "Line 3"),
                (CSV.replace(".", ","), "[Ll]ine \\d+.*commas"),
                (CSV.replace(",", ";").replace("0.055", "0,055", 1), "Line 2.*decimal mark"),
                (CSV.replace("[mm]", "[furlong]"), "Line 1.*furlong.*LengthUnit"),
                (table("x y u v U\n", X, Y, U, V, V), "Line 1 is ambiguous.*UColumn"),
                (CSV + ROWS[0].replace("0.055", "1"), "Lines 2 and 223"),
                ("1 " * 10**6, "Line 1 is longer than the limit"),
                (TSI.replace("I=17", "I=2000000000"), "more than the limit")):
            with self.subTest(pattern):
                self.assert_fails(self.reader(content), pattern)

    def test_file_open_takes_piv_and_leaves_other_files(self):
        reader = simple.OpenDataFile(self.write(TSI, "a.vec"))
        self.assert_rotation(run(reader))
        cfd = table('VARIABLES = "X", "Y", "U", "V", "P"\nZONE I=17, J=13, F=POINT\n', X, Y, U, V, X * Y)
        tracks = table("x,y,u,v\n", *np.random.default_rng(0).random((4, 50)), separator=",")
        for content, name, ours in ((LAYOUTS["DaVis 8"], "b.txt", True), (cfd, "c.dat", False),
                                    ("t,p\n0,1\n1,2\n", "d.csv", False), (tracks, "e.txt", False)):
            with self.subTest(name):
                path = self.write(content, name)
                self.assertEqual(servermanager.vtkSMReaderFactory.CanReadFile(path, reader.SMProxy), ours)


class Repairs(PIVTest):
    def test_a_hole_is_filled_and_flagged(self):
        content = table("", X / 1000, Y / 1000, U * NAN, np.where(np.arange(X.size) == 40, np.nan, V))
        result = run(self.reader(content))
        self.assert_rotation(result)
        np.testing.assert_array_equal(result.points["VectorStatus"], 4 * BODY + (np.arange(X.size) == 40))
        self.assertTrue(np.isnan(run(self.reader(content, LargestHole=0)).points["Velocity"][40]).all())

    def test_the_median_test_replaces_an_outlier(self):
        spike = np.arange(X.size) == 40
        result = run(self.reader(table("", X / 1000, Y / 1000, U * NAN + 0.1 * spike, V), MedianTest=1))
        self.assert_rotation(result)
        np.testing.assert_array_equal(result.points["VectorStatus"], 4 * BODY + 2 * spike)


class Series(PIVTest):
    def test_times_and_order(self):
        for number in (9, 10, 11):
            text = LAYOUTS["DaVis Tecplot"].replace("=0.05", f"={number / 4}")
            path = self.write(text, f"Run{number}.T000.dat")
        reader = simple.PIVReader(FileName=path, WholeSeries=1)
        self.assertEqual(list(reader.TimestepValues), [2.25, 2.5, 2.75])
        reader.FrameInterval = 0.5
        reader.UpdatePipelineInformation()
        self.assertEqual(list(reader.TimestepValues), [0, 0.5, 1])

    def test_frames_that_leave_out_rows_share_a_grid(self):
        paths = [self.write(HEAD + "".join(ROWS[18:]), "a0.csv"), self.write(CSV, "a1.csv"),
                 self.write(CSV[:-9], "a2.csv")]
        reader = simple.PIVReader(FileName=paths)
        self.assertEqual(run(reader, 0).data.GetDimensions(), (17, 13, 1))
        self.assert_rotation(run(reader, 1))
        self.assert_fails(reader, "a2.csv: Line 222", 2)
        shifted = self.write(table(HEAD, X + 0.5, Y, U, V, separator=","), "a3.csv")
        for first in paths[:2]:
            self.assert_fails(simple.PIVReader(FileName=[first, shifted]), "a3.csv.*share one grid", 1)


class ToPressure(PIVTest):
    def assert_centrifugal(self, data, limit):
        result = run(simple.StressVelocityEstimator(Input=data))
        x, y, _ = grid_points(result.data).T
        self.assertGreater(np.isfinite(result.points["RecoveredPressure"]).mean(), 0.9)
        self.assertLess(field_error(result.points["RecoveredPressure"], 1000 * 10**2 * (x**2 + y**2) / 2),
                        limit)

    def test_rotation(self):
        self.assert_centrifugal(simple.PIVReader(FileName=self.write(TSI)), self.SOLVED)

    def test_scattered_points(self):
        x, y = np.random.default_rng(0).uniform(-8, 8, (2, 1500))
        path = self.write(table(HEAD, x, y, -0.01 * y, 0.01 * x, separator=","))
        points = simple.PIVReader(FileName=path)
        self.assert_centrifugal(points, 0.002)
        gridded = simple.StressVelocityEstimator(Input=points, ResultsOn="Grid")
        image = simple.servermanager.Fetch(gridded).GetBlock(0)
        self.assertTrue(image.IsA("vtkImageData"))
        # rho omega^2 (r2^2 - r1^2) / 2 between lines at 2 and 6 mm from the axis
        for estimator in (gridded, simple.StressVelocityEstimator(Input=points)):
            drop = simple.PressureDrop(Input=estimator, Between="Planes", FirstOrigin=[0.006, 0, 0],
                                       SecondOrigin=[0.002, 0, 0], FirstNormal=[1, 0, 0],
                                       SecondNormal=[1, 0, 0])
            found = simple.servermanager.Fetch(drop).GetColumnByName("PressureDrop").GetValue(0)
            self.assertAlmostEqual(found, 1.6, delta=0.05)
        bins = simple.SnapshotStatistics(Input=points, BinSize=0.002)
        self.assertEqual(simple.servermanager.Fetch(bins).GetBlock(0).GetDimensions(), (8, 8, 1))

    def test_the_recipe_for_a_table(self):
        rows = simple.CSVReader(FileName=self.write(table("x,y,u,v,w\n", X / 1000, Y / 1000, U, V, 0,
                                                          separator=",")))
        points = simple.TableToPoints(Input=rows, XColumn="x", YColumn="y", a2DPoints=1, ZColumn="w",
                                      KeepAllDataArrays=1)
        self.assert_centrifugal(points, 0.0045)

    def test_the_cylinder_sample(self):
        reader = simple.PIVReader(FileName=str(DATA / "piv_cylinder" / "cylinder_0.vec"), WholeSeries=1,
                                  FrameInterval=samples.PIV_INTERVAL)
        result = run(simple.StressVelocityEstimator(Input=reader), 0.02)
        x, y, _ = grid_points(result.data).T
        pressure = result.points["RecoveredPressure"]
        np.testing.assert_array_equal(np.isnan(pressure), np.hypot(x, y) < samples.CYLINDER_RADIUS)
        self.assertLess(field_error(pressure, samples.cylinder_flow(x, y, 0.02)[2]), 0.003)

    def test_public_files(self):
        """Against NumPy's reading of each file; the first of each series goes on to a pressure."""
        for pattern, header, scale, valid, properties in (
                ("piv_tsi/*.vec", 1, 1e-3, lambda rows: rows[:, 4] > 0, {"FrameInterval": 0.002}),
                ("piv_davis/*.txt", 1, 1e-3, lambda rows: rows[:, 2:].any(axis=1), {}),
                ("piv_jet/*.dat", 3, 1, lambda rows: rows[:, 5] != 0, {"FrameInterval": 1}),
                ("piv_openpiv/PIV*.txt", 1, 1, lambda rows: rows[:, 4] == 0, {}),
                ("piv_openpiv/exp*.txt", 0, 1, lambda rows: rows[:, 4] > 0, {})):
            paths = sorted(glob.glob(f"{public_data(Path(pattern).parent)}/{Path(pattern).name}"))
            reader = simple.PIVReader(FileName=paths, MedianTest=0, **properties)
            for path, time in zip(paths, np.arange(len(paths)) * properties.get("FrameInterval", 0)):
                text = Path(path).read_text().replace(", ", " ").replace(",", ".")
                rows = np.loadtxt(text.splitlines()[header:])
                rows = rows[np.lexsort(rows[:, :2].T)]
                result = run(reader, time)
                self.assertEqual(result.warnings, [])
                np.testing.assert_allclose(result.data.GetBounds()[:4:2], scale * rows[0, :2], rtol=4e-6)
                np.testing.assert_array_equal(result.points["VectorStatus"] == 0, valid(rows))
                np.testing.assert_array_equal(result.points["Velocity"][valid(rows), :2],
                                              rows[valid(rows), 2:4])
            result = run(simple.StressVelocityEstimator(Input=reader), 0)
            measured = result.points["VectorStatus"] == 0
            self.assertGreater(np.isfinite(result.points["RecoveredPressure"][measured]).mean(), 0.95,
                               pattern)


if __name__ == "__main__":
    main()

"""PIVReader on the tables of CFD and PIV programs, and on Tecplot's zones."""
import tempfile
import unittest
from pathlib import Path

import numpy as np
from stress_recovery.library import (POINTS, Context, FilterError, Kind, Settings, open_files, reader_for,
                                     unit_size)
from stress_recovery.library.data import flattened

# 6 x 5 points 1 mm apart. No two columns are alike, so that any mix-up shows.
J, I = np.indices((5, 6)).reshape(2, -1)  # noqa: E741
X, Y, Z = I / 1000, 0.002 + J / 1000, 0 * I
U, V, W = 0.3 - 10 * Y + X, 10 * X - Y - 0.0215, 20 * X - 0.051 + 3 * Y
P, ROW = 1.5 + X + Y, np.arange(30)
BODY = (I > 0) & (I < 4) & (J > 1) & (J < 4)
TIMES = (0, 0.04, 0.12)
VARIABLES = 'TITLE = "a"\nVARIABLES = "x [m]", "y [m]", "u [m/s]", "v [m/s]"\n'
PIVLAB = ("PIVlab, ASCII chart output\nFRAME: 1, conversion factor xy (px -> m): {}, conversion factor uv "
          "(px/frame -> {unit}): {}\nx [m],y [m],u [{unit}],v [{unit}],Vector type [-]\n")


def rows(*columns, gap=" "):
    table = np.column_stack(np.broadcast_arrays(*columns))
    return "".join(gap.join(f"{value:.12g}" for value in row) + "\n" for row in table)


def csv(header, *columns):
    return header + "\n" + rows(*columns, gap=",")


def stream(values, width, gap=" "):
    words = [f"{value:.12g}" for value in np.ravel(values)]
    return "".join(gap.join(words[k:k + width]) + "\n" for k in range(0, len(words), width))


def zone(options="", values=None):
    return f"ZONE I=6, J=5{options}\n" + (rows(X, Y, U, V) if values is None else values)


class Tables(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def read(self, *contents, name="a.txt", warns=None, **settings):
        """The times, and each frame's positions and vectors. Only a warning that is expected may come."""
        paths = [self.folder / f"{k}{name}" for k in range(len(contents))]
        for path, content in zip(paths, contents):
            path.write_text(content)
        with Context(quiet=True) as context:
            source = open_files(paths[::-1], Settings("PIVReader", **settings))
            self.frames = [source.read(k) for k in range(source.n_frames)]
            self.assertRegex("".join(map(str, context.warnings)), warns or "^$")
        return source.times, [(flattened(frame.geometry.positions(), frame.geometry.shape()),
                               flattened(frame.arrays[POINTS]["Velocity"], frame.geometry.shape()))
                              for frame in self.frames]

    def assert_field(self, content, w=Z, x=X, y=Y, hole=False, **options):
        [(points, vectors)] = self.read(content, **options)[1]
        np.testing.assert_allclose(points, np.c_[x, y, Z], atol=1e-8)
        np.testing.assert_allclose(vectors, np.where(np.reshape(hole, (-1, 1)), np.nan, np.c_[U, V, w]),
                                   atol=1e-11)

    def assert_series(self, *contents, times=TIMES, **options):
        found, frames = self.read(*contents, **options)
        self.assertEqual(found is None, times is None)
        np.testing.assert_allclose(*([found, times] if times else [0, 0]))
        np.testing.assert_allclose([u for _, u in frames], [np.c_[U + t, V, Z] for t in TIMES], atol=1e-11)

    def assert_refused(self, content, pattern, **options):
        with self.subTest(pattern), self.assertRaisesRegex(FilterError, pattern):
            self.read(content, **options)


class Names(Tables):
    def test_components_are_found_by_name(self):
        for velocity, position in (
                ('"U:{n}"', '"Points:{n}"'), ("Velocity_{n}", "Points_{n}"), ("velocity_vectors:{n}", "{x}"),
                ('"Velocity[{i}] (m/s)"', '"{x} (m)"'), ("Mean of Velocity[{i}] (m/s)", "Centroid[{x}] (m)"),
                ("U_{x}", "{x}"), ("U_{n}", "{x}"), ("UMean_{x}", "C_{x}"), ("U({n})", "x[{n}]"),
                ("{x}-velocity", "{x}-coordinate"), ("Velocity{x}", "Coordinate{x}"), ("{u}vel", "{x}pos"),
                ("Velocity {u} [ m s^-1 ]", "{x} [ m ]"), ("u{m}", "x{m}")):
            names = [pattern.format(n=a, m=a + 1, i="ijk"[a], x="XYZ"[a], u="uvw"[a])
                     for pattern in (velocity, position) for a in range(3)]
            with self.subTest(velocity):
                self.assert_field(csv("id,p," + ",".join(names), ROW, P, U, V, W, X, Y, Z), W)
        self.assert_field(csv("U:0,U:1,Points:0,Points:1,Points:2", U, V, X, Y, Z))

    def test_openfoam(self):
        raw = "# U  POINT_DATA 30\n#  x  y  z  U_x  U_y  U_z\n" + rows(X, Y, Z, U, V, W)
        self.assert_field(raw, W)
        self.assert_refused(raw[:raw.rindex("0.004 0.006")], "28 of 30.*truncated")
        self.assert_field(rows(X, Y, Z, P, U, V, W), W, name="_p_U.xy")
        (self.folder / "U.raw").write_text(raw)
        (self.folder / "bytes.raw").write_bytes(bytes(range(256)))
        self.assertEqual([reader_for(self.folder / name) for name in ("U.raw", "bytes.raw")],
                         ["PIVReader", None])

    def test_what_exports_add(self):
        self.assert_field(csv("x,y,z,u,v,w", X, Y, 1e-9 * np.sin(ROW), U, V, W), W)
        self.assert_field(csv("Position[X] (m),Position[Y] (m),u,v,X (m),Y (m)", X, Y, U, V, X, Y))
        self.assert_field(csv("x,y,u,v,vtkValidPointMask", X, Y, U, V, ~BODY), hole=BODY)
        self.assert_field(csv("zone,x,y,u,v", 2, X, Y, U, V))

    def test_a_cut_in_the_last_number(self):
        content = "".join("%e %e %e %e\n" % row for row in zip(X, Y, U, V))
        self.assert_field(content[:-1])
        self.read(content[:-2], warns="may be truncated")

    def test_an_index_is_not_x(self):
        for header in ("", '"x" "y" "u" "v"\n', "id x y u v\n"):
            self.assert_field(header + rows(ROW + 1, X, Y, U, V))
        self.assert_field(rows(I, J, X, Y, U, V), warns="start at column 3 and column 5")
        self.read(rows(0.5, X, Y, Z, U, V, W), warns="no names")
        self.read(rows(ROW // 10, X, Y, U, P), ScatteredPoints=1, warns="no names")

    def test_unknown_names_are_not_read_by_position(self):
        for header in ("r z ur uz", "# y/D x/D v/U u/U"):
            self.assert_refused(header + "\n" + rows(X, Y, U, V), "Line 1.*XColumn")
        self.assert_field("Flow in a jet\n" + rows(X, Y, U, V))

    def test_momentum_is_not_velocity(self):
        content = csv("x,y,Density,Momentum_x,Momentum_y", X, Y, 1.2, U, V)
        self.assert_refused(content, "momentum, not velocity")
        self.read(content, UColumn="4", VColumn="5", warns="momentum, not velocity")
        self.assert_field(csv("x,y,Momentum_x,Momentum_y,Velocity_x,Velocity_y", X, Y, 2 * U, 2 * V, U, V))


class Units(Tables):
    def test_spellings(self):
        for name, size in (("m s-1", 1), ("CM/S", 0.01), ("km/h", 1 / 3.6), ("mm.s^-1", 1e-3), ("px/s", 0),
                           ("m", 0)):
            self.assertAlmostEqual(unit_size("speed", name) or 0, size)

    def test_a_shift_is_not_a_velocity(self):
        for header in (PIVLAB.format(6e-5, 6e-5, unit="m/s"), PIVLAB.format(6e-5, -6e-5, unit="m/frame"),
                       "x,y,dx,dy,valid\n", "x [m],y [m],Displacement x,Displacement y,valid\n"):
            content = header + rows(X, Y, U / 500, V / 500, 1, gap=",")
            self.read(content, warns="shifts.*PulseGap")
            self.assert_field(content, PulseGap=0.002)
        self.assert_field(PIVLAB.format(6e-5, 6e-5, unit="m/s") + rows(X, Y, U, V, 1, gap=","),
                          VelocityUnit="m/s")

    def test_a_pivlab_factor_of_one_can_be_a_calibration(self):
        header = PIVLAB.format(0.001, 1, unit="m/s").rsplit("x [m]", 1)[0]
        self.assert_field(header + rows(X, Y, U, V, 1))

    def test_tsi_has_a_scale_for_y(self):
        header = ('VARIABLES="X pixel", "Y pixel", "U pixel", "V pixel", '
                  'DATASETAUXDATA MicrometersPerPixelX="50" DATASETAUXDATA MicrometersPerPixelY="25" '
                  'DATASETAUXDATA MicrosecondsPerDeltaT="2000" ')
        self.assert_field(header + zone(values=rows(X / 5e-5, Y / 2.5e-5, 40 * U, 80 * V, gap=", ")))


class Flags(Tables):
    def test_pivview(self):
        header = ("# var 1: 'x' - coordinate X in [mm]\n# var 2: 'y' - coordinate Y in [mm]\n"
                  "# var 3: 'u' - velocity X in [cm/s]\n# var 4: 'v' - velocity Y in [cm/s]\n"
                  "# var 5: 'flag' - status flag: 0=Disabled, 1=NoResult, 2=Outlier, 3=ValidData, "
                  "4=OtherPeak, 5=Interpolated\n")
        values = rows(1000 * X, 1000 * Y, 100 * U, 100 * V, ROW % 3 + 3 * ~BODY)
        self.assert_field(header + 'VARIABLES = "x", "y", "u", "v", "flag"\n' + zone(values=values),
                          hole=BODY)
        self.assert_field(header + values, hole=BODY)
        self.assert_field(header.replace(", ", "\n#   ") + values, hole=BODY)

    def test_a_legend_overrules_custom(self):
        for header, flags in (('x,y,u,v,"flag (0=valid, 1=invalid)"', BODY),
                              ("x,y,u,v,qc [2 = masked]", 1 + BODY),
                              ("# mask: 1: fluid, 0: not valid\nx,y,u,v,mask", ~BODY),
                              ("Run 3: good seeding\nx,y,u,v,flag", ~BODY)):
            with self.subTest(header):
                self.assert_field(csv(header, X, Y, U, V, flags), hole=BODY)
        self.assert_field(csv("# 0=good, 1=bad\nx,y,u,v,flag", X, Y, U, V, 7 * BODY), hole=BODY,
                          warns="has 7.*legend")


class Times(Tables):
    def frames_of(self, name, labels):
        return name + ",x,y,u,v\n" + "".join(rows(k, X, Y, U + t, V, gap=",") for k, t in zip(labels, TIMES))

    def test_a_column_of_times_makes_frames(self):
        for name, scale in (("Time", 1), ("t", 1), ("T", 1), ("time [ms]", 1000), ("t_ms", 1000)):
            content = self.frames_of(name, np.multiply(TIMES, scale))
            with self.subTest(name):
                self.assert_series(content)
                self.assert_series(content, ScatteredPoints=1)
        head, *lines = self.frames_of("when", TIMES).splitlines(keepends=True)
        self.assert_series(head + "".join(np.random.default_rng(0).permutation(lines)), TimeColumn="when")
        self.assert_refused(self.frames_of("Time", TIMES), "different vectors", TimeColumn="none")
        self.assert_refused(self.frames_of("Time", (0, np.nan, 1)), "Line 32 has no time")
        self.assert_refused(self.frames_of("Time", TIMES).replace("\n0.04,", "\n0.04 s,"),
                            'Line 32 has "0.04 s"')

    def test_frame_numbers_are_no_times(self):
        self.assert_series(self.frames_of("frame", (4, 6, 8)), times=None)
        self.assert_series(self.frames_of("frame", (0, 1, 3)), times=None, warns="missing.*0, 1, 3")

    def test_files_with_one_time_each(self):
        self.assert_series(*(csv("TimeStep,Time,x,y,u,v", k, t, X, Y, U + t, V) for k, t in enumerate(TIMES)))
        self.assert_series(*(csv("T,x,y,u,v", 300 + t, X, Y, U + t, V) for t in TIMES), times=None)

    def test_openfoam_names_folders_after_times(self):
        times = (0.1, 0.05, 1e-5)
        for t in times:
            (self.folder / str(t)).mkdir()
            (self.folder / str(t) / "cloud_U.xy").write_text(rows(X, Y, Z, t, V, W))
        source = open_files([self.folder / str(t) / "cloud_U.xy" for t in times])
        self.assertEqual(list(source.times), sorted(times))
        self.assertEqual([source.read(k).arrays[POINTS]["Velocity"][0, 0, 0, 0] for k in range(3)],
                         sorted(times))

    def test_a_frame_of_another_size(self):
        for kept, size in ((J < 4, "6 x 4"), (I % 2 == 0, "3 x 5")):
            self.read(rows(X, Y, U, V), rows(X[kept], Y[kept], U[kept], V[kept]),
                      warns=size + ".*another grid")
        self.read(rows(X, Y, U, V), rows(X[~BODY], Y[~BODY], U[~BODY], V[~BODY]))

    def test_what_is_no_frame(self):
        self.assert_field(csv("x,y,u,v,T", X, Y, U, V, 300 + J))
        self.assert_field(csv("x,y,u,v,time", X, Y, U, V, ROW / 7))
        self.assert_field(csv("x,y,u,v,time", X, Y, U, V, ROW / 7), ScatteredPoints=1, warns="one frame")


class Tecplot(Tables):
    def test_values_are_a_stream(self):
        points, blocks = np.c_[X, Y, U, V], [X, Y, U, V]
        repeats = stream(X, 7) + " ".join(f"6*{y}" for y in Y[::6]) + "\n" + stream([U, V], 9, ", ")
        for options, values in (
                *((", F=POINT", stream(points, width, gap)) for width in (1, 3, 5, 8) for gap in " ,"),
                *((packing, stream(blocks, n)) for n in (4, 5) for packing in ("", "\nDATAPACKING = Block")),
                ("", stream(points, 7)), (", F=BLOCK", repeats),
                (", F=BLOCK", stream(blocks, 6).replace(".", ",")),
                ("", rows(X, Y, U, V) + "\0"), ("", rows(X, Y, U, V) + "\0" * 9),
                (", F=BLOCK",
                 stream(blocks, 6) + 'TEXT X=1, Y=2, T="zone"\nGEOMETRY T=LINE\n1\n2\n0 0\n1 1\n')):
            with self.subTest(options=options, values=values[:40]):
                self.assert_field(VARIABLES + zone(options, values))

    def test_text_is_no_keyword(self):
        for text in ('ZONE T="run 2, F=BLOCK, I=9",', r'ZONE T="2\" pipe, K=4"', "ZONE T='F=FEPOINT'",
                     '# was ZONE I=3, F=BLOCK\nZONE AUXDATA K="3"', r'DATASETAUXDATA dir="C:\zone\" ZONE'):
            with self.subTest(text):
                header = VARIABLES.replace('"a"', '"variables=a,b ZONE I=2"')
                self.assert_field(header + text + " I=6 J=5\n" + rows(X, Y, U, V))
        self.assert_field('VARIABLES = "x"\n"y"\n"zone"\n"u"\n"v"\n' + zone(values=rows(X, Y, 1, U, V)))

    def test_zones_make_frames(self):
        def zones(options, times=TIMES):
            return [zone(options.format(t), rows(X, Y, U + t, V)) for t in times]
        as_tecplot_writes = "\n STRANDID=1, SOLUTIONTIME={}\n ZONETYPE=Ordered\n DT=(SINGLE SINGLE)"
        self.assert_series(VARIABLES + "".join(zones(as_tecplot_writes, TIMES[::-1])))
        self.assert_series("".join(VARIABLES + text for text in zones(", SOLUTIONTIME={}")))
        self.assert_series(VARIABLES + "".join(zones(", SOLUTIONTIME={}", TIMES[:2])),
                           VARIABLES + zones(", SOLUTIONTIME={}")[2])
        for options in ("", ", SOLUTIONTIME=0"):
            self.assert_series(VARIABLES + "".join(zones(options)), times=None,
                               warns="3 frames.*FrameInterval")
        halves = "".join(f"ZONE I=3, J=5, SOLUTIONTIME={t}\n" + rows(*np.array([X, Y, U + t, V])[:, half])
                         for half in (I < 3, I >= 3) for t in TIMES)
        self.assert_series(VARIABLES + halves)

    def test_zones_share_variables(self):
        first = VARIABLES + zone(", SOLUTIONTIME=0")
        for shared in ("VARSHARELIST=([1-2,4]=1)", "VARSHARELIST = ([1]=1, [2, 4]), F=BLOCK", "D=(1,2,4)"):
            later = [zone(f", {shared}, SOLUTIONTIME={t}", stream(U + t, 5)) for t in TIMES[1:]]
            self.assert_series(first + "".join(later))
        self.assert_field("VARIABLES = x, y, z, u, v\n" + zone(", PASSIVEVARLIST=[3]"))

    def test_a_curved_zone(self):
        x, y = (0.01 + Y) * np.cos(100 * X), (0.01 + Y) * np.sin(100 * X)
        values = rows(x, y, np.where(BODY, np.nan, U), V)
        self.assert_field(VARIABLES + zone(values=values), x=x, y=y, hole=BODY)
        self.assertEqual((self.frames[0].geometry.kind, self.frames[0].geometry.shape()),
                         (Kind.CURVED, (6, 5, 1)))
        thin = 0.1 ** (4 - J)  # A boundary layer, whose lines are too close to be told from rounding.
        self.assert_field(VARIABLES + zone(values=rows(X, thin, U, V)), y=thin)
        self.assert_refused(VARIABLES + "ZONE I=5, J=6\n" + values, "I and J are wrong")

    def test_damage_is_refused(self):
        blocks = VARIABLES + zone(", F=BLOCK", stream([X, Y, U, V], 8))
        for content, pattern in (
                (blocks[:blocks.rindex(" ")], "119 values.*120.*truncated"), (blocks + "1\n", "121 values"),
                (blocks.replace("0.003", "O.003", 1), 'Line 4 has "O.003"'),
                (blocks + zone(values=""), "truncated"),
                (blocks[:-3] + "\0" * 9, "binary data"),
                (blocks + "VARIABLES = y, x, v, u\n" + zone(), "differ"),
                (VARIABLES + zone(", VARSHARELIST=([1-2]=1)", rows(U, V)), "no earlier zone"),
                ('TITLE="2" pipe" VARIABLES="X mm", "Y mm", "U", "V" ' + zone(), "Pair the quotes"),
                (VARIABLES + zone(", SOLUTIONTIME=1") + zone(), "no time"),
                (VARIABLES + "ZONE N=4, E=1, ZONETYPE=FEQUADRILATERAL\n1 2 3 4\n", "ParaView"),
                (VARIABLES + zone(", VARLOCATION=([3-4]=CELLCENTERED)"), "ParaView")):
            self.assert_refused(content, pattern)


if __name__ == "__main__":
    unittest.main()

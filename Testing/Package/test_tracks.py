"""Scattered points and particle tracks, from their files to the pressure."""
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np

import stress_recovery as sr

RHO, SPIN, STEP = 1000, 10.0, 0.004
QUICK = dict(FitNeighbours=(64, 64), FitSmoothing=(1e-4, 1e-4), FitCoupling=(10, 10))


def cloud(count, dimension=2):
    return np.random.default_rng(0).uniform(-0.01, 0.01, (count, dimension))


def turned(x, angle):
    z = (x[:, 0] + 1j * x[:, 1]) * np.exp(1j * angle)
    return np.column_stack([z.real, z.imag, x[:, 2:]])


def spin(x):
    """The velocity, acceleration and pressure of a rigid rotation about z."""
    flat = x * [1, 1, 0][:x.shape[1]]
    return SPIN * turned(flat, np.pi / 2), -SPIN**2 * flat, RHO * SPIN**2 * (flat**2).sum(1) / 2


def vortices(x):
    """Taylor and Green's, whose viscous force has no pressure."""
    a, b = 200 * x.T
    return (0.1 * np.column_stack([np.sin(a) * np.cos(b), -np.cos(a) * np.sin(b)]),
            RHO * 0.01 / 4 * (np.cos(2 * a) + np.cos(2 * b)))


def error(found, exact):
    known = np.isfinite(found)
    return np.std((found - exact)[known]) / np.std(exact) if known.mean() > 0.9 else np.inf


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", sr.FilterWarning)


class Points(Case):
    def test_clean_and_noisy_vortices(self):
        x = cloud(1500)
        u, p = vortices(x)
        clean = sr.estimate(u, points=x)
        noisy = sr.estimate(u + np.random.default_rng(1).normal(0, 0.003, u.shape), points=x)
        self.assertLess(error(clean["RecoveredPressure"], p), 0.01)
        self.assertLess(error(noisy["RecoveredPressure"], p), 0.06)
        self.assertAlmostEqual(noisy.notes["FitVelocityMisfit"], 0.003, delta=0.0005)

    def test_a_tilted_plane_in_other_units(self):
        x = cloud(600)
        (u, p), axes = vortices(x), np.array([[2, 1, 2], [1, 2, -2]]) / 3
        found = sr.estimate(100 * u @ axes, points=1000 * x @ axes + 7, LengthUnit="mm", VelocityUnit="cm/s")
        self.assertLess(error(found["RecoveredPressure"], p), 0.01)

    def test_holes_and_masks_stay_out(self):
        x = cloud(2000)
        u, fluid = spin(x)[0], np.hypot(*x.T) > 0.004
        for given in (dict(velocity=u[fluid], points=x[fluid]),
                      dict(velocity=u * fluid[:, None], points=x, Mask=fluid)):
            found = sr.estimate(**given, ResultsOn="Grid", **QUICK)
            places, pressure = found.grid.positions()[:, :, 0], found["RecoveredPressure"]
            radius = np.linalg.norm(places, axis=-1)
            self.assertTrue(np.isnan(pressure[radius < 0.0036]).all())
            self.assertGreater(np.isfinite(pressure[radius > 0.0046]).mean(), 0.995)
            self.assertLess(error(pressure[radius > 0.004], spin(places[radius > 0.004])[2]), 0.005)

    def test_the_acceleration_needs_no_other_frame(self):
        """A uniform push, which no single velocity shows: on points, by kriging, and on a grid."""
        x, push = cloud(600), np.array([2.0, -1.0])
        u, a, p = spin(x)
        for fit in (QUICK, dict(FitNeighbours=(40, 40))):
            found = sr.estimate(u, points=x, Acceleration=a + push, **fit)
            self.assertLess(error(found["RecoveredPressure"], p - RHO * x @ push), 0.005)
        x = np.indices((12, 12)).reshape(2, -1).T / 1000
        u, a, p = spin(x)
        found = sr.estimate(100 * u.reshape(12, 12, 2), 0.001, VelocityUnit="cm/s",
                            Acceleration=100 * (a + push).reshape(12, 12, 2))
        self.assertLess(error(found["RecoveredPressure"].ravel(), p - RHO * x @ push), 0.005)

    def test_a_box_of_fluid_alone_bears_no_load(self):
        """The push's pressure loads the box with rho |push| area, which only du/dt balances."""
        x, push, box = cloud(600), np.array([2.0, -1.0]), (-0.004, 0.006, -0.005, 0.005, 0, 0)
        u, a, _ = spin(x)
        for place in ("Input", "Grid"):
            analysis = sr.Analysis(u, points=x, Acceleration=a + push, ResultsOn=place, **QUICK)
            force = analysis.control_volume_loads(Bounds=box)["Force"]
            self.assertLess(np.linalg.norm(force), 0.01 * RHO * np.linalg.norm(push) * 0.01**2)

    def test_frames_without_tracks_are_differenced_on_the_grid(self):
        times, x = STEP * np.arange(3), cloud(1800).reshape(3, -1, 2)
        u = np.stack([np.broadcast_to([0.1 + 2 * t, 0], x[0].shape) for t in times])
        analysis = sr.Analysis(u, points=x, times=times, **QUICK)
        self.assertLess(error(analysis.fields()["RecoveredPressure"][1], -2 * RHO * x[1, :, 0]), 0.005)
        drops = analysis.drops(Between="Planes", FirstOrigin=(-0.005, 0, 0), SecondOrigin=(0.005, 0, 0),
                               FirstNormal=(1, 0, 0), SecondNormal=(1, 0, 0))
        np.testing.assert_allclose(drops["PressureDrop"], 20, rtol=0.01)

    def test_bins_leave_the_mean_gradient_out_of_the_reynolds_stress(self):
        x = cloud(40000)
        u = spin(x)[0] + np.random.default_rng(1).normal(0, [0.004, 0.002], x.shape)
        mean = sr.statistics(u.reshape(20, -1, 2), points=x.reshape(20, -1, 2), times=np.arange(20),
                             BinSize=0.002)
        np.testing.assert_allclose(mean[0]["VelocityCovariance"].mean((0, 1)), [16e-6, 4e-6, 0, 0, 0, 0],
                                   atol=4e-7)
        found = sr.estimate(mean, UseRecordedSettings=True)
        self.assertEqual(found.settings["ReynoldsStress"], "VelocityCovariance")
        exact = spin(mean.positions.reshape(-1, 3))[2]
        self.assertLess(error(found["RecoveredPressure"].ravel(), exact), 0.02)

    def test_refusals(self):
        x = cloud(100)
        u = spin(x)[0]
        for words, given in (("needs 20", dict(velocity=u[:10], points=x[:10])),
                             ("one line", dict(points=x[:, :1] * [1, 2])),
                             ("no finite position", dict(points=np.where(x > 0.009, np.nan, x))),
                             ("error bars", dict(NoiseLevel=0.1)), ("larger one", dict(GridSpacing=1e-9)),
                             ("SmallestGap", dict(SmallestGap=1e-9, GridSpacing=1e-4)),
                             ("has cells", dict(velocity=np.ones((5, 5, 2)), points=None, spacing=1,
                                                ResultsOn="Grid"))):
            with self.subTest(words), self.assertRaisesRegex(sr.FilterError, words):
                sr.estimate(**dict(velocity=u, points=x) | given)


class Files(Case):
    def frames(self, count=300, dimension=3):
        """Id, frame, position, velocity and acceleration. Each frame has one particle fewer."""
        for k in range(7):
            x = turned(cloud(count, dimension)[k:], SPIN * STEP * k)
            yield np.arange(k, count), np.full(len(x), k), x, *spin(x)[:2]

    def write(self, name, header, columns, gap=",", **options):
        rows = np.vstack([np.column_stack(columns(*frame)) for frame in self.frames(**options)])
        np.savetxt(self.folder / name, rows[np.argsort(rows[:, 0], kind="stable")], "%.12g", gap,
                   header=header, comments="")
        return self.folder / name

    def assert_tracks(self, recording):
        np.testing.assert_allclose(recording.times, STEP * np.arange(7))
        _, _, x, u, a = list(self.frames())[3]
        frame, places = recording[3], recording[3:4].positions
        known = np.isfinite(frame["Acceleration"][:, 0])
        self.assertGreaterEqual(known.sum(), len(x) - 1)
        for found, exact in ((places, x), (frame["Velocity"], u), (frame["Acceleration"], a)):
            np.testing.assert_allclose(np.sort(found[known], 0), np.sort(exact[-known.sum():], 0),
                                       atol=2e-3 * abs(exact).max())

    def test_shake_the_box(self):
        text = ('TITLE = "B00001"\nVARIABLES = "x[mm]" "y[mm]" "z[mm]" "I" "Vx[m/s]" "Vy[m/s]" "Vz[m/s]" '
                '"|V|[m/s]" "trackID" "Ax[mm/s²]" "Ay[mm/s^2]" "Az[m/s2]" "|A|[m/s^2]"\n')
        for ids, k, x, u, a in self.frames():
            text += (f'ZONE T="Snapshot {k[0]:04}"\nSTRANDID=1, SOLUTIONTIME={STEP * k[0]}\n'
                     f"I={len(x)}, J=1, K=1, ZONETYPE = Ordered\nDATAPACKING = POINT\n")
            rows = np.column_stack([1000 * x, ids, u, k, ids, 1000 * a, k])
            text += "".join(" ".join(map(str, row)) + "\n" for row in rows.tolist())
        (self.folder / "B.dat").write_text(text, encoding="utf-8")
        recording = sr.read(self.folder / "B.dat")
        self.assert_tracks(recording)
        found = sr.estimate(recording[2:4], **QUICK)
        self.assertEqual(found.settings["Acceleration"], "Acceleration")
        self.assertLess(error(found["RecoveredPressure"][1], spin(recording[3:4].positions)[2]), 0.02)

    def test_myptv(self):
        for name, columns in (
                ("trajectories", lambda i, k, x, u, a: (i, 1000 * x, i, i, i, 0.1 + 0 * i, k)),
                ("smoothed_trajectories", lambda i, k, x, u, a: (i, 1000 * x, 1000 * STEP * u,
                                                                 1000 * STEP**2 * a, k))):
            path = self.write(name, "", columns, "\t")
            self.assert_tracks(sr.read(path, LengthUnit="mm", FrameInterval=STEP))
            with self.assertRaisesRegex(sr.FilterWarning, "Set FrameInterval"):
                sr.read(path, LengthUnit="mm")

    def test_proptv(self):
        import h5py
        rows = np.vstack([np.column_stack([i, 50 + k, 1000 * x, u, a]) for i, k, x, u, a in self.frames()])
        with h5py.File(self.folder / "tracks.hdf5", "w") as file:
            for key in range(300):
                file[f"track_56_{key}"] = rows[rows[:, 0] == key, 1:]
        self.assert_tracks(sr.read(self.folder / "tracks.hdf5", FrameInterval=STEP))

    def test_positions_alone(self):
        self.assert_tracks(sr.read(self.write("a.csv", "id,t,x,y,z", lambda i, k, x, u, a: (i, STEP * k, x))))

    def test_noisy_tracks_get_a_wider_window(self):
        noise = np.random.default_rng(1).normal
        for deviation, window in ((0, 5), (1e-5, 7)):
            path = self.write("a.csv", "particle,t,x,y,z",
                              lambda i, k, x, u, a: (i, STEP * k, x + noise(0, deviation, x.shape)))
            self.assertEqual(sr.read(path)[3:4].notes["TrackWindow"][0], window)

    def test_one_id_for_two_particles(self):
        with self.assertRaisesRegex(sr.FilterError, "Two particles"):
            sr.read(self.write("a.csv", "id,t,x,y,z", lambda i, k, x, u, a: (i // 2, STEP * k, x)))

    def test_the_command_fits_the_velocity_along_tracks(self):
        path = self.write("a.csv", "track,t,x,y,u,v", lambda i, k, x, u, a: (i, STEP * k, x, u), dimension=2)
        for place in ("Input", "Grid"):
            done = subprocess.run(
                [sys.executable, "-c", "import sys, stress_recovery.command as c; sys.exit(c.main())", path,
                 "-o", self.folder / f"{place}.pvd", "--results-on", place, "--fit-neighbours", "64,64",
                 "--grid-spacing", "0.001", "--report", "--no-pictures"], capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, done.stderr)
            result = sr.read(self.folder / f"{place}.pvd")[3:4]
            found, exact = result["RecoveredPressure"].ravel(), spin(result.positions.reshape(-1, 3))[2]
            self.assertEqual(result.notes["FitTrackWindow"][0], 5)
            self.assertLess(error(found[exact < 4], exact[exact < 4]), 0.02)


if __name__ == "__main__":
    unittest.main()

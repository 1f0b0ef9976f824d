"""Noise with a shape: what is found of it, its filter over frames, and the error bars."""
import tempfile
import unittest
import warnings
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from stress_recovery import Analysis, FilterError, FilterWarning, read

STEP, INTERVAL, DEVIATION = 1e-3, 0.01, 0.004
PRESSURE, BAND = "RecoveredPressure", "PressureUncertainty"
X, Y = np.meshgrid(np.arange(48) * STEP, np.arange(40) * STEP, indexing="ij")


def vortex(times, stream=0.08, radius=0.006, shift=(0, 0)):
    """A Gaussian vortex in a stream, with the velocity and pressure that it has without viscosity."""
    x, y = X + shift[0] - 0.018 - stream * np.reshape(times, (-1, 1, 1)), Y + shift[1] - 0.02
    bell = 0.15 * np.exp(-(x * x + y * y) / (2 * radius**2))
    return np.stack([stream - y / radius * bell, x / radius * bell], -1), -500 * bell**2


def noise(n_frames, width, seed=0, memory=0):
    white = np.random.default_rng(seed).standard_normal((n_frames, 47 + width, 39 + width, 2))
    for k in range(1, n_frames):
        white[k] = memory * white[k - 1] + np.sqrt(1 - memory**2) * white[k]
    return DEVIATION / width * sum(white[:, i:i + 48, j:j + 40] for i in range(width) for j in range(width))


def analysis(u, times=None, **settings):
    times = np.arange(len(u)) * INTERVAL if times is None else times
    return Analysis(u, STEP, times=times, **{"Viscosity": 1e-6, **settings})


def solve(u, times=None, **settings):
    return analysis(u, times, **settings).fields([PRESSURE, BAND][:1 + ("EstimateNoise" in settings)])


def centred(p):
    return p - np.nanmean(p, axis=(1, 2), keepdims=True)


def error(result, exact):
    return np.sqrt(np.nanmean(centred(result[PRESSURE] - exact)**2) / np.mean(centred(exact)**2))


U, P = vortex(np.arange(15) * INTERVAL)


class Quiet(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", FilterWarning)


class Model(Quiet):
    def test_the_size_and_shape_of_the_noise_are_found(self):
        for n_frames, width, memory in (15, 1, 0), (15, 2, 0), (15, 4, 0), (15, 3, 0.5), (5, 4, 0), (1, 4, 0):
            with self.subTest(n_frames=n_frames, width=width, memory=memory):
                notes = solve(U[:n_frames] + noise(n_frames, width, memory=memory)).notes
                assert_allclose(np.median(notes["VelocityNoise"]), DEVIATION, rtol=0.15)
                assert_allclose(np.median(notes["NoiseWidth"]), width, rtol=0.15)
                assert_allclose(np.median(notes["NoiseTimeCorrelation"]), memory, atol=0.15)

    def test_the_stress_that_windows_hide_is_added(self):
        """The truth is the mean pressure in each window."""
        def means(width):
            nodes, weights = np.polynomial.legendre.leggauss(6)
            parts = [(a * b / 4, vortex(np.arange(5) * 0.002, radius=0.004,
                                        shift=(x * width * STEP / 2, y * width * STEP / 2)))
                     for x, a in zip(nodes, weights) for y, b in zip(nodes, weights)]
            return [sum(weight * fields[k] for weight, fields in parts) for k in (0, 1)]

        u, p = means(4)
        times = np.arange(5) * 0.002
        self.assertLess(error(solve(u, times, WindowSize=4), p),
                        0.3 * error(solve(u, times, WindowSize=1), p))
        assert_array_equal(solve(means(0)[0], times).notes["WindowWidth"], 1)

    def test_the_width_of_the_windows_is_found(self):
        """A force keeps two crossed waves steady. The mean of its product is not the product of the means."""
        def waves(x, y):
            k, turn = 2 * np.pi / 0.03, np.exp(0.7j)
            a, b = k * y, 1.4 * k * ((x + 1j * y) / turn).real
            u = 0.1 * (np.cos(a) + 1j * turn * np.cos(b))
            force = -100 * k * (u.imag * np.sin(a) + 1.4j * turn * (u / turn).real * np.sin(b))
            return np.array([np.stack([z.real, z.imag], -1) for z in (u, force)])

        nodes, weights = np.polynomial.legendre.leggauss(6)
        for width in 3, 4:
            u, force = sum(a * b / 4 * waves(X + x * width * STEP / 2, Y + y * width * STEP / 2)
                           for x, a in zip(nodes, weights) for y, b in zip(nodes, weights))
            assert_allclose(solve([u], BodyForce=force).notes["WindowWidth"], width, rtol=0.2)


class Filter(Quiet):
    def test_it_removes_most_of_the_error_also_at_the_ends(self):
        for width in 1, 4:
            noisy = U + noise(len(U), width)
            on, off = solve(noisy), solve(noisy, Denoise="Off")
            self.assertLess(error(on, P), 0.4 * error(off, P))
            for end in slice(1), slice(-1, None):
                self.assertLess(*(error({PRESSURE: r[PRESSURE][end]}, P[end]) for r in (on, off)))
            self.assertFalse(off.notes["FrameFilterStrength"].any())

    def test_uneven_times_and_missing_vectors(self):
        random = np.random.default_rng(1)
        times = INTERVAL * (np.arange(15) + random.uniform(-0.3, 0.3, 15))
        u, p = vortex(times)
        u += noise(15, 4)
        self.assertLess(error(solve(u, times), p), 0.4 * error(solve(u, times, Denoise="Off"), p))
        u[random.random(u.shape[:-1]) < 0.01] = np.nan
        u[9:, :8, :8] = np.nan
        result = solve(u, times)
        self.assertLess(error(result, p), 0.4 * error(solve(u, times, Denoise="Off"), p))
        assert_array_equal(np.isnan(result[PRESSURE]), np.isnan(u[..., 0]))

    def test_clean_frames_are_left_alone_however_far_apart(self):
        for times in np.arange(9) * INTERVAL, np.random.default_rng(2).uniform(-0.1, 0.25, 9):
            u = vortex(times)[0]
            self.assertFalse(solve(u).notes["FrameFilterStrength"].any())

    def test_snapshots_are_not_taken_for_noise(self):
        u = vortex(np.random.default_rng(3).uniform(-0.1, 0.25, 11))[0]
        result = analysis(u + noise(11, 4)).fields(["CorrectedVelocity", "Correction"])
        used = (result["CorrectedVelocity"] - result["Correction"])[..., :2]
        self.assertLess((used - u).std(), 1.05 * DEVIATION)
        assert_allclose(np.median(result.notes["VelocityNoise"]), DEVIATION, rtol=0.2)

    def test_a_pulse_of_one_frame_keeps_its_height(self):
        pulse = 0.1 + 0.01 * (np.arange(15) == 7)
        u = pulse[:, None, None, None] * [1, 0] + noise(15, 1)
        result = analysis(u).fields(["CorrectedVelocity", "Correction"])
        assert_allclose((result["CorrectedVelocity"] - result["Correction"])[..., 0].mean((1, 2)), pulse,
                        atol=0.001)

    def test_a_long_series_is_read_once_with_no_cache(self):
        class Frames(list):
            reads = 0

            def __getitem__(self, index):
                Frames.reads += 1
                return super().__getitem__(index)

        u = list(U[0] + noise(40, 4))
        assert_allclose(solve(Frames(u), CacheSize=0)[PRESSURE], solve(u)[PRESSURE], atol=1e-8)
        self.assertLess(Frames.reads, 1.5 * len(u))

    def test_wall_shear_profits(self):
        across = (Y - 0.0195) / 0.017
        u = np.stack([0.1 * (1 - across**2), 0 * X], -1)

        def shear(u, **settings):
            return analysis(u, Mask=abs(across) < 1, **settings).wall_shear(7)["WallShearStress"][:, 0]

        noisy = u + noise(15, 2)
        self.assertLess(shear(noisy).std(), 0.5 * shear(noisy, Denoise="Off").std())


class Bands(Quiet):
    def test_they_cover_the_effect_of_the_noise(self):
        for n_frames, width, draws in (9, 2, 2), (9, 4, 2), (1, 4, 12):
            clean = solve(U[:n_frames])[PRESSURE]
            covered = []
            for seed in range(draws):
                result = solve(U[:n_frames] + noise(n_frames, width, seed), EstimateNoise=True,
                               NoiseSamples=24)
                covered.append(np.mean(abs(result[PRESSURE] - clean) < 1.96 * result[BAND]))
            self.assertTrue(0.87 < np.mean(covered) < 0.99, (n_frames, width, covered))

    def test_a_stated_uncertainty_sets_their_size(self):
        u, settings = U[:1] + noise(1, 4), dict(EstimateNoise=True, NoiseSamples=8, Denoise="Off")
        found = solve(u, **settings)
        stated = np.full(X.shape, 0.5 * found.notes["VelocityNoise"][0])
        assert_allclose(np.median(solve(u, VelocityUncertainty=stated, **settings)[BAND] / found[BAND]), 0.5,
                        rtol=0.05)
        assert_array_equal(solve(u, VelocityUncertainty=-1 + 0 * stated, **settings)[BAND], found[BAND])

    def test_those_of_a_force_match_its_scatter(self):
        z = (X - 0.0235 + 1j * (Y - 0.0195)) / 0.007
        w = 0.1 * (1 - 1 / z**2)
        u = np.where(abs(z)[..., None] > 1, np.stack([w.real, -w.imag], -1), np.nan) + noise(60, 2)
        settings = dict(TimeScheme="Steady", NoiseSamples=60)
        loads = analysis(u, **settings).loads()
        self.assertNotIn("ForceUncertainty", loads)
        first = analysis(u[:1], EstimateNoise=True, **settings).loads()
        band, forces = (table[name][abs(table["Centroid"][:, 1] - 0.0195) < 0.002, :2]
                        for table, name in ((first, "ForceUncertainty"), (loads, "Force")))
        assert_allclose(band[0], forces.std(0), rtol=0.35)


class Files(Quiet):
    def table(self, u, names="", more=(), **settings):
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "field.txt")
        columns = 1e3 * X, 1e3 * Y, *np.moveaxis(1e3 * u, -1, 0), *(value + 0 * X for value in more)
        np.savetxt(path, np.stack(columns, -1).reshape(X.size, -1), delimiter=";", comments="",
                   header="x [mm];y [mm];Vx [mm/s];Vy [mm/s]" + names)
        return read(path, **settings)

    def test_uncertainty_columns_are_found_and_converted(self):
        for names, settings, expected in (
                (";Uncertainty V [mm/s];Uncertainty Vx [mm/s];Uncertainty Vy [mm/s]", {}, (2e-3, 3e-3)),
                (";U Std Unc;V Std Unc;other", dict(FlipV=True), (1e-3, 2e-3)),
                (";a;b [m/s];c", dict(UncertaintyColumns="b"), (2, 2)),
                (";a;b;c", dict(UncertaintyColumns="7, a"), (3e-3, 1e-3))):
            frame = self.table(U[0], names, (1, 2, 3), **settings)[0]
            assert_allclose(frame["VelocityUncertainty"][3, 4, :2], expected)
        self.assertNotIn("VelocityUncertainty", self.table(U[0], ";Uncertainty", [1],
                                                           UncertaintyColumns="none").names)
        with self.assertRaisesRegex(FilterError, "cannot be converted"):
            self.table(U[0], ";a [px]", [1], UncertaintyColumns="a")

    def test_outliers_are_replaced_by_default_and_sharp_flow_is_not(self):
        jet = np.stack([0.1 * np.exp(-((Y - 0.02) / STEP)**2), 0 * X], -1)
        for clean in vortex([0], radius=0.002)[0][0], jet:
            assert_allclose(self.table(clean)["Velocity"][0, ..., :2], clean, atol=1e-12)
        spoilt = U[0].copy()
        spoilt[::7, 2::9] += 0.1
        mended = self.table(spoilt)
        self.assertEqual(mended.notes["MedianOutliers"][0], 35)
        assert_allclose(mended["Velocity"][0, ..., :2], U[0], atol=0.005)
        assert_allclose(self.table(spoilt, MedianTest=False)["Velocity"][0, ..., :2], spoilt)


if __name__ == "__main__":
    unittest.main()

"""PrepareVelocity's background phase and unwrapping in time, on the arch of Data/make_scan.py."""
import unittest
import warnings

import numpy as np
from classic_dicom import DATA, SCAN, arch

from stress_recovery import FilterError, FilterWarning, prepare, read

VESSEL = SCAN.fraction >= 0.5
PLACE = np.indices(arch.COUNTS) / 15 - 1


def prepared(velocity, venc=arch.VENC, **settings):
    return prepare(velocity, arch.SPACING, times=np.arange(len(velocity)), VENC=[venc] * 3, **settings)


def wrapped(velocity, venc):
    return (velocity + venc) % (2 * venc) - venc


def rms(values):
    return np.sqrt(np.mean(values**2))


class Phase(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", FilterWarning)

    def test_the_sample_needs_no_venc(self):
        scan = prepare(read(DATA / "mri_arch"), BackgroundPhase="Automatic", UndoAliasing=True)
        velocity, frame = scan["PreparedVelocity"] @ arch.AXES.T, scan[3]
        self.assertLess(rms((frame["BackgroundOffset"] @ arch.AXES.T - SCAN.offset)[VESSEL]), 0.0008)
        self.assertLess(abs(velocity - SCAN.velocity)[:, VESSEL].max(), arch.VENC / 2)
        self.assertFalse(frame["StillTissue"][VESSEL | (SCAN.magnitude.mean(0) < 0.1)].any())
        self.assertEqual(scan.notes["BackgroundOrder"], 2)
        still = np.linalg.norm(SCAN.offset[frame["StillTissue"] > 0], axis=-1)
        np.testing.assert_allclose(scan.notes["BackgroundMeanOffset"], still.mean(), rtol=0.03)
        aliased = (abs(SCAN.measured - SCAN.velocity)[3] > arch.VENC).any(-1)
        np.testing.assert_array_equal(frame["VectorStatus"][VESSEL] == 3, aliased[VESSEL])

    def test_the_order_follows_the_offset_and_a_vein_is_left_out(self):
        x, y, z = PLACE
        vein = (np.hypot(y - 0.7, z + 0.9) < 0.25)[..., None]
        for order, offset in ((1, 0.02 * x), (3, 0.04 * x**3 - 0.02 * y * y)):
            offset = offset[..., None] * [1, -1, 0.5]
            measured = SCAN.measured - SCAN.offset + offset + vein * [0.08, 0, 0]
            scan = prepared(measured, BackgroundPhase="Automatic")
            self.assertLess(rms((scan["BackgroundOffset"][0] - offset)[VESSEL]), 0.0004 * (order + 1))
            self.assertLess(scan["StillTissue"][0][vein[..., 0]].mean(), 0.02)
        linear = prepared(measured, BackgroundPhase="Linear")["BackgroundOffset"][0]
        np.testing.assert_allclose(np.diff(linear, 2, axis=0), 0, atol=1e-12)

    def test_data_with_no_noise_and_components_that_are_swapped(self):
        scan = prepared(SCAN.velocity + SCAN.offset, BackgroundPhase="Automatic", NewU="-v", NewV="u")
        np.testing.assert_allclose(scan["PreparedVelocity"], SCAN.velocity[..., [1, 0, 2]] * [-1, 1, 1],
                                   atol=1e-5)

    def test_no_tissue(self):
        steady = np.repeat(SCAN.velocity[2:3], 12, 0) + SCAN.measured - SCAN.velocity - SCAN.offset
        for velocity, settings in ((SCAN.measured * VESSEL[..., None], {}), (SCAN.measured[:2], {}),
                                   (steady * VESSEL[..., None], {}),
                                   (arch.simulate(noise=0.15).measured * VESSEL[..., None], {}),
                                   (SCAN.measured[:, 3:9, 14:, 4:9], {}),
                                   (SCAN.measured, dict(Mask=PLACE[0] + PLACE[1] > -1.6))):
            with self.assertWarnsRegex(FilterWarning, "background phase|still tissue"):
                scan = prepared(velocity, BackgroundPhase="Automatic", **settings)
            self.assertNotIn("BackgroundOffset", scan)
        with self.assertWarnsRegex(FilterWarning, "looks like a flow"):
            prepared(SCAN.measured * VESSEL[..., None], BackgroundPhase="Linear")
        self.assertRaisesRegex(FilterError, "VENC", prepared, SCAN.measured, 0, BackgroundPhase="Linear")

    def test_a_venc_of_under_half_the_peak_in_noise(self):
        venc = 0.8
        scan = arch.simulate(venc, noise=0.07, seed=2)
        core = scan.fraction > 0.9
        self.assertGreater((abs(scan.measured - scan.velocity)[:, core] > venc).sum(), 300)
        for settings in ({}, dict(Mask=VESSEL)):
            velocity = prepared(scan.measured, venc, UndoAliasing=True, **settings)["PreparedVelocity"]
            self.assertEqual((abs(velocity - scan.velocity)[:, core] > venc).sum(), 0)
        air = scan.magnitude.mean(0) < 0.15
        np.testing.assert_array_equal(velocity[:, air], scan.measured[:, air])

    def test_time_mends_a_plug_that_is_wrapped_up_to_the_wall(self):
        pipe = np.hypot(PLACE[0], PLACE[2] + 0.6) < 0.25
        true = np.multiply.outer(1.3 * np.sin(np.linspace(0, np.pi, 12))**4, pipe[..., None] * [0, 1, 0])
        for in_time in (True, False):
            scan = prepared(wrapped(true, 1), 1, UndoAliasing=True, UnwrapInTime=in_time, Mask=pipe)
            self.assertEqual(np.allclose(scan["PreparedVelocity"], true), in_time)

    def test_a_steady_flow_that_wraps_twice(self):
        radius = np.hypot(*np.ogrid[-1.2:1.2:40j, -1.2:1.2:40j])[..., None] + np.zeros(4)
        true = np.maximum(1 - radius**2, 0)[..., None] * [0, 0, -3.4] + np.zeros((3, 1, 1, 1, 1))
        for velocity, settings in ((true, {}), (true, dict(Mask=radius < 1)), (true + 0.1, {})):
            scan = prepared(wrapped(velocity, 1), 1, UndoAliasing=True, **settings)
            np.testing.assert_allclose(scan["PreparedVelocity"], velocity, atol=1e-12)


if __name__ == "__main__":
    unittest.main()

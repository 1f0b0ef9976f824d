"""SegmentVessel, and the warnings of masks that have not been through it, on pipes whose wall is known."""
import unittest

import numpy as np
import stress_recovery as sr
from scanned_pipes import Pipe, faulty_masks, with_codes

SMALL = dict(counts=(14, 21, 22))


def dice(found, true):
    return 2 * np.sum((found >= 0.5) & (true >= 0.5)) / (np.sum(found >= 0.5) + np.sum(true >= 0.5))


def wall_error(found, true):
    cut = (found % 1 > 0) | (true % 1 > 0)
    return np.sqrt(np.mean((found - true)[cut]**2))


class Scan(unittest.TestCase):
    """An artery, a wider vein that touches it and runs the other way, and a lung, with complex noise."""

    @classmethod
    def setUpClass(cls):
        grid = dict(axis=(0.2, -0.3, 0.93), counts=(28, 22, 12), step=(1.2e-3, 1e-3, 1.4e-3))
        cls.artery = Pipe(6, frames=12, centre=(-6e-3, 0, 0), **grid)
        cls.vein = Pipe(radius=6e-3, centre=(5.3e-3, 0, 0), **grid)
        blood = cls.artery.fraction + cls.vein.fraction
        signal = 0.4 + 0.6 * blood
        signal[(blood == 0) & (np.indices(blood.shape)[1] > 15)] = 0
        phase = np.pi * (cls.artery.velocity - 0.2 * cls.vein.velocity) / np.maximum(signal, 0.4)[..., None]
        noise = np.random.default_rng(2).normal(0, 0.06, (2, *phase.shape))
        measured = signal[..., None] * np.exp(1j * phase) + noise[0] + 1j * noise[1]
        cls.velocity, cls.magnitude = np.angle(measured) / np.pi, abs(measured).mean(axis=-1)

    def segment(self, **properties):
        return sr.segment(self.velocity, self.artery.step, times=self.artery.times, **properties)

    def test_takes_the_artery_alone(self):
        found, codes = with_codes(lambda: self.segment(Magnitude=self.magnitude))
        self.assertGreater(dice(found["FluidFraction"], self.artery.fraction), 0.97)
        self.assertEqual((found["SegmentLeftOut"], codes), (1, set()))
        self.assertLess(found["Angiogram"][:, 18:][self.magnitude[0, :, 18:] < 0.2].mean(), 0.01)

    def test_without_a_magnitude(self):
        found, _ = with_codes(self.segment)
        self.assertGreater(dice(found["FluidFraction"], self.artery.fraction), 0.93)

    def test_seed_takes_the_vein(self):
        found, _ = with_codes(lambda: self.segment(Magnitude=self.magnitude, SeedPoint=self.vein.centre))
        self.assertGreater(dice(found["FluidFraction"], self.vein.fraction), 0.96)

    def test_bad_input_names_its_cause(self):
        mask = self.artery.fraction
        for words, properties in (("outside the image", dict(SeedPoint=(10, 10, 5))),
                                  ("at the SeedPoint", dict(SeedPoint=(0, 0.02, 0), Threshold=0.1)),
                                  ("reaches the Threshold", dict(Threshold=5)),
                                  ("holds no voxel", dict(Mask=0 * mask)),
                                  ("Both a Mask", dict(Mask=mask, SeedPoint=self.vein.centre))):
            with self.subTest(words), self.assertRaisesRegex(sr.FilterError, words):
                self.segment(**properties)
        for velocity in (0 * self.velocity[0], np.random.default_rng(0).normal(size=self.velocity.shape[1:]),
                         np.nan * self.velocity[0]):
            with self.assertRaisesRegex(sr.FilterError, "shows no flow|more than noise"):
                sr.segment(velocity, 1e-3)

    def test_warns_of_a_close_rival(self):
        twins = np.concatenate([self.artery.velocity[:1, :15], -0.9 * self.artery.velocity[:1, :15]], axis=1)
        self.assertIn("other vessel", with_codes(lambda: sr.segment(twins[0], self.artery.step))[1])


class Masks(unittest.TestCase):
    def test_faulty_masks_are_mended_or_warned_of(self):
        pipe = Pipe(7, 0.02, frames=4, **SMALL)
        masks = faulty_masks(pipe.fraction)
        true, codes = with_codes(lambda: pipe.drop_error(pipe.analysis(pipe.fraction)))
        self.assertNotIn("misplaced mask", codes)
        for fault in ("wide", "narrow", "shifted"):
            with self.subTest(fault):
                analysis = pipe.analysis(masks[fault])
                with self.assertWarnsRegex(sr.FilterWarning, f"mask is (too )?{fault}.*Segment Vessel"):
                    analysis.fields("RecoveredPressure")
                found, codes = with_codes(lambda: pipe.segment(Mask=masks[fault]))
                refined = found["FluidFraction"]
                self.assertLess(wall_error(refined[5:-5], pipe.fraction[5:-5]), 0.06)
                self.assertTrue(wall_error(refined, pipe.fraction) < 0.06 or "uncertain wall" in codes)
                self.assertLess(with_codes(lambda: pipe.drop_error(pipe.analysis(refined)))[0], 1.3 * true)

    def shear_codes(self, pipe, mask):
        return with_codes(pipe.analysis(faulty_masks(pipe.fraction)[mask]).wall_shear)[1]

    def test_wall_shear_warns_of_its_mask(self):
        pipe = Pipe(**SMALL)
        self.assertEqual(self.shear_codes(pipe, "binary"), set())
        self.assertIn("misplaced mask", self.shear_codes(pipe, "wide"))
        self.assertIn("binary mask", self.shear_codes(pipe, "ragged"))
        self.assertIn("binary mask", self.shear_codes(Pipe(noise=0.05, **SMALL), "binary"))
        self.assertIn("lone frame", self.shear_codes(Pipe(7, frames=1, **SMALL), "binary"))

    def test_noisy_velocity_alone_is_warned_of(self):
        self.assertEqual(with_codes(Pipe(noise=0.05, **SMALL).segment)[1], {"uncertain wall"})

    def test_a_cut_mask_keeps_its_ends(self):
        pipe = Pipe(counts=(20, 22, 24))
        part = abs((pipe.places - pipe.centre) @ pipe.axis) < 5e-3
        found = pipe.segment(Mask=faulty_masks(pipe.fraction)["wide"] & part)["FluidFraction"]
        self.assertGreater(dice(found, pipe.fraction * part), 0.97)

    def test_channel_in_a_plane(self):
        y = np.arange(24)[:, None] + np.linspace(-0.49, 0.49, 50) - 11.3
        velocity = np.zeros((30, 24, 2))
        velocity[..., 0] = np.maximum(1 - (y / 6.4)**2, 0).mean(axis=1)
        found = sr.segment(velocity, 1e-3)
        np.testing.assert_allclose(found["FluidFraction"].sum(axis=1), 12.8, atol=0.1)
        np.testing.assert_array_equal(found["VesselVelocity"], velocity)


if __name__ == "__main__":
    unittest.main()

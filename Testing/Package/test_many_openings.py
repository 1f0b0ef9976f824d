"""A plate with hundreds of ports, each of which must keep its own flow."""
import unittest
import warnings

import numpy as np
from stress_recovery import Analysis

STEP, PORTS = 1e-3, 300


class Sieve(unittest.TestCase):
    def test_each_port_keeps_its_number_when_the_mask_changes(self):
        """Jets cross a channel from floor to lid. In the second frame they have traded their speeds."""
        speeds = np.array([np.linspace(2, 1, PORTS), np.linspace(2, 1, PORTS)[::-1] * 3])
        velocity = np.zeros((2, 6 * PORTS, 10, 2))
        for offset in (2, 3):
            velocity[:, offset::6, :, 1] = speeds[:, :, None]
        mask = np.ones(velocity.shape[:3])
        mask[1, 0, 5] = 0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table = Analysis(velocity, STEP, times=[0, 1], Mask=mask, Denoise="Off",
                             estimator="PressurePoissonEstimator").drops()
        self.assertEqual(len(table), 2 + 4 * PORTS)
        rates = abs(np.array([table[f"FlowRate_{k + 1}"] for k in range(2 * PORTS)]))
        by_first_frame = rates[np.argsort(-rates[:, 0])]
        np.testing.assert_allclose(by_first_frame, 2 * STEP * np.repeat(speeds.T, 2, axis=0), 1e-9)


if __name__ == "__main__":
    unittest.main()

"""The TimeScheme 'Taylor' and the Reference 'Bernoulli', against closed forms."""
import functools
import unittest

import numpy as np
from numpy import linspace, pi
from numpy.testing import assert_allclose
from planes import Plane, carried_vortex, cylinder

from stress_recovery import FilterError, estimate

TAYLOR, BERNOULLI = {"TimeScheme": "Taylor"}, {"Reference": "Bernoulli"}
VIEW, TUNNEL = linspace(-0.02, 0.02, 41), (linspace(-0.0503, 0.0697, 97), linspace(-0.0504, 0.0496, 81))


def level_error(plane, dynamic=125):
    return abs(np.nanmedian(plane.fields["PressureCoefficient"] - plane.pressure / dynamic))


class Taylor(unittest.TestCase):
    def test_a_carried_vortex(self):
        for triangles in (False, True):
            plane = Plane(carried_vortex, VIEW, VIEW, triangles, **TAYLOR)
            self.assertLess(plane.error(), 1)
            assert_allclose(plane.fields.notes["ConvectionVelocity"], [0.3, -0.1, 0], atol=1e-4)
            self.assertEqual(plane.codes(), set())
            fields, (u, _) = plane.fields, carried_vortex(plane.x, plane.y)
            assert_allclose((fields["CorrectedVelocity"] - fields["Correction"])[..., 0], u[0])
        self.assertGreater(Plane(carried_vortex, VIEW, VIEW).error(), 30)

    def test_a_given_velocity_in_other_units(self):
        def in_millimetres(x, y):
            velocity, pressure = carried_vortex(x, y)
            return 1000 * np.array(velocity), pressure

        plane = Plane(in_millimetres, VIEW + 0.01, VIEW, VelocityUnit="mm/s",
                      ConvectionVelocity=(300, -100, 0), **TAYLOR)
        self.assertLess(plane.error(), 1)
        assert_allclose(plane.fields.notes["ConvectionVelocity"], [300, -100, 0])

    def test_each_frame_stands_alone(self):
        x, y = np.meshgrid(VIEW, VIEW, indexing="ij")
        frames = np.array([np.stack(carried_vortex(x, y, speed=speed)[0], -1) for speed in (0.1, -0.2, 0.05)])
        pressure = estimate(frames, 0.001, times=[0, 1, 2], **TAYLOR)["RecoveredPressure"]
        assert_allclose(pressure[1], estimate(frames[1], 0.001, **TAYLOR)["RecoveredPressure"], atol=1e-9)

    def test_flows_that_are_not_carried(self):
        for plane in (Plane(functools.partial(carried_vortex, velocity=(0.01, 0)), VIEW, VIEW, **TAYLOR),
                      Plane(cylinder, *TUNNEL, **TAYLOR)):
            self.assertIn("not carried", plane.codes())

    def test_a_velocity_across_the_plane_is_refused(self):
        with self.assertRaisesRegex(FilterError, "no part along the data's plane"):
            Plane(carried_vortex, VIEW, VIEW, ConvectionVelocity=(0, 0, 1), **TAYLOR)


class Bernoulli(unittest.TestCase):
    def test_potential_flow(self):
        oblique = functools.partial(cylinder, velocity=0.4 + 0.3j)
        for given in (0.5, (0.4, 0.3, 0)):
            plane = Plane(oblique, *TUNNEL, FreeStreamVelocity=given, ReferencePressure=101,
                          PressureUnit="kPa", **BERNOULLI)
            self.assertLess(level_error(plane), 0.001)
            assert_allclose(plane.fields["RecoveredPressure"], 101 + plane.pressure / 1000, atol=0.003)
            assert_allclose(plane.fields["RecoveredStress"][0, 0, 8], -101, atol=0.1)
        for noise in (0, 0.01):
            plane = Plane(oblique, *TUNNEL, noise=noise, **BERNOULLI)
            assert_allclose(plane.fields.notes["FreeStreamVelocity"], [0.4, 0.3, 0], rtol=0.02)
            self.assertLess(level_error(plane), 0.04)
            self.assertEqual(plane.codes(), set())

    def test_a_wake_that_fills_most_of_the_view_does_not_count(self):
        def wake(x, y):
            return (0.5 - 0.3 * np.cos(np.clip(y / 0.014, -1, 1) * pi / 2)**4, 0), 0 * x

        for noise in (0, 0.005):
            plane = Plane(wake, VIEW, linspace(-0.02, 0.02, 121), noise=noise, **BERNOULLI)
            assert_allclose(plane.fields.notes["FreeStreamVelocity"], [0.5, 0, 0], atol=0.005)
            self.assertLess(level_error(plane), 0.02)

    def test_a_carried_vortex_has_the_level_of_its_surroundings(self):
        self.assertLess(level_error(Plane(carried_vortex, VIEW, VIEW, **TAYLOR, **BERNOULLI), 50), 0.002)

    def test_the_curve_round_the_body(self):
        """It starts at the nose, and passes over the top."""
        ring = linspace(0.010001, 0.03, 41), linspace(0, 2 * pi, 121)
        # A mask places the wall to a quarter of a pixel, 3% of the radius, which is 0.3 in the coefficient.
        for grid, options, within in ((ring, dict(triangles=True, polar=True), 0.05), (TUNNEL, {}, 0.35)):
            plane = Plane(cylinder, *grid, FreeStreamVelocity=0.5, **options, **BERNOULLI)
            wall = plane.quietly("wall_shear", WallMotion="Moving")  # Potential flow slips.
            body = wall["Curve"] == 0
            arc, (x, y, _) = wall["ArcLength"][body], (wall["points"][body] + plane.origin).T
            self.assertTrue(body[:len(arc)].all() and np.all(np.diff(arc) >= 0))
            assert_allclose([x, y], [-0.01 * np.cos(arc / 0.01), 0.01 * np.sin(arc / 0.01)], atol=0.0015)
            assert_allclose(wall["PressureCoefficient"][body], 1 - 4 * y**2 / (x**2 + y**2), atol=within)
            self.assertLess(np.abs(np.diff(wall["points"][wall["cells"]], axis=1)).max(), 0.002)

    def test_warnings(self):
        for flow, settings, code in (
                (lambda x, y: ((1 - (y / 0.02)**2, 0), x), {}, "no free stream"),
                (lambda x, y: ((-y, x), x), dict(noise=1e-4), "no free stream"),
                (functools.partial(carried_vortex, velocity=(0, 0)), {}, "still free stream"),
                (carried_vortex, dict(FreeStreamVelocity=30), "other free stream")):
            self.assertIn(code, Plane(flow, VIEW, VIEW, **settings, **BERNOULLI).codes())

    def test_refusals(self):
        for settings, words in (({"Density": 0}, "Density above 0"),
                                ({"FreeStreamVelocity": [1] * 4}, "4 numbers")):
            with self.assertRaisesRegex(FilterError, words):
                Plane(carried_vortex, VIEW, VIEW, **settings, **BERNOULLI)


if __name__ == "__main__":
    unittest.main()

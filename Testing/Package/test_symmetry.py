"""Meridian planes, wedges and stereo planes, against closed forms."""
import functools
import unittest
import warnings

import numpy as np
from numpy import linspace, pi
from numpy.testing import assert_allclose
from planes import Plane, burgers, pipe, sphere
from recordings import BLOOD, RADIUS, TILTED, duct, wedge

from stress_recovery import Analysis, FilterError, estimate
from stress_recovery.library import Source
from stress_recovery.recordings import Recording

ROUND = {"Symmetry": "Axisymmetric"}
STOKES = {"Density": 0, "Viscosity": 1}
ESTIMATORS = ("StressVelocityEstimator", "PressurePoissonEstimator", "StokesEstimator")
TURNED = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
ALONG, HALF, WHOLE = linspace(-0.006, 0.01, 33), linspace(0, 0.008, 21), linspace(-0.0031, 0.0089, 31)
UNIT = linspace(0, 1, 25)


def nozzle(x, r):
    """A Stokes flow of unit viscosity, whose v / r changes along the axis."""
    return (x**2, -x * r), 2 * x


class Fields(unittest.TestCase):
    def test_burgers_vortex(self):
        for radii in (HALF, WHOLE):
            for grid in ({}, dict(triangles=True, axes=TURNED)):
                for estimator in ESTIMATORS:
                    plane = Plane(burgers, ALONG, radii, estimator=estimator, **grid, **ROUND)
                    self.assertLess(plane.error(), 1, (estimator, grid))
                    self.assertEqual(plane.codes(), set())

    def test_noise_on_the_axis_does_no_harm(self):
        """2% of the peak swirl. One row lies a rounding error off the axis."""
        for triangles in (False, True):
            plane = Plane(burgers, ALONG, linspace(-0.008, 0.008, 41) + 1e-12, triangles, noise=6e-4, **ROUND)
            self.assertLess(plane.error(), 4)
            self.assertEqual(plane.codes(), set())

    def test_error_bars_hold_the_noise_of_the_swirl(self):
        pressures = [Plane(burgers, ALONG, HALF, noise=6e-4, seed=seed, **ROUND).fields["RecoveredPressure"]
                     for seed in range(12)]
        bars = Plane(burgers, ALONG, HALF, noise=6e-4, NoiseLevel=6e-4, NoiseSamples=32, **ROUND).fields
        assert_allclose(bars["PressureUncertainty"].mean(), np.std(pressures, 0, ddof=1).mean(), rtol=0.25)

    def test_viscous_flow_that_is_not_parallel(self):
        for settings in (*({"estimator": name} for name in ESTIMATORS), {"Formulation": "Paper"}):
            for triangles in (False, True):
                self.assertLess(Plane(nozzle, UNIT, UNIT, triangles, **STOKES, **ROUND, **settings).error(),
                                8 if "Formulation" in settings else 3, (settings, triangles))

    def test_viscosity_that_varies(self):
        """In uniform straining, u = 2 x and v = -r, div tau is 4 dmu/dx."""
        for estimator in ESTIMATORS:
            plane = Plane(lambda x, r: ((2 * x, -r), 4 * x), UNIT, UNIT, Density=0, ViscosityModel="Array",
                          arrays=lambda x, r: {"ViscosityArray": 1 + x}, estimator=estimator, **ROUND)
            self.assertLess(plane.error(), 1, estimator)

    def test_reynolds_stress(self):
        """R_xr = x r, R_rr = 1 + r^2 and R_ww = 1 + 3 r^2 leave the force 2 x along x, and r along r."""
        def covariance(x, r, hoop):
            return {"ReynoldsStress": np.stack([1 + 0 * x, 1 + r**2, hoop(r), x * r, 0 * x, 0 * x], axis=-1)}

        for hoop, factor in ((lambda r: 1 + 3 * r**2, 1), (lambda r: 0 * r, 3)):
            plane = Plane(lambda x, r: ((1, 0), -x**2 - factor * r**2 / 2), UNIT, UNIT, Density=1,
                          arrays=functools.partial(covariance, hoop=hoop), **ROUND)
            self.assertLess(plane.error(), 1)

    def test_stresses_have_their_hoop_and_swirl_entries(self):
        def flow(x, r):
            return (2 * x, -r, r**3 + 3 * x * r), 0 * x

        plane = Plane(flow, UNIT, 2 * UNIT - 0.5, **STOKES, **ROUND)
        r, fields = plane.y, plane.fields
        one, zero = np.ones_like(r), np.zeros_like(r)
        viscous = np.stack([4 * one, -2 * one, -2 * one, zero, 2 * r**2, 3 * r], axis=-1)
        assert_allclose(fields["ViscousStress"], viscous, atol=0.05)
        assert_allclose(fields["RecoveredStress"], viscous[..., [0, 3, 5, 3, 1, 4, 5, 4, 2]], atol=0.05)
        for name in ("Divergence", "Correction"):
            assert_allclose(fields[name], 0, atol=1e-6)

    def test_a_wrong_axis_or_symmetry_is_named(self):
        for code, flow, settings in (("other axis", nozzle, {"AxisPoint": (0, -0.5, 0)}),
                                     ("other axis", lambda x, y: ((x, -y), x), {}),
                                     ("divergence", lambda x, r: ((2 * x, r), x), {})):
            self.assertIn(code, Plane(flow, UNIT, UNIT, **settings, **STOKES, **ROUND).codes())
        self.assertIn("gravity off axis", Plane(burgers, ALONG, HALF, Gravity=(0, -9.8, 0), **ROUND).codes())

    def test_refusals(self):
        plane = np.ones((5, 5, 2))
        for velocity, settings, words in ((np.ones((4, 4, 4, 3)), {}, "this is a volume"),
                                          (plane, {"AxisDirection": (0, 0, 1)}, "no direction in"),
                                          (plane, {"AxisDirection": (0, 0, 0)}, "no direction in"),
                                          (plane, {"AxisPoint": (0, 0, 1)}, "off the data's plane")):
            with self.assertRaisesRegex(FilterError, words):
                estimate(velocity, 0.01, **ROUND, **settings)
        with self.assertRaisesRegex(FilterError, "does not take the meridian plane"):
            Plane(pipe, linspace(0, 0.02, 21), linspace(0, 0.005, 11), **ROUND).quietly("center_line")


class Derived(unittest.TestCase):
    def test_pipe(self):
        """It spins, so that the pressure varies over a section, and its wall moves across the plane alone."""
        for low, count, walls in ((0, 21, 1), (-0.005, 41, 2)):
            plane = Plane(functools.partial(pipe, spin=2), linspace(0, 0.02, 21), linspace(low, 0.005, count),
                          triangles=True, axes=TURNED, **ROUND)
            drops, loads = plane.quietly("drops"), plane.quietly("loads")
            assert_allclose(drops["PressureDrop"], 0.32, rtol=0.01)
            assert_allclose(drops["FlowRate_2"], 0.05 * pi * 0.005**2, rtol=0.01)
            assert_allclose(loads["Force"], [0.32 * pi * 0.005**2 * TURNED[0]] * walls, rtol=0.01, atol=1e-12)
            for method in ("Velocity Fit", "Recovered Traction"):
                shear = plane.quietly("wall_shear", Method=method)["WallShearStress"]
                assert_allclose(shear, [0.04 * TURNED[0]] * 21 * walls, atol=0.002)
            self.assertEqual(plane.codes(), set())

    def test_sections_are_weighted_by_radius(self):
        """The mean of r^2 over a disc is half of its greatest value, and along a line a third."""
        plane = Plane(lambda x, r: ((1 - r**2, 0), 0 * x), UNIT, UNIT, True, Density=0, Viscosity=1e-9,
                      arrays=lambda x, r: {"BodyForce": -np.stack([r**2, 2 * x * r], axis=-1)}, **ROUND)
        assert_allclose(plane.quietly("drops")["PressureDrop"], 0.5, rtol=0.01)

    def test_a_spinning_sphere(self):
        """Stokes's drag and torque, whatever the level, and the shear 3 / 2 and 3 times the sine."""
        for turn in (pi, 2 * pi):
            plane = Plane(sphere, linspace(1, 2, 31), linspace(0, turn, int(20 * turn)), True, polar=True,
                          ReferencePressure=100, **STOKES, **ROUND)
            loads = plane.quietly("loads", MomentCenter=(0, 1, 0))
            body = np.argmin(loads["Area"])  # The flow grazes parts of the rim, which count as walls.
            assert_allclose(loads["Area"][body], 4 * pi, rtol=0.01)
            assert_allclose(loads["Force"][body], [6 * pi, 0, 0], rtol=0.02, atol=1e-9)
            assert_allclose(loads["Moment"][body], [-8 * pi, 0, 6 * pi], rtol=0.02, atol=1e-9)
            wall = plane.quietly("wall_shear")
            x, r, _ = wall["points"].T
            near = np.hypot(x, r) < 1.01
            exact = np.c_[1.5 * r * r, -1.5 * r * x, -3 * r]
            assert_allclose(wall["WallShearStress"][near], exact[near], atol=0.06)

    def test_a_wedge_needs_no_setting(self):
        peak = duct(0, 0, 0)[0]
        for degrees, axes in ((5, np.eye(3)), (0.5, TILTED)):
            frame = wedge(degrees, 1, axes).frames[0]
            analysis = Analysis(Recording(Source(1, lambda _: frame)),  **BLOOD)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                notes, drops = analysis.fields().notes, analysis.drops()
            self.assertEqual([warning.code for warning in analysis.warnings], ["flattened wedge"])
            assert_allclose(notes["WedgeAngle"], degrees)
            assert_allclose(np.cross(np.ravel(notes["WedgeAxisDirection"]), axes[0]), 0, atol=1e-9)
            assert_allclose(drops["PressureDrop"], 16 * BLOOD["Viscosity"] * peak / RADIUS, rtol=0.01)
            assert_allclose(drops["FlowRate_1"], pi * RADIUS**2 * peak / 2, rtol=0.015)


class Stereo(unittest.TestCase):
    def test_a_real_divergence_stays(self):
        """The Stokes flow u = x^2, w = -2 x z, p = 2 x, at z = 0.01."""
        for triangles in (False, True):
            plane = Plane(lambda x, y: ((x**2, 0, -0.02 * x), 2 * x), UNIT, UNIT, triangles, **STOKES)
            self.assertLess(plane.error(), 3)
            self.assertEqual(plane.fields.notes["RealDivergence"], 1)
            assert_allclose(plane.fields["Correction"], 0, atol=0.005)
            assert_allclose(plane.fields["ViscousStress"][..., 2], -4 * plane.x, atol=0.1)

    def test_noise_is_no_real_divergence(self):
        plane = Plane(lambda x, y: ((y, 0, 1), x), UNIT, UNIT, noise=0.01, **STOKES)
        self.assertEqual(plane.fields.notes["RealDivergence"], 0)

    def test_the_shear_rate_has_the_third_component(self):
        plane = Plane(lambda x, y: ((3 * y, 0, 4 * y), 0 * x), UNIT, UNIT, ViscosityModel="Power Law",
                      PowerLawConsistency=1, PowerLawIndex=0.5, Density=0)
        assert_allclose(plane.fields["ViscousStress"][5, 5, 3:5], np.array([3, 4]) / np.sqrt(5))


if __name__ == "__main__":
    unittest.main()

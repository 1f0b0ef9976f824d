"""A property that is set, even to its default, overrules the record; one that is not set follows it."""
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from paraview import servermanager, simple, smstate
from support import TestCase, main, run

IS_COMPILED = "stress_recovery.library" not in sys.modules  # The Python plugin has loaded it.
if IS_COMPILED:
    from svemodules.vtkSVEFilters import vtkSVEWallShearStress

MMHG = 133.322387415
WIDTH, LENGTH, SPEED, BLOOD = 0.01, 0.03, 0.004, 0.0035


def estimate():
    flow = simple.ReferenceFlow(Length=1000 * WIDTH, Resolution=16, Grid="Mesh")
    return simple.StressVelocityEstimator(flow, LengthUnit="mm", PressureUnit="mmHg", Viscosity=BLOOD,
                                          Periodic=1)


def clear():
    for proxy in simple.GetSources().values():
        simple.Delete(proxy)


class SetOrNot(TestCase):
    def assert_shear(self, wall, viscosity, unit):
        """Poiseuille's 4 mu U / h."""
        shear = np.linalg.norm(run(wall).points["WallShearStress"], axis=1)
        np.testing.assert_allclose(shear * unit, 4 * viscosity * SPEED / WIDTH, rtol=self.SOLVED)

    def test_keywords_and_attributes(self):
        estimator = estimate()
        self.assert_shear(simple.WallShearStress(estimator, Viscosity=0.001), 0.001, MMHG)
        wall = simple.WallShearStress(estimator)
        self.assert_shear(wall, BLOOD, MMHG)
        self.assertEqual((wall.PressureUnit, wall.Viscosity), ("Pa", 0.001))
        wall.PressureUnit = "Pa"
        self.assert_shear(wall, BLOOD, 1)
        simple.ResetProperty("PressureUnit", wall)
        self.assert_shear(wall, BLOOD, MMHG)

    def test_a_default_that_is_set_before_the_input(self):
        estimator = estimate()
        simple.SetActiveSource(None)
        self.assert_shear(simple.WallShearStress(Viscosity=0.001, Input=estimator), 0.001, MMHG)

    @unittest.skipIf(IS_COMPILED, "Its properties need no observers.")
    def test_without_a_proxy_the_list_of_a_state_hides_no_change(self):
        """As on a remote server, where nothing adds to the list."""
        from stress_recovery_plugin import WallShearStress
        algorithm = WallShearStress()
        algorithm.SetUserSettings("set: Viscosity")
        for name, value in (("Viscosity", 0.001), ("Density", 2000), ("Periodic", 0)):
            algorithm.SetShown(name, value)
            self.assertEqual(algorithm.settings.is_set(name), name != "Periodic")

    def test_drop_in_pascal(self):
        estimator = estimate()
        drops = [run(simple.PressureDrop(estimator, **unit)).rows["PressureDrop"][0]
                 for unit in ({}, {"PressureUnit": "Pa"})]
        self.assertAlmostEqual(drops[1] / drops[0], MMHG)
        np.testing.assert_allclose(drops[1], 8 * BLOOD * SPEED * LENGTH / WIDTH**2, rtol=0.02)

    def test_switches_and_vectors(self):
        first = estimate()
        first.Gravity = [0, -9.81, 0]
        second = simple.PressurePoissonEstimator(first, UseRecordedSettings=1)
        for periodic, gravity in ((1, -9.81), (0, 0)):
            record = run(second).fields
            self.assertEqual((record["SVE_Periodic"][0], record["SVE_Gravity"][1]), (periodic, gravity))
            second.Periodic, second.Gravity = 0, [0, 0, 0]

    def test_a_default_that_is_set_is_not_doubted(self):
        second = simple.PressurePoissonEstimator(estimate(), LengthUnit="mm")
        self.assertRegex(run(second).warnings[0], "here: Viscosity")
        second.Viscosity = 0.001
        self.assertEqual(run(second).warnings, [])

    @unittest.skipUnless(IS_COMPILED, "Only the compiled plugin has VTK classes.")
    def test_vtk_class(self):
        wall = simple.WallShearStress(estimate())
        algorithm = vtkSVEWallShearStress.SafeDownCast(wall.GetClientSideObject())
        algorithm.SetViscosity(0.001)
        algorithm.SetSetting("PressureUnit", "Pa")
        self.assert_shear(wall, 0.001, 1)
        algorithm.UnsetSetting("Viscosity")
        self.assert_shear(wall, BLOOD, 1)

    def test_copies_and_states_keep_the_difference(self):
        clear()
        wall = simple.WallShearStress(estimate(), PressureUnit="Pa")
        copy = simple.WallShearStress(wall.Input, Viscosity=1, registrationName="wall")
        copy.SMProxy.Copy(wall.SMProxy)
        copy.SMProxy.UpdateVTKObjects()
        self.assert_shear(copy, BLOOD, 1)
        options = servermanager.ProxyManager().NewProxy("pythontracing", "PythonStateOptions")
        options.GetProperty("SkipRenderingComponents").SetElement(0, 1)
        script = smstate.get_state(options)
        with tempfile.TemporaryDirectory() as folder:
            simple.SaveState(f"{folder}/state.pvsm")
            for load in (lambda: simple.LoadState(f"{folder}/state.pvsm"), lambda: exec(script, {})):
                clear()
                load()
                self.assert_shear(simple.FindSource("wall"), BLOOD, 1)

    def test_state_of_release_0_1(self):
        """It holds estimate() and a WallShearStress with every default, which then meant: not set."""
        clear()
        simple.LoadState(str(Path(__file__).parents[1] / "Compatibility/release-0.1-units.pvsm"))
        wall = simple.FindSource("wall")
        self.assert_shear(wall, BLOOD, MMHG)
        wall.PressureUnit = "Pa"
        self.assert_shear(wall, BLOOD, 1)


if __name__ == "__main__":
    main()

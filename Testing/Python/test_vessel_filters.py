"""CenterLine and VesselSections as filters. Testing/Package/test_vessel.py has their numerics."""
import numpy as np
from numpy.testing import assert_allclose
from paraview import simple
from support import TestCase, main, run
from support.pipes import DENSITY, RADIUS, SPEED, VISCOSITY, Pipe


class Filters(TestCase):
    def test_they_follow_an_estimator_and_fill_every_port(self):
        pipe = Pipe(spacing=(1.5, 1.5, 1.5), half_length=15)
        estimator = simple.StressVelocityEstimator(
            pipe.cycle(1), Mask=["POINTS", "Fraction"], LengthUnit="mm", Density=DENSITY, Viscosity=VISCOSITY,
            PressureUnit="mmHg")
        line = run(simple.CenterLine(estimator))
        assert_allclose(np.median(line.points["Radius"]), RADIUS, rtol=0.01)
        self.assertEqual(line.data.GetNumberOfLines(), line.data.GetNumberOfPoints() - 1)

        sections = simple.VesselSections(estimator, Sections="in, früh=-6,-2,-3; out=6,2,3")
        planes, curves, summary, profile = (run(sections, port=port) for port in range(4))
        self.assertEqual(set(planes.cells["Section"]), {1, 2})
        self.assertEqual(list(summary.rows["Section"]), ["in, früh", "out"])
        self.assertEqual(summary.data.GetColumnName(0), "Section")
        assert_allclose(curves.rows["out flow [mL/s]"], np.pi * RADIUS**2 * SPEED / 2, rtol=0.01)
        assert_allclose(summary.rows["Mean wall shear [Pa]"], pipe.shear, rtol=0.05)
        assert_allclose(profile.rows["Distance [mm]"], line.points["Distance"])
        self.assertIn("Pressure [mmHg]", profile.rows)

        sections.Sections = "lost=0,90,0"
        self.assert_fails(sections, "'lost'")
        self.assertEqual(run(sections, port=2, check=False).rows, {})


if __name__ == "__main__":
    main()

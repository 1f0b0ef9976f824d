"""The estimators warn of each fault in the data, with its cure, and say nothing of good data."""
import numpy as np
from paraview import simple
from support import TestCase, grid_points, image, main, public_data, run, source, with_arrays
from vtkmodules.util.numpy_support import vtk_to_numpy

BLOOD = {"Density": 1060, "Viscosity": 0.0035}


def eddies(scale=1.0, change=lambda u: u, mask=None, dimensions=(24, 20, 1)):
    """Plane vortices of 0.3 m/s at most, on pixels of 1 mm in the plane that `dimensions` spans."""
    x = grid_points(image(dimensions, 1e-3))
    i, j = np.flatnonzero(np.array(dimensions) > 1)
    a, b = 200 * x[:, i] + 0.3, 300 * x[:, j] + 0.5
    velocity = np.zeros_like(x)
    velocity[:, i], velocity[:, j] = 0.3 * np.sin(a) * np.cos(b), -0.2 * np.cos(a) * np.sin(b)
    arrays = {"Velocity": change(scale * velocity),
              "Mask": np.ones(len(x)) if mask is None else 1.0 * mask(x)}
    return image(dimensions, 1e-3, points=arrays)


def wrap(velocity, venc):
    return (velocity + venc) % (2 * venc) - venc


def estimator(data, **properties):
    return simple.StressVelocityEstimator(data, **{"Mask": ["POINTS", "Mask"], **properties})


class Checks(TestCase):
    def assert_warns(self, proxy, pattern, times=(None,)):
        """Over these times the filter gives one warning, which matches; with no pattern, none."""
        warnings = [text for time in times for text in run(proxy, time).warnings]
        self.assertEqual(len(warnings), 1 if pattern else 0, warnings)
        if pattern:
            self.assertRegex(warnings[0], pattern)


class Faults(Checks):
    def test_figures_of_good_data(self):
        noise = np.random.default_rng(0).normal(0, 0.01, (480, 3)) * (1, 1, 0)
        result = run(estimator(source(eddies(change=lambda u: u + noise))))
        self.assertEqual(result.warnings, [])
        for name, value in (("Noise", 0.01), ("PeakSpeed", 0.31), ("Size", 0.0312), ("ReynoldsNumber", 9700),
                            ("Regions", 1), ("Divergence", result.fields["CheckNoiseDivergence"][0])):
            self.assertAlmostEqual(result.fields["Check" + name][0] / value, 1, delta=0.2, msg=name)

    def test_components(self):
        self.assert_warns(estimator(source(eddies(change=lambda u: u * (1, -1, 1)))), r"Negate the [xy] comp")
        self.assert_warns(estimator(source(eddies(change=lambda u: u[:, (1, 0, 2)]))),
                          r"Swap the x and y components: \(v, u, w\)")
        upright = eddies(change=lambda u: u[:, (0, 2, 1)], dimensions=(1, 24, 20))
        self.assert_warns(estimator(source(upright)), "Swap the y and z components")

    def test_aliasing_names_its_frames(self):
        frames = [eddies(scale, lambda u: wrap(u, 0.35)) for scale in (0.5, 0.8, 1, 1, 1.5, 1, 0.5)]
        times = [0.1 * k for k in range(7)]
        self.assert_warns(estimator(source(frames, times)), r"aliasing in frame 4 .* \+0\.3[45]", times)

    def test_times(self):
        frames = [eddies(scale) for scale in (1, 1.2, 0.7, 1)]
        counted = source(frames, [0, 1, 2, 3])
        self.assert_warns(estimator(counted), "Set TimeStep", range(4))
        self.assert_warns(estimator(counted, TimeStep=0.1), None, range(4))
        self.assert_warns(estimator(counted, TimeScheme="Steady"), None)
        self.assert_warns(estimator(counted, TimeStep=0.1, Periodic=1), "last frame repeats the first",
                          range(4))
        self.assert_warns(estimator(source(frames[:3], [0, 0.1, 0.2]), Periodic=1), None, (0, 0.1, 0.2))

    def test_units(self):
        in_mm = eddies()
        in_mm.SetSpacing(1, 1, 1)
        self.assert_warns(estimator(source(in_mm)), "31.2 m long.*LengthUnit")
        self.assert_warns(estimator(source(in_mm), LengthUnit="mm"), None)
        self.assert_warns(estimator(source(in_mm), Density=1, Viscosity=0.01), None)
        self.assert_warns(estimator(source(eddies(1000))), "VelocityUnit")
        self.assert_warns(estimator(source(eddies()), Viscosity=1e-6), "kinematic")

    def test_masks(self):
        self.assert_warns(estimator(source(eddies(mask=lambda x: abs(x[:, 0] - 0.01) > 0.0015))),
                          "2 separate regions")
        self.assert_warns(estimator(source(eddies(mask=lambda x: x[:, 1] < 0.0015))), "under three voxels")

    def test_reference_flows(self):
        for flow in ("Poiseuille", "Womersley", "Kovasznay", "Taylor-Green", "Beltrami", "Stokes",
                     "Rotation"):
            for grid in ("Image", "Mesh"):
                with self.subTest(flow=flow, grid=grid):
                    data = simple.ReferenceFlow(Flow=flow, Grid=grid, Resolution=8, Axis=(3, 1, 0))
                    self.assert_warns(simple.StressVelocityEstimator(data, UseRecordedSettings=1), None)


class PublicData(Checks):
    """Each is quiet as it is, and caught once spoilt."""

    def check(self, path, name, faults, **properties):
        data = run(simple.OpenDataFile(public_data(*path.split("/")))).data
        velocity = vtk_to_numpy(data.GetPointData().GetArray(name))
        for change, pattern in ((lambda u: u, None), *faults):
            with self.subTest(path=path, array=name, fault=pattern):
                spoilt = source(with_arrays(data, {name: change(velocity).astype(float)}))
                self.assert_warns(simple.PressurePoissonEstimator(spoilt, Velocity=["POINTS", name],
                                                                  **properties),
                                  pattern)

    def test_voxels(self):
        plane = [(lambda u: u * (1, -1, 1), "Negate the [xy] comp"),
                 (lambda u: u[:, (1, 0, 2)], "Swap the x and y")]
        space = [(lambda u: u * (1, 1, -1), "Negate the z comp"),
                 (lambda u: u[:, (0, 2, 1)], "Swap the y and z")]
        for name in ("velocity", "noisy_velocity"):
            self.check("venturi/venturi_15.vti", name, plane + [(lambda u: wrap(u, 0.35), "aliasing")],
                       Mask=["POINTS", "fraction"], Viscosity=0.0035)
            self.check("stenosis/stenosis_08.vti", name, space + [(lambda u: wrap(u, 0.5), "aliasing")],
                       Mask=["POINTS", "fraction"], **BLOOD)
        self.check("noisy_mri/noisy_0.vti", "velocity", space, Mask=["POINTS", "mask"], LengthUnit="mm",
                   **BLOOD)
        self.check("dfg_steady/dfg_steady.vtu", "velocity", plane, Density=1)

    def test_the_aorta_has_dropouts(self):
        scan, mask = simple.OpenDataFile(public_data("aorta", "aorta_2.vti")), ["POINTS", "mask"]
        self.assert_warns(simple.PressurePoissonEstimator(scan, Mask=mask, LengthUnit="mm"), "MendDropouts")
        mended = simple.PrepareVelocity(scan, Mask=mask, MendDropouts=1)
        result = run(simple.PressurePoissonEstimator(mended, Mask=mask, LengthUnit="mm"))
        self.assertEqual(result.fields["CheckDeadStops"][0], 0)

    def test_results_of_solvers(self):
        cylinder = simple.OpenDataFile(public_data("cylinder_re35", "cylinder_Re35.case"))
        self.assert_warns(simple.PressurePoissonEstimator(cylinder, Density=1, Viscosity=1), None)
        cavity = simple.OpenDataFile(public_data("openfoam_cavity", "case.foam"))
        self.assert_warns(simple.PressurePoissonEstimator(cavity, Velocity=["CELLS", "U"], Density=1,
                                                          Viscosity=0.01), None, (0.5, 2.5))


if __name__ == "__main__":
    main()

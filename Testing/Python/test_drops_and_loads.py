"""BoundaryPatches, PressureDrop and SurfaceLoads, as a user runs them."""
import glob

import numpy as np
import stress_recovery
from paraview import simple
from support import TestCase, grid_points, image, main, mesh, public_data, run, source, with_arrays
from vtkmodules.vtkCommonDataModel import VTK_LINE, VTK_QUAD

PRESSURE = ["POINTS", "p"]
SPLIT = 0.7
DRAG, LIFT = 0.002 * 5.579535, 0.002 * 0.01061895  # Published for the DFG benchmark 2D-1.


def ramp(s):
    s = np.clip(s, 0, 1)
    return s * s * (3 - 2 * s)


def pixels(counts, size):
    """An image whose pixels fill the box from the origin, and their centres."""
    grid = image(counts, size, (size / 2, size / 2))
    return (grid, *grid_points(grid).T[:2])


def bifurcation(flow=1.0, cut=False):
    """A 3 x 1 channel that a wall, x > 2 and 0.4 < y < 0.6, divides; the upper branch takes SPLIT."""
    def stream(x, y):
        branches = (1 - SPLIT) * ramp(y / 0.4) + SPLIT * ramp((y - 0.6) / 0.4)
        return flow * (ramp(y) + ramp(x - 1) * (branches - ramp(y)))

    grid, x, y = pixels((120, 40), 0.025)
    step = 1e-6
    velocity = np.c_[stream(x, y + step) - stream(x, y - step),
                     stream(x - step, y) - stream(x + step, y)] / (2 * step)
    velocity[(x > 2) & (abs(y - 0.5) < 0.1)] = np.nan
    velocity[(abs(x - 2.6) < 0.02) & (abs(y - 0.5) < 0.02)] = (5, 0)  # A speck inside the wall.
    velocity[cut & (abs(x - 0.5) < 0.05)] = np.nan
    return with_arrays(grid, {"velocity": velocity, "p": -flow * (10 * x + 2 * y)})


def drop(data, **properties):
    return simple.PressureDrop(Input=data, Pressure=PRESSURE, **properties)


class Drops(TestCase):
    def assert_columns(self, proxy, tolerance=1e-9, **expected):
        rows = run(proxy).rows
        for name, values in expected.items():
            np.testing.assert_allclose(rows[name], values, rtol=tolerance, atol=1e-9, err_msg=name)

    def test_each_outlet_of_a_bifurcation_in_an_oscillation(self):
        flows = np.array([0, 1, 0, -1.0])
        proxy = drop(source([bifurcation(flow) for flow in flows], range(4)), TimeStep=0.5)
        self.assert_columns(proxy, Time=[0, 0.5, 1, 1.5], PressureDrop=30.6 * flows, PressureDrop_1=0 * flows,
                            PressureDrop_2=30.6 * flows, PressureDrop_3=29.4 * flows)
        self.assert_columns(proxy, 0.005, FlowRate_1=flows, FlowRate_2=SPLIT * flows,
                            FlowRate_3=(1 - SPLIT) * flows)
        self.assertNotIn("FlowRate_4", run(proxy).rows)

    def test_a_pressure_on_the_cells_of_a_mesh(self):
        corners = grid_points(image((13, 9), 0.125))[:, :2]
        quads = np.arange(13 * 9).reshape(9, 13)[:-1, :-1].reshape(-1, 1) + [0, 1, 14, 13]
        centers = corners[quads].mean(axis=1)
        for place, y in (("points", corners[:, 1]), ("cells", centers[:, 1])):
            channel = mesh(corners, quads, VTK_QUAD, cells={"p": centers @ [-4, 1]})
            channel = with_arrays(channel, **{place: {"velocity": np.c_[6 * y * (1 - y), 0 * y]}})
            proxy = simple.PressureDrop(Input=source(channel), Pressure=["CELLS", "p"])
            self.assert_columns(proxy, PressureDrop=6)

    def test_a_changing_mask_keeps_the_numbering(self):
        frames = [bifurcation(1), bifurcation(-0.5)]
        frames[1].GetPointData().GetArray("velocity").SetTuple2(20 * 120 + 30, np.nan, np.nan)
        self.assert_columns(drop(source(frames, [0, 1])), PressureDrop=[30.6, -15.3],
                            PressureDrop_3=[29.4, -14.7])

    def test_planes_and_spheres_in_millimetres(self):
        proxy = drop(source(bifurcation()), LengthUnit="mm", Between="Planes", FirstOrigin=[0.51, 0.5, 0],
                     SecondOrigin=[2.6, 0.48, 0])
        self.assert_columns(proxy, PressureDrop=20.9 - 0.6)
        self.assert_columns(proxy, 0.005, FlowRate_1=1e-3, FlowRate_2=1e-3 * (1 - SPLIT))
        proxy.SecondOrigin = [4, 0, 0]
        self.assert_fails(proxy, "Second plane.*does not cut")
        proxy.Between = "Spheres"
        proxy.FirstCenter, proxy.SecondCenter = [0.5, 0.5, 0], [2.5, 0.8, 0]
        proxy.FirstRadius = proxy.SecondRadius = 0.11
        self.assert_columns(proxy, self.ROUNDING, PressureDrop=20.6)

    def test_the_user_overrules(self):
        data = source(bifurcation())
        self.assert_columns(drop(data, PickInlet=1, InletPoint=[3, 0.1, 0]), PressureDrop=-29.4,
                            PressureDrop_3=1.2)
        # One label covers both outlets, and one a wall.
        lines = mesh([(0, 0), (0, 1), (3, 0), (3, 1)], [(0, 1), (2, 3), (0, 2)], VTK_LINE,
                     cells={"ModelFaceID": np.array([7, 3, 5])})
        proxy = drop(data, LabelledSurface=source(lines))
        self.assert_columns(proxy, 0.005, PressureDrop=30, FlowRate_2=1)
        self.assertNotIn("FlowRate_3", run(proxy).rows)
        proxy.WallLabels = [3]
        self.assert_columns(proxy, PressureDrop=15 - 1)
        proxy.LabelledSurface = simple.Transform(Input=source(lines))
        proxy.LabelledSurface.Transform.Translate = [0, 0, 9]
        self.assert_fails(proxy, "nowhere meets")

    def test_refusals(self):
        apart = source(bifurcation(cut=True))
        self.assert_fails(drop(apart, Between="Planes", FirstOrigin=[0.2, 0.5, 0], SecondOrigin=[1, 0.5, 0]),
                          "disconnected")
        self.assert_fails(drop(source(bifurcation(0))), "no opening")
        self.assert_fails(simple.PressureDrop(Input=source(bifurcation())), "RecoveredPressure")

    def test_uncertainty_matches_the_scatter_of_noisy_runs(self):
        """A deviation of n samples is known to 1 / sqrt(2 n), so two of 8000 differ by 1.1%."""
        grid, x, y = pixels((30, 10), 1e-3)
        clean = np.c_[4e3 * y * (0.01 - y), 0 * x]
        noise = 0.005 * np.random.default_rng(1).normal(size=(8000, *clean.shape))
        runs = (clean + noise).reshape(-1, 10, 30, 2).swapaxes(1, 2)
        steady = stress_recovery.Analysis(runs, 1e-3, times=np.arange(len(runs)), TimeScheme="Steady")
        scatter = steady.drops()["PressureDrop"].std()
        one = source(with_arrays(grid, {"velocity": clean + noise[0]}))
        estimator = simple.StressVelocityEstimator(Input=one, NoiseLevel=0.005, NoiseSamples=len(noise))
        rows = run(simple.PressureDrop(Input=estimator)).rows
        self.assert_columns(simple.PressureDrop(Input=estimator, PressureUnit="kPa"),
                            PressureDrop=rows["PressureDrop"] / 1000,
                            PressureDropUncertainty=rows["PressureDropUncertainty"] / 1000)
        print("Uncertainty over scatter:", rows["PressureDropUncertainty"][0] / scatter)
        self.assertAlmostEqual(rows["PressureDropUncertainty"][0] / scatter, 1, delta=0.025)
        np.testing.assert_allclose(rows["PressureDropUpper"] - rows["PressureDropLower"],
                                   2 * rows["PressureDropUncertainty_2"])


class Loads(TestCase):
    def test_buoyancy_in_other_units(self):
        grid, x, y = pixels((20, 20), 1.0)
        still = np.zeros((len(x), 2))
        still[(abs(x - 8) < 2) & (abs(y - 10) < 3)] = np.nan
        estimator = simple.StressVelocityEstimator(Input=source(with_arrays(grid, {"velocity": still})),
                                                   LengthUnit="cm", PressureUnit="mmHg", Gravity=[0, -10, 0])
        rows = run(simple.SurfaceLoads(Input=estimator, MomentCenter=[3, 0, 0])).rows
        weight = 1000 * 10 * 0.04 * 0.06
        np.testing.assert_array_equal(rows["Body"], [0, 1])
        np.testing.assert_allclose(rows["Force"][0], [0, weight, 0], atol=self.SOLVED)
        np.testing.assert_allclose(rows["PressureMoment"][0], [0, 0, 0.05 * weight], atol=self.SOLVED)

    def test_couette_torque_on_a_masked_cylinder(self):
        """u = (1 / r - r / 4) e_theta between r = 1 and 2 gives the torque -4 pi mu on the inner wall."""
        grid, x, y = pixels((84, 84), 0.05)
        x, y = x - 2.1, y - 2.1
        squared = x * x + y * y
        velocity = np.c_[-y, x] * np.where((squared > 1) & (squared < 4), 1 / squared - 0.25, np.nan)[:, None]
        estimator = simple.StressVelocityEstimator(Input=source(with_arrays(grid, {"velocity": velocity})),
                                                   Density=1, Viscosity=0.5)
        rows = run(simple.SurfaceLoads(Input=estimator, MomentCenter=[2.1, 2.1, 0])).rows
        print("Couette torques over the exact one:", rows["Moment"][:, 2] / (2 * np.pi))
        np.testing.assert_allclose(rows["Moment"][:, 2], [-2 * np.pi, 2 * np.pi], rtol=0.0018)
        np.testing.assert_allclose(rows["ViscousMoment"], rows["Moment"], atol=9e-4)

    def test_cylinder_in_a_channel(self):
        data = simple.OpenDataFile(public_data("dfg_steady", "dfg_steady.vtu"))
        # The lift is 0.2% of the drag, and on one image it scatters by a fifth of itself with the place
        # of the pixels on the mesh. The mean of eight places is judged.
        images = [simple.ResampleToImage(Input=data, UseInputBounds=0, SamplingDimensions=[120, 82, 1],
                                         SamplingBounds=[x, x + 0.595, 0.0025, 0.4075, 0, 0])
                  for x in 0.0025 + 0.005 * np.arange(8) / 8]
        for name, flows, drag_error, lift_error in (("mesh", [data], 0.002, 0.018),
                                                    ("images", images, 0.01, 0.1)):
            loads = [simple.SurfaceLoads(simple.StressVelocityEstimator(flow, Density=1)) for flow in flows]
            forces = np.array([run(table).rows["Force"][0, :2] for table in loads])
            print(f"Drag and lift coefficients on the {name}:", forces.mean(axis=0) / 0.002, "deviation",
                  forces.std(axis=0) / 0.002)
            np.testing.assert_allclose(forces[:, 0], DRAG, rtol=drag_error)
            self.assertAlmostEqual(forces[:, 1].mean() / LIFT, 1, delta=lift_error)


class Patches(TestCase):
    def patch_centers(self, data, **properties):
        result = run(simple.CellCenters(Input=simple.BoundaryPatches(Input=data, **properties)))
        ids, centers = result.points["PatchId"], grid_points(result.data)
        return np.array([centers[ids == k].mean(axis=0) for k in range(1, ids.max() + 1)])

    def test_aorta_has_its_root_its_descending_end_and_three_branches(self):
        data = simple.OpenDataFile(sorted(glob.glob(public_data("aorta") + "/*.vti")))
        data.UpdatePipeline()
        bounds = data.GetDataInformation().GetBounds()
        along = (self.patch_centers(data, Mask=["POINTS", "mask"])[:,
                                                                   0] - bounds[0]) / (bounds[1] - bounds[0])
        self.assertEqual(len(along), 5)
        self.assertTrue(0.5 < along[0] < 0.65 and along[1] < 0.05 and min(along[2:]) > 0.9, along)

    def test_a_noisy_jet_has_two_ends(self):
        data = simple.OpenDataFile(public_data("stenosis", "stenosis.pvd"))
        inlet, outlet = self.patch_centers(data, Velocity=["POINTS", "noisy_velocity"],
                                           Mask=["POINTS", "fraction"])
        np.testing.assert_allclose((outlet - inlet) / np.linalg.norm(outlet - inlet),
                                   [0.8834, 0.2681, 0.3844], atol=0.007)

    def test_a_cavity_is_closed(self):
        data = simple.OpenFOAMReader(FileName=public_data("openfoam_cavity", "case.foam"))
        for association in ("POINTS", "CELLS"):
            self.assertEqual(len(self.patch_centers(data, Velocity=[association, "U"])), 0)


if __name__ == "__main__":
    main()

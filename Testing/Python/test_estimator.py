"""StressVelocityEstimator's answers: time, units, masks, the pressure's level and its uncertainty."""
from pathlib import Path

import numpy as np
from paraview import simple
from paraview.simple import StressVelocityEstimator
from vtkmodules.vtkCommonDataModel import VTK_TRIANGLE

from support import (TestCase, field_error, grid_points, image, main, mesh, public_data, run, source,
                     with_arrays)
from support.accuracy import reference as reference_case
from support.flows import DENSITY, rotation, slope, triangles, uniform

PRESSURE = "RecoveredPressure"
RESULTS = {PRESSURE: (), "RecoveredStress": (9,), "ViscousStress": (6,), "Correction": (3,),
           "CorrectedVelocity": (3,), "Divergence": ()}
SCHEMES = ["Central", "Central 4", "BDF1", "BDF2", "BDF2 Midpoint"]
UNEVEN = [0.0, 0.01, 0.03, 0.04, 0.075, 0.1]


def estimate(data, **properties):
    return run(StressVelocityEstimator(Input=source(data), **properties))


def grids():
    return {"pixels": image((9, 6), 1e-3), "voxels": image((6, 5, 4), 1e-3),
            "triangles": triangles((9, 6), 1e-3)}


def channel(grid, viscosity=0.001):
    """Plane Poiseuille flow between y = 0 and 0.01, and its pressure gradient."""
    y = grid_points(grid)[:, 1]
    return with_arrays(grid, {"velocity": np.c_[4000 * y * (0.01 - y), 0 * y]}), -8000 * viscosity


class Time(TestCase):
    def assert_linear(self, result, exact):
        self.assertLess(field_error(result.points[PRESSURE], exact), self.SOLVED)

    def test_uniform_acceleration_at_uneven_times(self):
        for name, grid in grids().items():
            frames = [uniform(grid, 0.1 + 2 * t) for t in UNEVEN]
            estimator = StressVelocityEstimator(Input=source(frames, UNEVEN))
            for estimator.TimeScheme in SCHEMES:
                for time in UNEVEN:
                    with self.subTest(grid=name, scheme=estimator.TimeScheme, time=time):
                        self.assert_linear(run(estimator, time), -2 * DENSITY * grid_points(grid)[:, 0])

    def test_hydrostatics(self):
        for name, grid in grids().items():
            estimator = StressVelocityEstimator(Input=source([uniform(grid, 0)] * 3, UNEVEN[:3]),
                                                Gravity=[1, -9.81, 0])
            for estimator.TimeScheme in [*SCHEMES, "Steady"]:
                for time in UNEVEN[:3]:
                    with self.subTest(grid=name, scheme=estimator.TimeScheme, time=time):
                        self.assert_linear(run(estimator, time), DENSITY * grid_points(grid) @ [1, -9.81, 0])

    def test_periodic_series_closes_on_itself(self):
        speeds = [0.1, 0.3, 0.2, -0.1, -0.4]
        frames = source([uniform(image((9, 6), 1e-3), speed) for speed in speeds], range(5))
        estimator = StressVelocityEstimator(Input=frames, Periodic=1, TimeStep=40, TimeUnit="ms",
                                            TimeScheme="Central 4")
        for k in range(5):
            rate = (8 * (speeds[k - 4] - speeds[k - 1]) - (speeds[k - 3] - speeds[k - 2])) / (12 * 0.04)
            self.assertAlmostEqual(slope(run(estimator, k)) / (-DENSITY * rate), 1, delta=self.SOLVED)

    def test_a_time_between_frames_shows_one_frame_throughout(self):
        frames = [uniform(image((9, 6), 1e-3), t * t) for t in UNEVEN]
        estimator = StressVelocityEstimator(Input=source(frames, UNEVEN))
        result = run(estimator, 0.035)
        self.assertEqual(result.points["velocity"][0, 0], 0.03 * 0.03)
        self.assertAlmostEqual(slope(result) / (-DENSITY * 0.06), 1, delta=self.SOLVED)

    def test_a_time_that_rounding_has_moved_means_its_frame(self):
        """ParaView's reader would go on to the next."""
        for make in (lambda data: data, simple.PrepareVelocity):
            flow = simple.OpenDataFile(str(Path(__file__).parents[1] / "Reports/data/rounded.pvd"))
            estimator = StressVelocityEstimator(Input=make(flow))
            for time in (0.1 * 3, 0.3 - 1e-7, 0.3 + 1e-7):
                self.assertAlmostEqual(slope(run(estimator, time)), -1200, 3)

    def test_a_file_that_is_missing_from_a_group(self):
        folder = Path(__file__).parents[1] / "Reports/data"
        for numbers, warns in (((0, 1, 3, 4), True), ((1, 2, 3, 4), False), ((0, 2, 4), False)):
            flow = simple.OpenDataFile([str(folder / f"rounded_{k}.vti") for k in numbers])
            said = run(StressVelocityEstimator(Input=flow, TimeStep=0.1), 0).warnings
            self.assertEqual(any("gap" in text for text in said), warns, said)

    def test_a_mask_that_changes(self):
        for name, grid in grids().items():
            x = grid_points(grid)[:, 0]
            frames = []
            for k, time in enumerate(UNEVEN):
                inside = x > (k % 3 - 0.5) * 1e-3
                velocity = np.outer(np.where(inside, 2 * time, 77), [1, 0, 0])
                frames.append(with_arrays(grid, {"velocity": velocity, "mask": inside.astype(np.uint8)}))
            estimator = StressVelocityEstimator(Input=source(frames, UNEVEN), Mask=["POINTS", "mask"])
            for time in UNEVEN:
                with self.subTest(grid=name, time=time):
                    result = run(estimator, time)
                    np.testing.assert_array_equal(np.isfinite(result.points[PRESSURE]), result.points["mask"])
                    self.assert_linear(result, -2 * DENSITY * x)

    def test_points_that_move_and_cells_that_change(self):
        """The flow is a steady rotation, so any rate in time would come from the mesh."""
        def frame(grid, shift):
            x = grid_points(grid) + [shift - 8e-3, -6e-3, 0]
            for i, position in enumerate(x):
                grid.GetPoints().SetPoint(i, position)
            return with_arrays(grid, dict(zip(["velocity", "exact"], rotation(x))))

        moving = [frame(triangles((17, 13), 1e-3), 0.03 * t) for t in UNEVEN[:3]]
        remeshed = [frame(triangles((4 * n + 1, 3 * n + 1), 4e-3 / n), 0) for n in (4, 5, 6)]
        for frames in (moving, remeshed):
            estimator = StressVelocityEstimator(Input=source(frames, UNEVEN[:3]))
            for time in UNEVEN[:3]:
                points = run(estimator, time).points
                self.assertLess(field_error(points[PRESSURE], points["exact"]), 0.0045)

    def test_cells_that_change_among_the_same_points(self):
        x = grid_points(image((17, 13), 1e-3, (-8e-3, -6e-3)))
        corner = (np.arange(16) + 17 * np.arange(12)[:, None]).reshape(-1, 1)
        cells = np.concatenate([corner + [0, 1, 18], corner + [0, 18, 17]])
        lists = [cells, cells, np.roll(cells, 100, axis=0)]
        frames = [mesh(x, listed, VTK_TRIANGLE, {"velocity": rotation(x)[0]}) for listed in lists]
        estimator = StressVelocityEstimator(Input=source(frames, UNEVEN[:3]))
        for time, listed in zip(UNEVEN, lists):
            exact = rotation(x[listed].mean(axis=1))[1]
            self.assertLess(field_error(run(estimator, time).cells[PRESSURE], exact), 0.0045)


class Rotation(TestCase):
    """10 rad/s on 17 x 13 points at 1 mm, as people's files hold it."""

    grid = image((17, 13), 1e-3, (-8e-3, -6e-3))
    x = grid_points(grid)
    u, exact = rotation(x)
    disc = np.hypot(x[:, 0] - 2e-3, x[:, 1]) < 2.5e-3

    def check(self, arrays, solid=False, **properties):
        pressure = estimate(with_arrays(self.grid, arrays), **properties).points[PRESSURE]
        np.testing.assert_array_equal(np.isnan(pressure), solid)
        self.assertLess(field_error(pressure, self.exact), self.SOLVED)

    def test_descending_y(self):
        grid = image((17, 13), (1e-3, -1e-3), (-8e-3, 6e-3))
        velocity, exact = rotation(grid_points(grid))
        self.assertLess(field_error(estimate(with_arrays(grid, {"U": velocity})).points[PRESSURE], exact),
                        self.SOLVED)

    def test_ways_to_find_the_velocity(self):
        self.check({"u": self.u[:, 0], "v": self.u[:, 1]})
        self.check({"Vx [m/s]": self.u[:, 0], "Vy [m/s]": self.u[:, 1], "Vz [m/s]": self.u[:, 2]})
        self.check({"anything": self.u[:, :2].astype(np.float32)})
        self.check({"other": 2 * self.u, "Velocity": self.u})
        self.check({"chosen": self.u, "Velocity": 2 * self.u}, Velocity=["POINTS", "chosen"])
        self.check({"velocity": np.rint(1000 * self.u).astype(np.int16)}, VelocityUnit="mm/s")

    def test_invalid_vectors(self):
        lone = np.arange(len(self.u)) == 5 * 17 + 4
        for solid, bad in ((self.disc, [np.nan] * 3), (lone, [np.nan] * 3), (lone, [0, np.nan, 0]),
                           (lone, [np.inf, 0, 0])):
            self.check({"velocity": self.u + np.where(solid[:, None], bad, 0)}, solid)

    def test_masks_of_either_polarity(self):
        velocity = self.u * ~self.disc[:, None]
        mask = ["POINTS", "mask"]
        self.check({"velocity": velocity, "mask": (~self.disc).astype(np.int32)}, self.disc, Mask=mask)
        self.check({"velocity": velocity, "mask": self.disc.astype(np.uint8)}, self.disc, Mask=mask,
                   InvertMask=1)
        self.check({"velocity": velocity, "mask": 200.0 - 50 * self.disc}, self.disc, Mask=mask,
                   MaskThreshold=200)
        self.check({"velocity": velocity, "vtkValidPointMask": (~self.disc).astype(np.int8)}, self.disc)

    def test_results_and_untouched_input(self):
        stereo = self.u + [0, 0, 0.25]
        data = with_arrays(self.grid, {"velocity": stereo})
        result = estimate(data)
        for name, shape in RESULTS.items():
            self.assertEqual(result.points[name].shape, (17 * 13, *shape))
            self.assertEqual(result.cells[name].shape, (16 * 12, *shape))
        points = result.points
        np.testing.assert_array_equal(points["velocity"], stereo)
        np.testing.assert_allclose(points["CorrectedVelocity"], stereo + points["Correction"], atol=1e-12)
        np.testing.assert_allclose(points["RecoveredStress"][:, ::4].mean(axis=1), -points[PRESSURE],
                                   atol=1e-9)
        self.assertEqual(result.data.GetPointData().GetScalars().GetName(), PRESSURE)
        self.assertEqual((data.GetPointData().GetNumberOfArrays(), data.GetFieldData().GetNumberOfArrays()),
                         (1, 0))
        self.assertEqual(result.warnings, [])


class Physics(TestCase):
    def test_units(self):
        def solve(length, speed, time, **units):
            grid = image((12, 9), 1e-3 / length)
            x = grid_points(grid) * length
            wave = 0.1 * np.sin(300 * x[:, [0, 0]] + 200 * x[:, [1, 2]]) / speed
            frames = [with_arrays(grid, {"velocity": (1 + 9 * t) * wave}) for t in UNEVEN[:3]]
            estimator = StressVelocityEstimator(
                Input=source(frames, np.divide(UNEVEN[:3], time)), Gravity=[0, -9.81, 0], Reference="Point",
                ReferencePoint=[3e-3 / length, 2e-3 / length, 0], LengthScale=0.002 / length, **units)
            return run(estimator, UNEVEN[1] / time).points

        si = solve(1, 1, 1, ReferencePressure=2000)
        for (length, speed, time, pressure), names in {
                (1e-3, 1e-2, 1e-3, 133.322387415): ("mm", "cm/s", "ms", "mmHg"),
                (1e-2, 1e-3, 1, 1e3): ("cm", "mm/s", "s", "kPa"),
                (1e-6, 1, 1, 1): ("um", "m/s", "s", "Pa")}.items():
            units = dict(zip(["LengthUnit", "VelocityUnit", "TimeUnit", "PressureUnit"], names))
            other = solve(length, speed, time, ReferencePressure=2000 / pressure, **units)
            for name, factor in zip(RESULTS, [pressure] * 3 + [speed] * 2 + [1]):
                np.testing.assert_allclose(other[name] * factor, si[name], err_msg=name,
                                           atol=self.SOLVED * np.ptp(si[name]))

    def test_references(self):
        data, gradient = channel(triangles((41, 21), 5e-4))
        x = grid_points(data)[:, 0]
        places = {"Zero Mean": 0.01, "Point": 0.004, "Outlet Mean": 0.02, "Outlet Traction": 0.02}
        for reference, where in places.items():
            result = estimate(data, Reference=reference, ReferencePoint=[4e-3, 5e-3, 0], ReferencePressure=7)
            pressure = result.points[PRESSURE]
            self.assertLess(np.abs(pressure - 7 - gradient * (x - where)).mean(), 0.009 * 0.16, reference)

    def test_viscosity_array_and_body_force(self):
        data, gradient = channel(image((30, 20), 5e-4, (0, 2.5e-4)), viscosity=0.004)
        data = with_arrays(data, {"mu": np.full(600, 0.004), "push": np.tile([50.0, 0, 0], (600, 1))})
        result = estimate(data, ViscosityModel="Array", ViscosityArray=["POINTS", "mu"],
                          BodyForce=["POINTS", "push"])
        self.assertAlmostEqual(slope(result), gradient + 50, delta=self.SOLVED * abs(gradient))

    def test_viscosity_laws_in_simple_shear(self):
        grid = image((6, 6), 1e-3)
        data = with_arrays(grid, {"velocity": np.outer(grid_points(grid)[:, 1], [40, 0, 0])})
        for model, properties, viscosity in (
                ("Carreau-Yasuda", {},
                 0.00345 + (0.056 - 0.00345) * (1 + (1.902 * 40) ** 1.25) ** (-0.78 / 1.25)),
                ("Power Law", {"PowerLawConsistency": 0.02, "PowerLawIndex": 0.6}, 0.02 * 40**-0.4),
                ("Casson", {"CassonViscosity": 0.004, "YieldStress": 0.01},
                 (0.004**0.5 + (0.01 / 40) ** 0.5) ** 2)):
            stress = estimate(data, ViscosityModel=model, **properties).points["ViscousStress"]
            np.testing.assert_allclose(stress[:, 3], 40 * viscosity, rtol=self.ROUNDING)

    def test_reynolds_stress_across_a_stream(self):
        grid = image((20, 30), 1e-3)
        variance = 100 * np.sin(100 * grid_points(grid)[:, 1]) ** 2
        data = uniform(grid, 50, covariance=np.outer(variance, [0, 1, 0, 0, 0, 0]))
        result = estimate(data, VelocityUnit="cm/s", ReynoldsStress=["POINTS", "covariance"])
        self.assertLess(field_error(result.points[PRESSURE], -DENSITY * 1e-4 * variance), self.SOLVED)

    def test_each_region_has_its_own_level(self):
        inside = np.zeros((7, 12, 9), np.uint8)
        inside[0:3, 0:3, :] = inside[0:3, 4:7, 2:] = 1
        inside[5, 1, 1] = inside[5, 9, 4] = inside[5, 10, 5] = 1
        grid = image((9, 12, 7), 1e-3)
        result = estimate(uniform(grid, 0, mask=inside.ravel()), Mask=["POINTS", "mask"], Gravity=[2, 0, 0])
        i, j, k = np.rint(grid_points(grid).T * 1e3)
        exact = np.where(k == 5, 0, 2 * (i - np.where(j < 4, 4, 5)))
        np.testing.assert_allclose(result.points[PRESSURE], np.where(inside.ravel(), exact, np.nan),
                                   atol=self.SOLVED)

    def test_a_mask_on_other_entries_than_the_velocity(self):
        grid = triangles((9, 6), 1e-3)
        x = grid_points(grid)[:, 0]
        fluid = np.tile(np.arange(8) != 3, 10)
        data = with_arrays(uniform(grid, 0), cells={"mask": fluid.astype(float)})
        result = estimate(data, Mask=["CELLS", "mask"], Gravity=[2, 0, 0])
        np.testing.assert_array_equal(np.isfinite(result.cells[PRESSURE]), fluid)
        self.assertNotIn("vtkGhostType", result.cells)
        data = with_arrays(grid, {"mask": 1.0 * (x > 3.5e-3)}, {"velocity": np.zeros((80, 3))})
        result = estimate(data, Mask=["POINTS", "mask"], MaskThreshold=0.9)
        np.testing.assert_array_equal(np.isfinite(result.cells[PRESSURE]), np.tile(np.arange(8) > 3, 10))

    def test_voxel_size_projects_first(self):
        data, _ = channel(triangles((25, 13), 0.01 / 12))
        size = [0.0025, 0.0025, 0.0025]
        measured = simple.VoxelMeasurement(Input=source(data), VoxelSize=size, Output="Projection")
        expected = run(StressVelocityEstimator(Input=measured,
                                               Velocity=["POINTS", "MeasuredVelocity"])).points
        actual = estimate(data, VoxelSize=size).points
        self.assertLess(field_error(actual[PRESSURE], expected[PRESSURE]), self.SOLVED)
        self.assertGreater(field_error(estimate(data).points[PRESSURE], expected[PRESSURE]), 0.05)


class Uncertainty(TestCase):
    def test_agrees_with_independent_noisy_runs(self):
        random = np.random.default_rng(5)
        times, runs, deviation = 0.04 * np.arange(5), 150, 0.4
        for grid in (image((17, 13), 1.0), triangles((11, 9), 1.5)):
            clean = 100 * rotation(1e-3 * grid_points(grid))[0][:, :2]
            # Three frames apart, the backward windows of one long series are independent runs.
            frames = [with_arrays(grid, {"velocity": clean + random.normal(0, deviation, clean.shape)})
                      for _ in range(3 * runs)]
            settings = {"LengthUnit": "mm", "VelocityUnit": "cm/s", "PressureUnit": "mmHg",
                        "TimeScheme": "BDF2"}
            plain = StressVelocityEstimator(Input=source(frames, 0.04 * np.arange(3 * runs)), **settings)
            results = [run(plain, 0.04 * k) for k in range(2, 3 * runs, 3)]
            result = run(StressVelocityEstimator(Input=source(frames[:5], times), NoiseLevel=deviation,
                                                 **settings), 0.08)

            np.testing.assert_allclose(result.points[PRESSURE], results[0].points[PRESSURE], atol=1e-9)
            for where in ("points", "cells"):
                scatter = np.std([getattr(one, where)[PRESSURE] for one in results], axis=0)
                ratio = getattr(result, where)["PressureUncertainty"] / scatter
                self.assertAlmostEqual(ratio.mean(), 1, delta=0.11)
            samples = result.points["PressureNoiseSamples"]
            self.assertEqual((samples.dtype, samples.shape[1]), (np.float32, 128))
            np.testing.assert_allclose(samples.std(axis=1, ddof=1), result.points["PressureUncertainty"],
                                       rtol=self.SOLVED)
            drops = [one.points[PRESSURE][0] - one.points[PRESSURE][-1] for one in results]
            self.assertAlmostEqual(np.std(samples[0] - samples[-1]) / np.std(drops), 1, delta=0.2)

    def band_over_scatter(self, frame, **flow):
        """Taylor-Green flow decays so slowly that the noise of du/dt rules the pressure."""
        case = reference_case("Taylor-Green", 0.02, Resolution=24, **flow)
        time, runs = case.source.TimestepValues[frame], []
        plain = StressVelocityEstimator(case.source, **case.settings)
        for case.source.Seed in range(100):
            runs.append(run(plain, time).points[PRESSURE].copy())
        estimator = StressVelocityEstimator(case.source, NoiseLevel=case.source.NoiseLevel, **case.settings)
        return [np.mean(run(estimator, time).points["PressureUncertainty"] / np.std(runs, axis=0, ddof=1))
                for case.source.Seed in range(6)]

    def test_agrees_where_the_time_differences_adapt_to_the_noise(self):
        np.testing.assert_allclose(self.band_over_scatter(3, NumberOfFrames=6), 1, atol=0.085)

    def test_agrees_where_the_frames_are_filtered(self):
        ratios = self.band_over_scatter(8)
        self.assertAlmostEqual(np.mean(ratios), 1, delta=0.085)
        # Each draw chooses its own filter over frames, and its band is that filter's.
        np.testing.assert_allclose(ratios, 1, atol=0.15)

    def test_seed_and_chaining(self):
        data = source(uniform(image((6, 5), 1e-3), 0.1))
        estimators = [StressVelocityEstimator(Input=data, NoiseLevel=0.01, NoiseSamples=4, Seed=seed)
                      for seed in (1, 1, 2)]
        first, again, other = (run(estimator).points["PressureUncertainty"] for estimator in estimators)
        np.testing.assert_array_equal(first, again)
        self.assertFalse(np.allclose(first, other))
        self.assertNotIn("PressureNoiseSamples", run(StressVelocityEstimator(Input=estimators[0])).points)


class Scans(TestCase):
    def check(self, path, mask, threshold, **properties):
        scan = simple.OpenDataFile(public_data(*path))
        estimator = StressVelocityEstimator(Input=scan, Mask=["POINTS", mask], MaskThreshold=threshold,
                                            LengthUnit="mm", Density=1060, Viscosity=0.0035, **properties)
        points = run(estimator).points
        np.testing.assert_array_equal(np.isfinite(points[PRESSURE]), points[mask] >= threshold)

    def test_aorta(self):
        self.check(["aorta", "aorta_2.vti"], "mask", 0.5)

    def test_noisy_mri(self):
        self.check(["noisy_mri", "noisy_0.vti"], "mask", 0.5)

    def test_carotid(self):
        self.check(["carotid", "carotid.vtk"], "scalars", 190.5, VelocityUnit="cm/s")


if __name__ == "__main__":
    main()

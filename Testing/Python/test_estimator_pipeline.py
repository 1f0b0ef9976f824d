"""What the flow filters' base classes promise: errors, caches that never go stale, abort, the record."""
import numpy as np
from paraview import simple
from paraview.simple import StressVelocityEstimator
from vtkmodules.vtkCommonCore import vtkWeakReference

from support import TestCase, grid_points, image, main, run, source, with_arrays
from support.flows import DENSITY, rotation, slope, triangles, uniform
from support.running import factorizations

GRID = image((9, 6), 1e-3)
TIMES = [0.01 * k for k in range(40)]


def accelerating(grid=GRID, jerk=1.0):
    """u = jerk t^2 / 2, so that each frame has its own pressure gradient, -rho jerk t."""
    return [uniform(grid, jerk * t * t / 2) for t in TIMES]


class Errors(TestCase):
    def test_bad_properties(self):
        data = source(uniform(GRID, 0.1, zero=np.zeros(54), hole=np.full((54, 3), np.nan)))
        for properties, pattern in (
                ({"Velocity": ["POINTS", "speed"]}, "no array 'speed' for Velocity.*'velocity'"),
                ({"Velocity": ["POINTS", "zero"]}, "Velocity needs.*2 or 3.*'zero' has 1"),
                ({"Velocity": ["POINTS", "hole"]}, "no fluid.*NaN"),
                ({"Mask": ["POINTS", "zero"]}, "mask is empty"),
                ({"Mask": ["POINTS", "velocity"]}, "Mask needs"),
                ({"Density": -1}, "[Dd]ensity"), ({"Density": np.nan}, "Density"),
                ({"Viscosity": 0}, "[Vv]iscosity"), ({"Viscosity": -1}, "[Vv]iscosity"),
                ({"ViscosityModel": "Array"}, "ViscosityArray"),
                ({"ViscosityModel": "Array", "ViscosityArray": ["POINTS", "zero"]}, "[Vv]iscosity"),
                ({"BodyForce": ["POINTS", "hole"]}, "[Bb]ody ?[Ff]orce"),
                ({"ReynoldsStress": ["POINTS", "velocity"]}, "ReynoldsStress needs"),
                ({"TimeStep": -1}, "TimeStep"), ({"LengthScale": -1}, "LengthScale"),
                ({"Gravity": [0, np.inf, 0]}, "Gravity"), ({"VoxelSize": [-1, 1, 1]}, "VoxelSize"),
                ({"NoiseLevel": -1}, "NoiseLevel"), ({"NoiseLevel": 1, "NoiseSamples": 1}, "NoiseSamples"),
                ({"Reference": "Point", "ReferencePoint": [1, 1, 0]}, "[Pp]oint")):
            with self.subTest(properties):
                self.assert_fails(StressVelocityEstimator(Input=data, **properties), pattern)

    def test_bad_data(self):
        vectors = np.ones((54, 3))
        for data, properties, pattern in (
                (source(with_arrays(GRID, {"p": np.ones(54)})), {}, "No velocity.*'p'"),
                (source(with_arrays(GRID, {"a": vectors, "b": vectors})), {}, "ambiguous.*'a'.*'b'"),
                (source([uniform(GRID, 1)] * 3, [0, 0.2, 0.1]), {}, "times do not increase"),
                (source([uniform(GRID, 1), with_arrays(GRID, {"p": vectors})], [0, 0.1]), {},
                 "At time 0.1.*'velocity'"),
                (source(uniform(GRID, 0)), {"Reference": "Outlet Mean"}, "needs an outlet")):
            with self.subTest(pattern):
                self.assert_fails(StressVelocityEstimator(Input=data, **properties), pattern, time=0)

    def test_a_failure_leaves_nothing_stale_and_is_not_final(self):
        estimator = StressVelocityEstimator(Input=source(accelerating(), TIMES))
        downstream = simple.GroupDatasets(Input=[estimator])
        self.assertIn("RecoveredPressure", run(downstream, 0.1).points)
        estimator.Density = -1
        self.assert_fails(estimator, "[Dd]ensity", 0.1)
        self.assertEqual(run(downstream, 0.1).points, {})
        estimator.UpdatePropertyInformation()
        self.assertRegex(estimator.GetPropertyValue("ErrorMessage"), "[Dd]ensity")
        estimator.Density = 500
        self.assertAlmostEqual(slope(run(estimator, 0.1)), -50, delta=self.SOLVED)
        estimator.UpdatePropertyInformation()
        self.assertFalse(estimator.GetPropertyValue("ErrorMessage"))

    def test_a_bad_frame_ahead_spoils_only_itself(self):
        frames = accelerating()
        frames[8] = uniform(GRID, np.nan)
        estimator = StressVelocityEstimator(Input=source(frames, TIMES))
        for time in TIMES[1:6]:
            self.assertAlmostEqual(slope(run(estimator, time)), -DENSITY * time, delta=self.SOLVED)
        self.assert_fails(estimator, "no fluid", TIMES[8])

    def test_a_broken_mesh_ahead_spoils_only_itself(self):
        frames = accelerating(triangles((9, 6), 1e-3))
        frames[8] = uniform(triangles((9, 6), 1e-3), 0)
        frames[8].GetCells().GetConnectivityArray().SetValue(0, 54)
        estimator = StressVelocityEstimator(Input=source(frames, TIMES))
        for time in TIMES[1:6]:
            self.assertAlmostEqual(slope(run(estimator, time)), -DENSITY * time, delta=self.SOLVED)
        self.assert_fails(estimator, "point that does not exist", TIMES[8])

    def test_bad_terms_within_a_block_spoil_only_their_frame(self):
        frames = [with_arrays(frame, {"force": np.full((54, 3), np.nan if k == 8 else 0)})
                  for k, frame in enumerate(accelerating())]
        estimator = StressVelocityEstimator(Input=source(frames, TIMES), Velocity=["POINTS", "velocity"],
                                            BodyForce=["POINTS", "force"])
        for k, time in enumerate(TIMES[:20]):
            if k == 8:
                self.assert_fails(estimator, "body force is not finite", time)
            else:
                self.assertAlmostEqual(slope(run(estimator, time)), -DENSITY * time, delta=self.SOLVED)

    def test_abort_at_any_stage(self):
        frames = source(accelerating(), TIMES)
        estimator = StressVelocityEstimator(Input=frames, NoiseLevel=0.01, NoiseSamples=3)
        algorithm = estimator.GetClientSideObject()
        for last in range(1, 100):
            stages = []

            def press_abort(*_):
                if 0 < algorithm.GetProgress() < 1 or algorithm.GetProgressText():
                    stages.append(algorithm.GetProgressText())
                    algorithm.SetAbortExecute(len(stages) == last)

            observer = algorithm.AddObserver("ProgressEvent", press_abort)
            result = run(estimator, 0.1, check=False)
            algorithm.RemoveObserver(observer)
            if not result.errors:
                break
            self.assertRegex(result.errors[0], "Cancelled")
            self.assertEqual(result.points, {})
        self.assertGreater(last, 2)
        self.assertAlmostEqual(slope(result), -100, delta=self.SOLVED)


class Caches(TestCase):
    def test_only_geometry_factors_again(self):
        frames = [uniform(triangles((9, 6), 1e-3), t, mask=np.arange(54.0) // 9) for t in TIMES[:5]]
        estimator = StressVelocityEstimator(Input=source(frames, TIMES[:5]))
        for name, value, count in (
                ("Density", 900, 1), ("Viscosity", 0.004, 1), ("ViscosityModel", "Casson", 1),
                ("TimeScheme", "BDF2", 1),
                ("VelocityUnit", "cm/s", 1), ("TimeUnit", "ms", 1), ("PressureUnit", "kPa", 1),
                ("Periodic", 1, 1),
                ("Reference", "Point", 1), ("NoiseSamples", 2, 1), ("NoiseLevel", 0.1, 1),
                ("Reference", "Zero Mean", 1),
                ("Mask", ["POINTS", "mask"], 2), ("MaskThreshold", 0.7, 2), ("LengthUnit", "cm", 3),
                ("Formulation", "Paper", 4)):
            setattr(estimator, name, value)
            for time in TIMES[:5]:
                run(estimator, time)
            self.assertEqual(factorizations(estimator), count, name)

    def test_the_level_and_the_unit_solve_nothing(self):
        for grid in (GRID, triangles((9, 6), 1e-3)):
            data = source([uniform(grid, 1 + t) for t in TIMES[:4]], TIMES[:4])
            estimator, chosen = StressVelocityEstimator(Input=data), {}
            for change in ({}, {"PressureUnit": "mmHg"}, {"ReferencePressure": 80},
                           {"Reference": "Bernoulli"},
                           {"Reference": "Point", "ReferencePoint": [2e-3, 3e-3, 0]}, {"PressureUnit": "kPa"},
                           {"Reference": "Outlet Mean"}, {"Results": ["RecoveredStress"]}):
                chosen |= change
                for name, value in change.items():
                    setattr(estimator, name, value)
                fresh = StressVelocityEstimator(Input=data, **chosen)
                for time in TIMES[:4]:
                    found, expected = run(estimator, time), run(fresh, time)
                    self.assertEqual([*found.points, *found.fields], [*expected.points, *expected.fields])
                    for name, values in expected.cells.items():
                        np.testing.assert_allclose(found.cells[name], values, atol=self.SOLVED, err_msg=name)
                estimator.UpdatePropertyInformation()
                self.assertEqual(estimator.GetPropertyValue("NumberOfSolves"), 4, change)

    def test_fewer_and_smaller_results(self):
        mask = np.arange(54) % 9 > 4
        data = source([uniform(GRID, t, mask=np.uint8(mask)) for t in TIMES[:3]], TIMES[:3])
        estimator = StressVelocityEstimator(Input=data, Mask=["POINTS", "mask"], ResultPrecision="Float32",
                                            Results=["RecoveredPressure"])
        whole = run(estimator, 0).points
        self.assertEqual(list(whole), ["velocity", "mask", "RecoveredPressure"])
        self.assert_fails(simple.SurfaceLoads(Input=estimator), "Add it to the estimator's Results")
        estimator.ResultsOn = "Fluid"
        alone = run(estimator, 0)
        np.testing.assert_array_equal(alone.points["RecoveredPressure"], whole["RecoveredPressure"][mask])
        self.assertEqual(whole["RecoveredPressure"].dtype, np.float32)
        self.assertEqual(alone.data.GetNumberOfCells(), 15)
        estimator.Results = []
        self.assertIn("Divergence", run(estimator, 0).points)
        with self.assertRaisesRegex(ValueError, "Presure"):
            estimator.Results = ["Presure"]

    def test_all_frames_at_once(self):
        frames = accelerating()
        frames[8] = uniform(GRID, np.nan)
        estimator = StressVelocityEstimator(Input=source(frames, TIMES), SolveAllFrames=1, CacheSize=0)
        for k in (20, 0, 39, 12):
            self.assertAlmostEqual(slope(run(estimator, TIMES[k])), -DENSITY * TIMES[k], delta=self.SOLVED)
            estimator.UpdatePropertyInformation()
            self.assertEqual(estimator.GetPropertyValue("NumberOfSolves"), len(TIMES) - 1)
        self.assert_fails(estimator, "no fluid", TIMES[8])

    def test_the_ranges_are_vtks(self):
        velocity = np.float32(rotation(grid_points(image((90, 6), 1e-3)))[0])
        velocity[3] = np.inf
        data = image((90, 6), 1e-3, points={"velocity": velocity, "mask": np.uint8(np.arange(540) % 90 < 9)})
        arrays = run(StressVelocityEstimator(Input=source(data), Mask=["POINTS", "mask"])).data.GetPointData()
        for array in map(arrays.GetArray, range(arrays.GetNumberOfArrays())):
            for _ in range(2):
                plain = array.NewInstance()
                plain.DeepCopy(array)
                plain.Modified()
                for c in range(-1, array.GetNumberOfComponents()):
                    np.testing.assert_allclose(array.GetRange(c), plain.GetRange(c), rtol=1e-6)
                    np.testing.assert_allclose(array.GetFiniteRange(c), plain.GetFiniteRange(c), rtol=1e-6)
                array.SetValue(0, 200)
                array.Modified()

    def test_a_kept_array_is_not_written_again(self):
        estimator = StressVelocityEstimator(Input=source(accelerating(), TIMES))
        pressure = run(estimator, 0.1).data.GetPointData().GetArray("RecoveredPressure")
        sharing = pressure.NewInstance()
        sharing.ShallowCopy(pressure)
        del pressure
        for time in TIMES[20:24]:
            run(estimator, time)
        simple.Delete(estimator)
        del estimator
        self.assertAlmostEqual(sharing.GetValue(1) - sharing.GetValue(0), -0.1, delta=self.SOLVED)

    def test_any_order_of_frames_and_any_cache_size(self):
        order = [*range(40), *range(39, -1, -1), *np.random.default_rng(1).integers(40, size=20)]
        for size in (0, 1, 512):
            estimator = StressVelocityEstimator(Input=source(accelerating(image((30, 20), 1e-3)), TIMES),
                                                CacheSize=size)
            for k in order:
                result = run(estimator, TIMES[k])
                points = result.points
                self.assertAlmostEqual(result.fields["CheckPeakSpeed"][0], TIMES[k] * TIMES[k] / 2, 12)
                self.assertEqual(points["velocity"][0, 0], TIMES[k] * TIMES[k] / 2)
                self.assertAlmostEqual(np.diff(points["RecoveredPressure"][:2])[0], -TIMES[k], 6)

    def test_a_result_that_is_left_out_does_not_stay_from_upstream(self):
        first = StressVelocityEstimator(Input=source(uniform(GRID, 0.1)))
        for velocity, kept in (("velocity", []), ("CorrectedVelocity", ["CorrectedVelocity"])):
            second = StressVelocityEstimator(Input=first, Velocity=["POINTS", velocity], Viscosity=1,
                                             Results=["RecoveredPressure"])
            self.assertEqual(list(run(second).points), ["velocity", *kept, "RecoveredPressure"])

    def test_a_deleted_filter_is_freed(self):
        estimator = StressVelocityEstimator(Input=source(accelerating(), TIMES))
        estimator.UpdatePipeline(0.1)
        algorithm, output = vtkWeakReference(), vtkWeakReference()
        algorithm.Set(estimator.GetClientSideObject())
        output.Set(algorithm.Get().GetOutputDataObject(0))
        simple.Delete(estimator)
        del estimator
        self.assertEqual((algorithm.Get(), output.Get()), (None, None))

    def test_reads(self):
        frames = source(accelerating(), TIMES)
        reads = frames.GetClientSideObject().reads
        estimator = StressVelocityEstimator(Input=frames)
        run(estimator, TIMES[0])
        self.assertLess(max(reads), 7, "the first frame waits only for its own window")
        for time in TIMES:
            run(estimator, time)
        self.assertLess(len(reads), 2.2 * len(TIMES))
        reads.clear()
        run(estimator, TIMES[20])
        estimator.Density = 800
        run(estimator, TIMES[20])
        self.assertEqual(reads, [20])

    def test_a_change_upstream_reaches_every_frame(self):
        frames = accelerating()
        data = source(frames, TIMES)
        estimator = StressVelocityEstimator(Input=data)
        for time in TIMES[:6]:
            run(estimator, time)
        frames[:] = accelerating(jerk=3)
        data.GetClientSideObject().Modified()
        self.assertAlmostEqual(slope(run(estimator, 0.04)), -120, delta=self.SOLVED)
        estimator.Input = source(accelerating(jerk=2), TIMES)
        self.assertAlmostEqual(slope(run(estimator, 0.04)), -80, delta=self.SOLVED)
        self.assertEqual(factorizations(estimator), 1)

    def test_the_input_is_left_at_the_requested_time(self):
        data = source(accelerating(), TIMES)
        for inputs in ([data, StressVelocityEstimator(Input=data)],
                       [StressVelocityEstimator(Input=data), data]):
            speeds = run(simple.GroupDatasets(Input=inputs), 0.1).points["velocity"][:, 0]
            np.testing.assert_allclose(speeds, 0.005)

    def test_a_cut_downstream_does_not_cut_the_problem(self):
        data = with_arrays(GRID, {"velocity": rotation(grid_points(GRID))[0]})
        whole = run(StressVelocityEstimator(Input=source(data))).points["RecoveredPressure"]
        cropped = simple.ExtractSubset(Input=source(data), VOI=[0, 8, 0, 5, 0, 0])
        part = simple.ExtractSubset(Input=StressVelocityEstimator(Input=cropped), VOI=[0, 8, 0, 2, 0, 0])
        np.testing.assert_allclose(run(part).points["RecoveredPressure"], whole[:27], atol=1e-9)


class Messages(TestCase):
    def test_a_doubt_is_voiced_once(self):
        estimator = StressVelocityEstimator(Input=source(accelerating()[:6], range(6)))
        warnings = [text for k in range(6) for text in run(estimator, k).warnings]
        self.assertEqual(sum("TimeStep" in text for text in warnings), 1)

    def test_the_record(self):
        data = source(with_arrays(GRID, {"u": np.ones(54), "v": np.ones(54)}))
        first = StressVelocityEstimator(Input=data, LengthUnit="mm", Density=1060, ViscosityModel="Casson")
        fields = run(first).fields
        self.assertEqual([list(fields["SVE_" + name])
                          for name in ("Velocity", "Mask", "LengthUnit", "Density")],
                         [["POINTS", "u,v"], ["POINTS", "None"], ["mm"], [1060]])
        for properties, expected in (
                ({}, ["m", 1000, "Newtonian"]),
                ({"UseRecordedSettings": 1}, ["mm", 1060, "Casson"]),
                ({"UseRecordedSettings": 1, "LengthUnit": "cm", "Viscosity": 0.002},
                 ["cm", 1060, "Newtonian"])):
            fields = run(StressVelocityEstimator(Input=first, **properties)).fields
            self.assertEqual([fields["SVE_" + name][0]
                              for name in ("LengthUnit", "Density", "ViscosityModel")], expected)


if __name__ == "__main__":
    main()

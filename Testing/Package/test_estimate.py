"""estimate() and its kin on NumPy arrays and recordings, in plain Python."""
import copy
import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from channel import CHANNEL, DATA, GRADIENT, ROUNDING, STEP, X, Y, error
from numpy.testing import assert_allclose, assert_array_equal

from stress_recovery import Analysis, FilterError, FilterWarning, estimate, prepare, read
from stress_recovery.library import Data, Geometry, Kind, data

sys.path.append(str(DATA))
import make_samples  # noqa: E402

PRESSURE = "RecoveredPressure"


def pressure(velocity=CHANNEL, **arguments):
    return estimate(velocity, STEP, **arguments)[PRESSURE]


class Arrays(unittest.TestCase):
    def test_accelerating_rotation_on_an_uneven_grid(self):
        x, y, z = np.meshgrid(np.arange(9) * 0.01, np.arange(7) * 0.02, np.arange(5) * 0.03, indexing="ij")
        times, fluid = [0, 0.1, 0.3], x + y < 0.165
        velocity = np.array([np.stack([-2 * y, 2 * x, 0 * z + t], axis=-1) for t in times])
        result = estimate(velocity, (0.01, 0.02, 0.03), times=times, Mask=fluid, Density=500)
        self.assertEqual(result["RecoveredStress"].shape, (3, 9, 7, 5, 9))
        exact = 500 * (2 * (x**2 + y**2) - z)
        for found in result[PRESSURE]:
            assert_array_equal(np.isfinite(found), fluid)
            self.assertLess(error(found[fluid], exact[fluid]), 0.02)

    def test_triangles(self):
        index = np.arange(X.size).reshape(X.shape)
        a, b, c, d = map(np.ravel, (index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]))
        result = estimate(CHANNEL.reshape(-1, 2), points=np.c_[X.ravel(), Y.ravel()],
                          cells=np.r_[np.c_[a, b, c], np.c_[a, c, d]])
        self.assertLess(error(result[PRESSURE], -GRADIENT * X.ravel()), 0.05)

    def test_every_layout_and_number_type(self):
        """These whole numbers, in mm/s, are exact in all types."""
        whole = np.round(CHANNEL * 1e4)
        expected = pressure(whole, VelocityUnit="mm/s")
        self.assertLess(error(expected, -10 * GRADIENT * X), 0.01)
        frozen, unaligned = whole.copy(), np.zeros(whole.shape, "u1,f8")["f1"]
        frozen.flags.writeable, unaligned[:] = False, whole
        kinds = [frozen, unaligned, np.asfortranarray(whole), whole[::-1, ::-1].copy()[::-1, ::-1],
                 np.broadcast_to(whole[0], whole.shape), whole.tolist(), list(whole), np.ma.array(whole),
                 *map(whole.astype, ("f2", "f4", ">f8", "g", "i1", "u1", "i2", ">u4", "i8", "O"))]
        for index, velocity in enumerate(kinds):
            with self.subTest(index):
                assert_array_equal(pressure(velocity, VelocityUnit="mm/s"), expected)
        assert_array_equal(unaligned, whole)

    def test_broadcast_fields(self):
        found = pressure(np.broadcast_to(0.01, CHANNEL.shape), Mask=np.broadcast_to(True, X.shape),
                         BodyForce=np.broadcast_to([3.0, -2.0], CHANNEL.shape))
        self.assertLess(error(found, 3 * X - 2 * Y), ROUNDING)

    def test_masked_entries_are_not_fluid(self):
        solid = X > 0.02
        masked = np.ma.array(CHANNEL + 9 * solid[..., None], mask=np.stack([solid, solid], axis=-1))
        for found in (pressure(masked), pressure([masked] * 2, times=[0, 0.5])[1], pressure(list(masked)),
                      pressure(Mask=np.ma.array(1 + 0 * X, mask=solid))):
            assert_array_equal(np.isnan(found), solid)
            self.assertLess(error(found[~solid], -GRADIENT * X[~solid]), ROUNDING)

    def test_arrays_are_read_where_they_lie(self):
        values = np.zeros((4, 6, 2, 3), np.float32)[::-1, ::2]
        c = data.to_c(Data(Geometry(Kind.IMAGE, (4, 3, 2)), ({"u": values}, {})))
        self.assertEqual((c.arrays[0].values, *c.arrays[0].strides), (values.ctypes.data, *values.strides))

    def test_results_of_a_small_fluid_are_a_dict_of_whole_arrays(self):
        def results():
            return estimate([CHANNEL] * 2, STEP, times=[0, 0.5], Mask=[X < 0.008, X < 0.01], NoiseLevel=1e-5,
                            NoiseSamples=2)

        shear = np.where([X < 0.008, X < 0.01], 0.001 * 400 * (0.01 - 2 * Y), np.nan)
        for way in (lambda r: r, dict, lambda r: {**r}, lambda r: r.copy(), lambda r: dict(r.items()),
                    lambda r: dict(zip(r, r.values())), lambda r: {name: r.get(name) for name in r},
                    lambda r: {name: r.pop(name) for name in list(r)}, lambda r: r | {}, lambda r: {} | r,
                    copy.deepcopy, lambda r: pickle.loads(pickle.dumps(r))):
            found = way(results())
            self.assertIsInstance(found, dict)
            assert_allclose(found["ViscousStress"][..., 3], shear, rtol=ROUNDING)
            self.assertEqual(found["PressureNoiseSamples"].shape, (2, *X.shape, 2))

    def test_refusals(self):
        for pattern, arguments in {"either": {"spacing": None}, "positive": {"spacing": 0},
                                   "does not fit": {"Mask": X.T}, "rising": {"times": [1, 0]},
                                   "no property Densty. Is it Density": {"Densty": 1},
                                   "m, cm": {"LengthUnit": "inch"}, "3 numbers": {"Gravity": 9.81},
                                   "6 components": {"ReynoldsStress": CHANNEL}, "complex": {"Mask": 1j * X},
                                   "Density takes a number": {"Density": {}}, "function": {"progress": True},
                                   "no estimator": {"estimator": "PressureDrop"}}.items():
            with self.subTest(pattern):
                self.assertRaisesRegex(ValueError, pattern, estimate, CHANNEL, **{"spacing": 1, **arguments})
        self.assertRaises(FilterError, pressure, Mask=0 * X)
        self.assertRaisesRegex(FilterError, "Viscosity", pressure, Viscosity=-1)

    def test_warnings(self):
        with self.assertWarnsRegex(FilterWarning, "TimeStep") as caught:
            result = estimate([CHANNEL] * 3, STEP, times=[0, 1, 2])
        self.assertEqual(caught.filename, __file__)
        self.assertEqual([each.code for each in result.warnings], [caught.warning.code])
        spreading = CHANNEL + np.stack([5 * X, 5 * Y], axis=-1)
        with self.assertWarnsRegex(FilterWarning, "(?i)divergence"):
            result = estimate([CHANNEL, spreading, CHANNEL], STEP, times=[0, 0.1, 0.2], TimeScheme="Steady")
        self.assertEqual([each.frames for each in result.warnings if each.code == "divergence"], [[1]])
        self.assertEqual(result.notes["VelocityNoise"].shape, (3,))

    def test_arguments_that_would_mislead(self):
        with self.assertWarnsRegex(FilterWarning, "ViscosityArray has no effect unless ViscosityModel"):
            pressure(ViscosityArray=0.002 + 0 * X)
        with self.assertWarnsRegex(FilterWarning, "FirstOrigin has no effect"):
            Analysis(CHANNEL, STEP).drops(FirstOrigin=(0.005, 0, 0))
        with self.assertWarnsRegex(FilterWarning, "give `times`"):
            pressure([CHANNEL] * 3)
        result = estimate(CHANNEL, STEP, ViscosityModel="Array", ViscosityArray=0.002 + 0 * X)
        self.assertEqual(result.warnings, [])
        self.assertLess(error(result[PRESSURE], -2 * GRADIENT * X), ROUNDING)

    def test_dates_as_times(self):
        times, velocity = np.array([0, 100, 200], "m8[ms]"), [0 * CHANNEL + (0.1 * k, 0) for k in range(3)]
        for arguments in ({"times": times}, {"times": np.datetime64("2020") + times, "TimeUnit": "ms"}):
            self.assertLess(error(pressure(velocity, **arguments)[1], -1000 * X), ROUNDING)


class Calls(unittest.TestCase):
    def test_what_a_callback_raises_ends_the_call_and_leaves_the_analysis_usable(self):
        stages = []

        def progress(stage, fraction):
            stages.append((stage, fraction))
            if len(stages) == 2:
                raise ZeroDivisionError

        analysis = Analysis(CHANNEL, STEP, progress=progress)
        self.assertRaises(ZeroDivisionError, analysis.fields)
        self.assertEqual(len(stages), 2)
        assert_array_equal(analysis.fields(PRESSURE)[PRESSURE], pressure())
        self.assertEqual(stages[-1], ("Frames done", 1))

    def test_a_frame_that_cannot_be_read(self):
        class Stored:
            shape = (3, *CHANNEL.shape)

            def __getitem__(self, frame):
                return {0: CHANNEL, 1: CHANNEL}[frame]

        self.assertRaises(KeyError, pressure, Stored(), times=[0, 0.1, 0.2])

    def test_ctrl_c_from_another_thread_ends_a_solve(self):
        """That thread runs only if the GIL is free, as the long interval leaves no other switch."""
        stages, solving = [], threading.Event()
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, before)
        sys.setswitchinterval(100)
        threading.Thread(target=lambda: solving.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
        analysis = Analysis(np.ones((40, 40, 40, 3)), STEP,
                            progress=lambda stage, _: (stages.append(stage), solving.set()))
        self.assertRaises(KeyboardInterrupt, analysis.fields)
        self.assertNotIn("Solving", stages)
        self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)

    def test_threads(self):
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(lambda k: pressure(Viscosity=0.001 * k), range(1, 9)))
        for k, each in enumerate(found, 1):
            self.assertLess(error(each, -k * GRADIENT * X), ROUNDING)

    def test_a_callback_cannot_enter_its_own_analysis(self):
        analysis = Analysis(CHANNEL, STEP, progress=lambda *_: analysis.drops())
        self.assertRaisesRegex(FilterError, "callback", analysis.fields)

    def test_a_forked_child_solves_after_its_parent(self):
        code = ("import os, signal, numpy, stress_recovery\n"
                "for turn in range(2):\n"
                "    stress_recovery.estimate(numpy.ones((150, 150, 2)), 1e-3)\n"
                "    if turn == 0 and os.fork(): os._exit(os.wait()[1] != 0)\n"
                "    signal.alarm(60)")
        subprocess.run([sys.executable, "-c", code], env={**os.environ, "OMP_NUM_THREADS": "2"}, check=True)

    def test_nothing_is_kept(self):
        gc.collect()
        gc.disable()
        self.addCleanup(gc.enable)
        velocity = CHANNEL.copy()
        result, alive = estimate(velocity, STEP, Mask=X < 0.008), weakref.ref(velocity)
        del velocity
        self.assertEqual((alive(), data._lent, len(result)), (None, {}, 6))

    def test_only_numpy_is_imported(self):
        code = ("import sys, numpy; known = set(sys.modules); import stress_recovery;"
                "stress_recovery.estimate(numpy.zeros((5, 5, 2)), 1);"
                "print(*{name.split('.')[0] for name in set(sys.modules) - known} - sys.stdlib_module_names)")
        names = subprocess.check_output([sys.executable, "-c", code], text=True).split()
        self.assertEqual(set(names) - {"numpy"}, {"stress_recovery"})


class Derived(unittest.TestCase):
    def test_channel(self):
        analysis = Analysis(CHANNEL, STEP, PressureUnit="kPa")
        assert_allclose(analysis.drops()["PressureDrop"], [GRADIENT * 0.024 / 1000], rtol=1e-6)
        drops = analysis.drops(Between="Planes", FirstOrigin=(0.005, 0, 0), SecondOrigin=(0.015, 0, 0))
        assert_allclose(drops["PressureDrop"], [GRADIENT * 0.01 / 1000], rtol=1e-6)
        wall = analysis.wall_shear()
        assert_allclose(wall["WallShearStress"][:, 0], GRADIENT * 0.005 / 1000, rtol=1e-6)
        assert_allclose(np.abs(wall["points"][wall["cells"], 1] - 0.0045), 0.005, rtol=1e-6)

    def test_buoyancy(self):
        body = (np.abs(X - 0.012) < 0.002) & (np.abs(Y - 0.005) < 0.002)
        loads = Analysis(0 * CHANNEL, STEP, Mask=~body, Gravity=(0, -10, 0)).loads()
        assert_allclose(loads["Force"][0], [0, 1000 * 10 * 0.004**2, 0], atol=ROUNDING)

    def test_prepare_undoes_aliasing(self):
        wrapped = (CHANNEL + 0.008) % 0.016 - 0.008
        found = prepare(wrapped, STEP, UndoAliasing=True, VENC=(0.008, 0, 0), Mask=X > 0)["PreparedVelocity"]
        assert_allclose(found[..., :2], CHANNEL, atol=ROUNDING)


class Recordings(unittest.TestCase):
    def test_piv(self):
        recording = read(sorted(DATA.glob("piv_cylinder/*.vec"), reverse=True), FrameInterval=0.01)
        assert_allclose(recording.times, np.arange(5) * 0.01)
        x, y, _ = np.moveaxis(recording.positions, -1, 0)
        velocity, result = recording["Velocity"], estimate(recording)
        self.assertEqual(velocity.shape, (5, *x.shape, 3))
        assert_array_equal(recording[-1]["Velocity"], velocity[4])
        fluid, exact = np.isfinite(result[PRESSURE][2]), make_samples.cylinder_flow(x, y, 0.02)[2]
        self.assertLess(error(result[PRESSURE][2][fluid], exact[fluid]), 0.03)
        turned = prepare(recording, NewU="-u")
        assert_array_equal(turned[1]["PreparedVelocity"][..., 0], -velocity[1, ..., 0])

    def test_a_scan_with_each_kind_of_mask(self):
        exact = [make_samples.pipe_gradient(k * 0.8 / 12) * 0.0256 for k in range(12)]
        nifti, hdf5 = read(DATA / f"mri_pipe/{c}.nii.gz" for c in "uvw"), read(DATA / "mri_pipe/pipe.h5")
        lumen, blood = read(DATA / "mri_pipe/mask.nii.gz"), {"Density": 1060, "Viscosity": 0.0035}
        for scan, mask in ((nifti, lumen), (hdf5, "Mask"), (hdf5, hdf5["Mask"])):
            analysis = Analysis(scan, Mask=mask, Periodic=True, TimeStep=0.8 / 12, **blood)
            assert_allclose(analysis.drops()["PressureDrop"], exact, atol=0.1 * max(exact))

    def test_written_results_are_read_again(self):
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "é.pvd")
        Analysis([CHANNEL] * 2, STEP, times=[0, 0.5]).write(path)
        self.assertRaisesRegex(ValueError, "input", Analysis(read(path)).write, path)
        self.assertEqual(list(read(path)[1:].times), [0.5])
        frame = read(path)[1:][0]
        gc.collect()  # The frame outlives its recording.
        self.assertLess(error(frame[PRESSURE], -GRADIENT * X), ROUNDING)

    def test_refusals(self):
        self.assertRaisesRegex(FilterError, "none.vec", read, DATA / "none.vec")
        self.assertRaisesRegex(FilterError, "make_samples", read, DATA / "make_samples.py")
        self.assertRaisesRegex(ValueError, "no property Density", read, DATA / "venturi.pvd", Density=1)
        recording = read(DATA / "venturi.pvd")
        self.assertRaisesRegex(ValueError, "own grid", estimate, recording, 1)
        self.assertRaisesRegex(FilterError, "'lumen'", estimate, recording, Mask="lumen")
        self.assertRaisesRegex(KeyError, "FluidFraction", recording.__getitem__, "lumen")


if __name__ == "__main__":
    warnings.simplefilter("ignore", FilterWarning)
    unittest.main(warnings=False)

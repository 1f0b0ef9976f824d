"""A recording gives the same pressure through the filter, plain Python, the command and C."""
import os
import re
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from paraview import simple
from stress_recovery import estimate
from stress_recovery.pipeline.running import frame_times
from support import Result, TestCase, main, public_data, run
from vtkmodules.util.numpy_support import numpy_to_vtk

DATA = Path(__file__).resolve().parents[2] / "Data"
BUILD = Path(os.environ["SVE_BUILD"])
PLAIN = """
import sys, stress_recovery
recording = stress_recovery.read(sys.stdin.read().splitlines())
result = stress_recovery.estimate(recording, **dict(zip(sys.argv[1::2], sys.argv[2::2])))
result["RecoveredPressure"].swapaxes(1, -1).tofile("python.raw")
"""


def pressures(proxy):
    return np.ravel([run(proxy, time).points["RecoveredPressure"] for time in frame_times(proxy)])


class Doors(TestCase):
    def compare(self, reader, files, **settings):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        files = sorted(map(str, files))
        expected = pressures(simple.StressVelocityEstimator(reader(FileName=files), **{
            name: ["POINTS", value] if name == "Mask" else value for name, value in settings.items()}))
        self.assertGreater(np.nanstd(expected), 0)

        for name in ("paraview", "vtkmodules", "vtk"):
            (folder / f"{name}.py").write_text("raise ImportError('hidden by the test')")
        # The same number of threads for all: an iterative solver's last digits depend on it.
        environment = {name: os.environ[name] for name in os.environ if name.startswith(("OMP", "OPENBLAS"))}
        environment["PYTHONPATH"] = f"{folder}:{BUILD}/lib/python3/dist-packages"
        words = [str(word) for pair in settings.items() for word in pair]
        flags = [f"-{re.sub('(?=[A-Z])', '-', name).lower()}={settings[name]}" for name in settings]
        for command in ([os.environ["SVE_PYTHON"], "-c", PLAIN, *words],
                        [BUILD / "bin/stress-recovery", *files, "-o", "command.pvd", *flags],
                        [BUILD / "Testing/Package/write_pressure", "c.raw", *words, "--", *files]):
            done = subprocess.run(command, cwd=folder, env=environment, input="\n".join(files), text=True,
                                  capture_output=True)
            self.assertEqual(done.returncode, 0, done.stderr)
        found = {"Python": np.fromfile(folder / "python.raw"), "C": np.fromfile(folder / "c.raw"),
                 "command": pressures(simple.PVDReader(FileName=str(folder / "command.pvd")))}
        for door, values in found.items():
            np.testing.assert_allclose(values, expected, rtol=0, atol=self.ROUNDING * np.nanstd(expected),
                                       err_msg=door)

    def test_a_data_set_keeps_its_own_notes_and_loses_outdated_results(self):
        given = run(simple.ReferenceFlow(Resolution=8)).data
        note = numpy_to_vtk(np.int32([[1, 2], [3, 4]]), True)
        note.SetName("Run")
        given.GetFieldData().AddArray(note)
        first = estimate(given, NoiseLevel=1e-6, NoiseSamples=2)
        second = Result(estimate(first, estimator="PressurePoissonEstimator"), [], [])
        self.assertTrue(first.GetPointData().HasArray("PressureUncertainty"))
        self.assertFalse({"PressureUncertainty", "RecoveredStress"} & {*second.points, *second.cells})
        self.assertEqual((second.fields["Run"].dtype, second.fields["Run"].shape), (np.int32, (2, 2)))

    def test_piv_sample(self):
        self.compare(simple.PIVReader, DATA.glob("piv_cylinder/*.vec"), TimeStep=0.01, Density=998)

    def test_venturi_sample(self):
        self.compare(simple.XMLImageDataReader, DATA.glob("venturi/venturi_1[0-4].vti"), Mask="FluidFraction",
                     TimeStep=0.02, Viscosity=0.0035)

    def test_piv_tsi(self):
        self.compare(simple.PIVReader, Path(public_data("piv_tsi")).glob("*.vec"), TimeStep=0.001)

    def test_aorta(self):
        self.compare(simple.XMLImageDataReader, Path(public_data("aorta")).glob("*.vti"), Mask="mask",
                     LengthUnit="mm", TimeStep=0.1, Density=1060, Viscosity=0.0035, PressureUnit="mmHg")


if __name__ == "__main__":
    main()

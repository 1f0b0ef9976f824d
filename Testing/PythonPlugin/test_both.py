"""The two plugins have the same panels, open each other's states, and never serve at once."""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from support import TestCase, main

PYTHON, COMPILED = os.environ["PV_PLUGIN_PATH"] + "/StressRecovery.py", os.environ["SVE_COMPILED_PLUGIN"]
JOB = Path(__file__).with_name("both_plugins.py")
MMHG, SHEAR_RATE = 133.322387415, 4 * 0.004 / 0.01  # Poiseuille's 4 U / h.


def job(*arguments):
    command = [os.environ["SVE_PVPYTHON"], "--no-mpi", JOB, *arguments]
    done = subprocess.run(command, env=os.environ | {"PV_PLUGIN_PATH": ""}, capture_output=True, text=True)
    if done.returncode:
        sys.stderr.write(done.stderr)
    return json.loads(done.stdout.splitlines()[-1]) | {"said": done.stderr}


class Both(TestCase):
    def assert_shear(self, found):
        self.assertAlmostEqual(found["following"] * MMHG / (0.0035 * SHEAR_RATE), 1, delta=self.SOLVED)
        self.assertAlmostEqual(found["set to defaults"] / (0.001 * SHEAR_RATE), 1, delta=self.SOLVED)

    def test_states_and_panels(self):
        for saving, loading in ((PYTHON, COMPILED), (COMPILED, PYTHON)):
            with self.subTest(saving), tempfile.TemporaryDirectory() as folder:
                saved = job(saving, "save", f"{folder}/state.pvsm")
                loaded = job(loading, "load", f"{folder}/state.pvsm")
                self.assertEqual((saved["python"], loaded["python"]), (saving == PYTHON, loading == PYTHON))
                self.assert_shear(loaded)
                self.assertIn("Density", loaded["panels"]["StokesEstimator"])
                self.assertEqual(loaded["panels"], saved["panels"])

    def test_the_python_plugin_steps_aside(self):
        for order in ((PYTHON, COMPILED), (COMPILED, PYTHON)):
            with self.subTest(order[0]):
                found = job(*order)
                self.assertEqual(found["said"].count("steps aside"), 1, found["said"])
                self.assertFalse(found["python"])
                self.assert_shear(found)


if __name__ == "__main__":
    main()

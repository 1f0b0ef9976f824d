"""FlowDICOMReader and the steps of PrepareVelocity that need the series, in ParaView."""
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from paraview import simple
from support import TestCase, main, run

DATA = Path(__file__).parents[2] / "Data"
sys.path.append(str(DATA))
import make_scan as arch  # noqa: E402

SCAN = arch.simulate()
VESSEL = SCAN.fraction >= 0.5


def in_vessel(vectors):
    return vectors.reshape(*arch.COUNTS[::-1], 3).swapaxes(0, 2)[VESSEL] @ arch.AXES.T


class Scan(TestCase):
    def test_opening_a_file_of_any_name(self):
        with tempfile.TemporaryDirectory() as folder:
            for k, path in enumerate((DATA / "mri_arch").iterdir()):
                shutil.copy(path, f"{folder}/1.2.840.{k}")
            for path in (f"{folder}/1.2.840.2", folder):
                reader = simple.OpenDataFile(path)
                self.assertEqual(reader.GetXMLName(), "FlowDICOMReader")
                np.testing.assert_allclose(reader.TimestepValues, arch.TIMES)
                np.testing.assert_allclose(run(reader).fields["VENC"], arch.VENC)

    def test_background_phase_and_aliasing(self):
        reader = simple.FlowDICOMReader(FileName=str(DATA / "mri_arch"))
        prepared = simple.PrepareVelocity(Input=reader, BackgroundPhase="Automatic", UndoAliasing=1)
        for source in (reader, simple.GroupDatasets(Input=[reader])):
            prepared.Input = source
            for frame in (3, 0):
                result = run(prepared, arch.TIMES[frame])
                self.assertEqual(result.warnings, [])
                error = in_vessel(result.points["PreparedVelocity"]) - SCAN.velocity[frame][VESSEL]
                self.assertLess(abs(error).max(), arch.VENC / 2)
                self.assertLess(abs(in_vessel(result.points["BackgroundOffset"]) - SCAN.offset[VESSEL]).max(),
                                0.003)
        prepared.BackgroundPhase = "Constant"
        self.assertLess(np.ptp(run(prepared, 0).points["BackgroundOffset"], 0).max(), 1e-12)


if __name__ == "__main__":
    main()

"""Save Data in the formats with units, and the box of ControlVolumeLoads."""
import tempfile
from pathlib import Path

import numpy as np
import scipy.io
import xarray
from numpy.testing import assert_allclose
from paraview import simple
from support import TestCase, main, run
from support.running import leaves

ROOT = Path(__file__).parents[2]
FORCE = 2 * 1000 * np.pi * 0.006**2 * 0.5  # The sample's, in N/m.


class Exports(TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        frames = simple.PIVReader(FileName=str(ROOT / "Data/piv_cylinder/cylinder_0.vec"), WholeSeries=1)
        self.estimator = simple.StressVelocityEstimator(Input=frames, TimeStep=0.01)

    def saved(self, name, source, **options):
        simple.SaveData(str(self.folder / name), source, **options)
        return str(self.folder / name)

    def test_the_widget_and_the_bounds_follow_each_other(self):
        loads = simple.ControlVolumeLoads(Input=self.estimator, Bounds=[-0.01, 0.012, -0.011, 0.011, 0, 0])
        assert_allclose(run(loads).rows["Force"][:, 0], FORCE, rtol=0.02)
        assert_allclose([loads.BoxCorner[0], loads.BoxLength[0]], [-0.01, 0.022])
        loads.BoxLength = [0.012, 0.022, 0.001]
        self.assertAlmostEqual(loads.Bounds[1], 0.002)
        self.assertIn("cuts a body", str(run(loads, check=False).errors))

    def test_fields(self):
        wanted = run(self.estimator, 3).points["RecoveredPressure"]
        with xarray.open_dataset(self.saved("a.nc", self.estimator)) as file:
            assert_allclose(file.time, 0.01 * np.arange(5))
            assert_allclose(file.RecoveredPressure[3].values.ravel(), wanted)
        zones = leaves(run(simple.TecplotReader(FileNames=[self.saved("a.dat", self.estimator)])).data)
        assert_allclose(zones[3].GetPointData().GetArray("RecoveredPressure[Pa]"), np.nan_to_num(wanted),
                        atol=1e-5)
        assert_allclose(zones[3].GetBounds(), run(self.estimator).data.GetBounds(), atol=1e-8)
        simple.GetAnimationScene().AnimationTime = 3
        file = scipy.io.loadmat(self.saved("a.mat", self.estimator, AllFrames=0))
        assert_allclose(file["RecoveredPressure"].ravel(), wanted)

    def test_meshes_in_tecplot(self):
        for grid in (simple.Tetrahedralize(simple.Wavelet(WholeExtent=[0, 3, 0, 2, 0, 2])),
                     simple.AppendDatasets(simple.Wavelet(WholeExtent=[0, 3, 0, 2, 0, 2])),
                     simple.Triangulate(simple.Plane()), simple.Plane(XResolution=3)):
            for source in (grid, simple.PointDatatoCellData(grid)):
                back = simple.TecplotReader(FileNames=[self.saved("m.dat", source)])
                given, got = (run(simple.IntegrateVariables(each)) for each in (source, back))
                size = "Volume" if "Volume" in given.cells else "Area"
                assert_allclose(got.cells[size], given.cells[size], rtol=1e-5)
                if size == "Volume":
                    given, got = (each.cells | each.points for each in (run(source), run(back)))
                    assert_allclose(got["RTData"], given["RTData"], rtol=1e-6)

    def test_tables(self):
        loads = simple.ControlVolumeLoads(Input=self.estimator)
        self.assertTrue(Path(self.saved("t.ucsv", loads)).read_text().startswith("Time [s],Force_x [N/m],"))
        self.assertTrue(Path(self.saved("t.csv", loads,
                                        Precision=3)).read_text().startswith('"Time","Force:0"'))
        assert_allclose(scipy.io.loadmat(self.saved("t.mat", loads))["Force_x"], FORCE, rtol=0.02)


if __name__ == "__main__":
    main()

"""The files for other programs, as independent readers and our own see them; and pivpy's data sets."""
import csv
import os
import subprocess
import sys
import tempfile
import unittest
import warnings
from pathlib import Path

import netCDF4
import numpy as np
import scipy.io
import xarray
from numpy.testing import assert_allclose, assert_array_equal

from stress_recovery import Analysis, FilterError, FilterWarning, estimate, prepare, read
from stress_recovery.library import Data, Geometry, Kind, Source
from stress_recovery.library.source import export

SPIN, TIMES = 3.0, [0, 20, 40]  # 1/s, ms.
X, Y = np.meshgrid(2.0 * np.arange(12), 1.5 * np.arange(9), indexing="ij")  # mm.
HOLE = (X == 10) & (Y == 6)
VELOCITY = np.where(HOLE[..., None], np.nan, SPIN * np.stack([-Y, X], axis=-1))  # mm/s.
PRESSURE = np.where(HOLE, np.nan, 1000 * SPIN**2 * (X**2 + Y**2) * 1e-6 / 2)  # Pa.
NAMES = ['=1+1, "two"\nlines', "x", "a b", "a-b", "é" * 90]


def assert_pressure(values, wanted=PRESSURE):
    assert_allclose(values - np.nanmean(values), wanted - np.nanmean(wanted), atol=0.02 * np.nanmax(wanted))


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


class Exports(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.analysis = Analysis(np.array([VELOCITY] * 3), (2, 1.5), times=TIMES, LengthUnit="mm",
                                 TimeUnit="ms",
                                 VelocityUnit="mm/s", PressureUnit="kPa")

    def written(self, name, given=None):
        path = self.folder / name
        self.analysis.write(path) if given is None else export(path, given)
        return path

    def test_matlab(self):
        file = scipy.io.loadmat(self.written("a.mat"), simplify_cells=True)
        assert_array_equal([file["x"], file["y"]], [X.T, Y.T])
        assert_allclose(file["t"], [0, 0.02, 0.04])
        assert_pressure(1000 * file["RecoveredPressure"][:, :, 2].T)
        self.assertEqual([file["unit_of"][name] for name in ("x", "Velocity_y", "RecoveredStress_xy")],
                         ["mm", "mm/s", "kPa"])

    def test_netcdf(self):
        with xarray.open_dataset(self.written("a.nc")) as file:
            assert_array_equal(file.y, Y[0])
            assert_allclose(file.time, [0, 0.02, 0.04])
            assert_pressure(1000 * file.RecoveredPressure[2].transpose("x", "y").values)
            self.assertEqual([file[name].units for name in ("x", "Velocity_y", "Divergence")],
                             ["mm", "mm/s", "1/s"])

    def test_csv(self):
        titles, *values = rows(self.written("a.csv"))
        self.assertEqual(titles[:5], ["Time [s]", "x [mm]", "y [mm]", "z [mm]", "Velocity_x [mm/s]"])
        table = np.array(values, float).reshape(3, *X.T.shape, -1)
        assert_array_equal(table[2, ..., :3], np.stack([0.04 + 0 * X, X, Y]).T)
        assert_pressure(1000 * table[2, ..., titles.index("RecoveredPressure [kPa]")].T)

    def test_each_is_read_back_in_si(self):
        for name in ("a.csv", "a.dat", "a.mat", "a.nc"):
            with self.subTest(name):
                back = read(self.written(name), **({"LargestHole": 0} if name in ("a.csv", "a.dat") else {}))
                assert_allclose(back.times, [0, 0.02, 0.04])
                assert_allclose(back.positions[..., :2], 1e-3 * np.stack([X, Y], axis=-1), atol=1e-12)
                assert_allclose(back[1]["Velocity"][..., :2], 1e-3 * VELOCITY, atol=1e-12)

    def test_tables(self):
        with warnings.catch_warnings(action="ignore"):
            table = self.analysis.control_volume_loads()
        table["Force"] = np.arange(9.0).reshape(3, 3)
        for suffix in ("csv", "mat", "nc", "dat"):
            table.write(self.folder / f"t.{suffix}")
        self.assertEqual([row[:3] for row in rows(self.folder / "t.csv")[::3]],
                         [["Time [ms]", "Force_x [N/m]", "Force_y [N/m]"], ["40.0", "6.0", "7.0"]])
        assert_array_equal(scipy.io.loadmat(self.folder / "t.mat")["Force_y"], [[1], [4], [7]])
        with netCDF4.Dataset(self.folder / "t.nc") as file:
            self.assertEqual((file["Force_y"][:].tolist(), file["Moment_z"].units), ([1, 4, 7], "N m/m"))
        self.assertIn('"Force_y[N/m]"', (self.folder / "t.dat").read_text())

    def test_the_command(self):
        root = Path(__file__).parents[2]
        files = sorted((root / "Data/piv_cylinder").glob("*.vec"))
        subprocess.run([sys.executable, "-c", "from stress_recovery.command import main; exit(main())",
                        *files, "-q",
                        "-o", self.folder / "a.mat", "--time-step", "0.01", "--loads", "-0.012", "0.012",
                        "-0.011",
                        "0.011"], check=True)
        assert_allclose(scipy.io.loadmat(self.folder / "a.mat")["t"][:, 0], 0.01 * np.arange(5))
        self.assertEqual(rows(self.folder / "a_drops.csv")[0][:2], ["Time", "PressureDrop"])
        titles, *values = rows(self.folder / "a_loads.csv")
        force = np.array(values, float)[:, titles.index("Force_x [N/m]")]
        assert_allclose(force, 2 * 1000 * np.pi * 0.006**2 * 0.5, rtol=0.02)

    def test_users_names_stay_text(self):
        data = Data(Geometry(Kind.TABLE, (2, 1, 1)),
                    ({name: np.array([k, 0.5]) for k, name in enumerate(NAMES)}, {}))
        self.assertEqual(rows(self.written("n.csv", data))[0], ["'" + NAMES[0], *NAMES[1:]])
        file = scipy.io.loadmat(self.written("n.mat", data), simplify_cells=True)
        self.assertEqual({name: file[key][0] for key, name in file["name_of"].items()},
                         dict(zip(NAMES, range(5))))
        with netCDF4.Dataset(self.written("n.nc", data)) as file:
            self.assertEqual([variable.long_name for variable in file.variables.values()], NAMES)
        self.assertEqual(self.written("n.dat", data).read_text().splitlines()[1],
                         "VARIABLES = \"=1+1, 'two' lines\"")

    def test_a_turned_volume_and_a_mesh(self):
        turn = np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])
        x = np.moveaxis(np.indices((4, 3, 2)), 0, -1) @ turn
        volume = Data(Geometry(Kind.IMAGE, (4, 3, 2), (0, 0, 0), (1, 1, 1), turn), ({"f": x @ [1, 2, 3]}, {}))
        mesh = Data(Geometry(Kind.CELLS, points=x.reshape(-1, 3), cell_types=np.array([5, 9], np.uint8),
                             cell_start=np.array([0, 3, 7]), cell_points=np.array([0, 6, 2, 6, 12, 14, 8])),
                    ({"f": x.reshape(-1, 3) @ [1, 2, 3]}, {}))
        for data in (volume, mesh):
            with netCDF4.Dataset(self.written("v.nc", data)) as netcdf:
                for first, file in enumerate((netcdf.variables,
                                              scipy.io.loadmat(self.written("v.mat", data)))):
                    assert_allclose(file["f"][:], file["x"][:] + 2 * file["y"][:] + 3 * file["z"][:],
                                    atol=1e-12)
                    if data is mesh:
                        assert_array_equal(file["cells"][:] - first, [[0, 6, 2, 2], [6, 12, 14, 8]])

    def test_a_failure_leaves_the_earlier_file(self):
        frames = [Data(Geometry(Kind.IMAGE, (2, 2, 1), (k, 0, 0), (1, 1, 1)), ({"f": np.ones((2, 2, 1))}, {}))
                  for k in range(2)]
        for name in ("old.mat", "old.nc"):
            (self.folder / name).write_text("old")
            with self.assertRaisesRegex(FilterError, "same points"):
                self.written(name, Source(2, frames.__getitem__))
            self.assertEqual((self.folder / name).read_text(), "old")
        self.assertEqual(sorted(os.listdir(self.folder)), ["old.mat", "old.nc"])
        for name, cause in (("a.xls", r"\.csv, .*\.nc"), ("no/a.nc", "could not be written")):
            with self.assertRaisesRegex(FilterError, cause):
                self.written(name)


def pivpy(length, speed, scale, early=False, **attributes):
    """Solid rotation that starts to drift at 0.1 m/s^2, with frames 20 ms apart. Positions are X and Y."""
    moving = np.nan_to_num(VELOCITY, nan=999)[:, :, None] + 100 * 0.02 * np.arange(3)[:, None] * [1, 0]
    fields = {"u": scale * moving[..., 0], "v": scale * moving[..., 1],
              "chc": np.dstack([1.0 - 2 * HOLE] * 3)}
    data = xarray.Dataset({name: (("x", "y", "t"), values) for name, values in fields.items()},
                          {"x": X[:, 0], "y": Y[0], "t": [0.0, 1, 2]}, attributes).transpose("y", "x", "t")
    if early:
        return data.assign_attrs(units=[length, length, speed, speed])
    for name, unit in zip("xyuvt", [length, length, speed, speed, "frame"]):
        data[name].attrs["units"] = unit
    return data


class Pivpy(unittest.TestCase):
    def check(self, data, **keywords):
        before = data.copy(deep=True)
        result = estimate(data, **keywords).RecoveredPressure
        self.assertEqual(result.dims, ("y", "x", "t"))
        assert_pressure(result[:, :, 0].values.T, PRESSURE - 0.1 * X + 3)
        xarray.testing.assert_identical(data, before)

    def test_units_of_all_versions(self):
        self.enterContext(warnings.catch_warnings(action="error", category=FilterWarning))
        self.check(pivpy("mm", "m/s", 1e-3, delta_t=2000.0), TimeStep=0.02)
        self.check(pivpy("mm", "m/s", 1e-3, early=True, dt=2000.0), TimeStep=0.02)
        self.check(pivpy("mm", "m/s", 1e-3).assign_coords(t=[0, 0.02, 0.04]))
        self.check(pivpy("pix", "pix", 1e-3, delta_t=2000.0), TimeStep=0.02, LengthUnit="mm",
                   VelocityUnit="m/s")
        self.check(pivpy("pix", "pix", 0.002, delta_t=0.002), TimeStep=0.02, PixelSize=1e-3)
        self.check(pivpy("pix", "pix", 0.002, delta_t=0.002), TimeStep=0.02, LengthUnit="mm")
        self.check(pivpy("pix", "pix/dt", 0.002, early=True, dt=1.0), TimeStep=0.02, PixelSize=1e-3,
                   PulseGap=0.002)
        self.assertTrue(np.isfinite(prepare(pivpy("pix", "pix", 1), LargestHole=1).PreparedVelocity).all())

    def test_what_is_not_known_is_said(self):
        with self.assertRaisesRegex(ValueError, "shift and no velocity"):
            estimate(pivpy("mm", "mm", 1, delta_t=0.0), TimeStep=0.02)
        with self.assertWarnsRegex(FilterWarning, "in pixels"):
            estimate(pivpy("pix", "pix", 1, delta_t=0.0), TimeScheme="Steady")
        with self.assertWarnsRegex(FilterWarning, "0.02 s apart"):
            self.check(pivpy("mm", "mm/s", 1, delta_t=0.02))


if __name__ == "__main__":
    unittest.main()

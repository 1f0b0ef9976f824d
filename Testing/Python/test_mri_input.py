"""4D-flow MRI: the NIfTI and HDF5 readers, PrepareVelocity, FluidMask, and the way to a pressure."""
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np
from paraview import servermanager, simple
from support import TestCase, grid_points, image, main, public_data, run, source

DATA = Path(__file__).parents[2] / "Data"
sys.path.append(str(DATA))
import make_samples as samples  # noqa: E402

PIPE = DATA / "mri_pipe"
TURN = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3  # 60 degrees about (1, 1, 1).
QUATERNION = (0.5 / np.sqrt(3),) * 3
STORED = np.random.default_rng(0).integers(-999, 999, (5, 4, 3, 2, 3)).astype(np.int16)


def affine(handedness=1):
    return np.c_[TURN * [1.5, 2, 2.5 * handedness], [10, -20, 30]]


def flat(volume):
    """Rows for the voxels of volume[x, y, z, ...], x fastest."""
    return np.swapaxes(volume, 0, 2).reshape(-1, *volume.shape[3:])


class FileTest(TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="d\u00e9bit 4D ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def nifti(self, name, values=STORED, matrix=affine(), **header):
        samples.write_nifti(self.folder / name, values, matrix, **{"interval": 40, **header})
        return str(self.folder / name)

    def hdf5(self, name, **sets):
        with h5py.File(self.folder / name, "w") as file:
            for key, values in sets.items():
                file[key] = values
        return str(self.folder / name)


class NIfTI(FileTest):
    def assert_field(self, reader, matrix, expected):
        """At the second frame each point has the vector of the voxel that the affine puts there."""
        result = run(reader, 0.04)
        indices = np.linalg.solve(matrix[:, :3], (1000 * grid_points(result.data) - matrix[:, 3]).T)
        np.testing.assert_allclose(indices, np.round(indices), atol=self.SOLVED)
        self.assertEqual(np.round(indices).min(), 0)
        self.assertGreater(result.data.GetDirectionMatrix().Determinant(), 0)
        np.testing.assert_allclose(result.points["Velocity"], expected[tuple(np.round(indices).astype(int))],
                                   atol=self.SOLVED * abs(expected).max())
        self.assertEqual(result.warnings, [])

    def test_affines_of_either_form_and_hand(self):
        for hand in (1, -1):
            for quaternion in ((), (*QUATERNION, hand)):
                with self.subTest(hand=hand, quaternion=quaternion):
                    path = self.nifti("v.nii", matrix=affine(hand), quaternion=quaternion, slope=0.5,
                                      intercept=3)
                    reader = simple.OpenDataFile(path)
                    np.testing.assert_allclose(reader.TimestepValues, [0, 0.04])
                    self.assert_field(reader, affine(hand), (0.5 * STORED[..., 1, :] + 3)
                                      @ (TURN * [1, 1, hand]).T)

    def test_component_files_units_and_world_axes(self):
        u, v, w = (self.nifti(f"{c}.nii.gz", STORED[..., c]) for c in range(3))
        reader = simple.OpenDataFile(u)
        np.testing.assert_array_equal(run(reader, 0).points["Values"], flat(STORED[..., 0, 0]))
        reader.SecondComponentFile = v
        self.assert_fails(reader, "ThirdComponentFile")
        reader.ThirdComponentFile, reader.VelocityUnit, reader.ComponentAxes = w, "cm/s", "World LPS"
        self.assert_field(reader, affine(), STORED[..., 1, :] * [-0.01, -0.01, 0.01])
        reader.ThirdComponentFile = self.nifti("moved.nii", STORED[..., 2], affine(-1))
        self.assert_fails(reader, "moved.nii differs")

    def test_components_before_frames(self):
        reader = simple.FlowNIfTIReader(FileName=self.nifti("v.nii", STORED.swapaxes(3, 4)),
                                        FrameInterval=0.04,
                                        ComponentAxes="World RAS", ComponentsOnFourthAxis=1)
        self.assert_field(reader, affine(), STORED[..., 1, :])

    def test_doubtful_and_bad_files(self):
        self.assertIsInstance(simple.FlowNIfTIReader(FileName=self.nifti("one.nii")).FileName, str)
        warnings = run(simple.FlowNIfTIReader(FileName=self.nifti("bare.nii", units=0))).warnings
        self.assertRegex(" ".join(warnings), "LengthUnit.*FrameInterval")
        self.assert_fails(simple.FlowNIfTIReader(FileName=self.nifti("s.nii", matrix=affine() + 0.3)),
                          "sheared")
        for name in ("cut.nii", "cut.nii.gz"):
            path = Path(self.nifti(name))
            path.write_bytes(path.read_bytes()[:-100])
            self.assert_fails(simple.FlowNIfTIReader(FileName=str(path)), "truncated")
        path.write_text("no image")
        self.assert_fails(simple.FlowNIfTIReader(FileName=str(path)), "not NIfTI")


class HDF5(FileTest):
    def test_frames_axes_and_errors(self):
        u, v, w = np.moveaxis(STORED, (4, 3), (0, 1))
        path = self.hdf5("a.h5", u=u, v=v, w=w, mask=u[0] > 0, dx=[1, 2, 3])
        reader = simple.OpenDataFile(path)
        result = run(reader, 1)
        np.testing.assert_array_equal(result.points["Velocity"], flat(STORED[..., 1, :]))
        np.testing.assert_array_equal(result.points["Mask"], flat(u[0] > 0))
        np.testing.assert_allclose(result.data.GetSpacing(), [1e-3, 2e-3, 3e-3])
        for sets, pattern in ((dict(u=u, v=v, w=w), "VoxelSize"),
                              (dict(u=u, v=v[:1], w=w), "differ in shape"),
                              (dict(u=u, v=v, w=w, dx=0), "voxel size is 0"), (dict(p=u), "'u' is missing")):
            self.assert_fails(simple.FlowHDF5Reader(FileName=self.hdf5("bad.h5", **sets)), pattern)
        self.assertFalse(servermanager.vtkSMReaderFactory.CanReadFile(str(self.folder / "bad.h5"),
                                                                      reader.SMProxy))

    def test_the_public_file_equals_its_image(self):
        ours = run(simple.FlowHDF5Reader(FileName=public_data("noisy_mri", "example_data.h5")))
        theirs = run(simple.OpenDataFile(public_data("noisy_mri", "noisy_0.vti")))
        np.testing.assert_allclose(1000 * np.array(ours.data.GetBounds()), theirs.data.GetBounds())
        for name in ("Velocity", "Mask", "Magnitude"):
            np.testing.assert_array_equal(ours.points[name], theirs.points[name.lower()])


class OtherFormats(FileTest):
    REPORTS = Path(__file__).parents[1] / "Reports" / "data"

    def test_file_open_gives_the_rotation(self):
        for name, spin in (("slicer.nrrd", [3, -4, 10]), ("nifti_pair.hdr", [3, -4, 10]),
                           ("matlab.mat", [0, 0, 10]), ("netcdf.nc", [0, 0, 10])):
            result = run(simple.OpenDataFile(str(self.REPORTS / name)), 0)
            np.testing.assert_allclose(result.points["Velocity"],
                                       np.cross(spin, grid_points(result.data) - [0.003, 0.002, 0]), 0, 2e-8)
            self.assertEqual(result.warnings, [])

    def test_series_that_paraview_cannot_show_as_they_are(self):
        u = np.ones((1, 3, 3, 3))
        paths = [self.hdf5(f"{k}.h5", u=u * k, v=u, w=u, dx=1, triggerTimes=[5]) for k in range(2)]
        reader = simple.FlowHDF5Reader(FileName=paths)
        result = run(reader, 1)
        self.assertEqual(result.points["Velocity"][0, 0], 1)
        self.assertRegex(result.warnings[0], "do not rise.*FrameInterval")
        self.hdf5("1.h5", **dict.fromkeys("uvw", u[:, 1:]), dx=1)
        reader = simple.FlowHDF5Reader(FileName=paths)
        with self.assertRaisesRegex(Exception, "Frame 1 has another grid"):
            run(reader, 1)


class Preparation(TestCase):
    def test_phase_in_an_oblique_image_becomes_velocity(self):
        x, y, z = grid_points(image((15, 15, 4), origin=(-7, -7, 0))).T
        inside = np.hypot(x, y) < 6.5
        true = np.outer(1 - (x**2 + y**2) / 6.5**2, [0.3, -0.9, 2.4])
        venc = np.array([0.5, 0.6, 1.0])
        phase = (true / venc + 1) % 2 * 2048
        phase[(x == 0) & (y == 1) & (z == 1)] = np.nan
        data = image((15, 15, 4), points={"phase": phase @ TURN.T, "mask": 1.0 * inside})
        data.SetDirectionMatrix(TURN.ravel())
        prepare = simple.PrepareVelocity(Input=source(data), Mask=["POINTS", "mask"], PhaseToVelocity=1,
                                         PhaseRange=[0, 4096], VENC=venc.tolist(), UndoAliasing=1,
                                         NewU="-w", NewV="u", NewW="v")
        result = run(prepare)
        expected = (true[:, [2, 0, 1]] * [-1, 1, 1]) @ TURN.T
        np.testing.assert_allclose(result.points["PreparedVelocity"][inside], expected[inside], atol=1e-9)
        status = np.where(np.isnan(phase[:, 0]), 1, 3 * (abs(true) > venc).any(axis=1))
        np.testing.assert_array_equal(result.points["VectorStatus"][inside], status[inside])
        np.testing.assert_array_equal(result.points["phase"], phase @ TURN.T)
        prepare.PhaseRange = [-np.pi, np.pi]
        self.assertRegex(run(prepare).warnings[0], "PhaseRange")
        prepare.VENC = [0, 0, 0]
        self.assert_fails(prepare, "VENC is 0")
        prepare.NewU = "u"
        self.assert_fails(prepare, "each of u, v and w once")

    def test_outliers_in_scalars_on_cells(self):
        x, y, _ = grid_points(image((9, 8))).T
        spike = np.arange(x.size) == 31
        data = image((10, 9), cells={"u": -y + 20 * spike, "v": x})
        result = run(simple.PrepareVelocity(Input=source(data), MedianTest=1))
        np.testing.assert_allclose(result.cells["PreparedVelocity"], np.c_[-y, x, 0 * x], atol=1e-9)
        np.testing.assert_array_equal(result.cells["VectorStatus"], 2 * spike)

    def test_a_mask_from_a_closed_surface(self):
        grid = image((12, 11, 10), 1e-3, points={"Velocity": np.ones((1320, 3))})
        grid.SetDirectionMatrix(TURN.ravel())
        centre = TURN @ [5.2, 5, 4.4]
        sphere = simple.Sphere(Center=(centre * [-1, -1, 1]).tolist(), Radius=4, ThetaResolution=90,
                               PhiResolution=90)
        mask = simple.FluidMask(Input=source(grid), Source=sphere)
        self.assert_fails(mask, "covers no voxel.*SourceScale")
        mask.SourceScale, mask.SourceIsLPS = 1e-3, 1
        fraction = run(mask).points["FluidFraction"]
        self.assertAlmostEqual(fraction.sum() / (4 / 3 * np.pi * 4**3), 1, delta=0.003)
        np.testing.assert_allclose(1000 * np.average(grid_points(grid), 0, fraction), centre, atol=0.0035)
        sphere.EndTheta = 300
        self.assert_fails(mask, "not a closed surface")

    def test_a_label_on_the_cells_of_another_grid(self):
        labels = image((5, 2), (0.75, 9), origin=(0, -2), cells={"labels": np.array([1, 2, 2, 3])})
        grid = source(image((4, 2), points={"Velocity": np.ones((8, 3))}))
        for label, expected in ((0, [0.5, 1, 1, 0.5]), (2, [0, 0.75, 0.75, 0])):
            result = run(simple.FluidMask(Input=grid, Source=source(labels), Label=label))
            np.testing.assert_allclose(result.points["FluidFraction"], 2 * expected, atol=0.09)

    def test_a_moving_mask_follows_the_velocity(self):
        grid = image((8, 2), points={"Velocity": np.ones((16, 3))})
        masks = [image((8, 2), points={"mask": 1.0 * (np.arange(16) % 8 == k)}) for k in range(4)]

        def column(mask, time):
            result = run(mask, time)
            return np.argmax(result.points["FluidFraction"]), " ".join(result.warnings)

        frames = source([grid] * 4, [0, 0.1, 0.2, 0.1 * 3])
        rounded = simple.FluidMask(Input=frames, Source=source(masks, [0, 0.1001, 0.2001, 0.3]))
        self.assertEqual([column(rounded, t) for t in (0.1, 0.1 * 3)], [(1, ""), (3, "")])
        counted = simple.FluidMask(Input=frames, Source=source(masks, [0, 1, 2, 3]))
        self.assertIn("paired in order", column(counted, 0)[1])
        self.assertEqual([column(counted, t)[0] for t in (0.2, 0.1)], [2, 1])
        steady = simple.FluidMask(Input=source(grid), Source=source(masks, [0, 1, 2, 3]))
        self.assertEqual([column(steady, t) for t in (1, 3)], [(1, ""), (3, "")])
        self.assert_fails(simple.FluidMask(Input=frames, Source=source(masks[:3], [0, 1, 2])), "be paired")


class ToPressure(TestCase):
    def assert_gradient(self, data, mask, axis):
        estimator = simple.StressVelocityEstimator(Input=data, Mask=["POINTS", mask], Periodic=1,
                                                   Density=1060,
                                                   Viscosity=0.0035, TimeScheme="Central 4")
        for time in (0, samples.PERIOD / 2):
            result = run(estimator, time)
            pressure = result.points["RecoveredPressure"]
            fluid = np.isfinite(pressure)
            slope = np.polyfit((grid_points(result.data) @ axis)[fluid], pressure[fluid], 1)[0]
            self.assertAlmostEqual(-slope / samples.pipe_gradient(time), 1, delta=0.02)

    def test_the_nifti_sample(self):
        reader = simple.FlowNIfTIReader(FileName=str(PIPE / "u.nii.gz"),
                                        SecondComponentFile=str(PIPE / "v.nii.gz"),
                                        ThirdComponentFile=str(PIPE / "w.nii.gz"))
        masked = simple.FluidMask(Input=reader, Source=simple.OpenDataFile(str(PIPE / "mask.nii.gz")))
        self.assert_gradient(masked, "FluidFraction", samples.PIPE_AXIS)

    def test_the_hdf5_sample(self):
        reader = simple.FlowHDF5Reader(FileName=str(PIPE / "pipe.h5"), FrameInterval=0.8 / 12)
        self.assert_gradient(simple.PrepareVelocity(Input=reader), "Mask", [0, 0, 1])


if __name__ == "__main__":
    main()

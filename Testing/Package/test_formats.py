"""The readers of images and of named arrays, on files from other programs' libraries.

Each file holds a linear flow, so a value that lands in the wrong place or along the wrong axis shows.
"""
import gzip
import json
import tempfile
import unittest
from pathlib import Path

import h5py
import hdf5storage
import netCDF4
import nibabel
import numpy as np
import scipy.io
from stress_recovery.command.foreign import _by_number
from stress_recovery.library import (POINTS, Context, FilterError, Kind, Settings, open_files, prepare_mask,
                                     reader_for)

GRADIENT = np.array([[1, 20, -3], [-14, 5, 6], [7, -8, -6]])
PLANAR = GRADIENT * np.outer([1, 1, 0], [1, 1, 0])
TURN = np.array([[6, -2, 3], [3, 6, -2], [-2, 3, 6]]) / 7  # Each axis stays nearest to its own.
LPS = np.diag([-1, -1, 1])
SHAPE, ORIGIN = (5, 4, 3), np.array([10, -20, 30])
SINGLE = 2 * np.finfo(np.float32).eps  # Of the largest value, where the file has single precision.


def flow(positions, frame=0, gradient=GRADIENT):
    return positions @ gradient.T + [frame, 0, 0]


def voxels(steps):
    """The centres in m, for steps in mm that are the columns."""
    return (np.moveaxis(np.indices(SHAPE), 0, -1) @ steps.T + ORIGIN) / 1000


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def load(self, paths, warning=None, **settings):
        """The times and the frames. There must be just the expected warning."""
        paths = paths if isinstance(paths, list) else [paths]
        with Context(quiet=True) as context:
            source = open_files(paths, Settings(reader_for(paths[0]), **settings))
            frames = [source.read(k) for k in range(source.n_frames)]
        self.assertEqual(len(context.warnings), warning is not None, context.warnings)
        for found in context.warnings:
            self.assertRegex(str(found), warning)
        return source.times, frames

    def assert_flow(self, paths, places, times=None, count=1, gradient=GRADIENT, **options):
        found, frames = self.load(paths, **options)
        if times is None:
            self.assertIsNone(found)
        else:
            np.testing.assert_allclose(found, times, SINGLE)
        self.assertEqual(len(frames), count if times is None else len(times))
        for k, frame in enumerate(frames):
            positions = frame.geometry.positions()
            self.assertGreater(np.linalg.det(frame.geometry.axes), 0)
            for measure in (np.min, np.max, np.mean):
                np.testing.assert_allclose(measure(positions, (0, 1, 2)), measure(places.reshape(-1, 3), 0),
                                           0,
                                           SINGLE * abs(places).max())
            expected = flow(positions, k, gradient)
            np.testing.assert_allclose(frame.arrays[POINTS]["Velocity"], expected, 0,
                                       SINGLE * abs(expected).max())
        return frames[0]

    def assert_refused(self, paths, pattern, **settings):
        with self.assertRaisesRegex(FilterError, pattern):
            self.load(paths, **settings)

    def nifti(self, name, values, steps=TURN * [1.5, 2, 2.5], sidecar=None, **fields):
        affine = np.r_[np.c_[steps, ORIGIN], [[0, 0, 0, 1]]]
        image = fields.pop("kind", nibabel.Nifti1Image)(values, affine)
        image.header.set_xyzt_units("mm", "sec")
        image.set_qform(affine, 1)
        image.header["pixdim"][4] = fields.pop("interval", 1)
        image.set_data_dtype(fields.pop("dtype", values.dtype))
        for key, value in fields.items():
            image.header[key] = value
        nibabel.save(image, self.folder / name)
        if sidecar:
            (self.folder / (name.split(".")[0] + ".json")).write_text(json.dumps(sidecar))
        return self.folder / name

    def nrrd(self, name, values, *lines, encoding="raw", order="<"):
        data = values.astype(order + "f8").tobytes("F")
        data = {"raw": data, "gzip": gzip.compress(data),
                "ascii": "\n".join(map(repr, values.ravel("F").tolist())).encode()}[encoding]
        header = ["NRRD0005", "# type: short", "type: double", f"dimension: {values.ndim}",
                  f"encoding: {encoding}",
                  "sizes: " + " ".join(map(str, values.shape)),
                  "endian: " + {"<": "little", ">": "big"}[order], *lines]
        if name.endswith(".nhdr"):
            (self.folder / "the data").write_bytes(b"one line\n" + data)
            header, data = header + ["data file: the data", "line skip: 1"], b""
        (self.folder / name).write_bytes("\n".join(header).encode() + b"\n\n" + data)
        return self.folder / name


class NIfTI(Files):
    places = voxels(TURN * [1.5, 2, 2.5])

    def vectors(self, frame=0):
        return (flow(self.places, frame) @ TURN)[..., None, :]

    def test_pairs_and_versions(self):
        for name, kind in (("a.hdr", nibabel.Nifti1Pair), ("b.img.gz", nibabel.Nifti2Pair),
                           ("c.nii", nibabel.Nifti2Image)):
            self.assert_flow(self.nifti(name, self.vectors(), kind=kind), self.places)
        self.assert_flow([self.folder / "a.hdr", self.folder / "a.img"], self.places)
        (self.folder / "a.img").unlink()
        self.assert_refused(self.folder / "a.hdr", "a.hdr.*Put its .img")

    def test_a_file_for_each_frame(self):
        paths = [self.nifti(f"f{k + 8}.nii", self.vectors(k)) for k in (2, 0, 1)]
        self.assert_flow(paths, self.places, count=3)
        names = ["ph", "ph_t43", "ph_t90"]
        paths = [self.nifti(f"{name}.nii", self.vectors(k), sidecar=k and {"TriggerDelayTime": int(name[4:])})
                 for k, name in enumerate(names)]
        self.assert_flow(paths[::-1], self.places, [0, 0.043, 0.09])
        for pattern in ("{c}_{k}.nii", "t{k}_{c}.nii"):
            u, v, w = ([self.nifti(pattern.format(c=name, k=k + 9),
                                   self.vectors(k)[..., 0, c]) for k in range(2)]
                       for c, name in enumerate(("rl", "ap", "through")))
            self.assert_flow(u + v + w, self.places, [0, 0.5], FrameInterval=0.5)
            self.assert_flow(u, self.places, count=2, SecondComponentFile=str(v[0]),
                             ThirdComponentFile=str(w[0]))

    def test_the_repetition_time_is_no_interval(self):
        frames = np.concatenate([self.vectors(0), self.vectors(1)], 3)
        sidecar = {"ConversionSoftware": "dcm2niix", "RepetitionTime": 0.0052}
        path = self.nifti("a.nii.gz", frames, interval=0.0052, sidecar=sidecar)
        self.assert_flow(path, self.places, count=2, warning="repetition time of 0.0052.*FrameInterval")
        self.assert_flow(path, self.places, [0, 0.04], FrameInterval=0.04)
        self.assert_flow(self.nifti("mended.nii", frames, interval=0.04, sidecar=sidecar), self.places,
                         [0, 0.04])
        self.assert_flow(self.nifti("fast.nii", frames, interval=0.0052), self.places, [0, 0.0052])
        self.assert_flow(self.nifti("siemens.nii", frames, interval=0.04, descrip="TE=2.5;Time=120500.000"),
                         self.places, [0, 0.04], warning="It was used", ComponentAxes="Voxel")

    def test_component_axes_of_either_hand(self):
        for signs in ([1, 1, 1], [1, -1, 1], [1, 1, -1]):
            axes = TURN * signs
            places = voxels(2 * axes)
            rows = axes[:, :2] * [1, -1]
            for along, fields, options in (
                    (axes, dict(intent_code=1007), {}),
                    (LPS, dict(intent_code=1007, regular=b"r"), dict(warning="from ITK.*LPS")),
                    (np.eye(3), dict(intent_code=1006), dict(warning="RAS")),
                    (axes, dict(descrip="TE=2.5"), dict(warning="from dcm2niix.*ComponentAxes")),
                    (axes, dict(intent_code=1007, regular=b"r"), dict(ComponentAxes="Voxel")),
                    (TURN @ LPS, {}, dict(ComponentAxes="Slab LPS")),
                    (np.c_[rows, np.cross(*rows.T)], {}, dict(ComponentAxes="DICOM Image"))):
                with self.subTest(signs=signs, fields=fields, options=options):
                    path = self.nifti("a.nii", (flow(places) @ along)[..., None, :], 2 * axes, **fields)
                    self.assert_flow(path, places, **options)

    def test_scaled_labels_are_whole_again(self):
        labels = np.arange(60.0).reshape(SHAPE) % 8
        for dtype in (np.uint8, np.int16):
            path = self.nifti("a.nii", labels, dtype=dtype)
            self.assertTrue((nibabel.load(path).get_fdata() != labels).any())
            np.testing.assert_array_equal(self.load(path)[1][0].arrays[POINTS]["Values"], labels)
        path = self.nifti("fractions.nii", labels / 7, dtype=np.uint8)
        np.testing.assert_allclose(self.load(path)[1][0].arrays[POINTS]["Values"],
                                   nibabel.load(path).get_fdata())


def listed(columns):
    return " ".join("(" + ",".join(map(repr, column.tolist())) + ")" for column in np.transpose(columns))


class NRRD(Files):
    steps = TURN * [1.5, 2, -2.5]
    places = voxels(steps)
    space = ("space: left-posterior-superior", "space origin: (10, -20, 30)")

    def directions(self, before="none ", after=""):
        return f"space directions: {before}{listed(self.steps)}{after}"

    def test_vectors_in_every_encoding(self):
        lines = (*self.space, self.directions(), "kinds: vector domain domain domain",
                 "measurement frame: " + listed(TURN.T), 'sample units: "cm/s"')
        values = np.moveaxis(100 * flow(self.places) @ TURN.T, -1, 0)
        for name in ("a.nrrd", "a.nhdr"):
            for encoding, order in (("raw", ">"), ("gzip", "<"), ("ascii", ">")):
                path = self.nrrd(name, values, *lines, encoding=encoding, order=order)
                self.assert_flow(path, self.places)
                data = path if name == "a.nrrd" else self.folder / "the data"
                data.write_bytes(data.read_bytes()[:-30])
                self.assert_refused(path, name + ".*truncated")

    def test_sequences(self):
        frames = np.stack([flow(self.places, k) for k in range(3)])
        path = self.nrrd("a.seq.nrrd", frames.swapaxes(0, 4), *self.space, self.directions(after=" none"),
                         "kinds: vector domain domain domain list", 'units: "" "" "" "" "ms"',
                         "axis 4 index values:=0 40 90", encoding="gzip")
        self.assert_flow(path, self.places, [0, 0.04, 0.09])
        lines = (*self.space, self.directions(), "kinds: list domain domain domain",
                 "axis 0 index values:=0 5 10")
        paths = [self.nrrd(f"{c}.nrrd", frames[..., c], *lines, "axis 0 index units:=%") for c in range(3)]
        self.assert_flow(paths, self.places, count=3, warning="in %.*FrameInterval")
        with_time = np.diag([1, 1, 1, 0.04])
        with_time[:3, :3] = self.steps
        path = self.nrrd("itk.nrrd", frames.swapaxes(0, 4), "space dimension: 4",
                         "space origin: (10,-20,30,0)",
                         "space directions: none " + listed(with_time),
                         "kinds: vector domain domain domain domain",
                         'space units: "mm" "mm" "mm" "s"')
        self.assert_flow(path, self.places, [0, 0.04, 0.08])

    def test_a_segmentation_masks_a_nifti_scan(self):
        inside = np.random.default_rng(0).random((2, *SHAPE)) < 0.5
        space = ("space: LPS", "space origin: (-10,20,30)", "Segment0_ID:=a", "Segment0_Name:=aorta")
        layers = self.nrrd("layers.seg.nrrd", inside, *space,
                           "space directions: none " + listed(LPS @ self.steps),
                           "kinds: list domain domain domain", "Segment0_Layer:=1", "Segment0_LabelValue:=1",
                           "Segment1_ID:=b", "Segment1_Name:=heart", "Segment1_Layer:=0",
                           "Segment1_LabelValue:=1")
        plain = self.nrrd("plain.seg.nrrd", inside[0] + 2 * inside[1], *space,
                          "space directions: " + listed(LPS @ self.steps))
        scan = self.load(self.nifti("scan.nii", np.ones(SHAPE), self.steps))[1][0]
        for path, settings, expected in ((layers, dict(SourceMask="aorta"), inside[1]),
                                         (plain, dict(Label=3), inside.all(0))):
            result = prepare_mask(scan, self.load(path)[1][0], Settings("FluidMask", **settings))
            # The scan's slices are reversed, since its qfac is -1.
            np.testing.assert_array_equal(result.arrays[POINTS]["FluidFraction"][..., ::-1].round(), expected)

    def test_headers_that_cannot_be_read(self):
        path = self.nrrd("a.nrrd", np.ones(SHAPE), *self.space, self.directions(""))
        whole = path.read_bytes()
        for old, new, pattern in ((b"5 4 3", b"9999 9999 9999", "2000000000"), (b"raw", b"bzip2", "encoding"),
                                  (b"endian", b"#", "endian"), (b"space dir", b"#", "no size of the voxels")):
            path.write_bytes(whole.replace(old, new))
            self.assert_refused(path, pattern)


class HDF5(Files):
    def save(self, places, options={}, **sets):
        with h5py.File(self.folder / "a.h5", "w") as file:
            for name, values in zip("uvw", np.moveaxis([flow(places, k) for k in range(3)], -1, 0)):
                file.create_dataset(name, data=values, **options)
            for name, values in sets.items():
                file[name] = values
        return self.folder / "a.h5"

    def test_lzf(self):
        places = np.moveaxis(np.indices((9, 8, 40)), 0, -1) / 1024
        for options in (dict(dtype="f4"),
                        dict(dtype=">f8", chunks=(2, 4, 3, 32), shuffle=True, fletcher32=True)):
            path = self.save(places, dict(compression="lzf", **options), dx=1000 / 1024)
            with h5py.File(path, "a") as file:
                self.assertLess(file["u"].id.get_storage_size(), file["u"].nbytes)
                chunk = file["u"].id.get_chunk_info(0)
                file.create_dataset("mask", (9, 8, 40), "u1", compression="lzf", chunks=(3, 8, 40),
                                    fillvalue=7)
                file["mask"][:3] = 1
            frame = self.assert_flow(path, places, count=3)
            np.testing.assert_array_equal(frame.arrays[POINTS]["Mask"][:, 0, 0], [1] * 3 + [7] * 6)
        damaged = bytearray(path.read_bytes())
        damaged[chunk.byte_offset + 1] ^= 1
        path.write_bytes(damaged)
        self.assert_refused(path, "Frame 0: .*'u' is missing, damaged")

    def test_origin_trigger_times_and_the_order_of_dx(self):
        places = voxels(np.diag([3, 2, 2]))
        scan = dict(triggerTimes=[10, 50, 95], venc_u=[1.5] * 3)
        self.assert_flow(self.save(places, dx=[[3, 2, 2]] * 3, origin=[ORIGIN], **scan), places,
                         [0.01, 0.05, 0.095])
        places = places - ORIGIN / 1000
        path = self.save(places, dx=[[2, 2, 3]] * 3, **scan)
        self.assert_flow(path, places, [0.01, 0.05, 0.095], warning="4DFlowNet.*3 x 2 x 2")
        self.assert_flow(path, places, [0, 1, 2], VoxelSize=[3, 2, 2], FrameInterval=1)
        places = voxels(np.diag([2, 2, 3])) - ORIGIN / 1000
        self.assert_flow(self.save(places, dx=[2, 2, 3], triggerTimes=[0, 1, 2], venc_u=1), places, count=3)


def grid(x, y, z=(0,), indexing="ij"):
    return np.stack(np.meshgrid(x, y, z, indexing=indexing), -1)


X, Y, Z = 0.01 + 0.002 * np.arange(5), 0.003 * np.arange(4)[::-1], np.array([0, 0.001, 0.003, 0.004, 0.006,
                                                                             0.009])


class MATLAB(Files):
    def each_version(self, **arrays):
        scipy.io.savemat(self.folder / "5.mat", arrays)
        scipy.io.savemat(self.folder / "7.mat", arrays, do_compression=True)
        hdf5storage.savemat(str(self.folder / "7.3.mat"), arrays, truncate_existing=True,
                            store_python_metadata=False)
        return [self.folder / f"{version}.mat" for version in (5, 7, 7.3)]

    def test_meshgrid_and_ndgrid(self):
        for indexing in ("xy", "ij"):
            places = grid(X, Y, Z, indexing)
            u, v, w = np.moveaxis([flow(places, k) for k in range(2)], (-1, 0), (0, -1))
            for coordinates in (dict(x=X, y=Y, z=Z), dict(zip("XYZ", np.moveaxis(places, -1, 0)))):
                for path in self.each_version(u=u, v=v, w=w, t=np.array([0.5, 0.6]), p=places[..., 0],
                                              **coordinates):
                    frame = self.assert_flow(path, places, [0.5, 0.6])
                    np.testing.assert_array_equal(frame.arrays[POINTS]["p"][:, 0, 0], X)

    def test_a_square_grid_a_structure_and_a_curved_grid(self):
        places = grid(X[:4], Y)[:, :, 0]
        for path in self.each_version(data=dict(x=1000 * X[:4], y=1000 * Y,
                                                vel=flow(places, 0, PLANAR)[..., :2])):
            self.load(path, "as many x as y.*Layout")
            self.assert_flow(path, places, gradient=PLANAR, Layout="Ndgrid", LengthUnit="mm",
                             warning="no unit.*VelocityUnit")
            self.assert_flow(path, places, gradient=PLANAR, Layout="Ndgrid", PixelSize=1e-3, PulseGap=1e-3)
        places = places @ [[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]]
        a, b, _ = flow(places, 0, PLANAR).T
        path = self.each_version(x=places[..., 0].T, y=places[..., 1].T, a=a, b=b)[0]
        self.assert_refused(path, "No velocity.*Variables.*x, y, a, b")
        self.assertEqual(self.assert_flow(path, places, gradient=PLANAR, Variables="a, b").geometry.kind,
                         Kind.CURVED)

    def test_pivlab(self):
        def cells(*frames):
            column = np.empty((len(frames), 1), object)
            for k, frame in enumerate(frames):
                column[k, 0] = frame
            return column

        places = grid(X, Y, indexing="xy")[:, :, 0]
        u, v, _ = np.moveaxis([flow(places, k, PLANAR) for k in range(2)], -1, 0)
        empty, kinds = cells(np.zeros((0, 0)), np.zeros((0, 0))), np.ones((2, 4, 5))
        common = dict(x=cells(*[places[..., 0]] * 2), y=cells(*[places[..., 1]] * 2), u_smoothed=empty)
        for path in self.each_version(u_original=cells(*u + 9), v_original=cells(*v), u_filtered=cells(*u),
                                      v_filtered=cells(*v), units="[m] respectively [m/s]", **common):
            self.assert_flow(path, places, count=2, gradient=PLANAR)
            path.write_bytes(path.read_bytes()[:-9])
            self.assert_refused(path, "truncated")
        kinds[1, 0, 2] = 0
        for path in self.each_version(u_original=cells(*u / 8), v_original=cells(*v / 8), u_filtered=empty,
                                      v_filtered=empty, typevector_original=cells(*kinds),
                                      units="[m] respectively [m/frame]", **common):
            self.assert_refused(path, "shift.*PulseGap")
            velocity = self.load(path, PulseGap=1 / 8)[1][1].arrays[POINTS]["Velocity"]
            np.testing.assert_array_equal(velocity[:, ::-1, 0, 0].T, np.where(kinds[1], u[1], np.nan))


class NetCDF(Files):
    def save(self, form, **variables):
        with netCDF4.Dataset(self.folder / "a.nc", "w", format=form) as file:
            for name, (axes, values, attributes) in variables.items():
                for axis, size in zip(axes, np.shape(values)):
                    if axis not in file.dimensions:
                        file.createDimension(axis, None if axis == "t" else size)
                variable = file.createVariable(name, attributes.get("dtype", "f8"), tuple(axes))
                variable.setncatts({key: value for key, value in attributes.items() if key != "dtype"})
                variable[:] = values
        return self.folder / "a.nc"

    def test_units_and_the_order_of_axes(self):
        places = grid(X, Y, Z)
        frames = np.array([flow(places, k) for k in range(2)])
        lines = dict(east=("i", 1000 * X, dict(axis="X", units="mm")), y=("j", Y / 1000, dict(units="km")),
                     depth=("k", -Z, dict(positive="down", units="meters")),
                     when=("t", [1, 3], dict(units="minutes since 2020-01-01")))
        for form, axes in (("NETCDF3_CLASSIC", "tkji"), ("NETCDF3_64BIT_OFFSET", "tijk"),
                           ("NETCDF4", "jtki")):
            u, v, w = ((axes, 100 * np.einsum("tijk->" + axes, frames[..., c]),
                        dict(units="cm s-1")) for c in range(3))
            path = self.save(form, u=u, v=v, w=w, **lines)
            self.assert_flow(path, places, [60, 180])
            path.write_bytes(path.read_bytes()[:-1])
            self.assert_refused(path, "a.nc.*truncated")
        self.assert_flow(self.save("NETCDF4", velocity=("tijkc", frames, dict(units="m/s")), **lines), places,
                         [60, 180])

    def test_chunks_of_several_frames_in_any_order(self):
        """Also in the other formats that have chunks. The last is not full, and time is any of the axes."""
        places = voxels(np.eye(3))
        frames = np.array([flow(places, k) for k in range(8)])
        lines = [places[:, 0, 0, 0], places[0, :, 0, 1], places[0, 0, :, 2]]
        with (netCDF4.Dataset(self.folder / "a.nc", "w") as cdf, h5py.File(self.folder / "a.h5", "w") as hdf,
              h5py.File(self.folder / "b.h5", "w") as lzf):
            for axis, values in zip("xyzt", [*lines, np.arange(8.0)]):
                cdf.createDimension(axis, len(values))
                cdf.createVariable(axis, "f8", axis)[:] = values
            for name, values in zip("uvw", np.moveaxis(frames, -1, 0)):
                variable = cdf.createVariable(name, "f8", tuple("xtyz"), zlib=True, chunksizes=(2, 3, 4, 2))
                variable[:] = values.swapaxes(0, 1)
                for file, compression in ((hdf, "gzip"), (lzf, "lzf")):
                    file.create_dataset(name, data=values, chunks=(3, 2, 4, 2), compression=compression)
            hdf["dx"] = lzf["dx"] = 1.0
        arrays = dict(zip("xyzuvw", [*lines, *frames.transpose(4, 1, 2, 3, 0)]))
        hdf5storage.savemat(str(self.folder / "a.mat"), arrays, store_python_metadata=False,
                            compress_size_threshold=0)
        for name in ("a.nc", "a.h5", "b.h5", "a.mat"):
            with self.subTest(name), Context(quiet=True):
                source = open_files([self.folder / name])
                for k in (4, 5, 7, 6, 0, 2, 3, 1):
                    np.testing.assert_array_equal(source.read(k).arrays[POINTS]["Velocity"], frames[k])

    def test_packed_and_missing_values(self):
        u = np.ma.masked_equal(np.arange(20).reshape(4, 5) / 4, 2)
        packed = ("yx", u, dict(dtype="i2", scale_factor=0.25, add_offset=1.0))
        lines = dict(x=("x", X, {}), y=("y", Y[::-1], {}))
        path = self.save("NETCDF4", u=packed, v=("yx", u, dict(missing_value=-999.0)), **lines)
        np.testing.assert_array_equal(self.load(path)[1][0].arrays[POINTS]["Velocity"][:, :, 0, :2].T,
                                      [u.filled(np.nan)] * 2)
        self.assert_refused(self.save("NETCDF4", u=packed, v=("Yx", u, {}), **lines), "differ in their axes")
        lines["x"][2]["units"] = "degrees_east"
        self.assert_refused(self.save("NETCDF4", u=packed, v=packed, **lines), "degrees_east.*projecting")
        self.assert_refused(self.save("NETCDF4", **lines), "No velocity.*Variables")


class Series(Files):
    def files(self, labels, times=None, extent="0 1 0 1 0 0"):
        for k, label in enumerate(labels):
            stamp = f'<DataArray type="Float64" Name="TimeValue">{times[k]}</DataArray>' if times else ""
            (self.folder / f"run2_{label}.vti").write_text(
                f'<VTKFile type="ImageData"><ImageData WholeExtent="{extent}"><FieldData>{stamp}</FieldData>'
                f'<Piece Extent="{extent}"/></ImageData></VTKFile>')
        return [self.folder / f"run2_{label}.vti" for label in labels]

    def assert_times(self, paths, expected, warning=None, **settings):
        np.testing.assert_allclose(self.load(paths, warning, **settings)[0], expected, 1e-15)

    def test_even_numbers_are_silent(self):
        for labels in ([8, 9, 10, 11], [100, 300, 500, 700], [0, 33, 67, 100],
                       ["0.50", "0.75", "1.00", "1.25"],
                       ["1_2", "3_4", "5_6", "7_8"], "abcd"):
            self.assert_times(self.files(labels), [0, 2, 4, 6], FrameInterval=2)

    def test_the_order_of_decimals_and_of_counters(self):
        for labels in ([0.05, 0.1, 0.15, 0.2], [0.75, 1, 1.25, 1.5], ["0.75", "1.0", "1.25", "1.5"],
                       ["1.8", "1.9", "1.10", "1.11"], ["24.8.1", "24.9.1", "24.11.1", "24.12.1"]):
            paths = self.files(labels)
            tables = [path.with_suffix(".csv") for path in paths]
            for table in tables:
                table.write_text("x,y,u,v\n0,0,1,1\n1,0,1,1\n0,1,1,1\n1,1,1,1\n")
            for series, reader in ((paths, "VTKXMLReader"), (tables, "PIVReader")):
                with Context(quiet=True):
                    source = open_files(series[::-1], Settings(reader, FrameInterval=1))
                self.assertEqual(list(map(str, source.files)), list(map(str, series)))
            self.assertEqual(_by_number(paths[::-1]), paths)

    def test_a_missing_file(self):
        for labels in ([0, 1, 3, 4], ["010", "020", "040", "050"], [0, 33, 100, 133],
                       ["0.8", "0.9", "1.1", "1.2"]):
            self.assert_refused(self.files(labels),
                                f"gap.*{labels[1]}.vti to .*{labels[2]}.vti.*FrameInterval")
            self.assert_times(self.files(labels), [0, 2, 6, 8], "missing", FrameInterval=2)
            self.assert_times(self.files(labels, [1, 2, 4, 5]), [1, 2, 4, 5])
            self.assert_refused(self.files(labels, [1, 1, 1, 1]), "gap")
        self.assert_times(self.files([115958, 115959, 120000]), [0, 2, 4], "evenly spaced", FrameInterval=2)

    def test_stored_times(self):
        self.assert_times(self.files([0, 1, 2], [7, 7, 7]), [7, 7, 7])
        self.assert_times(self.files([0, 1, 2], [7, 7, 7]), [0, 2, 4], FrameInterval=2)
        self.assert_times(self.files([0.05, 0.1, 0.15], [0.05, 0.1, 0.15]), [0.05, 0.1, 0.15])

    def test_a_frame_of_another_grid(self):
        for extent, fault in (("0 2 0 1 0 0", "has 3 x 2 x 1 points in place of 2 x 2 x 1"),
                              ("1 2 0 1 0 0", "elsewhere")):
            self.load(self.files([0, 1]) + self.files([2], extent=extent), "Frame 2, .*run2_2.vti.*" + fault)


if __name__ == "__main__":
    unittest.main()

"""Our reader and writer of VTK's XML files, against VTK's own."""
import base64
import csv
import itertools
import os
import tempfile
import unittest
from pathlib import Path

import numpy as np
from stress_recovery.library import (CELLS, POINTS, Data, FilterError, Geometry, Kind, Role, Settings, Source,
                                     open_files, write_data, write_series)
from stress_recovery.library.data import flattened

try:
    from vtkmodules import vtkCommonCore, vtkCommonDataModel, vtkFiltersCore, vtkFiltersSources, vtkIOXML
    from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
except ImportError:
    vtkIOXML = None

RANDOM = np.random.default_rng(0)
TURN = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3
NAMES = ("<u'v'>", 'R&D "débit"\t&lt;')
TYPES = {".vti": "ImageData", ".vtr": "RectilinearGrid", ".vts": "StructuredGrid", ".vtu": "UnstructuredGrid",
         ".vtp": "PolyData"}


def named(name, values):
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


def positions(data):
    return np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])


def cells_of(data):
    cells = map(data.GetCell, range(data.GetNumberOfCells()))
    return [(cell.GetCellType(), *map(cell.GetPointId, range(cell.GetNumberOfPoints()))) for cell in cells]


def sample(suffix):
    data = getattr(vtkCommonDataModel, "vtk" + TYPES[suffix])()
    if suffix in (".vti", ".vtr", ".vts"):
        data.SetExtent(2, 6, -3, 0, 1, 3)
    if suffix == ".vti":
        data.SetOrigin(0.1, 2, -3)
        data.SetSpacing(0.5, 1e-3, 2)
        data.SetDirectionMatrix(TURN.ravel())
    elif suffix == ".vtr":
        for axis, count in zip("XYZ", (5, 4, 3)):
            getattr(data, f"Set{axis}Coordinates")(named(axis, np.sort(RANDOM.random(count, np.float32))))
    else:
        data.SetPoints(vtkCommonCore.vtkPoints())
        data.GetPoints().SetData(named("Points", RANDOM.random((60, 3))))
    if suffix in (".vtu", ".vtp"):
        data.Allocate(9)
        solids = [(10, 4), (12, 8), (13, 6), (14, 5)] * (suffix == ".vtu")
        for kind, size in [(1, 1), (3, 2), (5, 3), (7, 6), (9, 4), *solids]:
            data.InsertNextCell(kind, size, RANDOM.permutation(60)[:size].tolist())
    data.GetPointData().SetVectors(named("velocity", RANDOM.normal(size=(60, 3))))
    data.GetPointData().AddArray(named("level", RANDOM.integers(-128, 128, 60).astype(np.int8)))
    data.GetCellData().SetScalars(named("p", RANDOM.random(data.GetNumberOfCells(), np.float32)))
    data.GetFieldData().AddArray(named("TimeValue", np.array([0.25])))
    data.GetFieldData().AddArray(named("counts", np.array([3, -70000], np.int32)))
    texts = vtkCommonCore.vtkStringArray()
    texts.SetName("texts")
    texts.InsertNextValue("mmHg")
    texts.InsertNextValue("a <b>")
    data.GetFieldData().AddArray(texts)
    return data


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="R&D débit ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def save(self, data, name, **options):
        writer = getattr(vtkIOXML, f"vtkXML{TYPES[name[-4:]]}Writer")()
        writer.SetInputData(data)
        writer.SetFileName(str(self.folder / name))
        for key, value in options.items():
            getattr(writer, "Set" + key)(value)
        self.assertTrue(writer.Write())
        return self.folder / name

    def load(self, path):
        reader = getattr(vtkIOXML, f"vtkXML{TYPES[path.suffix]}Reader")()
        reader.SetFileName(str(path))
        reader.Update()
        return reader.GetOutput()

    def text(self, name, content):
        (self.folder / name).write_text(content)
        return self.folder / name

    def image(self, name, extent="0 1 0 1 0 0", values="1 2 3 4", form="ascii"):
        return self.text(name, f'''<!-- <a> --><VTKFile type='ImageData'><ImageData WholeExtent="{extent}">
            <Piece Extent="{extent}"><PointData><DataArray type="UInt8" Name="a" format="{form}">{values}
            </DataArray></PointData></Piece></ImageData></VTKFile>''')

    def collection(self, *entries):
        rows = "".join(f'<DataSet timestep="{time}" file="{path.name}"/>' for time, path in entries)
        return self.text("all.pvd", f'<VTKFile type="Collection"><Collection>{rows}</Collection></VTKFile>')


@unittest.skipUnless(vtkIOXML, "needs VTK")
class AgainstVTK(Files):
    def assert_same(self, ours, theirs):
        shape = ours.geometry.shape
        np.testing.assert_allclose(flattened(ours.geometry.positions(), shape()), positions(theirs), 0, 1e-14)
        for at, name in ((POINTS, "velocity"), (POINTS, "level"), (CELLS, "p")):
            expected = vtk_to_numpy(theirs.GetAttributes(at).GetArray(name))
            np.testing.assert_array_equal(flattened(ours.arrays[at][name], shape(at)), expected, strict=True)
        vectors, scalars = theirs.GetPointData().GetVectors(), theirs.GetCellData().GetScalars()
        self.assertEqual(ours.roles, {(POINTS, Role.ACTIVE_VECTORS): vectors.GetName(),
                                      (CELLS, Role.ACTIVE_SCALARS): scalars.GetName()})
        self.assertEqual(list(ours.notes["counts"]), [3, -70000])
        texts = theirs.GetFieldData().GetAbstractArray("texts")
        self.assertEqual(ours.notes["texts"], [texts.GetValue(0), texts.GetValue(1)])
        if ours.geometry.kind == Kind.CELLS:
            lists = np.split(ours.geometry.cell_points, ours.geometry.cell_start[1:-1])
            self.assertEqual([(t, *ids) for t, ids in zip(ours.geometry.cell_types, lists)], cells_of(theirs))

    def test_every_type_in_every_encoding(self):
        modes = ((0, 0), (1, 0), (2, 0), (2, 1))  # Text, base64, and appended raw and base64.
        for suffix in TYPES:
            data = sample(suffix)
            for (mode, encode), codec, header, order in itertools.product(modes, range(3), (32, 64), (0, 1)):
                options = dict(DataMode=mode, EncodeAppendedData=encode, CompressorType=codec,
                               HeaderType=header, ByteOrder=order, BlockSize=480)
                with self.subTest(suffix, **options):
                    source = open_files([self.save(data, "a" + suffix, **options)])
                    self.assertEqual(list(source.times), [0.25])
                    self.assert_same(source.read(0), data)

    def test_vtk_reads_what_we_write(self):
        for suffix in TYPES:
            data = open_files([self.save(sample(suffix), "a" + suffix)]).read(0)
            backwards = data.arrays[POINTS]["level"][::-1]
            data.arrays[POINTS].update(dict.fromkeys(NAMES, backwards))
            for written in {suffix, ".vtu"}:
                write_data(self.folder / f"b{written}", data)
                theirs = self.load(self.folder / f"b{written}")
                self.assert_same(data, theirs)
                for name in NAMES:
                    np.testing.assert_array_equal(vtk_to_numpy(theirs.GetPointData().GetArray(name)),
                                                  backwards.ravel("F"))
                self.assertLessEqual({*NAMES},
                                     {*open_files([self.folder / f"b{written}"]).read(0).arrays[POINTS]})

    def test_a_series_of_large_masked_frames(self):
        values = RANDOM.normal(size=(64, 64, 40))
        values[..., 8:] = np.nan
        frame = Data(Geometry(Kind.IMAGE, values.shape), ({"p": values}, {}), visible=(values > -1, None))
        write_series(self.folder / "R&D.pvd", Source(2, lambda _: frame, np.array([0.1, 0.1 * 3])))
        source = open_files([self.folder / "R&D.pvd"])
        self.assertEqual(list(source.times), [0.1, 0.1 * 3])
        self.assertEqual(source.files[2], self.folder / "R&D" / "R&D_0001.vti")
        self.assertLess(source.files[2].stat().st_size, values.nbytes / 2)
        theirs = self.load(source.files[2])
        np.testing.assert_array_equal(vtk_to_numpy(theirs.GetPointData().GetArray("p")), values.ravel("F"))
        np.testing.assert_array_equal(source.read(1).arrays[POINTS]["p"], values)
        np.testing.assert_array_equal(source.read(1).visible[POINTS], values > -1)

    def test_blanking(self):
        data = sample(".vts")
        data.BlankPoint(7)
        data.BlankCell(23)
        data.GetPointData().AddArray(named("vtkValidPointMask", (np.arange(60) != 30).astype(np.int8)))
        points, cells = open_files([self.save(data, "a.vts")]).read(0).visible
        self.assertEqual(list(np.flatnonzero(points.ravel("F") == 0)), [7, 30, 59])
        self.assertEqual(list(cells.ravel("F")), [data.IsCellVisible(k) for k in range(24)])

    def test_what_is_left_to_vtk(self):
        quadratic, strips = sample(".vtu"), vtkFiltersCore.vtkStripper()
        quadratic.GetCellData().Initialize()
        quadratic.InsertNextCell(22, 6, range(6))
        sphere = vtkFiltersSources.vtkSphereSource()
        strips.SetInputConnection(sphere.GetOutputPort())
        strips.Update()
        for path in (self.save(sample(".vti"), "lzma.vti", CompressorType=3), self.save(quadratic, "a.vtu"),
                     self.save(sample(".vtu"), "pieces.vtu", NumberOfPieces=2),
                     self.save(strips.GetOutput(), "a.vtp"),
                     self.collection((0, self.image("a.vti")), (0, self.image("b.vti", "1 2 0 1 0 0")))):
            with self.assertRaisesRegex(FilterError, path.name + ".*Open it with ParaView"):
                open_files([path])

    def test_no_truncated_file_is_read(self):
        for mode in range(3):
            path = self.save(sample(".vtu"), "a.vtu", DataMode=mode, EncodeAppendedData=0)
            whole = path.read_bytes()
            for size in range(0, len(whole) - 40, 97):
                path.write_bytes(whole[:size])
                with self.assertRaisesRegex(FilterError, "a.vtu.*(truncated|damaged)"):
                    open_files([path]).read(0)


class Alone(Files):
    def test_series_of_files(self):
        paths = [self.image(f"f{k}.vti", values=f"{k} 0 0 0") for k in (10, 8, 9)]
        source = open_files(paths, Settings("VTKXMLReader", FrameInterval=0.5))
        self.assertEqual([source.read(k).arrays[POINTS]["a"][0, 0, 0] for k in range(3)], [8, 9, 10])
        self.assertEqual(list(source.times), [0, 0.5, 1])
        source = open_files([self.collection((2, paths[0]), (-1, paths[1]), (3, self.folder / "gone.vti"))])
        self.assertEqual(list(source.times), [-1, 2, 3])
        self.assertEqual(source.read(1).arrays[POINTS]["a"][0, 0, 0], 10)
        with self.assertRaisesRegex(FilterError, "Frame 2: .*gone.vti: The file cannot be opened"):
            source.read(2)

    def test_a_header_that_is_encoded_by_itself(self):
        values = (base64.b64encode(np.uint32(4).tobytes()) + b"\n" + base64.b64encode(b"\1\2\3\4")).decode()
        data = open_files([self.image("a.vti", values=values, form="binary")]).read(0)
        self.assertEqual(list(data.arrays[POINTS]["a"].ravel("F")), [1, 2, 3, 4])

    def test_headers_that_do_not_fit(self):
        with self.assertRaisesRegex(FilterError, "a.vti.*100000 x 100000 x 100000 points.*2000000000"):
            open_files([self.image("a.vti", "1 100000 " * 3)])
        for extent, values in (("0 999 " * 3, "1 2 3 4"), ("0 1 0 1 0 0", "1 2 3 4 5"),
                               ("0 1 0 1 0 0", "1 2,5 3 4")):
            with self.assertRaisesRegex(FilterError, "a.vti: The array 'a'"):
                open_files([self.image("a.vti", extent, values)]).read(0)

    def test_tables(self):
        columns = {"Time": np.array([0, 0.1 * 3, 1e-5]), 'a,"b"': np.array([np.nan, -2.5e300, 100]),
                   "Id": np.arange(3)}
        write_data(self.folder / "ours.csv", Data(Geometry(Kind.TABLE, (3, 1, 1)), (columns, {})))
        with (self.folder / "python.csv").open("w", newline="") as file:
            csv.writer(file).writerows([columns, *zip(*(values.tolist() for values in columns.values()))])
        self.assertEqual((self.folder / "ours.csv").read_bytes(), (self.folder / "python.csv").read_bytes())

    def test_failed_writes(self):
        data = Data(Geometry(Kind.IMAGE, (2, 2, 1)))
        with self.assertRaisesRegex(FilterError, "a.vtr cannot hold.*End the name with .vti"):
            write_data(self.folder / "a.vtr", data)
        with self.assertRaisesRegex(FilterError, "nowhere/a.vti could not be written"):
            write_data(self.folder / "nowhere" / "a.vti", data)
        if os.path.exists("/dev/full"):
            (self.folder / "full.vti").symlink_to("/dev/full")
            with self.assertRaisesRegex(FilterError, "full.vti could not be written"):
                write_data(self.folder / "full.vti", data)


if __name__ == "__main__":
    unittest.main()

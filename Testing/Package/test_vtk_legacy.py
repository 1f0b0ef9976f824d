"""Our reader of VTK's legacy files, against VTK's writer and reader."""
import itertools
import unittest

import numpy as np
from stress_recovery.library import CELLS, POINTS, Context, FilterError, Kind, Role, Settings, open_files
from stress_recovery.library.data import flattened
from test_vtk_xml import TYPES, Files, cells_of, named, positions, sample, vtkIOXML

if vtkIOXML:
    from vtkmodules import vtkIOLegacy
    from vtkmodules.util.numpy_support import vtk_to_numpy

HEAD = "# vtk DataFile Version 3.0\n{}\nASCII\nDATASET "
IMAGE = HEAD + "STRUCTURED_POINTS\nDIMENSIONS 2 2 1\n{}POINT_DATA 4\nVECTORS u float\n" + "1 2 3\n" * 4


@unittest.skipUnless(vtkIOXML, "needs VTK")
class AgainstVTK(Files):
    def written(self, suffix, binary, version=51):
        data = sample(suffix)
        data.GetFieldData().RemoveArray("texts")
        data.GetPointData().AddArray(named("wall 5%", np.arange(120, dtype=np.uint16).reshape(60, 2)))
        data.GetPointData().GetVectors().SetComponentName(1, "v")
        if suffix == ".vtp":
            data.SetVerts(None)
            data.SetLines(None)
            data.GetCellData().SetScalars(named("p", np.arange(3.0)))
        writer = vtkIOLegacy.vtkDataSetWriter()
        writer.SetInputData(data)
        writer.SetFileName(str(self.folder / "a.vtk"))
        writer.SetFileType(1 + binary)
        writer.SetFileVersion(version)
        writer.Write()
        return self.folder / "a.vtk"

    def test_every_kind_in_every_form(self):
        for suffix, binary, version in itertools.product(TYPES, (False, True), (42, 51)):
            with self.subTest(suffix=suffix, binary=binary, version=version):
                path = self.written(suffix, binary, version)
                reader = vtkIOLegacy.vtkDataSetReader()
                reader.SetFileName(str(path))
                reader.Update()
                theirs, ours = reader.GetOutput(), open_files([path]).read(0)
                shape = ours.geometry
                np.testing.assert_allclose(flattened(shape.positions(), shape.shape()), positions(theirs),
                                           atol=1e-12)
                if shape.kind == Kind.CELLS:
                    corners = np.split(shape.cell_points, shape.cell_start[1:-1])
                    self.assertEqual([(kind, *ids) for kind, ids in zip(shape.cell_types, corners)],
                                     cells_of(theirs))
                for at, name in ((POINTS, "velocity"), (POINTS, "level"), (POINTS, "wall 5%"), (CELLS, "p")):
                    np.testing.assert_array_equal(flattened(ours.arrays[at][name], shape.shape(at)),
                                                  vtk_to_numpy(theirs.GetAttributes(at).GetArray(name)))
                self.assertEqual(ours.roles[POINTS, Role.ACTIVE_VECTORS], "velocity")
                self.assertEqual(list(ours.notes["counts"]), [3, -70000])

    def test_no_cut_gives_a_partial_array(self):
        """A file that is cut between two sections is a sound file with fewer arrays."""
        for suffix, binary in ((".vtu", True), (".vtr", False)):
            path = self.written(suffix, binary)
            content, whole = path.read_bytes(), open_files([path]).read(0).arrays[POINTS]
            for length in range(0, len(content) - 5, 23):
                path.write_bytes(content[:length])
                try:
                    with Context(quiet=True) as context:
                        arrays = open_files([path]).read(0).arrays[POINTS]
                        if "may be truncated" in "".join(map(str, context.warnings)):
                            continue
                except FilterError as error:
                    self.assertRegex(str(error), "a.vtk: .*truncated")
                    continue
                for name, values in arrays.items():
                    np.testing.assert_array_equal(values, whole[name])


class ByHand(Files):
    def test_times_come_from_the_field_data(self):
        paths = [self.text(f"a{k}.vtk", IMAGE.format("", f"FIELD FieldData 1\nTIME 1 1 double\n{k / 4}\n"))
                 for k in (1, 2)]
        self.assertEqual(list(open_files(paths).times), [0.25, 0.5])

    def test_refusals(self):
        image = IMAGE.format("", "")
        for content, pattern in (
                (image.replace("2 2 1", "100000 100000 100000"), "announces 100000 x"),
                (image.replace("2 2 1", "1000 1000 1000").replace("DATA 4", "DATA 1000000000"), "truncated"),
                (image.replace("DATA 4", "DATA 3"), "counts 3, but the geometry has 4"),
                (image.replace("1 2 3", "1 2,5 3", 1), 'Line 8 has "2,5"'),
                (image + "4\n1\n", "Line 12.*a keyword"),
                (image + "COLOR_SCALARS c 1\n0 0 0 0\n", "COLOR_SCALARS.*ParaView"),
                ("x,y\n", "no legacy VTK")):
            with self.subTest(pattern), self.assertRaisesRegex(FilterError, pattern):
                open_files([self.text("a.vtk", content)])

    def test_pivlab_shifts_need_the_pulse_gap(self):
        body = ("STRUCTURED_GRID\nDIMENSIONS 2 2 1\nPOINTS 4 float\n0 0 0 0 8 0 8 0 0 8 8 0\nPOINT_DATA 4\n"
                "VECTORS velocity_vectors float\n" + "1 2 0\n" * 4)
        for unit, settings, scale, speed in (("m/s", {}, 1, 1), ("m/frame", {"PulseGap": 0.25}, 1, 4),
                                             ("px/frame", {"PulseGap": 0.25, "PixelSize": 0.5}, 0.5, 2)):
            path = self.text("a.vtk", HEAD.format(f"VTK from PIVlab [{unit}]") + body)
            for given in (settings, {}):
                with self.subTest(unit), Context(quiet=True) as context:
                    frame = open_files([path], Settings("VTKLegacyReader", **given)).read(0)
                    self.assertRegex("".join(map(str, context.warnings)),
                                     "^$" if given == settings else "shifts.*PulseGap")
                    if given == settings:
                        self.assertEqual(frame.geometry.points[3, 0], 8 * scale)
                        self.assertEqual(frame.arrays[POINTS]["velocity_vectors"][0, 0, 0, 0], speed)


if __name__ == "__main__":
    unittest.main()

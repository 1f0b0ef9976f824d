"""FlowDICOMReader, on scans that pydicom writes."""
import os
import shutil
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

import classic_dicom as scans
import numpy as np
import pydicom
from classic_dicom import AXIAL, CORONAL, DATA, SAGITTAL, SCAN, arch, nearest, siemens

from stress_recovery import FilterError, FilterWarning, read
from stress_recovery.library import reader_for

STEP = arch.VENC / 2048  # Of a phase of 12 bits.


class Scans(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.original = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.written = scans.write(cls.original)

    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.folder = self.root / "study/scan"
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", FilterWarning)

    def copy(self):
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(self.original, self.folder)
        return {key: self.folder / path.relative_to(self.original) for key, path in self.written.items()}

    def assert_reads(self, path, axes=SAGITTAL, **settings):
        scan = read(path, **settings)
        np.testing.assert_allclose(scan["Velocity"], scans.expected(axes, scan.positions), atol=2 * STEP)
        np.testing.assert_allclose(scan.times, scans.TIMES, atol=1e-6)
        np.testing.assert_allclose(scan.notes["VENC"], arch.VENC)
        self.assertAlmostEqual(np.linalg.det(scan.grid.axes), 1)
        self.assertNotIn("Secret", str(scan.notes))
        return scan

    def assert_refused(self, words, **settings):
        with self.assertRaisesRegex(FilterError, words) as refusal:
            read(self.folder, **settings)
        self.assertNotIn("Secret", str(refusal.exception))

    def test_the_enhanced_sample(self):
        for path in (DATA / "mri_arch", DATA / "mri_arch/velocity_2.dcm"):
            scan = read(path)
            error = (scan["Velocity"] @ arch.AXES.T - SCAN.measured + arch.VENC) % (2 * arch.VENC) - arch.VENC
            self.assertLess(abs(error).max(), arch.VENC / 250)
        np.testing.assert_allclose(scan["Magnitude"], 60 * SCAN.magnitude, atol=0.51)
        np.testing.assert_allclose(scan.times, arch.TIMES)
        np.testing.assert_allclose(1000 * scan.positions[0, 0, 0], arch.CENTRE + arch.FIRST_VOXEL @ arch.AXES,
                                   atol=1e-5)
        np.testing.assert_allclose(scan.notes["HeartBeat"], arch.BEAT)

    def test_each_maker_and_orientation(self):
        cases = [(siemens("name"), CORONAL, None, True), (siemens("CSA"), AXIAL, None, False),
                 (scans.philips, AXIAL, np.eye(3), True), (scans.ge, CORONAL, np.eye(3), True)]
        for k, (maker, axes, directions, implicit) in enumerate(cases):
            with self.subTest(k):
                scans.write(self.root / str(k), maker, axes, directions, implicit=implicit)
                scan = self.assert_reads(self.root / str(k), axes)
                self.assertIn("confirms the axes", scan.notes["Directions"][0])

    def test_the_divergence_overrules_a_convention(self):
        scans.write(self.folder, axes=CORONAL, directions=nearest(CORONAL) * [[-1], [1], [1]])
        with self.assertWarnsRegex(FilterWarning, "series 6 towards the right.*settled by the divergence"):
            self.assert_reads(self.folder, CORONAL)
        unchecked = read(self.folder, CheckDirections=False)
        self.assertIn("series 6 towards the left", unchecked.notes["Directions"][0])

    def test_the_divergence_finds_the_axes_of_bare_phase(self):
        scans.write(self.folder, siemens("nowhere"), AXIAL, nearest(AXIAL)[[2, 0, 1]] * [[1], [1], [-1]])
        self.assert_refused("states no VENC")
        with self.assertWarnsRegex(FilterWarning, "state no directions.*may be reversed"):
            self.assert_reads(self.folder, AXIAL, VENC=arch.VENC)

    def test_a_stated_direction_stays_but_is_checked(self):
        shutil.copytree(DATA / "mri_arch", self.folder)
        file = pydicom.dcmread(self.folder / "velocity_1.dcm")
        encoding = file.SharedFunctionalGroupsSequence[0].MRVelocityEncodingSequence[0]
        encoding.VelocityEncodingDirection = list(-arch.AXES[0])
        file.save_as(self.folder / "velocity_1.dcm")
        with self.assertWarnsRegex(FilterWarning, "series 2 towards the front.*less with series 2.* back"):
            read(self.folder)

    def test_other_series_copies_and_any_file(self):
        files = self.copy()
        for name, kind in (("angiogram", "MAG"), ("plane", "P")):
            for (series, k, t), path in files.items():
                if series == (kind == "P") and (kind == "MAG" or k == 3):
                    image = pydicom.dcmread(path)
                    image.ImageType[2], image.SeriesNumber, image.PixelData = kind, 6, image.PixelData[::-1]
                    image.SeriesInstanceUID, image.SOPInstanceUID = f"2.25.3.{series}", f"2.25.4.{k}.{t}"
                    (self.folder / name).mkdir(exist_ok=True)
                    image.save_as(self.folder / name / f"{k}_{t}.txt")
        shutil.copy(files[2, 1, 1], self.folder / "copy")
        (self.folder / "notes.dcm").write_text("no DICOM " * 100)
        os.symlink(self.folder, self.folder / "plane/loop")
        for path in (self.root, files[0, 0, 0], files[3, 2, 1], self.folder / "angiogram/0_0.txt",
                     self.folder / "plane/3_0.txt"):
            self.assertEqual(reader_for(path), "FlowDICOMReader")
            np.testing.assert_allclose(self.assert_reads(path)["Magnitude"],
                                       400 * SCAN.magnitude[scans.FRAMES, :, :, scans.SLICES], atol=1)
        self.assertIsNone(reader_for(DATA / "mri_pipe"))

    def test_two_scans(self):
        files = self.copy()
        scans.write(self.folder, directions=-nearest(SAGITTAL), first=9)
        with self.assertWarnsRegex(FilterWarning, "2 flow scans.*was read: series 10, 11, 12"):
            later = read(self.folder)
        for first in (self.assert_reads(self.folder, SeriesNumber=7), self.assert_reads(files[0, 0, 0])):
            np.testing.assert_allclose(later["Velocity"], -first["Velocity"], atol=4 * STEP)
        self.assert_refused("SeriesNumber is 30", SeriesNumber=30)
        for key in [key for key in files if key[0] == 1]:
            files[key].unlink()
        self.assert_refused("component of the velocity is missing", SeriesNumber=7)

    def test_what_is_missing_is_named(self):
        for lost, words in ((lambda s, k, t: s == 2, r"missing: anterior-posterior.*series 6, 8"),
                            (lambda s, k, t: s == 1, r"missing: right-left \(rl\), through"),
                            (lambda s, k, t: s > 0, "None of the 21 DICOM files is a velocity"),
                            (lambda s, k, t: (s, k) == (3, 0), "Slice 1 of 7.* from series 8"),
                            (lambda s, k, t: (s, k) == (0, 6), "Slice 7 of 7.*series 5, the magnitude"),
                            (lambda s, k, t: k == 4, "Slice 5, at 2.5 mm, is missing from every"),
                            (lambda s, k, t: (s, k, t) == (1, 2, 1), "Phase 2 of 3.*slice 3 of series 6"),
                            (lambda s, k, t: (s, t) == (2, 0), "Phase 1 of 3.*series 7"),
                            (lambda s, k, t: t == 2, "only 2 phases")):
            with self.subTest(words):
                for key, path in self.copy().items():
                    if lost(*key):
                        path.unlink()
                self.assert_refused(words)
        self.copy()
        shutil.rmtree(self.folder / "Secret 3")
        with self.assertWarnsRegex(FilterWarning, "magnitude is missing"):
            self.assertNotIn("Magnitude", self.assert_reads(self.folder))

    def test_a_phase_that_the_enhanced_sample_lacks(self):
        for lost in (0, 5, 11):
            self.folder.mkdir(parents=True, exist_ok=True)
            for path in (DATA / "mri_arch").iterdir():
                file, kept = pydicom.dcmread(path), [k for k in range(13 * 12) if k % 12 != lost]
                file.PixelData = file.pixel_array[kept].tobytes()
                frames = file.PerFrameFunctionalGroupsSequence
                file.PerFrameFunctionalGroupsSequence = [frames[k] for k in kept]
                file.NumberOfFrames = len(kept)
                file.save_as(self.folder / path.name)
            self.assert_refused(f"Phase {lost + 1}\\b.* is missing from every series")

    def test_truncated_files(self):
        path = self.copy()[2, 3, 1]
        whole = path.read_bytes()
        for size in (140, 301, 455, 701, len(whole) - 1):
            path.write_bytes(whole[:size])
            self.assert_refused("1 DICOM file.* truncated.*Phase 2 of 3.*slice 4 of series 7")
        shutil.rmtree(self.folder)
        shutil.copytree(DATA / "mri_arch", self.folder)
        os.truncate(self.folder / "velocity_3.dcm", 50000)
        self.assert_refused("truncated.*component of the velocity is missing")

    @unittest.skipUnless(shutil.which("gdcmconv"), "needs libgdcm-tools")
    def test_compressed_files(self):
        syntaxes = ("--jpeg", "--jpegls", "--j2k", "--rle", "--deflated")
        files = self.copy()
        for k, syntax in enumerate(syntaxes):
            subprocess.run(["gdcmconv", syntax, self.written[1, k, 0], files[1, k, 0]], check=True)
            self.assertTrue(syntax == "--deflated" or pydicom.dcmread(files[1, k, 0]).file_meta
                            .TransferSyntaxUID.is_compressed)
        self.assert_reads(self.folder)
        (self.root / "enhanced").mkdir()
        for path, syntax in zip(sorted((DATA / "mri_arch").iterdir()), syntaxes):
            subprocess.run(["gdcmconv", syntax, path, self.root / "enhanced" / path.name], check=True)
        for name in ("Velocity", "Magnitude"):
            np.testing.assert_array_equal(read(self.root / "enhanced")[name], read(DATA / "mri_arch")[name])

    @unittest.skipUnless(shutil.which("gdcmconv"), "needs libgdcm-tools")
    def test_a_compressed_image_that_is_larger_than_its_header(self):
        path = self.copy()[1, 0, 0]
        subprocess.run(["gdcmconv", "--j2k", self.written[1, 0, 0], path], check=True)
        size = b"\xff\x51\0\x29\0\0\0\0\0"
        path.write_bytes(path.read_bytes().replace(size + b"\x1e", size + b"\xff"))
        self.assert_refused("slice 1 and phase 1 of series 6: its pixels")

    def test_no_trigger_times(self):
        def count_instead(image):
            image.TemporalPositionIdentifier = round(float(image.TriggerTime) / 66)
            del image.TriggerTime

        scans.write(self.folder, change=count_instead)
        with self.assertWarnsRegex(FilterWarning, "FrameInterval"):
            scan = read(self.folder)
        np.testing.assert_allclose(scan["Velocity"], scans.expected(SAGITTAL, scan.positions), atol=2 * STEP)
        np.testing.assert_allclose(read(self.folder, FrameInterval=0.1).times, [0, 0.1, 0.2])


if __name__ == "__main__":
    unittest.main()

"""From a scanner's folder to pressures and flows: the command, a cohort, the images and the preset."""
import csv
import gzip
import importlib.util
import os
import shutil
import subprocess
import tarfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import scans
import skipping
from running import InFolder, Page, column
from scans import MMHG, SAMPLE, arch

import stress_recovery as sr
from stress_recovery.command import job
from stress_recovery.library import Data, Geometry, Kind, Source, write_data
from stress_recovery.library.source import write_image

HAS_MATPLOTLIB, HAS_NIBABEL = (bool(importlib.util.find_spec(name)) for name in ("matplotlib", "nibabel"))
UNU = shutil.which("teem-unu") or shutil.which("unu")
ASCENDING = "--section", "ascending=-7,-19,0"
QUICK = "--export", "none", "--set", "sections.Sectors=0"
PATIENT = "Doe_Jane_19700101"


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def codes(call):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        call()
    return {each.message.code for each in heard}


def spin(n=12):
    x, y = np.indices((n, n)) * 1e-3
    return np.stack([-y, x], axis=-1) * 10, np.hypot(x, y) < 0.01


class Scan(InFolder):
    def assert_anonymous(self, folder):
        for path in filter(Path.is_file, Path(folder).rglob("*")):
            content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
            for word in (PATIENT, "Phantom", "ARCH0001", str(self.folder)):
                self.assertNotIn(word.encode(), content + str(path).encode(), path)

    def volume(self, *words):
        self.succeeds(SAMPLE, "-o", "out", "--overwrite", *ASCENDING, *QUICK, *words)
        return column("out/result_summary.csv", "Net volume [mL]")[0] / arch.NET_VOLUME

    def test_sample_in_one_command(self):
        truth = scans.sample_truth()
        shutil.copytree(SAMPLE, PATIENT)
        self.succeeds(PATIENT, "-o", "out", *truth.options(), "--report",
                      *["--no-pictures"] * (not HAS_MATPLOTLIB))
        found = scans.errors(Path("out"), truth)
        self.assertGreater(found["dice"], 0.97)
        self.assertLess(found["field"], 0.12)
        self.assertLess(found["curves"]["ascending", "descending"], 0.12)
        self.assertLess(max(map(abs, found["volumes"].values())), 0.03)
        np.testing.assert_allclose(column("out/result_sections.csv", "top flow [mL/s]"),
                                   arch.flow(arch.TIMES), atol=6)
        self.assert_anonymous("out")

        page = Page("out/result.html")
        self.assertEqual(Path("out/result.html").read_text().count("<img"), 2 * HAS_MATPLOTLIB)
        self.assertIn("preset Blood", page.text)
        exact = arch.simulate()
        aliased = np.any(abs(exact.measured - exact.velocity) > arch.VENC, axis=-1)[:, exact.fraction >= 0.5]
        self.assertEqual(page.number(r"(\d+) vectors in the vessel were unwrapped"), aliased.sum())
        volume = exact.fraction.sum() * arch.SPACING.prod() / 1000
        self.assertAlmostEqual(page.number(r"It holds (\S+) mL") / volume, 1, delta=0.03)

        # Python does the same job, in Pa.
        written = sr.read("out/result.pvd")["RecoveredPressure"]
        np.testing.assert_allclose(sr.estimate(sr.read(SAMPLE))["RecoveredPressure"], MMHG * written,
                                   atol=1e-3)
        for name in ("pressure.nii.gz", "pressure.seq.nrrd"):
            np.testing.assert_allclose(sr.read(f"out/result_images/{name}")["Values"], written, atol=1e-5)

    def test_each_step_can_be_changed(self):
        self.assertGreater(abs(self.volume("--set", "prepare.BackgroundPhase=Off") - 1), 0.1)
        self.assertAlmostEqual(self.volume("--seed-point", "-7,-19,0", "--pressure-unit", "Pa",
                                           "--no-periodic"), 1,
                               delta=0.05)
        notes = sr.read("out/result.pvd").notes
        self.assertEqual([notes[f"SVE_{name}"][0] for name in ("PressureUnit", "Periodic", "Density")],
                         ["Pa", 0, 1060])
        self.refuses("SeedPoint", SAMPLE, "-o", "other", "--seed-point", "900,0,0")
        self.refuses("one name", SAMPLE, "-o", "other", *ASCENDING, *ASCENDING)
        self.refuses("no DICOM", "out", "-o", "other")

    def test_a_wide_mask_is_refined(self):
        fraction, scan = arch.simulate().fraction, sr.read(SAMPLE)
        write_data(f"{PATIENT}.vti", Data(scan.grid, ({"mask": fraction > 0}, {})))
        for flags, is_right in (([], True), (["--no-segment"], False)):
            self.volume("--mask-file", f"{PATIENT}.vti", "--report", "--no-pictures", *flags)
            voxels = sr.read("out/result.pvd")[0]["FluidFraction"].sum()
            self.assertEqual(abs(voxels / fraction.sum() - 1) < 0.04, is_right)
            self.assert_anonymous("out")

    def test_cohort_outlives_bad_scans(self):
        for name in (PATIENT, f"{PATIENT}_cut"):
            shutil.copytree(SAMPLE, name)
        os.remove(f"{PATIENT}_cut/velocity_2.dcm")
        Path("points.csv").write_text(f"Scan,Section,X,Y,Z\n{PATIENT},top,0,0,40\n")
        Path("out/scan_1").mkdir(parents=True)
        Path("out/scan_1/result_summary.csv").write_text("of an earlier run")

        def stages(options, real=job.Stages):
            return os._exit(1) if options.inputs[0].name == "crash" else real(options)

        with mock.patch.object(job, "Stages", stages):
            status, said = self.call(f"{PATIENT}_cut", "crash", f"{PATIENT}_gone", PATIENT, "-o", "out",
                                     *ASCENDING,
                                     *QUICK, "--section-file", "points.csv", "--overwrite")
        self.assertEqual(status, 1, said)
        self.assertRegex(said, rf"error: scan_1 \({PATIENT}_cut\): .*component")
        self.assertEqual([row["Scan"] for row in rows("out/cohort_failed.csv")],
                         ["scan_1", "scan_2", "scan_3"])
        self.assertEqual([(row["Scan"], row["Section"]) for row in rows("out/cohort.csv")],
                         [("scan_4", "ascending"), ("scan_4", "top")])
        np.testing.assert_allclose(column("out/cohort.csv", "Net volume [mL]"), arch.NET_VOLUME, rtol=0.03)
        self.assertEqual(os.listdir("out/scan_1"), [])
        self.assert_anonymous("out")

    def test_sections_of_other_input(self):
        self.succeeds(*(scans.DATA / f"mri_pipe/{c}.nii.gz" for c in "uvw"), "--mask-file",
                      scans.DATA / "mri_pipe/mask.nii.gz", "-o", "out", "--set", "sections.Sectors=0",
                      "--export", "nrrd")
        self.assertEqual(sorted(os.listdir("out/result_images")),
                         ["fraction.nrrd", "pressure.seq.nrrd", "velocity.seq.nrrd"])
        self.assertIn("Mean pressure [Pa]", rows("out/result_summary.csv")[0])
        self.succeeds(scans.DATA / "venturi/venturi_10.vti", "--mask", "FluidFraction", "-o", "out",
                      "--overwrite")
        self.assertEqual(sorted(os.listdir("out")), ["result", "result.pvd", "result_drops.csv"])

    def test_public_scan(self):
        public = Path(os.environ.get("SVE_PUBLIC_DATA", ""), "raw_scan")
        if not public.is_dir():
            self.skipTest("needs raw_scan in SVE_PUBLIC_DATA")
        with tarfile.open(public / "dicom.tar.xz") as archive:
            archive.extractall(members=[each for each in archive if "classic" in each.name])
        truth = scans.public_truth(public)
        self.assertNotIn("warning", self.succeeds("classic", "-o", "out", *truth.options(), *QUICK))
        found = scans.errors(Path("out"), truth)
        self.assertGreater(found["dice"], 0.97)
        self.assertLess(found["field"], 0.12)
        self.assertLess(found["curves"]["ascending", "descending"], 0.12)
        self.assertLess(abs(found["peaks"]["ascending", "descending"]), 0.05)
        self.assertLess(max(map(abs, found["volumes"].values())), 0.03)


class Images(InFolder):
    """The values are the voxels' own LPS coordinates, plus 100 for each frame."""

    def write(self, path, name, world="LPS", at=0):
        grid = Geometry(Kind.IMAGE, (4, 5, 6), (10, -20, 30), (1, 2, 3), arch.AXES * [[1], [1], [-1]])
        places = grid.positions()
        places = (places[1:, 1:, 1:] + places[:-1, :-1, :-1]) / 2 if at else places
        lps = places * ([1, 1, 1] if world == "LPS" else [-1, -1, 1])
        notes = {"PatientAxes": [world], "SVE_LengthUnit": ["mm"], "SVE_TimeUnit": ["ms"]}

        def frame(k):
            arrays = {"x": lps[..., 0] + 100 * k, "vector": places}
            return Data(grid, ({}, arrays) if at else (arrays, {}), notes)

        write_image(path, Source(2, frame, np.array([0, 40.0])), name)

    @unittest.skipUnless(HAS_NIBABEL, "needs nibabel")
    def test_nifti(self):
        import nibabel
        for path, world, at in (("a.nii.gz", "LPS", 0), ("b.nii", "RAS", 1)):
            self.write(path, "x", world, at)
            self.write("v" + path, "vector", world, at)
            file = nibabel.load(path)
            self.assertEqual(file.header.get_xyzt_units(), ("mm", "sec"))
            np.testing.assert_allclose(file.header.get_zooms(), [1, 2, 3, 0.04])
            for affine in (file.get_qform(), file.get_sform()):
                lps = nibabel.affines.apply_affine(affine, np.moveaxis(np.indices(file.shape[:3]), 0,
                                                                       -1)) * [-1, -1, 1]
                np.testing.assert_allclose(file.get_fdata(), lps[..., :1] + [0, 100], atol=1e-3)
            np.testing.assert_allclose(nibabel.load("v" + path).get_fdata()[:, :, :, 1], lps, atol=1e-3)

    @unittest.skipUnless(UNU, "needs teem")
    def test_nrrd(self):
        self.write("v.nrrd", "vector")
        header, values = subprocess.check_output([UNU, "save", "-f", "nrrd", "-e", "ascii", "-i", "v.nrrd"],
                                                 text=True).split("\n\n")
        fields = dict(line.replace(":=", ": ").split(": ", 1)
                      for line in header.splitlines()[1:] if line[0] != "#")
        origin, *steps = (np.array(text.strip("()").split(","), float) for text in
                          f"{fields['space origin']} {fields['space directions']}".replace("none",
                                                                                           "").split())
        self.assertEqual([fields[name] for name in ("space", "sizes", "axis 4 index values")],
                         ["left-posterior-superior", "3 4 5 6 2", "0.0 0.04"])
        np.testing.assert_allclose(np.array(values.split(), float).reshape(2, 6, 5, 4, 3)[1],
                                   np.indices((4, 5, 6)).T @ steps + origin, atol=1e-3)

    def test_our_readers_take_the_vectors_back(self):
        for path in ("v.nii.gz", "v.nrrd"):
            self.write(path, "vector", "RAS")
            with warnings.catch_warnings(action="ignore"):
                back = sr.read(path)
            np.testing.assert_allclose(back[1]["Velocity"], 1000 * back.positions, atol=1e-3)

    def test_refusals_leave_no_file(self):
        for path, name, cause in (("a.png", "x", "End it with"), ("a.nrrd", "y", "no array 'y'"),
                                  ("no/a.nrrd", "x", "could not be written")):
            self.assertRaisesRegex(sr.FilterError, cause, self.write, path, name)
        self.assertEqual(self.files(), {})


class Settings(InFolder):
    def test_preset_fills_what_is_not_set(self):
        velocity, _ = spin()
        water = sr.estimate(velocity, 1e-3)["RecoveredPressure"]
        blood = sr.estimate(velocity, 1e-3, Preset="Blood")
        np.testing.assert_allclose(blood["RecoveredPressure"], 1.06 * water / MMHG,
                                   atol=1e-3 * water.max() / MMHG)
        self.assertEqual([blood.settings[name] for name in ("Viscosity", "Periodic")], [0.0035, True])
        own = sr.estimate(velocity, 1e-3, Preset="Blood", Density=1000, PressureUnit="Pa")
        np.testing.assert_allclose(own["RecoveredPressure"], water, atol=1e-3 * water.max())

    def test_a_mask_is_offered_only_if_it_matters(self):
        velocity, inside = spin()
        grid = Geometry(Kind.IMAGE, (12, 12, 1), spacing=[1e-3] * 3)
        holed = np.where(inside[..., None], velocity, np.nan)
        for u, arrays, settings, offered in (
                (velocity, {"Segmentation": inside}, {}, True),
                (velocity, {"mask": inside}, {"Mask": "mask"}, False),
                (velocity, {"mask": inside | True}, {}, False), (velocity, {"snr": inside}, {}, False),
                (holed, {"mask": inside}, {}, False), (holed, {"mask": ~inside}, {}, False)):
            write_data("a.vti",
                       Data(grid, ({name: a[:, :, None] for name, a in ({"u": u} | arrays).items()}, {})))
            self.assertEqual(codes(lambda: sr.estimate(sr.read("a.vti"), **settings)),
                             {"unused mask"} if offered else set())

    def test_a_scan_says_what_it_lacks(self):
        scan = sr.read(SAMPLE)
        self.assertIn("raw scan", codes(lambda: sr.estimate(sr.prepare(scan[3:4]))))
        self.assertIn("partial beat", codes(lambda: sr.estimate(scan[:8])))


if __name__ == "__main__":
    skipping.main()

"""Writes the arch of Data/make_scan.py as classic DICOM, in the manner of each maker."""
import struct
import sys
from pathlib import Path

import numpy as np
from pydicom import uid
from pydicom.dataset import FileMetaDataset

DATA = Path(__file__).parents[2] / "Data"
sys.path.append(str(DATA))
import make_scan as arch  # noqa: E402

SCAN = arch.simulate()
FRAMES, SLICES = slice(1, 4), slice(3, 10)
TIMES = arch.TIMES[FRAMES]
CM_S = round(100 * arch.VENC)


def turned(axis, degrees):
    from scipy.spatial.transform import Rotation
    return Rotation.from_euler(axis, degrees, degrees=True).as_matrix()


# Rows, columns and the order of slices in the patient. The coronal one is left-handed.
SAGITTAL = arch.AXES
CORONAL = np.array([[1, 0, 0], [0, 0, -1], [0, -1, 0]]) @ turned("xz", [12, -15])
AXIAL = turned("xy", [-10, 25])


def expected(axes, points):
    """The velocity of FRAMES at points in m."""
    index = (1000 * points @ axes.T - arch.FIRST_VOXEL) / arch.SPACING
    np.testing.assert_allclose(index, index.round(), atol=1e-3)
    return SCAN.measured[FRAMES][(slice(None), *np.moveaxis(index.round().astype(int), -1, 0))] @ axes


def nearest(axes):
    """The slab's axes that point most to the left, the back and the head."""
    return np.array([axes[k] * np.sign(axes[k, a]) for a, k in enumerate(abs(axes).argmax(0))])


def private(image, group, creator, *elements, block=0x10):
    image.add_new((group, block), "LO", creator)
    for number, vr, value in elements:
        image.add_new((group, block << 8 | number), vr, value)


def twelve_bits(image, velocity, half_range):
    image.RescaleIntercept, image.RescaleSlope, image.BitsStored = -half_range, half_range / 2048, 12
    return np.round(2048 + 2048 * velocity / arch.VENC).clip(0, 4095)


def siemens(where):
    def describe(image, velocity, axis, through):
        image.Manufacturer, image.ImageType = "SIEMENS", ["DERIVED", "PRIMARY", "P", "ND"]
        name = ("rl", "ap", "fh")[axis]
        code = f"v{CM_S}_through" if through else f"v{CM_S}_inplane_{name}"
        if where == "private":
            private(image, 0x51, "SIEMENS MR HEADER", (0x14, "SH", code), block=0x11)
        elif where == "CSA":
            entry = struct.pack("<64si4s3i4i32s", b"FlowEncodingDirectionString", 1, b"SH", 22, 1, 77,
                                32, 32, 77, 32, code.encode())
            private(image, 0x29, "SIEMENS CSA HEADER",
                    (0x10, "OB", struct.pack("<4s4s2i", b"SV10", b"\4\3\2\1", 1, 77) + entry))
        elif where == "name":
            image.SequenceName = f"fl3d1_v{CM_S}{'in' if through else name}"
        return twelve_bits(image, velocity, 4096)
    return describe


def philips(image, velocity, axis, _):
    image.Manufacturer, image.RescaleType = "Philips", "cm/s"
    image.ImageType = ["ORIGINAL", "PRIMARY", "VELOCITY MAP", "P", "PCA"]
    private(image, 0x2001, "Philips Imaging DD 001", (0x1a, "FL", list(CM_S * np.eye(3)[axis])))
    return twelve_bits(image, velocity / 2, 2 * CM_S)


def ge(image, velocity, axis, _):
    image.Manufacturer, image.PixelRepresentation = "GE MEDICAL SYSTEMS", 1
    image.ImageType = ["ORIGINAL", "PRIMARY", "OTHER"]
    private(image, 0x43, "GEMS_PARM_01", (0x30, "SS", 3 + axis))
    private(image, 0x19, "GEMS_ACQU_01", (0xcc, "SS", 10 * CM_S), (0xe2, "DS", f"{20 * CM_S / np.pi:.4f}"))
    return np.round(2000 * velocity)


def write(folder, maker=siemens("private"), axes=SAGITTAL, directions=None, first=5, implicit=False,
          change=lambda image: None):
    """Returns the files by (series, slice, phase): the magnitude, then the components along `directions`."""
    directions = nearest(axes) if directions is None else directions
    velocity = SCAN.measured[FRAMES, :, :, SLICES] @ axes @ directions.T
    files, names = {}, np.random.default_rng(first).permutation(4 * len(TIMES) * velocity.shape[3])
    for name, (series, k, t) in zip(names, np.ndindex(4, velocity.shape[3], len(TIMES))):
        position = (arch.FIRST_VOXEL + [0, 0, (SLICES.start + k) * arch.SPACING[2]]) @ axes
        image = arch.dataset(
            SOPClassUID=uid.MRImageStorage, SOPInstanceUID=f"2.25.{first}.{name + 1}", Modality="MR",
            StudyInstanceUID="2.25.1", SeriesInstanceUID=f"2.25.2.{first + series}",
            SeriesNumber=first + series, InstanceNumber=int(name), PatientName="Secret^Name",
            SeriesDescription="Secret", ImageType=["ORIGINAL", "PRIMARY", "M", "ND"],
            ImageOrientationPatient=arch.decimals(axes[:2]), ImagePositionPatient=arch.decimals(position),
            PixelSpacing=arch.decimals(arch.SPACING[1::-1]), TriggerTime=f"{1000 * TIMES[t]:.3f}",
            CardiacNumberOfImages=len(TIMES), SamplesPerPixel=1, PhotometricInterpretation="MONOCHROME2",
            Rows=arch.COUNTS[1], Columns=arch.COUNTS[0], BitsAllocated=16, BitsStored=16,
            PixelRepresentation=0)
        stored = (maker(image, velocity[t, :, :, k, series - 1], series - 1,
                        abs(directions[series - 1] @ axes[2]) > 0.7) if series
                  else 400 * SCAN.magnitude[FRAMES, :, :, SLICES][t, :, :, k])
        image.PixelData, image.HighBit = stored.T.astype("<i2").tobytes(), image.BitsStored - 1
        image.file_meta = FileMetaDataset()
        image.is_little_endian, image.is_implicit_VR = True, implicit
        image.file_meta.TransferSyntaxUID = "1.2.840.10008.1.2" + ".1" * (not implicit)
        change(image)
        path = files[series, k, t] = folder / f"Secret {3 - series}" / f"Secret.{first}.{name}"
        path.parent.mkdir(parents=True, exist_ok=True)
        image.save_as(path, write_like_original=False)
    return files

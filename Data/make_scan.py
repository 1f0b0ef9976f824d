"""Writes mri_arch/, a simulated 4D-flow scan as enhanced MR DICOM. Needs NumPy and pydicom.

An arch with a narrowing lies in still tissue, beside a lung. The scan has a background phase, aliasing in the
narrowing, and noise. The velocity has no divergence and carries flow(t) through every section, but is no
solution of the momentum equation, so there is no exact pressure. Lengths are in mm, and velocities in m/s.
"""
import dataclasses
from pathlib import Path
from typing import Any

import numpy as np

BEAT = 0.8  # s
TIMES = np.arange(12) * BEAT / 12
VENC = 1.3
COUNTS, SPACING = (30, 32, 13), np.array([2.4, 2.4, 2.5])
RADIUS, BEND, THROAT, NARROWING = 9.0, 20.0, 0.7, 14.0  # The last is half its length.
TURN = np.radians(20)
# The slab's axes in LPS: an oblique sagittal view, as of the aorta.
AXES = np.array([[np.sin(TURN), np.cos(TURN), 0], [0, 0, -1], [-np.cos(TURN), np.sin(TURN), 0]])
CENTRE = np.array([0.0, 0.0, 20.0])  # Of the bend. The functions below count from it, along AXES.
FIRST_VOXEL = np.array([-34.8, -33.0, -15.0])
SECTIONS = {name: CENTRE + np.array(place) @ AXES for name, place in
            dict(ascending=(-BEND, 20, 0), top=(0, -BEND, 0), throat=(BEND, 18, 0), descending=(BEND, 35, 0))
            .items()}


def flow(time: Any) -> Any:
    """In mL/s."""
    return 175 * np.exp(2.5 * (np.cos(2 * np.pi * (time - 0.2) / BEAT) - 1)) - 10


NET_VOLUME = float(flow(TIMES).mean() * BEAT)  # mL


def unit_flow(place: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether each place is blood, and its velocity at 1 mL/s, with a blunt profile."""
    x, y, z = np.moveaxis(place, -1, 0)
    outward = np.stack([x, np.minimum(y, 0), 0 * z], -1)
    outward /= np.linalg.norm(outward, axis=-1, keepdims=True) + 1e-12
    along = np.stack([-outward[..., 1], outward[..., 0], 0 * z], -1)
    across = place * [1, 0, 1] + np.minimum(y, 0)[..., None] * [0, 1, 0] - BEND * outward
    angle = np.pi * np.where(x > 0, np.clip((y - 18) / NARROWING, -1, 1), 1)
    radius = RADIUS * (1 - (1 - THROAT) * (1 + np.cos(angle)) / 2)
    widening = RADIUS * (1 - THROAT) * np.sin(angle) * np.pi / (2 * NARROWING) / radius
    share = np.linalg.norm(across, axis=-1) / radius
    speed = 4 / 3 * np.maximum(1 - share**6, 0) / (np.pi * radius**2)
    return share < 1, speed[..., None] * (along + widening[..., None] * across)


@dataclasses.dataclass
class Scan:
    """Arrays are [time, x, y, z, component], with components along AXES."""
    fraction: np.ndarray
    velocity: np.ndarray  # Of the blood and tissue in a voxel, weighted by their signals.
    offset: np.ndarray
    measured: np.ndarray
    magnitude: np.ndarray


def simulate(venc: float = VENC, noise: float = 0.03, seed: int = 1) -> Scan:
    """The noise is a share of the signal of blood."""
    place = FIRST_VOXEL + np.moveaxis(np.indices(COUNTS), 0, -1) * SPACING
    parts = (np.indices((3, 3, 3)).reshape(3, -1).T - 1) / 3 * SPACING
    blood, unit = unit_flow(place[..., None, :] + parts)
    x, y, z = np.moveaxis(place / 40, -1, 0)
    tissue = np.where(np.hypot(np.hypot(x / 0.2, (y - 0.55) / 0.4), z / 0.3) < 1, 0, 0.45 + 0.08 * x)
    tissue[x + y < -1.35] = 0
    offset = 0.01 * np.stack([3 + x - 2 * y * y, -3 + 2 * x * x + y, 2 + 3 * z + x * y], -1)
    fraction = blood.mean(-1)
    still, vessel = (1 - fraction) * tissue, fraction > 0
    signal = np.zeros((len(TIMES), *COUNTS, 4), complex) + (still + fraction)[..., None]
    for frame, rate in zip(signal, flow(TIMES)):
        moving = blood[vessel][..., None] * np.exp(1j * np.pi * rate * unit[vessel] / venc)
        frame[vessel, 1:] = still[vessel, None] + moving.mean(1)
    signal[..., 1:] *= np.exp(1j * np.pi * offset / venc)
    random = np.random.default_rng(seed)
    signal += noise * (random.normal(size=signal.shape) + 1j * random.normal(size=signal.shape))
    mean = unit.mean(-2) / np.maximum(still + fraction, 1e-9)[..., None]
    return Scan(fraction, np.multiply.outer(flow(TIMES), mean), offset,
                np.angle(signal[..., 1:] / signal[..., :1]) * venc / np.pi, abs(signal).mean(-1))


def dataset(**elements: Any) -> Any:
    """A dictionary among the elements stands for a sequence of one item."""
    from pydicom import Dataset
    made = Dataset()
    for name, value in elements.items():
        setattr(made, name, [dataset(**value)] if isinstance(value, dict) else value)
    return made


def decimals(values: Any) -> list[str]:
    return [f"{value:.6f}" for value in np.ravel(values)]


def write_series(path: Path, number: int, stored: np.ndarray, direction: np.ndarray | None) -> None:
    from pydicom import uid
    from pydicom.dataset import FileMetaDataset

    def identifier(*parts: Any) -> str:
        return uid.generate_uid(entropy_srcs=["mri_arch", *map(str, parts)])

    kind = ["ORIGINAL", "PRIMARY", "FLOW_ENCODED" if direction is None else "VELOCITY", "NONE"]
    part = "MAGNITUDE" if direction is None else "PHASE"
    shared: dict[str, Any] = dict(
        PlaneOrientationSequence=dict(ImageOrientationPatient=decimals(AXES[:2])),
        PixelMeasuresSequence=dict(PixelSpacing=decimals(SPACING[1::-1]), SliceThickness=SPACING[2]),
        MRImageFrameTypeSequence=dict(FrameType=kind, ComplexImageComponent=part))
    if direction is not None:
        shared["MRVelocityEncodingSequence"] = dict(
            VelocityEncodingDirection=list(direction), VelocityEncodingMinimumValue=-100 * VENC,
            VelocityEncodingMaximumValue=100 * VENC)
        shared["RealWorldValueMappingSequence"] = dict(
            RealWorldValueIntercept=-100 * VENC, RealWorldValueSlope=100 * VENC / 128,
            MeasurementUnitsCodeSequence=dict(CodeValue="cm/s", CodingSchemeDesignator="UCUM"))
    frames = [dataset(
        FrameContentSequence=dict(StackID="1", InStackPositionNumber=k + 1, TemporalPositionIndex=t + 1),
        PlanePositionSequence=dict(
            ImagePositionPatient=decimals(CENTRE + (FIRST_VOXEL + [0, 0, k * SPACING[2]]) @ AXES)),
        CardiacSynchronizationSequence=dict(NominalCardiacTriggerDelayTime=1000 * TIMES[t],
                                            RRIntervalTimeNominal=1000 * BEAT))
        for k in range(COUNTS[2]) for t in range(len(TIMES))]
    file = dataset(
        SOPClassUID=uid.EnhancedMRImageStorage, SOPInstanceUID=identifier("image", number), Modality="MR",
        StudyInstanceUID=identifier(), SeriesInstanceUID=identifier(number), SeriesNumber=number,
        FrameOfReferenceUID=identifier("frame"), Manufacturer="Simulated", PatientName="Phantom^Arch",
        PatientID="ARCH0001", ImageType=kind, ComplexImageComponent=part,
        CardiacSynchronizationTechnique="RETROSPECTIVE", SamplesPerPixel=1,
        PhotometricInterpretation="MONOCHROME2", NumberOfFrames=len(frames), Rows=COUNTS[1],
        Columns=COUNTS[0], BitsAllocated=8, BitsStored=8, HighBit=7, PixelRepresentation=0,
        SharedFunctionalGroupsSequence=shared, PerFrameFunctionalGroupsSequence=frames,
        PixelData=stored.transpose(3, 0, 2, 1).astype(np.uint8).tobytes())
    file.file_meta = FileMetaDataset(dataset(TransferSyntaxUID=uid.DeflatedExplicitVRLittleEndian))
    file.is_little_endian, file.is_implicit_VR = True, False
    file.save_as(path, write_like_original=False)


if __name__ == "__main__":
    scan, folder = simulate(), Path(__file__).parent / "mri_arch"
    folder.mkdir(exist_ok=True)
    write_series(folder / "magnitude.dcm", 1, np.round(60 * scan.magnitude), None)
    for c in range(3):
        phase = np.round(128 + 128 * scan.measured[..., c] / VENC) % 256
        write_series(folder / f"velocity_{c + 1}.dcm", 2 + c, phase, AXES[c])

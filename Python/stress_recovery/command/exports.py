"""The results as images that overlay the scan in a medical viewer."""
from pathlib import Path

import numpy as np

from ..judging.survey import PRESSURE
from ..library import Data, Settings, Source
from ..library.settings import LOCATIONS
from ..library.source import write_image

# The ending for one frame, and for several. 3D Slicer knows a sequence by its name.
FORMATS = {"nifti": (".nii.gz", ".nii.gz"), "nrrd": (".nrrd", ".seq.nrrd")}
IMAGES = {"pressure": PRESSURE, "velocity": "Velocity", "fraction": "FluidFraction"}


def _fluid_alone(frame: Data, estimator: Settings) -> Data:
    """The noise around the fluid would be most of each file."""
    at = LOCATIONS.index(frame.notes["SVE_Velocity"][0])
    arrays = frame.arrays[at]
    fluid = np.isfinite(arrays[PRESSURE])
    fraction = arrays.get("FluidFraction", fluid) if estimator["Mask"] == "FluidFraction" else fluid
    names = [estimator["Velocity"]] if estimator["Velocity"] in arrays else estimator["Velocity"].split(",")
    velocity = np.stack([arrays[name] for name in names], axis=-1).reshape(*fluid.shape, -1)
    images = {PRESSURE: arrays[PRESSURE], "FluidFraction": fraction,
              "Velocity": np.where((fluid | (fraction > 0))[..., None], velocity, 0)}
    return Data(frame.geometry, ({}, images) if at else (images, {}), frame.notes)


def write_images(folder: Path, kind: str, solved: Source, estimator: Settings) -> None:
    """A fraction that is the same in all frames is written once."""
    source = solved.map(lambda _, frame: _fluid_alone(frame, estimator))
    fractions = ((frame.arrays[0] | frame.arrays[1])["FluidFraction"]
                 for frame in map(source.read, range(source.n_frames)))
    first = next(fractions)
    still = all(np.array_equal(first, later) for later in fractions)
    folder.mkdir(exist_ok=True)
    for name, array in IMAGES.items():
        frames = Source(1, source.read) if name == "fraction" and still else source
        write_image(folder / (name + FORMATS[kind][frames.n_frames > 1]), frames, array)

"""SegmentVessel for arrays, recordings, and xarray's and VTK's objects."""
from typing import Any

import numpy as np

from .analysis import _Input
from .library import POINTS, Context, segmented
from .library.data import flattened
from .recordings import Recording


def segment(velocity: Any, spacing: Any = None, *, times: Any = None, **properties: Any) -> Any:
    """Finds the vessel in all frames of a scan, by the properties of SegmentVessel. A SeedPoint is used if it
    is given, and Magnitude and Mask take arrays or names.

    A recording gives another, and VTK's data sets give copies, that also have FluidFraction, Angiogram,
    VelocityWeight and VesselVelocity. Arrays give these by name, with the figures of what was found; only
    VesselVelocity has an axis of frames.
    """
    if properties.get("SeedPoint") is not None:
        properties.setdefault("UseSeedPoint", True)
    with Context():
        given = _Input("SegmentVessel", velocity, spacing, None, None, times, properties)
        source = segmented(given.source, given.settings)
        if isinstance(velocity, Recording):
            return Recording(source)
        frames = map(source.read, range(source.n_frames))
        if given.data_sets:
            return given.with_results(frames)
        read = list(frames)

    def stacked(name: str, count: int | None = None) -> np.ndarray:
        flat = [flattened(frame.arrays[POINTS][name], frame.geometry.shape()) for frame in read[:count]]
        return given.layout.arranged(np.stack(flat), POINTS)

    moving = stacked("VesselVelocity")[..., :len(given.layout.shapes[POINTS])]
    still = ("FluidFraction", "Angiogram", "VelocityWeight")
    figures = {name: float(np.ravel(value)[0]) for name, value in read[0].notes.items()
               if name.startswith("Segment")}
    if given.labelled:
        arrays = {"VesselVelocity": moving} | {name: stacked(name) for name in still}
        return given.labelled.dataset(arrays).assign_attrs(figures)
    first = 0 if given.layout.timed else ...
    return {"VesselVelocity": moving} | {name: stacked(name, 1)[first] for name in still} | figures

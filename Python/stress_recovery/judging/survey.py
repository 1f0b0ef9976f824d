"""One pass over an estimator's frames, which keeps what is needed later: no frame is solved twice."""
import contextlib
import pickle
import warnings
from typing import IO, Any, Callable, Iterator, NamedTuple

import numpy as np

from ..library import CELLS, POINTS, Context, Data, FilterWarning, Series, Settings, Source
from ..library.data import flattened
from ..library.settings import LOCATIONS

PRESSURE = "RecoveredPressure"
ROUNDING = 1e-3  # Of the flow's own scale. A narrower colour range would make rounding look like a fault.


class Panel(NamedTuple):
    """One of the four pictures. `colours` is the map where the range does not lie about zero."""

    array: str
    title: str
    unit: str
    colours: str
    low: float
    high: float


@contextlib.contextmanager
def listening() -> Iterator[Callable[[], list[FilterWarning]]]:
    """Gives a function that lists the warnings so far, of the library and of VTK, each once."""
    with warnings.catch_warnings(record=True) as heard, Context(quiet=True) as context:
        warnings.simplefilter("always", FilterWarning)

        def doubts() -> list[FilterWarning]:
            theirs = [item.message for item in heard if isinstance(item.message, FilterWarning)]
            return list({str(doubt): doubt for doubt in theirs + context.warnings}.values())

        yield doubts


class Pressures:
    """Keeps the frames' pressures in a file, so that memory does not grow with their number."""
    NEEDS = {PRESSURE: 1}  # The results that add() reads, with their components.

    def __init__(self, inputs: Source, file: IO[bytes], also: str = "") -> None:
        self.inputs, self._file, self._names = inputs, file, {PRESSURE, "PressureNoiseSamples", also}
        self._starts: list[int] = []

    def add(self, frame: Data) -> None:
        # Points that were fitted to a grid have nothing in common with the input.
        fitted = "FitGridCounts" in frame.notes and not frame.geometry.is_scattered()
        grid = frame.geometry if fitted else None
        names = self._names | ({"Velocity", "Acceleration", "BodyForce", "ReynoldsStress"} if grid else set())
        arrays = [{name: at[name] for name in names & at.keys()} for at in frame.arrays]
        self._starts.append(self._file.seek(0, 2))
        pickle.dump((grid, arrays, frame.notes), self._file)

    def _restore(self, index: int, frame: Data) -> Data:
        self._file.seek(self._starts[index])
        grid, *kept = pickle.load(self._file)
        return Data(grid, *kept) if grid else frame.merged(Data(frame.geometry, *kept))

    @property
    def solved(self) -> Source:
        """The estimator's input, with its pressure and its record."""
        return self.inputs.map(self._restore)


class Survey(Pressures):
    """Also keeps the colour ranges, the figures of the checks, and one frame to show.

    That is `chosen`, or else the one with the greatest product of mean speed and pressure range.
    """
    NEEDS = {PRESSURE: 1, "CorrectedVelocity": 3, "Correction": 3, "Divergence": 1}

    def __init__(self, inputs: Source, file: IO[bytes], also: str = "", chosen: int | None = None) -> None:
        super().__init__(inputs, file, also)
        self._chosen, self._strongest, self._extremes = chosen, -np.inf, np.full(5, -np.inf)
        self.notes: list[dict[str, Any]] = []

    def add(self, frame: Data) -> None:
        super().add(frame)
        index = len(self.notes)
        self.notes.append(frame.notes)
        self.location = LOCATIONS.index(frame.notes["SVE_Velocity"][0])
        shape, arrays = frame.geometry.shape(self.location), frame.arrays[self.location]
        # The velocity itself may be stored as three scalars.
        fields = {"Speed": np.linalg.norm(arrays["CorrectedVelocity"] - arrays["Correction"], axis=-1),
                  PRESSURE: arrays[PRESSURE], "Correction": np.linalg.norm(arrays["Correction"], axis=-1),
                  "Divergence": arrays["Divergence"]}
        speed, pressure, correction, divergence = (values[np.isfinite(arrays[PRESSURE])]
                                                   for values in fields.values())
        # Percentiles keep a few wild voxels from taking the whole colour map.
        low, high = np.percentile(pressure, [0.1, 99.9])
        self._extremes = np.fmax(self._extremes, [speed.max(), -low, high, np.percentile(correction, 99),
                                                  np.percentile(abs(divergence), 99)])
        strength = speed.mean() * (high - low) if self._chosen is None else index == self._chosen
        if index == 0 or strength > self._strongest:
            self._strongest, self.shown, self.geometry = strength, index, frame.geometry
            self.fields = {name: flattened(values, shape) for name, values in fields.items()}
            self.fluid = [np.isfinite(frame.arrays[at][PRESSURE]).ravel("F") for at in (POINTS, CELLS)]

    def unit(self, quantity: str) -> str:
        return str(self.notes[0][f"SVE_{quantity}Unit"][0])

    def times(self) -> np.ndarray:
        """With TimeStep applied."""
        return Series(self.solved, Settings("PressureDrop")).times

    def figure(self, name: str) -> np.ndarray:
        """A note's value in each frame; NaN in those that lack it."""
        return np.array([notes.get(name, [np.nan])[0] for notes in self.notes])

    @property
    def panels(self) -> list[Panel]:
        speed, depth, height, correction, divergence = self._extremes
        if min(depth, height) > 0:
            depth = height = max(depth, height)
        rate = np.max(self.figure("CheckPeakSpeed") / self.figure("CheckSize"))
        correction, divergence = max(correction, ROUNDING * speed), max(divergence, ROUNDING * rate)
        panels = [Panel("Speed", "Speed", self.unit("Velocity"), "viridis", 0, speed),
                  Panel(PRESSURE, "Pressure", self.unit("Pressure"), "plasma", -depth, height),
                  Panel("Correction", "Correction z", self.unit("Velocity"), "inferno", 0, correction),
                  Panel("Divergence", "Divergence", "1/s", "plasma", -divergence, divergence)]
        return [each if each.high > each.low else each._replace(high=each.low + 1) for each in panels]

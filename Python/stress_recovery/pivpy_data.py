"""pivpy's data sets, whose attributes do not mean what they would in other Datasets."""
import re
from typing import Any

import numpy as np

from .library import Settings, unit_size
from .library.context import doubt

PIXELS = ("pix", "px", "pixel", "pixels")
PER_FRAME = re.compile(r"\s*/\s*(dt|frame)$")


def is_pivpy(given: Any) -> bool:
    names = set(getattr(given, "data_vars", ()))
    return {"u", "v"} <= names and ("chc" in names or "delta_t" in given.attrs)


def _unit(data: Any, name: str, place: int) -> str:
    """Early versions list the units of x, y, u and v on the Dataset."""
    listed = data.attrs.get("units", ())
    early = listed[place] if not isinstance(listed, str) and len(listed) >= 4 else ""
    return str((data[name].attrs.get("units") if name in data.variables else "") or early).strip()


def _delta_t(data: Any) -> float:
    """In s; 0 if unknown. pivpy also stores 0 or 1 for that, and TSI's number of microseconds as it is."""
    value = data.attrs.get("delta_t", data.attrs.get("dt"))
    return float(value) if isinstance(value, (float, np.floating)) and 0 < value < 1 else 0


def _valid(chc: Any) -> Any:
    """It is above 0 for a valid vector, but pivpy fills it with OpenPIV's flags as they are."""
    share = float((chc > 0).mean())
    if share == 0 and bool((chc == 0).any()):
        doubt("validity flag", "No chc is above 0, so it was taken for OpenPIV's flag, in which 0 is valid.")
        return chc == 0
    if share < 0.5:
        doubt("validity flag", f"Only {share:.0%} of the vectors have a chc above 0, and count as fluid. "
                               "If it "
                               "holds OpenPIV's flag, in which 0 is valid, replace it by chc == 0.")
    return chc > 0


def _label_times(data: Any, settings: Settings) -> None:
    """pivpy calls every t a number of frames. One that is not whole is a time."""
    t, step = data["t"].values, _delta_t(data)
    if data["t"].attrs.get("units") not in ("frame", "frames", None):
        return
    data["t"] = "t", t
    if "TimeStep" not in settings.rows or settings["TimeStep"] or settings.is_set("TimeUnit"):
        return
    if settings["TimeScheme"] in ("Steady", "Taylor") or not np.array_equal(t, np.round(t)):
        return
    doubt("assumed frame interval", f"t only counts the frames, which were taken to be {step or 1:g} s "
                                    "apart" +
          (": that is delta_t, the gap between the two pulses. " if step else ". ") +
          "Give TimeStep, or TimeScheme='Steady'.")
    data["t"] = "t", t * (step or 1), {"units": "s"}


def in_plain_units(given: Any, settings: Settings, has_times: bool, pixel_size: float,
                   pulse_gap: float) -> Any:
    """A copy whose units are true, and whose invalid vectors are NaN. The two scales are in m and s, or 0."""
    if not (0 <= pixel_size < np.inf and 0 <= pulse_gap < np.inf):
        raise ValueError("PixelSize and PulseGap must be above 0, in m and s.")
    data, length, speed = given.copy(), _unit(given, "x", 0), _unit(given, "u", 2)
    stated = {name: settings[name] for name in ("LengthUnit", "VelocityUnit")
              if name in settings.rows and settings.is_set(name)}
    calibrates = "LengthUnit" in settings.rows
    pixel = pixel_size or (unit_size("length", stated.get("LengthUnit", length)) if length in PIXELS else 0)
    if length in PIXELS and "LengthUnit" in stated and pixel_size:
        raise ValueError("Give PixelSize or LengthUnit, not both.")
    for axis in {"x", "y", "z"} & set(data.coords) if calibrates else ():
        data[axis] = (axis, data[axis].values * (pixel_size if length in PIXELS and pixel_size else 1),
                      {"units": "m" if length in PIXELS else _unit(given, axis, 0)})

    shift, scale = PER_FRAME.sub("", speed), 1.0
    metres = pixel if shift in PIXELS else unit_size("length", shift)
    is_shift = calibrates and "VelocityUnit" not in stated and bool(shift in PIXELS or metres)
    if is_shift and (gap := pulse_gap or _delta_t(given)):
        scale, speed = (metres or 1) / gap, "m/s"
    elif is_shift and metres:
        raise ValueError(f"u and v are in {speed!r}, which is a shift and no velocity. Give PulseGap in s, "
                         "or "
                         "VelocityUnit if that label is wrong.")
    elif is_shift:
        speed = "m/s"
    if is_shift and shift in PIXELS and not pixel and length not in PIXELS:
        raise ValueError(f"u and v are in pixels, but x and y are in {length!r}. Give PixelSize, or "
                         "VelocityUnit.")
    if calibrates and length in PIXELS and not pixel:
        doubt("pixels", "The data set is in pixels, and so are the results. Give PixelSize and PulseGap. "
                        "pivpy "
                        "labels calibrated data as pixels too: for that, give LengthUnit and VelocityUnit.")

    valid = _valid(given["chc"]).variable if "chc" in given else True
    components = [name for name in "uvw" if name in data.data_vars]
    for name in components:
        data[name] = (scale * data[name].variable).where(valid)
        data[name].attrs = {"units": speed}
    settings["Velocity"] = settings["Velocity"] or ",".join(components)
    if not has_times and data.sizes.get("t", 1) > 1 and data["t"].dtype.kind in "iuf":
        _label_times(data, settings)
    return data

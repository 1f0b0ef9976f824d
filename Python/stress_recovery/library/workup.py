"""The stages of a raw scan. See workup.h."""
import threading
from ctypes import byref

from .context import call
from .data import Data, to_c
from .native import Handle, function
from .settings import Settings
from .source import Source


def is_raw_scan(frame: Data) -> bool:
    return function("is_raw_scan")(byref(to_c(frame)))


def worked_up(source: Source, preparation: Settings | None, segmentation: Settings | None,
              estimator: Settings) -> Source:
    """The frames after both stages, of which None leaves one out. All three settings are completed."""
    handle, frames = Handle(), source.to_c()
    call("workup_create", byref(frames), preparation and preparation.handle,
         segmentation and segmentation.handle, estimator.handle, byref(handle))
    handle.own(function("workup_destroy"), frames)
    result = Source.from_c(function("workup_source")(handle), handle, threading.RLock())
    result.files = source.files
    return result

"""Tells whether ParaView can draw: without a display it crashes."""
import ctypes
import functools

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (chooses the class of vtkRenderWindow)
from vtkmodules.vtkRenderingCore import vtkRenderWindow

XVFB_RUN = ["xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset"]


@functools.cache
def can_draw() -> bool:
    if not vtkRenderWindow().IsA("vtkXOpenGLRenderWindow"):
        return True
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    # Never closed: an X server resets when its last client leaves, and meanwhile refuses new ones.
    return bool(x11.XOpenDisplay(None))


def require_display() -> None:
    if not can_draw():
        raise RuntimeError("The views need a display, and there is none. Put 'xvfb-run -a' before the "
                           "command (Debian packages xvfb and xauth), or write a report, which needs none.")

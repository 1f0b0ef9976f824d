"""Writes Data/venturi: the Venturi channel's third cycle as 1 mm pixels, every 20 ms.

    python3 Testing/Studies/venturi_truth.py truth.npz
    python3 Data/make_venturi.py truth.npz

Velocity [m/s] is the mean over the whole pixel, solid included, as MRI records it. TruePressure [Pa] is the
mean over its fluid, and FluidFraction that fluid's share. Density 1000 kg/m3, viscosity 0.0035 Pa s.
"""
import pathlib
import sys

import numpy as np
from matplotlib.tri import LinearTriInterpolator, Triangulation
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

PIXEL = 0.001
COLUMNS, ROWS = 100, 20
SAMPLES = 16  # Along each edge of a pixel.
FOLDER = pathlib.Path(__file__).parent / "venturi"


def pixel_means(mesh: Triangulation, values: np.ndarray) -> np.ndarray:
    x, y = ((np.arange(count * SAMPLES) + 0.5) * PIXEL / SAMPLES for count in (COLUMNS, ROWS))
    samples = LinearTriInterpolator(mesh, values)(*np.meshgrid(x, y)).filled(0)
    return np.ravel(samples.reshape(ROWS, SAMPLES, COLUMNS, SAMPLES).mean(axis=(1, 3)))


def shortened(values: np.ndarray) -> np.ndarray:
    """Rounded to 13 binary digits, which compress well."""
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(np.round(mantissa * 2**13), exponent - 13), np.float32)


def write_image(path: pathlib.Path, arrays: dict[str, np.ndarray]) -> None:
    image = vtkImageData()
    image.SetDimensions(COLUMNS, ROWS, 1)
    image.SetOrigin(PIXEL / 2, PIXEL / 2, 0)
    image.SetSpacing(PIXEL, PIXEL, PIXEL)
    for name, values in arrays.items():
        array = numpy_to_vtk(shortened(values), deep=True)
        array.SetName(name)
        image.GetPointData().AddArray(array)
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    writer.SetDataModeToBinary()  # ParaView 5.11 with a recent Expat cannot read appended data.
    if not writer.Write():
        raise SystemExit(f"Cannot write {path}.")


def main(truth_file: str) -> None:
    truth = dict(np.load(truth_file))
    mesh = Triangulation(*truth["points"].T, truth["triangles"])
    fraction = pixel_means(mesh, np.ones(len(truth["points"])))
    entries = []
    for index, frame in enumerate(range(200, 300, 2)):
        velocity = [pixel_means(mesh, component) for component in truth["velocity"][frame].T]
        pressure = pixel_means(mesh, truth["pressure"][frame]) / np.where(fraction > 0, fraction, np.nan)
        name = f"venturi_{index:02}.vti"
        arrays = {"Velocity": np.column_stack(velocity + [0 * fraction]), "FluidFraction": fraction}
        write_image(FOLDER / name, {**arrays, "TruePressure": pressure})
        entries.append(f'<DataSet timestep="{0.02 * index:.2f}" file="venturi/{name}"/>')
    lines = ['<VTKFile type="Collection" version="0.1"><Collection>', *entries, "</Collection></VTKFile>"]
    FOLDER.with_suffix(".pvd").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(sys.argv[1])

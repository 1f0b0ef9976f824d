"""The way that docs/tilted-images.md gives to clip, contour and integrate a result on an image."""
import numpy as np
from paraview import simple
from support import TestCase, main, run
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

N, SPACING, RADIUS = 14, np.array([1, 1.1, 1.2]), 6
TILT = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3
HALF = (N - 1) * SPACING / 2


def total(proxy, name):
    return run(simple.IntegrateVariables(proxy)).cells[name][0]


def measure(axes):
    """Of an estimate: the volume of half the box, and the volume, area and middle of a ball in it."""
    image = vtkImageData()
    image.SetDimensions(N, N, N)
    image.SetSpacing(*SPACING)
    image.SetDirectionMatrix(*axes.ravel())
    image.SetOrigin(*(-axes @ HALF))
    x = (np.indices((N, N, N)).reshape(3, -1)[::-1].T * SPACING - HALF) @ axes.T
    for name, values in (("Velocity", np.cross([0, 0, 1], x)), ("Distance", np.linalg.norm(x, axis=1))):
        array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
        array.SetName(name)
        image.GetPointData().AddArray(array)
    source = simple.TrivialProducer()
    source.GetClientSideObject().SetOutput(image)
    estimator = simple.PressurePoissonEstimator(source, LengthUnit="mm", VelocityUnit="mm/s")
    points = simple.ImageDatatoPointSet(estimator)
    half = simple.Clip(points)
    half.ClipType.Origin, half.ClipType.Normal = [0, 0, 0], [1, 1, 0]
    ball = simple.Clip(points, ClipType="Scalar", Scalars=["POINTS", "Distance"], Value=RADIUS)
    sphere = simple.Contour(points, ContourBy=["POINTS", "Distance"], Isosurfaces=[RADIUS])
    return total(half, "Volume"), total(ball, "Volume"), total(sphere, "Area"), run(sphere).data.GetCenter()


class TiltedImages(TestCase):
    def test_volumes_and_areas(self):
        # A cell's linear interpolant overstates the distance by h^2 / (6 r), which shortens the radius.
        radius = RADIUS - np.mean(SPACING**2) / (6 * RADIUS)
        for hand in (1, -1):
            with self.subTest(hand=hand):
                half, ball, area, middle = measure(TILT * [1, 1, hand])
                np.testing.assert_allclose(half, hand * 4 * HALF.prod(), rtol=self.SOLVED)
                np.testing.assert_allclose(ball, hand * 4 / 3 * np.pi * radius**3, rtol=0.01)
                np.testing.assert_allclose(area, 4 * np.pi * radius**2, rtol=0.0018)
                np.testing.assert_allclose(middle, 0, atol=self.SOLVED)


if __name__ == "__main__":
    main()

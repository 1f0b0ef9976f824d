"""What is drawn of an estimator's result on a grid, and that scripts and states keep their own choice."""
import tempfile

import numpy as np
from paraview import simple
from support import TestCase, main

ESTIMATORS = ("StressVelocityEstimator", "PressurePoissonEstimator", "StokesEstimator")


def block_of_fluid(grid):
    """Rigid rotation on the points 0..8 cubed. The fluid is the points 2..6 by 2..6 by 3..6."""
    flow = simple.Calculator(simple.Wavelet(WholeExtent=[0, 8] * 3), ResultArrayName="Velocity",
                             Function="coordsX*jHat - coordsY*iHat")
    flow = simple.Calculator(flow, ResultArrayName="Inside",
                             Function="3 - max(max(abs(coordsX-4), abs(coordsY-4)), abs(coordsZ-4.5) + 0.5)")
    if grid != "image":
        flow = simple.ImageDatatoPointSet(flow)
    return simple.GroupDatasets(flow) if grid == "blocks" else flow


def estimate(name=ESTIMATORS[0], grid="image"):
    return getattr(simple, name)(block_of_fluid(grid), Mask=["POINTS", "Inside"], registrationName="result")


class FluidSurface(TestCase):
    def setUp(self):
        simple.ResetSession()
        self.view = simple.CreateRenderView()

    def test_only_the_fluid_is_drawn_coloured_by_pressure(self):
        for name, grid in zip(ESTIMATORS, ("image", "structured", "blocks")):
            with self.subTest(name=name, grid=grid):
                display = simple.Show(estimate(name, grid), self.view)
                self.view.Update()
                self.assertEqual(list(display.ColorArrayName), ["POINTS", "RecoveredPressure"])
                drawn = display.GetRepresentedDataInformation()
                self.assertEqual(drawn.GetNumberOfCells(), 2 * (4 * 4 + 4 * 3 + 4 * 3))
                np.testing.assert_allclose(drawn.GetBounds(), [2, 6, 2, 6, 3, 6])

    def test_a_picked_cell_is_the_images_own(self):
        result = estimate()
        simple.Show(result, self.view)
        simple.Render(self.view)  # The first resets the camera.
        self.view.CameraPosition, self.view.CameraFocalPoint = [4.5, 3.5, 30], [4.5, 3.5, 0]
        simple.Render(self.view)
        x, y = np.array(self.view.ViewSize) // 2
        simple.SelectSurfaceCells(Rectangle=[x, y, x + 1, y + 1], View=self.view)
        np.testing.assert_allclose(simple.servermanager.Fetch(simple.ExtractSelection(result)).GetBounds(),
                                   [4, 5, 3, 4, 5, 6])

    def test_a_chosen_type_survives_a_saved_state(self):
        simple.Show(estimate(), self.view, Representation="Wireframe")
        with tempfile.TemporaryDirectory() as folder:
            simple.SaveState(f"{folder}/state.pvsm")
            simple.ResetSession()
            simple.LoadState(f"{folder}/state.pvsm")
        display = simple.GetDisplayProperties(simple.FindSource("result"), simple.GetRenderViews()[0])
        self.assertEqual(display.Representation, "Wireframe")

    def test_other_grids_are_shown_as_before(self):
        self.assertEqual(simple.Show(simple.Wavelet(), self.view).Representation, "Outline")


if __name__ == "__main__":
    main()

"""The four pictures of a result, as ParaView's views."""
import numpy as np
from paraview import servermanager, simple

from ..judging.cut import Cut
from ..judging.survey import PRESSURE, Panel, Survey
from ..library import POINTS
from ..library.settings import LOCATIONS
from .proxies import create, register, set_properties
from .running import Proxy, update

INK = [0.1, 0.1, 0.1]
DIVERGING = "Cool to Warm"
SPEED = "mag(CorrectedVelocity - Correction)"


def _preset(name: str) -> str:
    """Before ParaView 6, these names end in that of their source."""
    known = servermanager.vtkSMTransferFunctionPresets.GetInstance().HasPreset(name)
    return name if known else f"{name} (matplotlib)"


class Scene:
    """The filters that cut the fluid out of an estimator's output."""

    def __init__(self, estimator: Proxy, survey: Survey, cut: Cut, time: float) -> None:
        self.association, self.cut, self.time = LOCATIONS[survey.location], cut, time
        largest = np.finfo(float).max
        self.fluid = create("Threshold", Input=estimator, LowerThreshold=-largest, UpperThreshold=largest,
                            Scalars=[self.association, PRESSURE])
        if not update(self.fluid, time).GetNumberOfElements(1):
            raise ValueError("The fluid is too thin to draw: no cell lies wholly in it. Check the Mask.")
        self.speed = create("Calculator", Input=self.fluid, Function=SPEED, ResultArrayName="Speed",
                            AttributeType="Point Data" if survey.location == POINTS else "Cell Data")
        self.filters = {"QA Fluid": self.fluid, "QA Speed": self.speed}
        self.marks: list[tuple[Proxy, np.ndarray]] = []
        self.shown = self.speed
        if cut.cells.is_volume:
            self.shown = self.filters["QA Cut"] = create("Slice", Input=self.speed, Triangulatetheslice=0)
            self.shown.SliceType.Origin = list(self.cut.origin)
            self.shown.SliceType.Normal = list(self.cut.axes[2])

    def mark(self, places: list[np.ndarray]) -> None:
        """Numbers the ends of the drop. The numbers stand before the cut, which would hide them."""
        normal, lift = self.cut.axes[2], 0.01 * np.linalg.norm(self.cut.high - self.cut.low)
        for number, place in enumerate(places, 1):
            text = self.filters[f"QA End {number}"] = create("Text", Text=str(number))
            self.marks.append((text, place + normal * max(lift - (place - self.cut.origin) @ normal, 0)))

    def register(self) -> None:
        for name, proxy in self.filters.items():
            register(proxy, name)

    def draw(self, panel: Panel) -> Proxy:
        """A new view of one field."""
        view = simple.CreateView("RenderView", UseColorPaletteForBackground=0, Background=[1, 1, 1],
                                 OrientationAxesLabelColor=INK, CameraParallelProjection=1, UseLight=0,
                                 OrientationAxesVisibility=not self.cut.is_planar)
        view.ViewTime = self.time
        if self.cut.is_planar:
            view.InteractionMode = "2D"
        else:
            outline = simple.Show(self.fluid, view)
            outline.ColorArrayName = ["POINTS", ""]
            outline.Opacity, outline.DiffuseColor = 0.12, [0.2, 0.55, 0.3]
            outline.BackfaceRepresentation = "Cull Frontface"  # The near side would tint the cut.
        self._colour(simple.Show(self.shown, view), view, panel)
        for text, place in self.marks if panel.array == PRESSURE else []:
            simple.Show(text, view, TextPropMode="Billboard 3D Text", BillboardPosition=list(place),
                        Color=INK, FontSize=16, Bold=1, Justification="Center",
                        VerticalJustification="Center")
        return view

    def _colour(self, display: Proxy, view: Proxy, panel: Panel) -> None:
        display.Ambient, display.Diffuse = 1, 0  # Shading would falsify the colours.
        simple.ColorBy(display, (self.association, panel.array), separate=True)
        colours = display.LookupTable
        low, high = panel.low, panel.high
        colours.AutomaticRescaleRangeMode = "Never"
        colours.ApplyPreset(DIVERGING if low < 0 < high else _preset(panel.colours.title()), True)
        colours.RescaleTransferFunction(low, high)
        display.SetScalarBarVisibility(view, True)
        set_properties(
            simple.GetScalarBar(colours, view), Title=f"{panel.title} ({panel.unit})", ComponentTitle="",
            AutoOrient=0, Orientation="Horizontal", WindowLocation="Any Location", Position=[0.25, 0.02],
            ScalarBarLength=0.5, ScalarBarThickness=10, TitleColor=INK, LabelColor=INK, TitleFontSize=14,
            LabelFontSize=12, AutomaticLabelFormat=0, LabelFormat="%.3g", AddRangeLabels=0, UseCustomLabels=1,
            CustomLabels=[low, (low + high) / 2, high])

    def aim(self, view: Proxy) -> None:
        """Faces the cut, and fits the fluid into the room above the legend."""
        width, height = view.ViewSize
        legend = min(62 / height, 0.4)
        size = self.cut.high - self.cut.low
        scale = 0.54 * max(size[1] / (1 - legend), size[0] * height / width)
        focus = np.array(self.cut.point(0.5)) - legend * scale * self.cut.axes[1]
        view.CameraFocalPoint = list(focus)
        view.CenterOfRotation = self.cut.point(0.5)
        view.CameraPosition = list(focus + 2 * np.linalg.norm(size) * self.cut.axes[2])
        view.CameraViewUp = list(self.cut.axes[1])
        view.CameraParallelScale = scale

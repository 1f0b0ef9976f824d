"""The linked views for judging a result."""
import tempfile
import textwrap

import paraview
from paraview import servermanager, simple

from ..judging.cut import find_cut
from ..judging.drops import PLACES, Drop, landmarks
from ..judging.survey import Survey
from .display import require_display
from .proxies import create, register
from .results import drop_of, find_estimator, survey_of
from .running import Proxy, frame_times, update
from .scene import INK, Scene

SIZE = (1200, 900)
BLUE, PALE, GREY = ("0", "0.45", "0.7"), ("0.45", "0.7", "0.9"), ("0.5", "0.5", "0.5")
# Line style and colour. PressureDrop_1 is zero, and keeps the axis from magnifying a constant drop.
SERIES = {"PressureDrop": ("1", BLUE), "PressureDropLower": ("2", PALE), "PressureDropUpper": ("2", PALE),
          "PressureDrop_1": ("1", GREY)}


def _chart(drop: Drop, proxy: Proxy, times: list[float]) -> Proxy:
    steady = len(times) == 1
    view = simple.CreateView("XYBarChartView" if steady else "XYChartView", ChartTitleFontSize=14,
                             LeftAxisTitleFontSize=15, BottomAxisTitleFontSize=15, LeftAxisTitleBold=0,
                             BottomAxisTitleBold=0, ShowLegend=0, ShowBottomAxisLabels=not steady)
    if proxy is None:
        view.ChartTitle = textwrap.fill(drop.obstacle, 110)
        return view
    view.ChartTitle = (f"Pressure drop {PLACES[drop.settings['Between']]}; "
                       "pale: its band, if Noise Level is set")
    view.LeftAxisTitle = f"Drop ({drop.unit})"
    view.BottomAxisTitle = "Steady" if steady else f"Time ({drop.time_unit})"
    display = simple.Show(proxy, view)
    display.UseIndexForXAxis, display.XArrayName = 0, "Time"
    display.SeriesVisibility = list(SERIES)[:-1] if steady else list(SERIES)
    display.SeriesColor = [text for name, (_, colour) in SERIES.items() for text in (name, *colour)]
    view.HideTimeMarker = steady or times != list(drop.columns["Time"])  # It stands at the data's time.
    if not steady:
        display.SeriesLineStyle = [text for name, (style, _) in SERIES.items() for text in (name, style)]
    return view


def _caption(estimator: Proxy, survey: Survey, drop: Drop, proxy: Proxy, times: list[float]) -> Proxy:
    """The time; or for steady data the drop, if there is one."""
    if len(times) == 1:
        return proxy and create("PythonAnnotation", Input=proxy, ArrayAssociation="Row Data",
                                Expression=f"'Drop: %.4g {drop.unit}' % PressureDrop[0]")
    first, last = survey.times()[[0, -1]].tolist()
    scale = (last - first) / (times[-1] - times[0])
    return create("AnnotateTimeFilter", Input=estimator, Scale=scale, Shift=first - scale * times[0],
                  Format=f"t = {{time:.4g}} {survey.unit('Time')}")


def _arrange(pictures: list[Proxy], chart: Proxy) -> Proxy:
    """Two rows of two pictures, over the chart."""
    layout = simple.CreateLayout("Stress Recovery QA")
    top = layout.SplitVertical(0, 0.72)
    rows = layout.SplitVertical(top, 0.5)
    left, lower_left = layout.SplitHorizontal(rows, 0.5), layout.SplitHorizontal(rows + 1, 0.5)
    for cell, view in zip((left, left + 1, lower_left, lower_left + 1, top + 1), (*pictures, chart)):
        layout.AssignView(cell, view)
    if not paraview.fromGUI:
        layout.SetSize(*SIZE)
    return layout


def _link_cameras(views: list[Proxy]) -> None:
    link = servermanager.vtkSMCameraLink()
    for view in views:
        link.AddLinkedProxy(view.SMProxy, link.INPUT)
        link.AddLinkedProxy(view.SMProxy, link.OUTPUT)
    servermanager.ProxyManager().RegisterLink(f"QA Cameras {views[0].GetGlobalIDAsString()}", link)


def qa_view(estimator: Proxy = None, *, drop: Proxy = None, time: float | None = None) -> Proxy:
    """Lays out speed, pressure, correction, divergence and the pressure drop, and returns the layout.

    estimator  A StressVelocityEstimator or a filter after one; by default the selected one.
    drop       The PressureDrop to chart; by default `estimator` if it is one, or else a new one.
    time       The data's time to show; by default one with both strong flow and strong pressure.
    """
    selected = simple.GetActiveSource() if estimator is None else estimator
    estimator = find_estimator(selected)
    if drop is None and selected.GetXMLName() == "PressureDrop" and selected.Input == estimator:
        drop = selected
    require_display()
    times = frame_times(estimator)
    with tempfile.TemporaryFile() as file:
        found = drop_of(drop, estimator)
        survey = survey_of(estimator, file, found, time)
        cut = find_cut(survey)
        found = (found.tried if drop is None else found.taken)(survey.solved).or_across(cut, survey.solved)
        scene = Scene(estimator, survey, cut, times[survey.shown])
        scene.mark(landmarks(survey, found)[1])
        scene.register()
        if drop is None and found.columns:
            chosen = {name: found.settings[name] for name in found.settings.rows
                      if found.settings.is_set(name)}
            drop = register(create("PressureDrop", Input=estimator, **chosen), "QA Pressure Drop")
        if drop is not None:
            update(drop)  # The caption and the chart choose from its columns.
        caption = _caption(estimator, survey, found, drop, times)
    animation = simple.GetAnimationScene()
    animation.UpdateAnimationUsingDataTimeSteps()
    animation.AnimationTime = scene.time
    pictures = [scene.draw(panel) for panel in survey.panels]
    if caption:
        simple.Show(register(caption, "QA Caption"), pictures[1], Color=INK, FontSize=14,
                    WindowLocation="Lower Right Corner")
    layout = _arrange(pictures, _chart(found, drop, times))
    for view in pictures:
        simple.Render(view)  # The first rendering resets the camera.
        scene.aim(view)
    _link_cameras(pictures)
    simple.SetActiveView(pictures[1])
    simple.SetActiveSource(estimator)
    simple.Render(pictures[0])
    return layout

"""The report: one HTML page that needs no other file."""
import base64
import os
import tempfile
import warnings
from pathlib import Path

from paraview import simple

from . import sections
from .comparison import compare, find_reference
from .display import require_display
from .drops import ends_of, find_drop
from .markup import Markup, document, tag
from .proxies import keeping_selection
from .running import FilterWarning, Proxy, checked, run_again, upstream
from .scene import Scene
from .survey import find_estimator, survey

PICTURE_WIDTH = 600


def _pictures(scene: Scene, scratch: Path) -> list[Markup]:
    width, height, _ = scene.cut.high - scene.cut.low
    size = [PICTURE_WIDTH, 90 + int(PICTURE_WIDTH * min(height / width, 0.6))]
    images = []
    for panel in scene.panels:
        with keeping_selection():
            view = scene.draw(panel)
            try:
                view.ViewSize = size
                simple.Render(view)  # The first rendering resets the camera.
                scene.aim(view)
                with checked():
                    simple.SaveScreenshot(str(scratch), view, ImageResolution=size)
            finally:
                simple.Delete(view)
        content = base64.b64encode(scratch.read_bytes()).decode()
        images.append(tag("img", src=f"data:image/png;base64,{content}", alt=panel.title))
    result = scene.survey
    what = "The fluid" if scene.cut.is_planar else "A plane through the flow, with the rest in faint green"
    when = (f", at {result.true_times[result.shown]:.4g} {result.unit('Time')}. The colours span all frames"
            if len(result.times) > 1 else "")
    return [tag("h2", "Fields"), tag("div", *images, class_="pictures"),
            sections.note(f"{what}{when}. Correction and divergence show where the data disagree with the "
                          "Navier-Stokes equations; their colours end at the 99th percentile.")]


def report(estimator: Proxy, path: str | os.PathLike[str], *, drop: Proxy = None, time: float | None = None,
           reference: str | None = None, reference_scale: float = 1.0, title: str = "Pressure from velocity",
           pictures: bool = True) -> Path:
    """Writes the page for judging a result to `path`, which ends in .html, and returns that.

    estimator, drop, time  As for qa_view.
    reference              The input's array with the true pressure; by default one named so.
    reference_scale        The factor that brings that array to Pa.
    pictures               False needs no display.
    """
    from . import __version__
    target = Path(path)
    if target.suffix.lower() not in (".html", ".htm") or not target.parent.is_dir():
        raise ValueError(f"The report must end in .html, in a folder that exists: not {target}.")
    estimator = find_estimator(estimator)
    if pictures:
        require_display()
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always", FilterWarning)
        run_again(upstream(estimator if drop is None else drop))  # Filters give each warning only once.
        result = survey(estimator, time)
        scene = Scene(result)
        found = find_drop(estimator, scene.cut, drop)
        scene.mark(ends_of(found, result.time))
    doubts = list(dict.fromkeys(str(item.message) for item in heard if item.category is FilterWarning))
    truth = find_reference(result, reference, reference_scale)
    methods = compare(result, found, truth)
    doubts += [f"{method.name} has failed: {method.failure}" for method in methods if method.failure]

    with tempfile.TemporaryDirectory(prefix=".", dir=target.parent) as folder:
        frames = f"{len(result.times)} frames" if len(result.times) > 1 else "One frame, taken as steady"
        body = [tag("h1", title), sections.note(f"{frames}. StressRecovery {__version__}."),
                *(list(map(sections.warning, doubts)) or [tag("p", "The data checks gave no warning.")]),
                *(_pictures(scene, Path(folder, "picture.png")) if pictures else []),
                *sections.drops(result, found, methods),
                *(sections.errors(methods, truth) if truth else []),
                *sections.flow_balance(found, "m²/s" if scene.cut.is_planar else "m³/s",
                                       result.unit("Pressure")),
                *sections.checks(result),
                *sections.settings(estimator if drop is None else drop, estimator)]
        draft = Path(folder, target.name)
        draft.write_text(document(title, *body), encoding="utf-8", errors="replace")
        draft.replace(target)
    return target

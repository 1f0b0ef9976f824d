"""The report: one HTML page that needs no other file."""
from typing import Callable, Sequence

from .. import __version__
from ..library import Context, FilterWarning, Settings
from . import sections
from .comparison import Reference, compare
from .cut import Cut, find_cut
from .drops import Drop, landmarks, like
from .markup import Markup, document, image, tag
from .survey import Survey


def _pictures(survey: Survey, cut: Cut, drop: Drop) -> list[Markup]:
    from .pictures import draw
    images = [image(png, title) for title, png in draw(survey, cut, *landmarks(survey, drop)).items()]
    what = "The fluid" if cut.is_planar else "A plane through the flow, with the rest in faint green"
    if len(survey.notes) > 1:
        what += f", at {survey.times()[survey.shown]:.4g} {survey.unit('Time')}. The colours span all frames"
    return [tag("h2", "Fields"), tag("div", *images, class_="pictures"),
            sections.note(f"{what}. Correction and divergence show where the data disagree with the "
                          "Navier-Stokes equations; their colours end at the 99th percentile.")]


def _balance(survey: Survey, drop: Drop) -> tuple[Drop, list[FilterWarning]]:
    """The flow through the openings, and the doubt about it, also if the drop is taken elsewhere."""
    if drop.obstacle or drop.settings["Between"] == "Openings":
        return drop, []
    with Context(quiet=True) as context:
        openings = Drop(like("PressureDrop", drop.settings, Between=None), drop.labels).tried(survey.solved)
    return openings if openings.columns else drop, [each for each in context.warnings
                                                    if each.code == "flow balance"]


def page(title: str, survey: Survey, estimator: Settings, drop: Drop, *, reference: Reference | None,
         doubts: Callable[[], list[FilterWarning]], stages: list[sections.Stage], pictures: bool,
         baselines: bool = True, vessel: Sequence[Markup] = ()) -> bytes:
    """`drop` has been tried. `doubts` is asked last, since taking a drop can add to them.

    The parts about a `vessel` come first. `pictures` are those of a plane through the flow.
    """
    cut, count = find_cut(survey), len(survey.notes)
    shows_drop = baselines or not vessel or drop.settings["Between"] != "Openings"  # Sections have their own.
    drop = drop.or_across(cut, survey.solved)
    balance, imbalances = _balance(survey, drop)
    fields = _pictures(survey, cut, drop) if pictures else []
    methods = compare(survey, estimator, drop, reference, baselines)
    warnings = [*(sections.warning(str(doubt), doubt.frames, count) for doubt in doubts() + imbalances),
                *(sections.warning(f"{each.name} has failed: {each.failure}") for each in methods
                  if each.failure)]
    frames = f"{count} frames" if count > 1 else "One frame, taken as steady"
    return document(title, tag("h1", title), sections.note(f"{frames}. StressRecovery {__version__}."),
                    *(warnings or [tag("p", "The data checks gave no warning.")]), *vessel, *fields,
                    *(sections.drops(drop, methods) if shows_drop else []),
                    *(sections.errors(methods, reference) if reference else []),
                    *sections.flow_balance(balance, "m²/s" if cut.is_planar else "m³/s"),
                    *sections.checks(survey), *sections.noise(survey, estimator["Denoise"]),
                    *sections.settings(stages)).encode(errors="replace")

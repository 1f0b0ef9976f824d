"""HTML and SVG. All text is escaped unless it is Markup, which only this module makes."""
import base64
import html
from typing import Any, Iterable, Sequence

import numpy as np

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 62rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { margin-bottom: 0 } h2 { margin: 1.8rem 0 .5rem; border-bottom: 1px solid #ccc; font-size: 1.2rem }
table { border-collapse: collapse; margin: .6rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .2rem 1.2rem .2rem 0; text-align: left; vertical-align: top;
         border-bottom: 1px solid #eee; overflow-wrap: break-word }
.pictures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)) }
img, svg { width: 100% } svg text { font-size: 13px } .scroll { overflow-x: auto }
.warning { background: #fff4dc; border-left: 4px solid #d98e00; padding: .4rem .7rem }
.figures td, .figures th { text-align: right; padding: .2rem 0 .2rem 1rem; overflow-wrap: normal }
.figures td:first-child, .figures th:first-child { text-align: left; padding-left: 0 }
.note { color: #555 } summary { cursor: pointer }
"""
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
COLOURS = {"SVE": "#0072b2", "PPE": "#e69f00", "STE": "#009e73", "vWERP": "#cc79a7", "Reference": "#000"}
DASHES = {"vWERP": "2 4", "Reference": "7 4"}
LEFT, RIGHT, TOP, BOTTOM = 75, 840, 10, 290


class Markup(str):
    """Text that is HTML already."""


def tag(name: str, /, *children: Any, **attributes: Any) -> Markup:
    """An underscore in an attribute's name is a hyphen, or nothing at its end."""
    opening = "".join(f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
                      for key, value in attributes.items())
    content = "".join(child if isinstance(child, Markup) else html.escape(str(child)) for child in children)
    return Markup(f"<{name}{opening}>" + ("" if name in ("img", "meta") else f"{content}</{name}>\n"))


def table(head: Sequence[str], rows: Iterable[Sequence[Any]], style: str = "") -> Markup:
    body = (tag("tr", *(tag("td", cell) for cell in row)) for row in rows)
    return tag("div", tag("table", tag("tr", *(tag("th", cell) for cell in head)), *body),
               class_=f"scroll {style}".strip())


def image(png: bytes, description: str) -> Markup:
    return tag("img", src=f"data:image/png;base64,{base64.b64encode(png).decode()}", alt=description)


def document(title: str, *body: Markup) -> str:
    head = tag("head", tag("meta", charset="utf-8"), tag("title", title), tag("style", Markup(STYLE)),
               tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
               tag("meta", http_equiv="Content-Security-Policy", content=POLICY))
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", *body), lang="en")


def _ticks(values: np.ndarray) -> np.ndarray:
    """Round numbers that enclose the values."""
    low, high = np.nanmin(values), np.nanmax(values)
    span = (high - low) or abs(high) or 1
    step = min(s for s in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(span / 8)) if s >= span / 8)
    first = np.floor(low / step)
    return step * np.arange(first, max(np.ceil(high / step), first + 1) + 1)


def line_chart(times: np.ndarray, lines: dict[str, np.ndarray], spread: np.ndarray | None,
               labels: tuple[str, str], colours: dict[str, str] | None = None) -> Markup:
    """`spread` is the half width of a band about the line of SVE. Without `colours`, lines are methods."""
    band = [] if spread is None else [lines["SVE"] - spread, lines["SVE"] + spread]
    across, up = _ticks(times), _ticks(np.concatenate([*lines.values(), *band, [0]]))

    ends = across[[0, -1]] if not colours else np.array([np.nanmin(times), np.nanmax(times)])

    def x(value: Any) -> Any:
        return np.interp(value, ends, [LEFT, RIGHT]).round(1)

    def y(value: Any) -> Any:
        return np.interp(value, up[[0, -1]], [BOTTOM, TOP]).round(1)

    def path(at: np.ndarray, values: np.ndarray) -> str:
        return " ".join(f"{a},{b}" for a, b in zip(x(at), y(values)) if np.isfinite(b))

    parts = [tag("text", labels[0], x=(LEFT + RIGHT) / 2, y=BOTTOM + 42, text_anchor="middle"),
             tag("text", labels[1], transform="rotate(-90)", x=-BOTTOM / 2, y=14, text_anchor="middle")]
    for tick in across[(across >= ends[0]) & (across <= ends[1])]:
        parts.append(tag("text", f"{tick:g}", x=x(tick), y=BOTTOM + 20, text_anchor="middle"))
    for tick in up:
        parts += [tag("line", x1=LEFT, x2=RIGHT, y1=y(tick), y2=y(tick), stroke="#ddd" if tick else "#888"),
                  tag("text", f"{tick:g}", x=LEFT - 8, y=y(tick) + 4, text_anchor="end")]
    if band:
        outline = f"{path(times, band[0])} {path(times[::-1], band[1][::-1])}"
        parts.append(tag("polygon", points=outline, fill=COLOURS["SVE"], opacity=0.25))
    for row, (name, values) in enumerate(lines.items()):
        pen = {"stroke": colours[name], "stroke_width": 2.5} if colours else {
            "stroke": COLOURS[name], "stroke_width": 3.5 if name == "SVE" else 1.5,
            "stroke_dasharray": DASHES.get(name, "none")}
        level = TOP + 12 + 22 * row
        parts += [tag("polyline", points=path(times, values), fill="none", **pen),
                  tag("line", x1=RIGHT + 15, x2=RIGHT + 45, y1=level, y2=level, **pen),
                  tag("text", name if len(name) < 17 else name[:15] + "…", x=RIGHT + 52, y=level + 4)]
    return tag("svg", *parts, viewBox=f"0 0 {RIGHT + 170} {BOTTOM + 50}", role="img", aria_label=labels[1])

"""Writes the pages of ParaView's help window: write_help.py FOLDER PANELS.xml"""
import sys
from html import escape
from pathlib import Path
from xml.etree.ElementTree import Element, parse


def properties(proxy: Element) -> list[Element]:
    """Those that the panel shows."""
    return [item for item in proxy if item.tag.endswith("Property")
            and item.get("information_only") != "1" and item.get("panel_visibility") != "never"]


def label(element: Element) -> str:
    return escape(element.get("label", element.attrib["name"]))


def description(element: Element) -> str:
    return escape(" ".join(element.findtext("Documentation", "").split()))


def summary(proxy: Element) -> str:
    notes = proxy.findall("Documentation")[0]
    return escape(notes.get("long_help", notes.get("short_help", "")))


def row(item: Element) -> str:
    choices = {entry.get("value"): entry.attrib["text"] for entry in item.findall("EnumerationDomain/Entry")}
    default = item.get("defaults", item.get("default_values", ""))
    if item.find("BooleanDomain") is not None:
        default = "on" if default == "1" else "off"
    elif item.find("ArrayListDomain") is not None:
        default = default.split(";")[-1]
    listed = f"<br><i>{escape(', '.join(choices.values()))}</i>" if choices else ""
    return (f"<tr><td><b>{label(item)}</b></td><td>{description(item)}{listed}</td>"
            f"<td>{escape(choices.get(default, default))}</td></tr>")


def write_page(path: Path, title: str, text: str, heads: list[str], rows: list[str]) -> None:
    head = "".join(f"<th>{name}</th>" for name in heads)
    path.write_text("\n".join([
        f'<html><head><meta charset="utf-8"><title>{title}</title></head><body><h2>{title}</h2>{text}',
        f'<table border="1" cellspacing="0" cellpadding="4"><tr>{head}</tr>', *rows, "</table></body></html>"
    ]), encoding="utf-8")


def main(folder: Path, file: str) -> None:
    proxies = {(group.attrib["name"], proxy.attrib["name"]): proxy
               for group in parse(file).findall("ProxyGroup") for proxy in group}
    folder.mkdir(parents=True, exist_ok=True)
    index = []
    for (group, name), proxy in proxies.items():
        if group in ("filters", "sources"):
            page = f"{group}.{name}.html"
            text = f"<p><i>{summary(proxy)}</i></p><p>{description(proxy)}</p>"
            rows = [row(item) for item in properties(proxy)]
            write_page(folder / page, label(proxy), text, ["Property", "Meaning", "Default"], rows)
            index.append(f'<tr><td><a href="{page}">{label(proxy)}</a></td><td>{summary(proxy)}</td></tr>')
    write_page(folder / "index.html", "Stress Recovery", "", ["Filter or source", "Purpose"], index)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])

"""The manual agrees with the table of settings: manual.py SETTINGS.json

Each setting and each choice is named on its tool's page, or on that of a tool that shares it. A column
'Default' gives the table's value, where it gives a value at all and not words such as 'found'.
"""
import json
import re
import sys
from pathlib import Path

TOOLS = json.loads(Path(sys.argv[1]).read_text())
ROOT = Path(__file__).parents[2]
PAGES = {page.stem: page.read_text() for page in (ROOT / "docs/filters").glob("*.md")}
PROXIES = "".join(file.read_text() for file in (ROOT / "Plugin/xml").glob("*.xml"))
VALUE = r"(`'[^']*'`|on|off|[-\d.e ]+)"


def default(row):
    if row["type"] == "switch":
        return ["off", "on"][row["defaults"][0]]
    chosen = [f"`'{text}'`" for text, value in row["choices"].items() if [value] == row["defaults"]]
    return chosen[0] if chosen else " ".join(f"{value:g}" for value in row["defaults"])


def omissions(tool):
    for row in TOOLS[tool]:
        text = "".join(page for other, page in PAGES.items() for its in TOOLS.get(other, [])
                       if all(its[key] == row[key] for key in ("name", "group", "choices")))
        for word in (f"`{row['name']}`", *(f"'{choice}'" for choice in row["choices"])):
            if word not in text:
                yield f"{word} of {row['name']} is not described"


def misstatements(tool):
    rows = {row["name"]: row for row in TOOLS[tool]}
    for table in re.findall(r"^\| Property \| Default .*\n.*\n((?:\|.*\n)+)", PAGES[tool], re.M):
        for names, values in re.findall(r"^\|(.*?)\|(.*?)\|", table, re.M):
            names, values = re.findall(r"`(\w+)`", names), values.strip().split(", ")
            for name, value in zip(names, values * len(names) if len(values) == 1 else values):
                if name not in rows and f'Property name="{name}"' not in PROXIES:
                    yield f"there is no property {name}"
                elif name in rows and re.fullmatch(VALUE, value) and value != default(rows[name]):
                    yield f"the default of {name} is {default(rows[name])}, not {value}"


faults = [f"{tool}.md: {fault}" for tool in TOOLS if f'Proxy name="{tool}"' in PROXIES
          for fault in (*omissions(tool), *misstatements(tool))]
sys.exit("\n".join(faults) or None)

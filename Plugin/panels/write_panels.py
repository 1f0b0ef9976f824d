"""Completes the proxies with their tools' settings: write_panels.py OUTPUT.xml SETTINGS.json XML...

Beside ParaView's own elements, a proxy may hold:
  <Include name="N"/>, for the contents of <Part name="N">;
  <InputProperty name="N" type="vtkDataSet">, which gets its port, command and domains;
  <Setting name="N" input="I">, whose contents and other attributes go into that setting's property;
    an array is one of input I;
  <PropertyGroup label="L" panel_widget="W">, in place of the plain group of that heading.
"""
import json
import sys
from copy import deepcopy
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement, parse

Row = dict[str, Any]
COMPONENTS = {"scalars": "1", "vectors": "2,3", "tensors": "6,9"}


def add(parent: Element, tag: str, /, **attributes: object) -> Element:
    return SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})


def hints(element: Element) -> Element:
    found = element.find("Hints")
    return add(element, "Hints") if found is None else found


def complete_input(item: Element, port: int) -> None:
    item.attrib.update(command="SetInputConnection", port_index=str(port))
    groups = add(item, "ProxyGroupDomain", name="groups")
    for name in ("sources", "filters"):
        add(groups, "Group", name=name)
    add(add(item, "DataTypeDomain", name="input_type"), "DataType", value=item.attrib.pop("type"))


def offer_arrays(item: Element, kind: str, source: Element, index: int) -> None:
    item.attrib.update(command="SetPanelArray", number_of_elements="5", element_types="0 0 0 0 2",
                       default_values_delimiter=";",
                       default_values=f"{index};{source.get('port_index')};0;0;None")
    domain = add(item, "ArrayListDomain", name="array_list", input_domain_name=kind, none_string="None")
    add(add(domain, "RequiredProperties"), "Property", name=source.get("name"), function="Input")
    if source.find(f"InputArrayDomain[@name='{kind}']") is None:
        offered = add(source, "InputArrayDomain", name=kind, attribute_type="any-except-field", optional=1)
        if kind in COMPONENTS:
            offered.set("number_of_components", COMPONENTS[kind])


def add_property(proxy: Element, row: Row) -> Element:
    kind = {"number": "Double", "text": "String", "file": "String", "array": "String"}.get(row["type"], "Int")
    item = add(proxy, f"{kind}VectorProperty", name=row["name"], initial_string=row["name"])
    if row["count"]:
        numbers = " ".join(str(value) for value in row["defaults"])
        item.attrib.update(command="SetSetting", number_of_elements=str(row["count"]),
                           default_values=row["text"] if kind == "String" else numbers)
    else:
        item.attrib.update(command="AppendToSetting", clean_command="UnsetSetting", repeat_command="1",
                           number_of_elements_per_command="1")
    if row["advanced"]:
        item.set("panel_visibility", "advanced")
    if row["type"] == "switch":
        add(item, "BooleanDomain", name="bool")
    elif row["type"] == "file":
        add(item, "FileListDomain", name="files")
    elif row["choices"]:
        domain = add(item, "EnumerationDomain", name="enum")
        for text, value in row["choices"].items():
            add(domain, "Entry", value=value, text=text)
        if not row["count"]:  # The domain would choose all.
            add(hints(item), "NoDefault")
    add(item, "Documentation").text = row["help"]
    return item


def show_when_in_use(element: Element, row: Row, rows: dict[str, Row]) -> None:
    if row["when"]:
        value = (rows[row["when"]]["choices"] or {"off": 0, "on": 1})[row["is"]]
        add(hints(element), "PropertyWidgetDecorator", type="GenericDecorator", mode="visibility",
            property=row["when"], value=value, **({"inverse": 1} if row["unless"] else {}))


def let_inherit(proxy: Element, rows: dict[str, Row]) -> None:
    """For Views/InheritingProperty.h. The places are those of vtkSVEFilter::GetSettingsInUse()."""
    place = 0
    for item in proxy:
        row = rows.get(item.get("initial_string", ""))
        if row and row["inherited"] and row["type"] != "array":
            item.attrib.update(si_class=f"vtkSI{item.tag}", clean_command="UnsetSetting", place=str(place),
                               defaults=item.attrib["default_values"], default_values="none")
            item.tag = f"SVE{item.tag}"
            place += row["count"]
    add(proxy, "DoubleVectorProperty", name="SettingsInUse", command="GetSettingsInUse", information_only=1,
        si_class="vtkSIDataArrayProperty", repeatable=1, panel_visibility="never")


def take(proxy: Element, tag: str, key: str) -> dict[str, Element]:
    taken = {element.attrib[key]: element for element in proxy.findall(tag)}
    for element in taken.values():
        proxy.remove(element)
    return taken


def complete_proxy(proxy: Element, rows: dict[str, Row]) -> None:
    inputs = {item.attrib["name"]: item for item in proxy.findall("InputProperty")}
    for port, item in enumerate(inputs.values()):
        complete_input(item, port)
    extras, widgets = take(proxy, "Setting", "name"), take(proxy, "PropertyGroup", "label")
    arrays = [name for name, row in rows.items() if row["type"] == "array"]
    groups: dict[str, Element] = {}
    for name, row in rows.items():
        item, extra, heading = add_property(proxy, row), extras.pop(name, Element("Setting")), row["group"]
        item.extend(extra)
        item.attrib.update({key: value for key, value in extra.items() if key not in ("name", "input")})
        if name in arrays:
            offer_arrays(item, row["array"], inputs[extra.get("input", "Input")], arrays.index(name))
        if heading not in widgets:
            add(groups.setdefault(heading, Element("PropertyGroup", label=heading)), "Property", name=name)
            show_when_in_use(item, row, rows)
        elif heading not in groups:
            show_when_in_use(groups.setdefault(heading, widgets[heading]), row, rows)
    if extras:
        raise SystemExit(f"{proxy.get('name')} has no setting {', '.join(extras)}")
    if "UseRecordedSettings" in rows:
        let_inherit(proxy, rows)
    proxy.extend(groups.values())
    if widgets:  # A group stands where its first property does: take Input back from the widgets.
        add(add(proxy, "PropertyGroup", panel_visibility="never"), "Property", name="Input")


def main(output: str, table: str, *files: str) -> None:
    tools = json.loads(Path(table).read_text(encoding="utf-8"))
    root = Element("ServerManagerConfiguration")
    root.extend([element for file in files for element in parse(file).getroot()])
    parts = take(root, "Part", "name")
    for proxy in root.findall("ProxyGroup/*"):
        proxy[:] = [deepcopy(element) for child in proxy
                    for element in (parts[child.attrib["name"]][:] if child.tag == "Include" else [child])]
        if proxy.get("name") in tools:
            complete_proxy(proxy, {row["name"]: row for row in tools[proxy.get("name")]})
    ElementTree(root).write(output, encoding="utf-8", xml_declaration=False)


if __name__ == "__main__":
    main(*sys.argv[1:])

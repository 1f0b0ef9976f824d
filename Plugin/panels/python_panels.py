"""Turns the compiled plugin's panels into the Python plugin's: python_panels.py OUTPUT.xml PANELS.xml

The classes become those of Plugin/python. Each of our own kinds of proxy, property and domain becomes
ParaView's, with a hint for Plugin/python/stress_recovery_plugin/client.
"""
import sys
from xml.etree.ElementTree import Element, parse

from write_panels import add, hints

CLASSES = {"vtkSVEWriter": "Writer", "vtkSVEFluidSurfaceRepresentation": "FluidSurfaceRepresentation"}


def convert_property(item: Element) -> None:
    if item.tag == "SVEFileNameProperty":
        item.tag = "StringVectorProperty"
        add(hints(item), "PlainIfSingle")
    elif "place" in item.attrib:
        item.tag = item.tag.removeprefix("SVE")
        item.attrib.update(command="SetShown", default_values=item.attrib.pop("defaults"))
        for key in ("si_class", "clean_command", "place"):
            del item.attrib[key]
    for domain in item.findall("SVEInnerPointDomain"):
        domain.tag = "BoundsDomain"
        add(hints(item), "InnerPoint", along=domain.attrib.pop("along"))
        add(hints(item), "NoDefault")


def convert_proxy(proxy: Element) -> None:
    name = CLASSES.get(proxy.attrib["class"], proxy.attrib["name"])
    proxy.attrib.update({"class": f"stress_recovery_plugin.{name}", "si_class": "vtkSIPythonSourceProxy"})
    if proxy.tag.endswith("TableProxy"):
        add(hints(proxy), "RowForEachFrame")
    if proxy.tag.startswith("SVE"):
        proxy.tag = "SourceProxy"
    for item in proxy.findall("*[@name='SettingsInUse']"):
        proxy.remove(item)
        listed = add(proxy, "StringVectorProperty", name="userSettings", command="SetUserSettings",
                     number_of_elements=1, default_values="", panel_visibility="never")
        add(hints(listed), "NoDefault")
    for item in proxy:
        convert_property(item)


def main(output: str, panels: str) -> None:
    tree = parse(panels)
    for proxy in tree.findall("ProxyGroup/*[@class]"):
        convert_proxy(proxy)
    tree.write(output, encoding="utf-8", xml_declaration=False)


if __name__ == "__main__":
    main(*sys.argv[1:])

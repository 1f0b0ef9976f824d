"""A job for test_both.py, in a process of its own: both_plugins.py PLUGIN... [load|save STATE]

It prints what it finds as a last line of JSON.
"""
import json
import sys

import numpy as np
from paraview import servermanager, simple
from support import run


def described(prototype):
    """Of each property that a user sees: its label, type, default, choices, and whether it is advanced."""
    found, place = {}, prototype.NewPropertyIterator()
    while not place.IsAtEnd():
        item = place.GetProperty()
        if item.IsA("vtkSMVectorProperty") and place.GetKey() not in ("SettingsInUse", "userSettings"):
            choices = item.FindDomain("vtkSMEnumerationDomain")
            found[place.GetKey()] = [
                item.GetXMLLabel(), item.GetPanelVisibility(),
                [item.GetElement(k) for k in range(item.GetNumberOfElements())],
                choices and [choices.GetEntryText(k) for k in range(choices.GetNumberOfEntries())]]
        place.Next()
    return found


def panels():
    manager, found = servermanager.ProxyManager().SMProxyManager, {}
    for group in ("sources", "filters", "writers"):
        place = manager.GetProxyDefinitionManager().NewSingleGroupIterator(group)
        place.InitTraversal()
        while not place.IsDoneWithTraversal():
            if place.GetProxyDefinition().GetAttributeOrEmpty("class").startswith(("vtkSVE", "stress_rec")):
                name = place.GetProxyName()
                found[name] = described(manager.GetPrototypeProxy(group, name))
            place.GoToNextItem()
    return found


def build():
    flow = simple.ReferenceFlow(Resolution=8)
    estimator = simple.StressVelocityEstimator(flow, Viscosity=0.0035, PressureUnit="mmHg")
    simple.WallShearStress(estimator, registrationName="following")
    simple.WallShearStress(estimator, PressureUnit="Pa", Viscosity=0.001, registrationName="set to defaults")


arguments = sys.argv[1:]
while arguments and arguments[0] not in ("load", "save"):
    simple.LoadPlugin(arguments.pop(0), ns=vars(simple))
if arguments[:1] == ["load"]:
    simple.LoadState(arguments[1])
else:
    build()
if arguments[:1] == ["save"]:
    simple.SaveState(arguments[1])
walls = {name: simple.FindSource(name) for name in ("following", "set to defaults")}
print(json.dumps({"panels": panels(),
                  "python": walls["following"].GetClientSideObject().IsA("vtkPythonAlgorithm"),
                  **{name: np.linalg.norm(run(wall).points["WallShearStress"], axis=1).mean()
                     for name, wall in walls.items()}}))

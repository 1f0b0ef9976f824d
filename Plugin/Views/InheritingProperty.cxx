#include <vtkPython.h> // Python's header must come first.

#include "vtkSMSVEDoubleVectorProperty.h"
#include "vtkSMSVEIntVectorProperty.h"

#include <vtkObjectFactory.h>

#include <string>

vtkStandardNewMacro(vtkSMSVEDoubleVectorProperty);
vtkStandardNewMacro(vtkSMSVEIntVectorProperty);

bool sve::IsScriptRunning()
{
  if (!Py_IsInitialized()) {
    return false;
  }
  const vtkPythonScopeGilEnsurer lock(true);
  return PyEval_GetFrame() != nullptr;
}

namespace
{
constexpr const char *ListName = "userSettings";

vtkPVXMLElement *ListOf(vtkPVXMLElement *proxy)
{
  for (unsigned k = 0; proxy && k < proxy->GetNumberOfNestedElements(); ++k) {
    if (std::string(proxy->GetNestedElement(k)->GetAttributeOrEmpty("name")) == ListName) {
      return proxy->GetNestedElement(k)->FindNestedElementByName("Element");
    }
  }
  return nullptr;
}
} // namespace

void sve::ListSetting(vtkPVXMLElement *proxy, const char *name)
{
  if (!ListOf(proxy)) {
    vtkNew<vtkPVXMLElement> property, list;
    property->SetName("Property");
    property->AddAttribute("name", ListName);
    property->AddAttribute("number_of_elements", 1);
    list->SetName("Element");
    list->AddAttribute("index", 0);
    list->AddAttribute("value", "set:");
    property->AddNestedElement(list);
    proxy->AddNestedElement(property);
  }
  if (vtkPVXMLElement *list = ListOf(proxy); name) {
    list->SetAttribute("value", (std::string(list->GetAttribute("value")) + ' ' + name).c_str());
  }
}

std::optional<bool> sve::WasSet(vtkPVXMLElement *property)
{
  if (int set = 0; property->GetScalarAttribute("set", &set)) { // The form of older states.
    return set != 0;
  }
  vtkPVXMLElement *list = ListOf(property->GetParent());
  const std::string names = list ? list->GetAttributeOrEmpty("value") : "";
  if (names.empty()) {
    return std::nullopt;
  }
  return (names + ' ').find(std::string(" ") + property->GetAttributeOrEmpty("name") + ' ') !=
         std::string::npos;
}

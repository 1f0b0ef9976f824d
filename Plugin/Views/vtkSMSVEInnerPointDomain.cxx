#include "vtkSMSVEInnerPointDomain.h"

#include <vtkObjectFactory.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPropertyHelper.h>

vtkStandardNewMacro(vtkSMSVEInnerPointDomain);

int vtkSMSVEInnerPointDomain::ReadXMLAttributes(vtkSMProperty *property, vtkPVXMLElement *element)
{
  element->GetScalarAttribute("along", &this->Along);
  return this->Superclass::ReadXMLAttributes(property, element);
}

int vtkSMSVEInnerPointDomain::SetDefaultValues(vtkSMProperty *property, bool unchecked)
{
  double point[3];
  for (unsigned int axis = 0; axis < 3; ++axis) {
    if (!this->GetMinimumExists(axis) || !this->GetMaximumExists(axis) ||
        this->GetMinimum(axis) > this->GetMaximum(axis)) {
      return 0;
    }
    const double part = axis == 0 ? this->Along : 0.5;
    point[axis] = (1 - part) * this->GetMinimum(axis) + part * this->GetMaximum(axis);
  }
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(unchecked);
  helper.Set(point, 3);
  return 1;
}

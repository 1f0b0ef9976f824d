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
  double point[3], box[6];
  for (unsigned int axis = 0; axis < 3; ++axis) {
    if (!this->GetMinimumExists(axis) || !this->GetMaximumExists(axis) ||
        this->GetMinimum(axis) > this->GetMaximum(axis)) {
      return 0;
    }
    const double part = axis == 0 ? this->Along : 0.5;
    point[axis] = (1 - part) * this->GetMinimum(axis) + part * this->GetMaximum(axis);
    const double margin = this->Along * (this->GetMaximum(axis) - this->GetMinimum(axis));
    box[2 * size_t{axis}] = this->GetMinimum(axis) + margin;
    box[2 * size_t{axis} + 1] = this->GetMaximum(axis) - margin;
  }
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(unchecked);
  const unsigned int count = helper.GetNumberOfElements();
  helper.Set(count == 6 ? box : point, count);
  return 1;
}

#include "vtkSMSVEDropTableProxy.h"

#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkPVXMLElement.h>

vtkStandardNewMacro(vtkSMSVEDropTableProxy);

vtkSMSVEDropTableProxy::vtkSMSVEDropTableProxy() = default;
vtkSMSVEDropTableProxy::~vtkSMSVEDropTableProxy() = default;

vtkPVXMLElement *vtkSMSVEDropTableProxy::GetHints()
{
  vtkPVXMLElement *hints = this->Superclass::GetHints();
  if (!hints || !hints->FindNestedElementByName("View") || !this->OutputPortsCreated ||
      this->GetDataInformation(0)->GetNumberOfRows() != 1) {
    return hints;
  }
  if (!this->HintsOfOneRow) {
    this->HintsOfOneRow = vtkSmartPointer<vtkPVXMLElement>::New();
    hints->CopyTo(this->HintsOfOneRow);
    this->HintsOfOneRow->FindNestedElementByName("View")->SetAttribute("type", "SpreadSheetView");
  }
  return this->HintsOfOneRow;
}

#include "vtkSVEFluidMask.h"

#include "Common/Context.h"
#include "Convert/Input.h"
#include "Convert/Output.h"

#include <sve/prepare.h>

#include <vtkDataObject.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEFluidMask);

vtkSVEFluidMask::vtkSVEFluidMask()
{
  this->SetTool("FluidMask");
  this->SetNumberOfInputPorts(2);
}

int vtkSVEFluidMask::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                 vtkInformationVector* outputs)
{
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  const sve::Data image = sve::ToData(input), source = sve::ToData(vtkDataObject::GetData(inputs[1]));
  sve::Data fraction;
  this->GetContext().Call(sve_prepare_mask, &image, &source, this->GetSettings(), &fraction);
  sve::PassInput(input, vtkDataObject::GetData(outputs));
  sve::AddResults(fraction, vtkDataObject::GetData(outputs));
  return 1;
}

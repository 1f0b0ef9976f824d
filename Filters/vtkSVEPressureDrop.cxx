#include "vtkSVEPressureDrop.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPressureDrop);

vtkSVEPressureDrop::vtkSVEPressureDrop()
{
  this->SetTool("PressureDrop");
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
}

void vtkSVEPressureDrop::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::Fill(job.Derive(sve_series_drops, nullptr, job.Second()), output);
}

#include "vtkSVEVirtualWorkEnergyEstimator.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEVirtualWorkEnergyEstimator);

vtkSVEVirtualWorkEnergyEstimator::vtkSVEVirtualWorkEnergyEstimator()
{
  this->SetTool("VirtualWorkEnergyEstimator");
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
  this->SetUseRecordedSettings(true); // As the class was released. Its panel starts with it off.
}

void vtkSVEVirtualWorkEnergyEstimator::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::Fill(job.Derive(sve_series_virtual_work, nullptr, job.Second()), output);
}

#include "vtkSVEControlVolumeLoads.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEControlVolumeLoads);

vtkSVEControlVolumeLoads::vtkSVEControlVolumeLoads()
{
  this->SetTool("ControlVolumeLoads");
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
}

void vtkSVEControlVolumeLoads::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::Fill(job.Derive(sve_series_control_volume_loads, nullptr), output);
}

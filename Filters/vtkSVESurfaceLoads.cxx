#include "vtkSVESurfaceLoads.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVESurfaceLoads);

vtkSVESurfaceLoads::vtkSVESurfaceLoads()
{
  this->SetTool("SurfaceLoads");
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
}

void vtkSVESurfaceLoads::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::Fill(job.Derive(sve_series_loads, nullptr, job.Second()), output);
}

#include "vtkSVEBoundaryPatches.h"

#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEBoundaryPatches);

vtkSVEBoundaryPatches::vtkSVEBoundaryPatches()
{
  this->SetTool("BoundaryPatches");
  this->SetOutputType("vtkPolyData");
}

void vtkSVEBoundaryPatches::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::Fill(job.Derive(sve_series_patches, nullptr, job.Second(), job.Frame), output);
}

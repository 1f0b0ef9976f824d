#include "vtkSVESnapshotStatistics.h"

#include "Convert/Leaves.h"
#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVESnapshotStatistics);

vtkSVESnapshotStatistics::vtkSVESnapshotStatistics()
{
  this->SetTool("SnapshotStatistics");
  this->SetOutputTimeless();
}

void vtkSVESnapshotStatistics::Execute(const sve::Job& job, vtkDataObject* output)
{
  sve::CopyCells(job.Current, output); // The library checks that all frames have these points.
  sve::AddResults(job.Derive(sve_series_statistics), output);
}

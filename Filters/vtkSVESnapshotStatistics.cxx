#include "vtkSVESnapshotStatistics.h"

#include "Convert/Leaves.h"
#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkDataObject.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVESnapshotStatistics);

vtkSVESnapshotStatistics::vtkSVESnapshotStatistics()
{
  this->SetTool("SnapshotStatistics");
  this->SetOutputTimeless();
}

const char* vtkSVESnapshotStatistics::OwnOutputClass() const
{
  return sve_settings_number(this->GetSettings(), "BinSize") > 0 ? sve::WrappedImageClass : nullptr;
}

void vtkSVESnapshotStatistics::Execute(const sve::Job& job, vtkDataObject* output)
{
  if (this->OwnOutputClass())
  {
    return sve::FillWrapped(job.Derive(sve_series_statistics), output);
  }
  sve::CopyCells(job.Current, output); // The library checks that all frames have these points.
  sve::AddResults(job.Derive(sve_series_statistics), output);
}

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

int vtkSVESnapshotStatistics::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                                vtkInformationVector* outputs)
{
  if (vtkDataObject* input = vtkDataObject::GetData(inputs[0]))
  {
    const bool isImage = sve_settings_number(this->GetSettings(), "BinSize") > 0;
    this->SetOutputType(isImage ? sve::WrappedImageClass : input->GetClassName());
  }
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

void vtkSVESnapshotStatistics::Execute(const sve::Job& job, vtkDataObject* output)
{
  if (sve_settings_number(this->GetSettings(), "BinSize") > 0)
  {
    return sve::FillWrapped(job.Derive(sve_series_statistics), output);
  }
  sve::CopyCells(job.Current, output); // The library checks that all frames have these points.
  sve::AddResults(job.Derive(sve_series_statistics), output);
}

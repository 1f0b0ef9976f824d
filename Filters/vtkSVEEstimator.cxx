#include "vtkSVEEstimator.h"

#include "Convert/Leaves.h"
#include "Convert/Output.h"
#include "Convert/QuickRanges.h"
#include "Convert/Recycler.h"
#include "Parallel/Distribution.h"
#include "Pipeline/Job.h"

#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkDemandDrivenPipeline.h>

vtkSVEEstimator::vtkSVEEstimator() : Arrays(std::make_unique<sve::Recycler>()) {}
vtkSVEEstimator::~vtkSVEEstimator() = default;

const char* vtkSVEEstimator::OwnOutputClass() const
{
  const std::string place = this->GetSettingText("ResultsOn");
  return place == "Grid" ? sve::WrappedImageClass : place == "Fluid" ? "vtkUnstructuredGrid" : nullptr;
}

void vtkSVEEstimator::Execute(const sve::Job& job, vtkDataObject* output)
{
  if (this->OwnOutputClass())
  {
    this->Arrays->Trim();
    const sve_source source = sve_series_output(job.Series);
    sve::Data frame;
    job.Library.Call(source.read, source.user_data, job.Frame, &frame);
    return (output->IsA(sve::WrappedImageClass) ? sve::FillWrapped : sve::Fill)(frame, output);
  }
  sve::PassInput(job.Piece, output);
  const sve::Input passed(output);
  for (vtkDataSet* leaf : passed.Leaves())
  {
    for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      vtkDataSetAttributes* arrays = sve::Attributes(leaf, location);
      for (int i = arrays->GetNumberOfArrays() - 1; i >= 0; --i)
      {
        if (sve_series_drops_input(job.Series, arrays->GetArrayName(i)))
        {
          arrays->RemoveArray(i);
        }
      }
      sve::QuickenRanges(arrays);
    }
  }
  const sve::Data notes = job.Derive(sve_series_notes, job.Frame);
  this->ReportProgress("Writing the results", 0);
  vtkSmartPointer<vtkDataObject> results = output;
  if (job.Distributed) // The results are on this rank's working data, and travel back to the pieces.
  {
    results = vtk::TakeSmartPointer(job.Current->NewInstance());
    sve::CopyCells(job.Current, results);
  }
  sve_array result{};
  sve::BlankRuns solid[2]; // Where the pressure is NaN, all results are.
  for (int k = 0; sve_series_describe_result(job.Series, k, &result); ++k)
  {
    const auto values = this->Arrays->NewArray(result, sve::Input(results).Count(result.location));
    job.Library.Call(sve_series_result, job.Series, job.Frame, result.name, result.location,
                     values->GetVoidPointer(0));
    sve::AddValues(result, values, results);
    if (result.role == SVE_ACTIVE_SCALARS)
    {
      solid[result.location] = sve::FindBlankRuns(values);
    }
    sve::SkipInRanges(solid[result.location], values);
  }
  this->Arrays->Trim();
  if (job.Distributed)
  {
    this->Distribution->Return(results, output);
  }
  sve::AddResults(notes, output);
}

void vtkSVEEstimator::RequestDistributedData(sve::Execution& execution, vtkInformationVector** inputs,
                                             vtkInformationVector* outputs)
{
  try
  {
    this->GetContext().Call(sve_settings_check_distributed, this->GetSettings());
    if (!this->Distribution)
    {
      this->Distribution = std::make_unique<sve::Distribution>();
    }
    const auto revision = vtkDemandDrivenPipeline::SafeDownCast(this->GetExecutive())->GetPipelineMTime();
    this->Distribution->Begin(execution, vtkDataObject::GetData(inputs[0]), revision, this->GetSettings());
    this->RequestData(nullptr, inputs, outputs);
    execution.GetRanks().RollCall();
  }
  catch (...)
  {
    // The ranks have stopped at different steps, so their caches no longer agree.
    if (this->Distribution)
    {
      this->Undistribute();
      this->Distribution.reset();
    }
    throw;
  }
}

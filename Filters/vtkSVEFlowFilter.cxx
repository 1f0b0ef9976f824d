#include "vtkSVEFlowFilter.h"

#include "Parallel/Feed.h"
#include "Pipeline/Job.h"

#include <sve/checks.h>
#include <sve/readers.h>

#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

vtkSVEFlowFilter::vtkSVEFlowFilter() = default;

vtkSVEFlowFilter::~vtkSVEFlowFilter()
{
  sve_series_destroy(this->Series);
}

int vtkSVEFlowFilter::GetNumberOfFactorizations() const
{
  return static_cast<int>(sve_series_factorizations(this->Series));
}

int vtkSVEFlowFilter::GetNumberOfSolves() const
{
  return static_cast<int>(sve_series_solves(this->Series));
}

void vtkSVEFlowFilter::Undistribute()
{
  sve_series_distribute(nullptr, this->Series, nullptr);
}

int vtkSVEFlowFilter::FillInputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port == 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

int vtkSVEFlowFilter::RequestInformation(vtkInformation*, vtkInformationVector**,
                                         vtkInformationVector* outputs)
{
  for (int port = 0; this->Timeless && port < this->GetNumberOfOutputPorts(); ++port)
  {
    outputs->GetInformationObject(port)->Remove(vtkStreamingDemandDrivenPipeline::TIME_STEPS());
    outputs->GetInformationObject(port)->Remove(vtkStreamingDemandDrivenPipeline::TIME_RANGE());
  }
  return 1;
}

// ParaView counts the files of a group 0, 1, 2, whatever their numbers.
void vtkSVEFlowFilter::CheckFileNumbers(const sve::Upstream& upstream)
{
  const std::string stamp = sve::Text(upstream.Stamp(), ' ', this->GetMTime());
  if (std::exchange(this->CheckedFiles, stamp) == stamp ||
      !sve_settings_describe(this->GetSettings(), "TimeScheme"))
  {
    return;
  }
  const std::vector<const char*> files = upstream.Files();
  std::vector<double> times = upstream.Times();
  const auto count = static_cast<int64_t>(files.size());
  const sve::Context context;
  if (count > 1 && sve_times_only_count(count, times.data()) &&
      sve_check_series(context, count, files.data(), nullptr, 0, times.data()) == SVE_ERR_INPUT)
  {
    this->WarnOnce("missing frame", sve::Text(sve_context_message(context),
                                              " ParaView spaces these frames evenly, so du/dt is wrong "
                                              "beside the gap: open a .pvd with the true times."));
  }
}

int vtkSVEFlowFilter::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                  vtkInformationVector* outputs)
{
  const sve::Context& context = this->GetContext();
  if (!this->Series)
  {
    context.Call(sve_series_create, nullptr, this->GetSettings(), &this->Series);
  }
  sve::Upstream upstream(this, this->GetFeed());
  const sve::Job job(context, this->Series, this->GetSettings(), upstream, inputs,
                     this->GetNumberOfInputPorts());
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  this->CheckFileNumbers(upstream);
  this->Execute(job, output);
  if (upstream.Times().size() > 1 && !this->Timeless)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), upstream.Times()[job.Frame]);
  }
  return 1;
}

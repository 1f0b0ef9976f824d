#include "vtkSVEFlowFilter.h"

#include "Flow/Arrays.h"
#include "Flow/Series.h"
#include "Flow/Upstream.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

vtkSVEFlowFilter::vtkSVEFlowFilter() = default;
vtkSVEFlowFilter::~vtkSVEFlowFilter() = default;

sve::ArrayChoice vtkSVEFlowFilter::GetArrayChoice(int index)
{
  vtkInformationVector* arrays = this->GetInformation()->Get(vtkAlgorithm::INPUT_ARRAYS_TO_PROCESS());
  vtkInformation* info = arrays ? arrays->GetInformationObject(index) : nullptr;
  const char* name = info ? info->Get(vtkDataObject::FIELD_NAME()) : nullptr;
  if (!name || std::string(name) == "None")
  {
    return {};
  }
  return {name, info->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS};
}

void vtkSVEFlowFilter::ForgetFrames()
{
  this->Frames.reset();
}

size_t vtkSVEFlowFilter::GetCacheBytes() const
{
  return static_cast<size_t>(std::max(this->CacheSize, 0)) << 20;
}

int vtkSVEFlowFilter::RequestInformation(vtkInformation*, vtkInformationVector**,
                                         vtkInformationVector* outputs)
{
  for (const int port : this->TimelessPorts)
  {
    outputs->GetInformationObject(port)->Remove(vtkStreamingDemandDrivenPipeline::TIME_STEPS());
    outputs->GetInformationObject(port)->Remove(vtkStreamingDemandDrivenPipeline::TIME_RANGE());
  }
  return 1;
}

sve::Settings vtkSVEFlowFilter::ResolveSettings(vtkDataObject* input)
{
  sve::Settings settings = this->Given;
  settings.Velocity = this->GetArrayChoice(VELOCITY);
  settings.Mask = this->GetArrayChoice(MASK);
  settings.ViscosityArray = this->GetArrayChoice(VISCOSITY);
  settings.BodyForce = this->GetArrayChoice(BODY_FORCE);
  settings.ReynoldsStress = this->GetArrayChoice(REYNOLDS_STRESS);
  settings.ProjectionLength = this->GetProjectionLength();
  if (this->UseRecordedSettings)
  {
    settings.Inherit(input);
  }
  settings.Check();
  if (!settings.Velocity)
  {
    settings.Velocity = sve::FindVelocity(sve::Input(input));
  }
  return settings;
}

int vtkSVEFlowFilter::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                  vtkInformationVector* outputs)
{
  if (!this->Frames)
  {
    this->Frames = std::make_unique<sve::Series>(this->GetContext());
  }
  sve::Series& series = *this->Frames;
  sve::Upstream upstream(this, this->GetFeed());
  // Frames get a quarter of the cache, and leave the rest to results.
  series.Begin(upstream, this->ResolveSettings(upstream.Read(upstream.Current())), this->GetCacheBytes() / 4);
  this->Execute(series, inputs, outputs);

  for (const std::string& warning : series.TakeWarnings())
  {
    this->WarnOnce(warning, warning);
  }
  for (int port = 0; series.Count() > 1 && port < this->GetNumberOfOutputPorts(); ++port)
  {
    if (!this->TimelessPorts.count(port))
    {
      vtkInformation* info = vtkDataObject::GetData(outputs, port)->GetInformation();
      info->Set(vtkDataObject::DATA_TIME_STEP(), series.DataTimes()[series.Current()]);
    }
  }
  return 1;
}

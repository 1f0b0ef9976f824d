#include "Pipeline/Upstream.h"

#include "Common/Error.h"

#include <vtkAlgorithm.h>
#include <vtkAlgorithmOutput.h>
#include <vtkDataObject.h>
#include <vtkFileSeriesReader.h>
#include <vtkInformation.h>
#include <vtkInformationDoubleKey.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace sve
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

std::optional<double> Lookup(vtkInformation* info, vtkInformationDoubleKey* key)
{
  return info->Has(key) ? std::optional(info->Get(key)) : std::nullopt;
}

bool UpdateFirstInput(vtkAlgorithm* filter, std::optional<double> time)
{
  vtkInformation* info = filter->GetInputInformation(0, 0);
  const double* steps = info->Get(Pipeline::TIME_STEPS());
  info->Set(Pipeline::UPDATE_TIME_STEP(), time.value_or(steps ? steps[0] : 0));
  const bool updated = filter->GetInputExecutive(0, 0)->Update(filter->GetInputConnection(0, 0)->GetIndex());
  if (!time)
  {
    info->Remove(Pipeline::UPDATE_TIME_STEP());
  }
  return updated && vtkDataObject::GetData(info);
}

Upstream::Upstream(vtkAlgorithm* filter, Courier* courier)
    : Filter(filter), Parallel(courier), Info(filter->GetInputInformation(0, 0))
{
  vtkDataObject* data = this->Data();
  if (!data)
  {
    throw Error("The filter has no input. Connect it to a data set with velocity.");
  }
  this->RequestedTime = Lookup(this->Info, Pipeline::UPDATE_TIME_STEP());
  this->DeliveredTime = Lookup(data->GetInformation(), vtkDataObject::DATA_TIME_STEP());
  const double* steps = this->Info->Get(Pipeline::TIME_STEPS());
  this->Steps.assign(steps, steps + this->Info->Length(Pipeline::TIME_STEPS()));
  if (this->Steps.size() < 2)
  {
    this->Steps.resize(1);
    return;
  }
  // Between two steps, follow the reader's choice: some take the earlier one, some the later.
  this->Held = this->FindStep(this->RequestedTime);
  if (this->Held < 0)
  {
    this->Held = this->FindStep(this->DeliveredTime);
  }
  const auto isPast = [&](double step) { return this->RequestedTime && step <= *this->RequestedTime; };
  const int64_t past = std::count_if(this->Steps.begin(), this->Steps.end(), isPast);
  if (this->RequestedTime && (this->Held < past - 1 || this->Held > past))
  {
    this->Held = -1;
  }
  this->Wanted = this->Held >= 0 ? this->Held : std::max<int64_t>(past - 1, 0);
}

Upstream::~Upstream()
{
  if (this->Moved && !this->Parallel)
  {
    UpdateFirstInput(this->Filter, this->RequestedTime.value_or(this->Steps[this->Wanted]));
    if (!this->RequestedTime)
    {
      this->Info->Remove(Pipeline::UPDATE_TIME_STEP());
    }
  }
}

int64_t Upstream::FindStep(std::optional<double> time) const
{
  const auto found = time ? std::find(this->Steps.begin(), this->Steps.end(), *time) : this->Steps.end();
  return found == this->Steps.end() ? -1 : found - this->Steps.begin();
}

std::string Upstream::Stamp() const
{
  auto* pipeline = Pipeline::SafeDownCast(this->Filter->GetInputExecutive(0, 0));
  // Without steps to index by, any new output is another frame.
  const vtkMTimeType updated = this->Parallel ? this->Parallel->UpdateTime() : this->Data()->GetUpdateTime();
  const vtkMTimeType executed = this->Steps.size() < 2 ? updated : 0;
  return Text(this->Filter->GetInputConnection(0, 0)->GetMTime(), ' ', pipeline->GetPipelineMTime(), ' ',
              executed);
}

std::vector<const char*> Upstream::Files() const
{
  vtkAlgorithm* first = this->Filter;
  while (first->GetNumberOfInputPorts() > 0 && first->GetNumberOfInputConnections(0) > 0)
  {
    first = first->GetInputAlgorithm(0, 0);
  }
  auto* reader = vtkFileSeriesReader::SafeDownCast(first);
  std::vector<const char*> files;
  for (unsigned k = 0;
       reader && reader->GetNumberOfFileNames() == this->Steps.size() && k < this->Steps.size(); ++k)
  {
    files.push_back(reader->GetFileName(k));
  }
  return files;
}

vtkDataObject* Upstream::Data() const
{
  return this->Parallel ? this->Parallel->Data() : vtkDataObject::GetData(this->Info);
}

vtkDataObject* Upstream::Read(int64_t index)
{
  if (index != this->Held)
  {
    this->Moved = true;
    this->Held = -1;
    const double time = this->Steps.at(index);
    if (!(this->Parallel ? this->Parallel->Update(time) : UpdateFirstInput(this->Filter, time)))
    {
      throw Error("The input failed at time ", this->Steps[index], ". See its own message for the cause.");
    }
    this->Held = index;
  }
  return this->Data();
}

} // namespace sve

#include "vtkSVEFilter.h"

#include "Common/Context.h"
#include "Convert/Output.h"
#include "Parallel/Execution.h"

#include <sve/settings.h>
#include <sve/time.h>

#include <vtkAlgorithmOutput.h>
#include <vtkDataObject.h>
#include <vtkDataObjectTypes.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

/** Sets a variable until the end of the scope. */
template <typename T>
class Setting
{
public:
  Setting(T& variable, T value) : Variable(variable), Before(std::exchange(variable, value)) {}
  ~Setting() { this->Variable = this->Before; }
  Setting(const Setting&) = delete;
  void operator=(const Setting&) = delete;

private:
  T& Variable;
  T Before;
};

/** Asks each input for its whole extent: this rank's piece of it, or else all. A time that only rounding
 * keeps from a frame's becomes that, since some readers would go on to the next frame. */
void RequestWhole(vtkAlgorithm* filter, vtkInformationVector** inputs, bool onRanks)
{
  for (int port = 0; port < filter->GetNumberOfInputPorts(); ++port)
  {
    for (int connection = 0; connection < inputs[port]->GetNumberOfInformationObjects(); ++connection)
    {
      vtkInformation* info = inputs[port]->GetInformationObject(connection);
      info->Set(Pipeline::UPDATE_PIECE_NUMBER(), onRanks ? sve::Ranks().Rank() : 0);
      info->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), onRanks ? sve::Ranks().Size() : 1);
      if (info->Has(Pipeline::UPDATE_TIME_STEP()))
      {
        info->Set(Pipeline::UPDATE_TIME_STEP(),
                  sve_time_snap(info->Length(Pipeline::TIME_STEPS()), info->Get(Pipeline::TIME_STEPS()),
                                info->Get(Pipeline::UPDATE_TIME_STEP())));
      }
      info->Remove(Pipeline::UPDATE_EXTENT());
      if (info->Has(Pipeline::WHOLE_EXTENT()))
      {
        info->Set(Pipeline::UPDATE_EXTENT(), info->Get(Pipeline::WHOLE_EXTENT()), 6);
      }
    }
  }
}
} // namespace

vtkSVEFilter::vtkSVEFilter() = default;

vtkSVEFilter::~vtkSVEFilter()
{
  sve_settings_destroy(this->ToolSettings);
}

vtkTypeBool vtkSVEFilter::ProcessRequest(vtkInformation* request, vtkInformationVector** inputs,
                                         vtkInformationVector* outputs)
{
  try
  {
    const vtkTypeBool done = this->Dispatch(request, inputs, outputs);
    this->ShowWarnings();
    if (request->Has(vtkDemandDrivenPipeline::REQUEST_DATA()))
    {
      this->ErrorMessage.clear();
    }
    return done;
  }
  catch (...)
  {
    this->ErrorMessage = sve::DescribeException();
  }
  for (int port = 0; outputs && port < outputs->GetNumberOfInformationObjects(); ++port)
  {
    if (vtkDataObject* output = vtkDataObject::GetData(outputs, port))
    {
      output->Initialize();
    }
  }
  this->ShowWarnings();
  vtkErrorMacro(<< this->ErrorMessage);
  // The empty output must travel on: if the pipeline stopped here, views would keep the previous result.
  return request->Has(vtkDemandDrivenPipeline::REQUEST_DATA());
}

const sve::Context& vtkSVEFilter::GetContext()
{
  if (!this->Context)
  {
    this->Context = std::make_unique<sve::Context>();
    const auto show = [](void* filter, const char* stage, double fraction)
    { return static_cast<vtkSVEFilter*>(filter)->ShowProgress(stage, fraction); };
    sve_context_set_progress(*this->Context, show, this);
  }
  return *this->Context;
}

bool vtkSVEFilter::ShowProgress(const char* stage, double fraction)
{
  this->SetProgressText(stage);
  this->UpdateProgress(fraction);
  return !this->GetAbortExecute();
}

void vtkSVEFilter::ReportProgress(const char* stage, double fraction)
{
  if (!this->ShowProgress(stage, fraction))
  {
    throw sve::Cancelled();
  }
}

void vtkSVEFilter::WarnOnce(const std::string& topic, const std::string& text)
{
  auto* pipeline = vtkDemandDrivenPipeline::SafeDownCast(this->GetExecutive());
  const vtkMTimeType changed = pipeline->GetPipelineMTime();
  if (changed != this->WarnedTime)
  {
    this->WarnedTopics.clear();
    this->WarnedTime = changed;
  }
  if (this->WarnedTopics.insert(topic).second)
  {
    vtkWarningMacro(<< text);
  }
}

void vtkSVEFilter::ShowWarnings()
{
  sve_context* context = this->Context ? static_cast<sve_context*>(*this->Context) : nullptr;
  for (int k = 0; const sve_warning* warning = sve_context_warning(context, k); ++k)
  {
    this->WarnOnce(sve::Text(warning->code, warning->by_text ? warning->text : ""), warning->text);
  }
  sve_context_clear_warnings(context);
}

int vtkSVEFilter::FillOutputPortInformation(int port, vtkInformation* info)
{
  const auto type = this->OutputTypes.find(port);
  info->Set(vtkDataObject::DATA_TYPE_NAME(),
            type == this->OutputTypes.end() ? "vtkDataObject" : type->second.c_str());
  return 1;
}

int vtkSVEFilter::RequestDataObject(vtkInformation*, vtkInformationVector** inputs,
                                    vtkInformationVector* outputs)
{
  vtkDataObject* input = this->GetNumberOfInputPorts() > 0 ? vtkDataObject::GetData(inputs[0]) : nullptr;
  for (int port = 0; port < this->GetNumberOfOutputPorts(); ++port)
  {
    const auto chosen = this->OutputTypes.find(port);
    const bool isFixed = chosen != this->OutputTypes.end();
    if (!isFixed && !input)
    {
      throw sve::Error("The filter has no input. Connect it to a data set.");
    }
    const bool likeInput = !isFixed && !this->OwnOutputClass();
    const char* type =
        isFixed ? chosen->second.c_str() : (likeInput ? input->GetClassName() : this->OwnOutputClass());
    vtkDataObject* present = vtkDataObject::GetData(outputs, port);
    if (!present || std::strcmp(present->GetClassName(), type) != 0)
    {
      const auto created =
          vtk::TakeSmartPointer(likeInput ? input->NewInstance() : vtkDataObjectTypes::NewDataObject(type));
      outputs->GetInformationObject(port)->Set(vtkDataObject::DATA_OBJECT(), created);
    }
  }
  return 1;
}

int vtkSVEFilter::RequestUpdateExtent(vtkInformation* request, vtkInformationVector** inputs,
                                      vtkInformationVector* outputs)
{
  vtkInformation* info =
      outputs->GetInformationObject(std::max(request->Get(Pipeline::FROM_OUTPUT_PORT()), 0));
  this->OnRanks = this->GetNumberOfInputPorts() > 0 && sve::Ranks::Controller() &&
                  info->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) == sve::Ranks().Size();
  RequestWhole(this, inputs, this->OnRanks);
  return 1;
}

int vtkSVEFilter::ModifyRequest(vtkInformation* request, int when)
{
  if (!this->OnRanks || when != vtkExecutive::BeforeForward || !request->Has(Pipeline::REQUEST_DATA()))
  {
    return 1;
  }
  sve::Ranks ranks;
  return sve::UpdateInputs(ranks, this);
}

vtkTypeBool vtkSVEFilter::Dispatch(vtkInformation* request, vtkInformationVector** inputs,
                                   vtkInformationVector* outputs)
{
  const Setting whole(this->WholeInputs, inputs);
  if (!request->Has(Pipeline::REQUEST_DATA()))
  {
    return this->Superclass::ProcessRequest(request, inputs, outputs);
  }
  if (this->OnRanks)
  {
    this->ExecuteOnRanks(request, inputs, outputs);
    return 1;
  }
  // Of the pieces that a streaming writer asks for, the first holds everything.
  vtkInformation* info =
      outputs->GetInformationObject(std::max(request->Get(Pipeline::FROM_OUTPUT_PORT()), 0));
  return info->Get(Pipeline::UPDATE_PIECE_NUMBER()) > 0 || this->RequestData(request, inputs, outputs);
}

void vtkSVEFilter::RequestDistributedData(sve::Execution&, vtkInformationVector**, vtkInformationVector*)
{
  throw sve::MustGather("its method needs all the data in one place");
}

void vtkSVEFilter::ExecuteOnRanks(vtkInformation* request, vtkInformationVector** inputs,
                                  vtkInformationVector* outputs)
{
  sve::Execution execution(this);
  const Setting feed(this->Feed, &execution.GetFeed());
  const vtkMTimeType changed = Pipeline::SafeDownCast(this->GetExecutive())->GetPipelineMTime();
  try
  {
    if (execution.GetRanks().Any(changed != this->GatherTime))
    {
      this->GatherTime = 0;
      execution.Together([&] { this->RequestDistributedData(execution, inputs, outputs); });
    }
  }
  catch (const sve::MustGather& reason)
  {
    this->GatherReason = reason.what();
    this->GatherTime = changed;
  }
  if (this->GatherTime == changed)
  {
    execution.Gathered(inputs,
                       [&](vtkInformationVector** gathered)
                       {
                         this->WarnOnce(
                             "gathers",
                             sve::Text("This filter gathers its input on the first rank, because ",
                                       this->GatherReason,
                                       ". That rank needs the memory for all of it, and holds the output."));
                         const Setting whole(this->WholeInputs, gathered);
                         this->RequestData(request, gathered, outputs);
                       });
  }
  // Ranks whose outputs differ in time would disagree on whether to execute again.
  for (int port = 0; port < this->GetNumberOfOutputPorts(); ++port)
  {
    vtkDataObject* output = vtkDataObject::GetData(outputs, port);
    sve::ShareTimeStep(execution.GetRanks(), execution.GetRanks().Rank() == 0 ? output : nullptr, output);
  }
}

vtkDataObject* vtkSVEFilter::GetWholeInput(int port) const
{
  return vtkDataObject::GetData(this->WholeInputs[port]);
}

void vtkSVEFilter::PlanImage(vtkInformationVector** inputs, vtkImageData* image,
                             const std::function<void(vtkInformationVector**)>& shape)
{
  const bool onRanks = sve::Ranks::Controller() != nullptr;
  RequestWhole(this, inputs, onRanks);
  for (int port = 0; port < this->GetNumberOfInputPorts(); ++port)
  {
    if (this->GetNumberOfInputConnections(port) > 0)
    {
      this->GetInputExecutive(port, 0)->Update(this->GetInputConnection(port, 0)->GetIndex());
    }
  }
  if (!onRanks)
  {
    shape(inputs);
    return;
  }
  sve::Execution execution(this);
  sve::Ranks& ranks = execution.GetRanks();
  const Setting feed(this->Feed, &execution.GetFeed());
  execution.Gathered(inputs, shape);
  const std::vector<sve::DataPtr> copies(ranks.Size(), ranks.Rank() == 0 ? image : nullptr);
  image->CopyStructure(vtkImageData::SafeDownCast(sve::Exchange(ranks, copies)[0]));
}

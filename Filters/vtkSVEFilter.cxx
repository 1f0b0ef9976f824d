#include "vtkSVEFilter.h"

#include "Common/Context.h"

#include <vtkDataObject.h>
#include <vtkDataObjectTypes.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <cstring>

vtkSVEFilter::vtkSVEFilter() = default;
vtkSVEFilter::~vtkSVEFilter() = default;

vtkTypeBool vtkSVEFilter::ProcessRequest(vtkInformation* request, vtkInformationVector** inputs,
                                         vtkInformationVector* outputs)
{
  try
  {
    const vtkTypeBool done = this->Superclass::ProcessRequest(request, inputs, outputs);
    if (request->Has(vtkDemandDrivenPipeline::REQUEST_DATA()))
    {
      this->ErrorMessage.clear();
    }
    return done;
  }
  catch (const std::bad_alloc&)
  {
    this->ErrorMessage = "There is not enough memory. Crop or coarsen the data, or mask less of it as fluid.";
  }
  catch (const std::exception& error)
  {
    this->ErrorMessage = error.what();
  }
  catch (...)
  {
    this->ErrorMessage = "An unknown exception stopped the filter.";
  }
  for (int port = 0; outputs && port < outputs->GetNumberOfInformationObjects(); ++port)
  {
    if (vtkDataObject* output = vtkDataObject::GetData(outputs, port))
    {
      output->Initialize();
    }
  }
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
    const bool likeInput = chosen == this->OutputTypes.end();
    if (likeInput && !input)
    {
      throw sve::Error("The filter has no input. Connect it to a data set.");
    }
    const char* type = likeInput ? input->GetClassName() : chosen->second.c_str();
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

int vtkSVEFilter::RequestUpdateExtent(vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  for (int port = 0; port < this->GetNumberOfInputPorts(); ++port)
  {
    for (int connection = 0; connection < inputs[port]->GetNumberOfInformationObjects(); ++connection)
    {
      vtkInformation* info = inputs[port]->GetInformationObject(connection);
      if (info->Has(Pipeline::WHOLE_EXTENT()))
      {
        info->Set(Pipeline::UPDATE_EXTENT(), info->Get(Pipeline::WHOLE_EXTENT()), 6);
      }
    }
  }
  return 1;
}

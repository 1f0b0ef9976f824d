#include "vtkSVEReferenceFlow.h"

#include "Common/Context.h"
#include "Convert/Output.h"

#include <sve/reference.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

vtkStandardNewMacro(vtkSVEReferenceFlow);

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;
}

vtkSVEReferenceFlow::vtkSVEReferenceFlow()
{
  this->SetTool("ReferenceFlow");
  this->SetNumberOfInputPorts(0);
}

int vtkSVEReferenceFlow::FillOutputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataSet");
  return 1;
}

int vtkSVEReferenceFlow::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                           vtkInformationVector* outputs)
{
  this->SetOutputType(this->GetSettingNumber("Grid") == IMAGE ? "vtkImageData" : "vtkUnstructuredGrid");
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

int vtkSVEReferenceFlow::RequestInformation(vtkInformation*, vtkInformationVector**,
                                            vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  info->Remove(Pipeline::WHOLE_EXTENT());
  info->Remove(Pipeline::TIME_STEPS());
  info->Remove(Pipeline::TIME_RANGE());
  sve_reference_plan plan;
  this->GetContext().Call(sve_reference_describe, this->GetSettings(), &plan);
  if (plan.geometry.kind == SVE_IMAGE)
  {
    vtkNew<vtkImageData> image;
    sve::SetGeometry(plan.geometry, image);
    info->Set(Pipeline::WHOLE_EXTENT(), image->GetExtent(), 6);
    image->CopyInformationToPipeline(info);
  }
  std::vector<double> times(plan.n_times);
  for (size_t frame = 0; frame < times.size(); ++frame)
  {
    times[frame] = plan.span * static_cast<double>(frame) / static_cast<double>(plan.n_times);
  }
  if (!times.empty())
  {
    const double range[2] = {times.front(), times.back()};
    info->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    info->Set(Pipeline::TIME_RANGE(), range, 2);
  }
  return 1;
}

int vtkSVEReferenceFlow::RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  const bool timed = info->Has(Pipeline::TIME_STEPS());
  const double time =
      timed && info->Has(Pipeline::UPDATE_TIME_STEP()) ? info->Get(Pipeline::UPDATE_TIME_STEP()) : 0;
  sve::Data frame;
  this->GetContext().Call(sve_reference_frame, this->GetSettings(), time, &frame);
  vtkDataObject* output = vtkDataObject::GetData(info);
  sve::Fill(frame, output);
  if (timed)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), time);
  }
  return 1;
}

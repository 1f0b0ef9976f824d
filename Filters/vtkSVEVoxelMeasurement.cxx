#include "vtkSVEVoxelMeasurement.h"

#include "Convert/Leaves.h"
#include "Convert/Output.h"
#include "Pipeline/Job.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMatrix3x3.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

vtkStandardNewMacro(vtkSVEVoxelMeasurement);

vtkSVEVoxelMeasurement::vtkSVEVoxelMeasurement()
{
  this->SetTool("VoxelMeasurement");
  this->SetNumberOfInputPorts(2);
}

int vtkSVEVoxelMeasurement::FillOutputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataObject");
  return 1;
}

int vtkSVEVoxelMeasurement::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                              vtkInformationVector* outputs)
{
  if (vtkDataObject* model = vtkDataObject::GetData(inputs[this->GetNumberOfInputConnections(1)]))
  {
    this->SetOutputType(this->GivesImage() ? "vtkImageData" : model->GetClassName());
  }
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

int vtkSVEVoxelMeasurement::RequestInformation(vtkInformation* request, vtkInformationVector** inputs,
                                               vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  vtkInformation* model = inputs[this->GetNumberOfInputConnections(1)]->GetInformationObject(0);
  info->CopyEntry(model, vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
  for (auto* key : {vtkDataObject::ORIGIN(), vtkDataObject::SPACING(), vtkDataObject::DIRECTION()})
  {
    info->CopyEntry(model, key);
  }
  if (!this->GivesImage())
  {
    return this->Superclass::RequestInformation(request, inputs, outputs);
  }
  // Writers and viewers ask for an image's extent before its data, and it follows from the input's bounds.
  vtkNew<vtkImageData> image;
  this->Planned = image;
  try
  {
    this->PlanImage(inputs, image,
                    [&](vtkInformationVector** whole) { this->RequestData(request, whole, outputs); });
  }
  catch (const std::exception&)
  {
    image->SetDimensions(1, 1, 1); // The request for the data meets the same fault, and reports it.
  }
  this->Planned = nullptr;
  info->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), image->GetExtent(), 6);
  info->Set(vtkDataObject::ORIGIN(), image->GetOrigin(), 3);
  info->Set(vtkDataObject::SPACING(), image->GetSpacing(), 3);
  info->Set(vtkDataObject::DIRECTION(), image->GetDirectionMatrix()->GetData(), 9);
  return this->Superclass::RequestInformation(request, inputs, outputs);
}

void vtkSVEVoxelMeasurement::Execute(const sve::Job& job, vtkDataObject* output)
{
  if (this->Planned)
  {
    sve_geometry image{};
    job.Library.Call(sve_series_measurement_grid, job.Series, &image);
    return sve::SetGeometry(image, this->Planned);
  }
  const sve::Data measured = job.Derive(sve_series_measure, job.Second(), job.Frame);
  if (this->GivesImage())
  {
    return sve::Fill(measured, output);
  }
  sve::PassInput(job.SecondInput ? job.SecondInput : job.Current.Get(), output);
  const sve::Input result(output);
  for (vtkDataSet* leaf : result.Leaves())
  {
    for (const sve_location place : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      sve::Attributes(leaf, place)->SetActiveAttribute(-1, vtkDataSetAttributes::VECTORS);
    }
  }
  sve::AddResults(measured, output);
}

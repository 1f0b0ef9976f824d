#include "vtkSVEReader.h"

#include "Common/Error.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cmath>

using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkSVEReader::vtkSVEReader()
{
  this->SetNumberOfInputPorts(0);
}

vtkSVEReader::~vtkSVEReader() = default;

std::vector<double> vtkSVEReader::EvenTimes(size_t count, double interval)
{
  std::vector<double> times(count);
  for (size_t i = 0; i < count; ++i)
  {
    times[i] = interval * static_cast<double>(i);
  }
  return times;
}

double vtkSVEReader::MetresIn(int choice, const char* property)
{
  constexpr double sizes[] = {1, 1e-2, 1e-3, 1e-6};
  if (choice < 0 || choice > 3)
  {
    throw sve::Error(property, " is ", choice, ". Choose a unit from its list.");
  }
  return sizes[choice];
}

int vtkSVEReader::FillOutputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), "vtkDataSet");
  return 1;
}

int vtkSVEReader::RequestDataObject(vtkInformation* request, vtkInformationVector** inputs,
                                    vtkInformationVector* outputs)
{
  this->OpenFailure.clear();
  try
  {
    if (!(this->FrameInterval >= 0 && std::isfinite(this->FrameInterval)))
    {
      throw sve::Error("FrameInterval is ", this->FrameInterval,
                       ". Give the time between frames in s, or 0.");
    }
    this->Grid = this->Open(this->Times);
    if (this->FrameInterval > 0)
    {
      this->Times = EvenTimes(this->Times.size(), this->FrameInterval);
    }
  }
  catch (const std::exception& error)
  {
    // ParaView comes here before the user has seen the panel, so the error waits for Apply.
    this->OpenFailure = error.what();
    this->Grid = vtkSmartPointer<vtkImageData>::New();
    this->Times.clear();
  }
  this->SetOutputType(this->Grid->GetClassName());
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

int vtkSVEReader::RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  info->Remove(Pipeline::TIME_STEPS());
  info->Remove(Pipeline::TIME_RANGE());
  info->Remove(Pipeline::WHOLE_EXTENT());
  if (this->Times.size() > 1)
  {
    const double range[2] = {this->Times.front(), this->Times.back()};
    info->Set(Pipeline::TIME_STEPS(), this->Times.data(), static_cast<int>(this->Times.size()));
    info->Set(Pipeline::TIME_RANGE(), range, 2);
  }
  if (this->Grid->GetExtentType() == VTK_3D_EXTENT)
  {
    info->Set(Pipeline::WHOLE_EXTENT(), this->Grid->GetInformation()->Get(vtkDataObject::DATA_EXTENT()), 6);
  }
  this->Grid->CopyInformationToPipeline(info);
  return 1;
}

int vtkSVEReader::RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  if (!this->OpenFailure.empty())
  {
    throw sve::Error(this->OpenFailure);
  }
  vtkInformation* info = outputs->GetInformationObject(0);
  size_t index = 0;
  if (this->Times.size() > 1 && info->Has(Pipeline::UPDATE_TIME_STEP()))
  {
    // The latest frame that is not later, allowing for a time that was typed with few digits.
    const double time = info->Get(Pipeline::UPDATE_TIME_STEP()) + 1e-3 * (this->Times[1] - this->Times[0]);
    index = std::upper_bound(this->Times.begin() + 1, this->Times.end(), time) - this->Times.begin() - 1;
  }
  vtkDataSet* output = vtkDataSet::GetData(outputs);
  output->CopyStructure(this->Grid);
  this->ReadFrame(index, output);
  if (this->Times.size() > 1)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), this->Times[index]);
  }
  return 1;
}

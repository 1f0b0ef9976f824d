#include "vtkSVEFluidMask.h"

#include "Common/Context.h"
#include "Convert/Input.h"
#include "Convert/Output.h"

#include <sve/prepare.h>

#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cmath>

vtkStandardNewMacro(vtkSVEFluidMask);

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

/** Asks the mask for the frame that belongs to the image's, if their times differ. */
sve_status PairMaskFrame(sve_context* context, vtkInformation* image, vtkInformation* mask)
{
  const int n = image->Length(Pipeline::TIME_STEPS()), nMasks = mask->Length(Pipeline::TIME_STEPS());
  const double *times = image->Get(Pipeline::TIME_STEPS()), *maskTimes = mask->Get(Pipeline::TIME_STEPS());
  if (n == 0 || nMasks < 2 || std::equal(times, times + n, maskTimes, maskTimes + nMasks))
  {
    return SVE_OK;
  }
  const double wanted =
      image->Has(Pipeline::UPDATE_TIME_STEP()) ? image->Get(Pipeline::UPDATE_TIME_STEP()) : times[0];
  const auto nearer = [=](double a, double b) { return std::abs(a - wanted) < std::abs(b - wanted); };
  const int64_t frame = std::min_element(times, times + n, nearer) - times;
  int64_t maskFrame = 0;
  const sve_status status = sve_prepare_mask_frame(context, n, times, nMasks, maskTimes, frame, &maskFrame);
  image->Set(Pipeline::UPDATE_TIME_STEP(), times[frame]);
  mask->Set(Pipeline::UPDATE_TIME_STEP(), maskTimes[maskFrame]);
  return status;
}
} // namespace

vtkSVEFluidMask::vtkSVEFluidMask()
{
  this->SetTool("FluidMask");
  this->SetNumberOfInputPorts(2);
}

int vtkSVEFluidMask::RequestInformation(vtkInformation*, vtkInformationVector** inputs,
                                        vtkInformationVector* outputs)
{
  // An output without times would never be made again, and its mask would stand still.
  vtkInformation *image = inputs[0]->GetInformationObject(0), *mask = inputs[1]->GetInformationObject(0);
  if (!image->Has(Pipeline::TIME_RANGE()) && mask->Length(Pipeline::TIME_STEPS()) > 1)
  {
    outputs->GetInformationObject(0)->CopyEntry(mask, Pipeline::TIME_STEPS());
    outputs->GetInformationObject(0)->CopyEntry(mask, Pipeline::TIME_RANGE());
  }
  return 1;
}

int vtkSVEFluidMask::RequestUpdateExtent(vtkInformation* request, vtkInformationVector** inputs,
                                         vtkInformationVector* outputs)
{
  const int done = this->Superclass::RequestUpdateExtent(request, inputs, outputs);
  // RequestData() gives the messages: a failure here would leave the previous result on show.
  PairMaskFrame(sve::Context(), inputs[0]->GetInformationObject(0), inputs[1]->GetInformationObject(0));
  return done;
}

int vtkSVEFluidMask::RequestData(vtkInformation*, vtkInformationVector** inputs,
                                 vtkInformationVector* outputs)
{
  this->GetContext().Call(PairMaskFrame, inputs[0]->GetInformationObject(0),
                          inputs[1]->GetInformationObject(0));
  vtkDataObject* input = vtkDataObject::GetData(inputs[0]);
  const sve::Data image = sve::ToData(input), source = sve::ToData(vtkDataObject::GetData(inputs[1]));
  sve::Data fraction;
  this->GetContext().Call(sve_prepare_mask, &image, &source, this->GetSettings(), &fraction);
  sve::PassInput(input, vtkDataObject::GetData(outputs));
  sve::AddResults(fraction, vtkDataObject::GetData(outputs));
  return 1;
}

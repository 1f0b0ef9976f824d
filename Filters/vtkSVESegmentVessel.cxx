#include "vtkSVESegmentVessel.h"

#include "Convert/Output.h"
#include "Parallel/Feed.h"
#include "Pipeline/Job.h"

#include <sve/segment.h>

#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVESegmentVessel);

/** It holds for all frames, so playing a series reads each once more, and no others. */
struct vtkSVESegmentVessel::Vessel
{
  std::string Stamp;
  sve::Data Arrays;
};

vtkSVESegmentVessel::vtkSVESegmentVessel()
{
  this->SetTool("SegmentVessel");
}

vtkSVESegmentVessel::~vtkSVESegmentVessel() = default;

int vtkSVESegmentVessel::RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  sve::Upstream upstream(this, this->GetFeed());
  const sve::Context& context = this->GetContext();
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::PassInput(upstream.Read(upstream.Current()), output);
  const std::string stamp = sve::Text(upstream.Stamp(), ' ', this->GetMTime(), ' ', upstream.Times().size());
  if (!this->Found || this->Found->Stamp != stamp)
  {
    this->Found = std::make_unique<Vessel>();
    const sve_source source = sve::SourceOf(upstream);
    context.Call(sve_segment_vessel, &source, this->GetSettings(), &this->Found->Arrays);
    this->Found->Stamp = stamp;
  }
  const sve::Data frame = sve::ToData(output);
  sve::Data means;
  context.Call(sve_segment_velocity, &frame, &this->Found->Arrays, this->GetSettings(), &means);
  sve::AddResults(this->Found->Arrays, output);
  sve::AddResults(means, output);
  if (upstream.Times().size() > 1)
  {
    output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), upstream.Times()[upstream.Current()]);
  }
  return 1;
}

#include "vtkSVEPatchFilter.h"

#include "Derived/SeriesPatches.h"
#include "Derived/SurfaceLabels.h"

#include <vtkInformation.h>

vtkSVEPatchFilter::vtkSVEPatchFilter()
{
  this->SetNumberOfInputPorts(2);
}

vtkSVEPatchFilter::~vtkSVEPatchFilter() = default;

int vtkSVEPatchFilter::FillInputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port == 1);
  return this->Superclass::FillInputPortInformation(port, info);
}

void vtkSVEPatchFilter::AddWallLabel(int label)
{
  this->WallLabels.push_back(label);
  this->Modified();
}

void vtkSVEPatchFilter::ClearWallLabels()
{
  this->WallLabels.clear();
  this->Modified();
}

const sve::Patches& vtkSVEPatchFilter::GetPatches(sve::Series& series, int64_t frame)
{
  vtkDataObject* surface = this->GetNumberOfInputConnections(1) ? this->GetInputDataObject(1, 0) : nullptr;
  const auto label = [this, surface](const sve::OpeningFinder& finder, const sve::Domain& domain)
  {
    sve_patch_options options{};
    std::vector<int64_t> labels;
    if (surface)
    {
      labels = sve::TransferLabels(surface, {this->LabelArray, true}, this->WallLabels, domain);
      options.labels = labels.data();
      options.labels_are_openings = !this->WallLabels.empty();
    }
    const sve::Domain::Triple inlet = domain.PositionToMesh(this->InletPoint);
    options.inlet_point = this->PickInlet ? inlet.data() : nullptr;
    return finder.Find(options);
  };
  const std::array<uint64_t, 3> state{series.Revision(), this->GetMTime(), surface ? surface->GetMTime() : 0};
  if (!this->Known || state != this->KnownFor)
  {
    this->Known = std::make_unique<sve::SeriesPatches>(this->GetContext(), series, label);
    this->KnownFor = state;
  }
  return this->Known->Of(frame);
}

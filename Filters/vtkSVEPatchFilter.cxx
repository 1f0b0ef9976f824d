#include "vtkSVEPatchFilter.h"

#include "Derived/Sections.h"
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
  vtkDataObject* surface = this->GetWholeInput(1);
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

void vtkSVEPatchFilter::CheckRegions(const sve::Sections& sections)
{
  if (sections.Count() < 2)
  {
    throw sve::Error(
        "A drop needs an inlet and an outlet, but the flow has ",
        sections.Count() ? "only one opening" : "no opening",
        ". Check the Mask, give a LabelledSurface, or use PressureDrop between planes or spheres.");
  }
  if (sections.Exists(0) && sections.Exists(1) && !sections.IsConnected(1))
  {
    throw sve::Error(
        "The two ends of the drop lie in disconnected regions of the fluid, whose pressures have no "
        "common level. Mend the Mask so that it joins them or keeps one vessel, or put two planes in one "
        "region.");
  }
  for (size_t k = 0; k < sections.Count(); ++k)
  {
    if (!sections.Exists(k))
    {
      this->WarnOnce("missing",
                     "The mask changes, and some frames lack an opening: its values are NaN there.");
    }
    else if (sections.Exists(0) && !sections.IsConnected(k))
    {
      this->WarnOnce("apart",
                     sve::Text("Opening ", k + 1,
                               " is disconnected from the inlet. The drop to any such opening is NaN."));
    }
  }
}

double vtkSVEPatchFilter::UnitOf(const sve::ArrayChoice& array, sve::Series& series, int64_t frame)
{
  sve::Settings recorded;
  recorded.Inherit(series.GetFrame(frame)->Data);
  recorded.Check();
  const bool isResult =
      recorded.Velocity && (array.Name == "RecoveredPressure" || array.Name == "RecoveredStress");
  return (isResult ? recorded : series.GetSettings()).PressureFactor();
}

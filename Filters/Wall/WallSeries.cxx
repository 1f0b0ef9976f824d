#include "Wall/WallSeries.h"

#include "Common/MakeArray.h"

#include <vtkFieldData.h>
#include <vtkPointData.h>
#include <vtkStaticPointLocator.h>

#include <algorithm>
#include <cmath>

namespace sve
{
namespace
{
// Womersley flow passes this where its Stokes layer is about 0.6 voxels thick.
constexpr double UnresolvedLimit = 0.38;

void Add(vtkFieldData* arrays, const char* name, int components, const std::vector<double>& values)
{
  arrays->AddArray(MakeArray(name, components, values));
}

/** The shear at the nearest point of another frame's wall; none if that frame has no wall. */
std::vector<double> Carry(vtkPolyData* from, const std::vector<double>& shear, vtkPolyData* to)
{
  if (from == to)
  {
    return shear;
  }
  std::vector<double> carried(3 * to->GetNumberOfPoints());
  if (shear.empty())
  {
    return carried;
  }
  vtkNew<vtkStaticPointLocator> locator;
  locator->SetDataSet(from);
  locator->BuildLocator();
  for (vtkIdType p = 0; p < to->GetNumberOfPoints(); ++p)
  {
    std::copy_n(&shear[3 * locator->FindClosestPoint(to->GetPoint(p))], 3, &carried[3 * p]);
  }
  return carried;
}
} // namespace

WallSeries::WallSeries(const Context& context, Series& series, WallChoices choices, vtkMTimeType revision)
    : Library(context), Frames(series), Choices(std::move(choices)), Revision(revision),
      SeriesRevision(series.Revision()), Openings(context, series)
{
}

bool WallSeries::Serves(vtkMTimeType revision) const
{
  return revision == this->Revision && this->Frames.Revision() == this->SeriesRevision;
}

std::unique_ptr<Wall> WallSeries::Build(int64_t frame)
{
  const int* patches = this->Choices.Surface ? nullptr : this->Openings.Of(frame).Ids.data();
  return std::make_unique<Wall>(this->Library, this->Frames, frame, this->Choices, patches);
}

WallSeries::FrameShear WallSeries::ShearOf(int64_t frame)
{
  const auto on = [&](const Wall& wall) -> FrameShear {
    return {wall.Surface(), wall.Shear(this->Frames, frame), wall.Figures()};
  };
  if (const auto known = this->OnOtherWalls.find(frame); known != this->OnOtherWalls.end())
  {
    return known->second;
  }
  if (!this->First)
  {
    this->First = this->Build(0);
  }
  if (this->First->Fits(this->Frames, frame))
  {
    return on(*this->First);
  }
  if (!this->Latest || !this->Latest->Fits(this->Frames, frame))
  {
    this->Latest = this->Build(frame);
  }
  return this->OnOtherWalls.emplace(frame, on(*this->Latest)).first->second;
}

void WallSeries::AddAverages(vtkPolyData* surface, const Progress& progress)
{
  const int64_t count = this->Frames.Count(), n = surface->GetNumberOfPoints();
  std::vector<double> weights(count), mean(3 * n), tawss(n), osi(n), rrt(n), ecap(n);
  this->Library.Call(sve_time_shares, count, this->Frames.Seconds().data(),
                     this->Frames.GetSettings().Periodic, weights.data());
  const sve_shear_means means = {3, n, mean.data(), tawss.data()};
  for (int64_t frame = 0; frame < count; ++frame)
  {
    progress(static_cast<double>(frame) / static_cast<double>(count));
    const FrameShear shear = this->ShearOf(frame);
    sve_shear_means_add(&means, weights[frame], Carry(shear.Surface, shear.Values, surface).data());
  }
  sve_shear_indices(&means, osi.data(), rrt.data(), ecap.data());
  Add(surface->GetPointData(), "TAWSS", 1, tawss);
  Add(surface->GetPointData(), "OSI", 1, osi);
  Add(surface->GetPointData(), "RRT", 1, rrt);
  Add(surface->GetPointData(), "ECAP", 1, ecap);
}

vtkSmartPointer<vtkPolyData> WallSeries::Result(const Progress& progress)
{
  this->Shown = this->ShearOf(this->Frames.Current());
  vtkPolyData* surface = this->Shown.Surface;
  if (this->Choices.Surface && surface->GetNumberOfCells() == 0)
  {
    throw Error("No part of WallSurface lies along the flow. Give it the coordinates and the length unit of "
                "the velocity data.");
  }
  if (!surface->GetPointData()->HasArray("ECAP"))
  {
    this->AddAverages(surface, progress);
  }
  auto result = vtkSmartPointer<vtkPolyData>::New();
  result->ShallowCopy(surface);
  Add(result->GetPointData(), "WallShearStress", 3, this->Shown.Values);
  result->GetPointData()->SetActiveVectors("WallShearStress");
  result->GetPointData()->SetActiveScalars("TAWSS");
  Add(result->GetFieldData(), "MovingWallFraction", 1, {this->Shown.Figures.MovingFraction});
  Add(result->GetFieldData(), "VoxelMeans", 1, {this->Shown.Figures.VoxelMeans ? 1.0 : 0.0});
  Add(result->GetFieldData(), "UnresolvedShear", 1, {this->Shown.Figures.Unresolved});
  return result;
}

std::vector<Finding> WallSeries::Doubts()
{
  const int64_t current = this->Frames.Current();
  const Window window = this->Frames.GetSteadyWindow(current);
  const Domain& domain = window.Where->GetDomain();
  std::vector<Finding> doubts;
  const auto frame = this->Frames.GetFrame(current);
  vtkFieldData* fields = frame->Data->GetFieldData();
  const bool checkedUpstream = fields->HasArray("CheckSize");
  if (!checkedUpstream && !this->Choices.Surface) // With a surface, the mask need not be the fluid.
  {
    doubts = this->Checks.Inspect(this->Library, window, {{}, true, this->Revision});
    doubts.erase(std::remove_if(doubts.begin(), doubts.end(),
                                [](const Finding& finding) { return finding.Topic == "regions"; }),
                 doubts.end());
  }
  if (this->Shown.Values.empty())
  {
    doubts.push_back({"no wall",
                      "The flow crosses the whole boundary, so there is no wall. Choose a Mask, or "
                      "give a WallSurface."});
  }
  if (this->Shown.Figures.MovingFraction > 0 && this->Choices.Motion == SVE_WALL_MOTION_FOUND &&
      !this->Choices.FromTraction && domain.Location() == SVE_AT_CELLS)
  {
    doubts.push_back({"moving wall", Text("The velocity does not vanish towards ",
                                          std::ceil(100 * this->Shown.Figures.MovingFraction),
                                          "% of the wall, which is taken to move with the fluid. If it is at "
                                          "rest, set WallMotion to 'At Rest'.")});
  }
  if (this->Shown.Figures.MovingFraction > 0 && fields->HasArray("Misfit"))
  {
    doubts.push_back(
        {"projection",
         "The velocity is a projection of voxel means, which flattens towards the wall, so its shear is far "
         "too low. Take the shear from the voxel means themselves, or project with NoSlip."});
  }
  if (this->Shown.Figures.Unresolved > UnresolvedLimit && !this->Choices.FromTraction)
  {
    doubts.push_back({"thin layer",
                      "The boundary layer is too thin for the spacing of the data, so the wall shear "
                      "is likely too low, by a fifth or far more. Use finer data, or compare only "
                      "data of one spacing."});
  }
  if (!this->OnOtherWalls.empty())
  {
    doubts.push_back({"changing wall",
                      "The wall changes between frames, so TAWSS, OSI, RRT and ECAP average "
                      "the shear at its nearest point in each. For a fixed wall, use one mask."});
  }
  return doubts;
}

} // namespace sve

#include "Measurement/Reconstruction.h"

#include "Flow/Arrays.h"
#include "Measurement/WorldFields.h"

#include <sve/openings.h>

#include <vtkImageData.h>
#include <vtkMatrix3x3.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sve
{
namespace
{
VoxelGrid GridOf(const Frame& frame, int dimension)
{
  const Input input(frame.Data);
  auto* image = input.Leaves().size() == 1 ? vtkImageData::SafeDownCast(input.Leaves()[0]) : nullptr;
  if (!image)
  {
    throw Error(
        "With a Mesh, the Input must be one image of voxel means. Disconnect the Mesh, or swap the two.");
  }
  VoxelGrid grid;
  double first[3];
  for (int a = 0; a < 3; ++a)
  {
    const int* extent = image->GetExtent() + 2 * a;
    const bool betweenPoints = frame.Velocity.Location == SVE_AT_CELLS && extent[1] > extent[0];
    first[a] = extent[0] + (betweenPoints ? 0.5 : 0);
    grid.Counts[a] = extent[1] - extent[0] + (betweenPoints ? 0 : 1);
    grid.Size[a] = std::abs(image->GetSpacing()[a]);
    for (int j = 0; j < 3; ++j)
    {
      grid.Axes[a][j] =
          std::copysign(1, image->GetSpacing()[a]) * image->GetDirectionMatrix()->GetElement(j, a);
    }
    grid.Normal = dimension == 2 && grid.Counts[a] == 1 ? a : grid.Normal;
  }
  if (dimension == 2 && grid.Normal < 0)
  {
    throw Error("The Mesh is 2D, but the image is 3D. Extract the image's slice in the mesh's plane.");
  }
  image->TransformContinuousIndexToPhysicalPoint(first, grid.FirstCenter.data());
  return grid;
}

bool operator==(const VoxelGrid& a, const VoxelGrid& b)
{
  return a.FirstCenter == b.FirstCenter && a.Size == b.Size && a.Axes == b.Axes && a.Counts == b.Counts;
}
} // namespace

Reconstruction::Reconstruction(const Context& context, Series& series, const Input& mesh,
                               const Options& options)
    : Chosen(options), MeshFingerprint(mesh.Fingerprint(SVE_AT_POINTS, {}, 1)), Revision(series.Revision()),
      Vessel(Domain::Build(mesh, SVE_AT_POINTS, {}))
{
  if (options.NoSlip && this->Vessel->Location() != SVE_AT_POINTS)
  {
    throw Error("NoSlip needs points on the wall, but the Mesh is a grid of voxels. Give a fitted mesh.");
  }
  if (options.NoSlip || options.Kind == SVE_MEAN_OF_VOXEL)
  {
    this->FindWalls(context, series);
  }
}

bool Reconstruction::Serves(Series& series, const Input& mesh) const
{
  return series.Revision() == this->Revision &&
         mesh.Fingerprint(SVE_AT_POINTS, {}, 1) == this->MeshFingerprint;
}

// The openings are where flow crosses the boundary in a first fit, which knows of no walls.
void Reconstruction::FindWalls(const Context& context, Series& series)
{
  const Domain& domain = *this->Vessel;
  const int d = domain.Dimension();
  const auto openings = context.Create<Handle<sve_openings, sve_openings_destroy>>(
      sve_openings_create, domain.Mesh(), domain.Location());
  for (int64_t frame = 0; frame < series.Count(); ++frame)
  {
    double misfit = 0;
    std::vector<double> velocity = this->Fit(context, series, frame, misfit);
    for (size_t i = 0; 3 * i < velocity.size(); ++i)
    {
      std::copy_n(domain.VectorToMesh(&velocity[3 * i]).data(), d, &velocity[d * i]);
    }
    context.Call(sve_openings_add_frame, openings.get(), velocity.data());
  }
  std::vector<int> patches(sve_mesh_boundary_face_count(domain.Mesh()));
  context.Call(sve_openings_label, openings.get(), nullptr, patches.data(), &this->Openings);
  for (const int patch : patches)
  {
    this->Walls.push_back(patch == SVE_WALL);
  }
  this->Valid.clear();
}

std::vector<double> Reconstruction::Fit(const Context& context, Series& series, int64_t index, double& misfit)
{
  const auto frame = series.GetFrame(index);
  const VoxelGrid grid = GridOf(*frame, this->Vessel->Dimension());
  if (!this->Space || !(grid == this->Grid))
  {
    this->Valid.clear();
    this->Space.emplace(context, this->Vessel, this->Vessel->Location(), grid.InMesh(*this->Vessel, 1));
    this->Grid = grid;
  }
  const Input input(frame->Data);
  const Field means = WithThreeComponents(
      this->Chosen.UseMask ? frame->Velocity : ReadVelocity(input, series.GetSettings().Velocity));
  std::vector<uint8_t> valid = input.Visible(means.Location);
  for (size_t voxel = 0; voxel < valid.size(); ++voxel)
  {
    const double* u = &means.Values[3 * voxel];
    valid[voxel] = valid[voxel] && this->Space->Fractions()[voxel] > 0 && std::isfinite(u[0] + u[1] + u[2]);
  }
  if (valid != this->Valid)
  {
    sve_projection_options options{};
    options.kind = this->Walls.empty() ? SVE_MEAN_OF_FLUID : this->Chosen.Kind;
    options.inexact = true;
    options.length_scale = this->Chosen.LengthScale;
    options.valid = valid.data();
    options.walls = this->Walls.empty() ? nullptr : this->Walls.data();
    options.no_slip = options.walls && this->Chosen.NoSlip;
    this->Valid.clear();
    this->Space->Factor(context, options);
    this->Valid = std::move(valid);
  }
  return this->Space->Fit(context, means.Values, misfit);
}

std::vector<double> Reconstruction::Solve(const Context& context, Series& series, double& misfit)
{
  return this->Fit(context, series, series.Current(), misfit);
}

std::vector<std::string> Reconstruction::Warnings() const
{
  std::vector<std::string> warnings = this->Vessel->Warnings();
  if (this->Coverage() < 0.95)
  {
    warnings.emplace_back(
        "Over 5% of the Mesh lies in no valid voxel, and its velocity there is only a smooth "
        "continuation. Check that image and mesh match, or clip the mesh.");
  }
  if (this->Chosen.NoSlip && this->Openings < 2)
  {
    warnings.push_back(
        Text("Flow crosses the Mesh's boundary at ", this->Openings,
             " places, and NoSlip stops it everywhere else. Turn NoSlip off unless that is right."));
  }
  return warnings;
}

double Reconstruction::Coverage() const
{
  double voxelVolume = 1;
  for (int a = 0; a < 3; ++a)
  {
    voxelVolume *= a == this->Grid.Normal ? 1 : this->Grid.Size[a];
  }
  const sve_mesh* mesh = this->Vessel->Mesh();
  const double* volumes = sve_mesh_volumes(mesh);
  return voxelVolume *
         std::inner_product(this->Valid.begin(), this->Valid.end(), this->Space->Fractions(), 0.0) /
         std::accumulate(volumes, volumes + sve_mesh_count(mesh, SVE_AT_CELLS), 0.0);
}

} // namespace sve

#include "Measurement/VoxelSpace.h"

#include <vtkImageData.h>
#include <vtkMath.h>

#include <algorithm>
#include <cmath>

namespace sve
{
namespace
{
using Triple = Domain::Triple;

/** The world's axes if the Domain's lie along them, in any order; otherwise the Domain's own. */
void ChooseAxes(const Domain& domain, VoxelGrid& grid)
{
  bool aligned = true;
  int along = 0;
  for (int a = 0; a < 3; ++a)
  {
    const Triple& axis = grid.Axes[a] = domain.Axis(a);
    along = static_cast<int>(std::max_element(axis.begin(), axis.end(),
                                              [](double x, double y) { return std::abs(x) < std::abs(y); }) -
                             axis.begin());
    aligned = aligned && std::abs(axis[along]) > 1 - 1e-12;
  }
  if (aligned)
  {
    grid.Axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  }
  if (domain.Dimension() == 2)
  {
    grid.Normal = aligned ? along : 2;
  }
}

/** Points in the mesh's frame whose hull is the data's: its own, and the rim that voxels add to them. */
std::vector<double> Outline(const Input& data, const Domain& domain)
{
  const int d = domain.Dimension();
  const sve_mesh* mesh = domain.Mesh();
  const double* corners = sve_mesh_positions(mesh, SVE_AT_POINTS);
  Triple rim{};
  int64_t first[8];
  const int last = sve_mesh_cell_points(mesh, 0, first) - 1;
  const bool centers = !domain.NeedsPointValues();
  std::vector<double> outline;
  if (centers)
  {
    outline.assign(corners, corners + d * sve_mesh_count(mesh, SVE_AT_POINTS));
  }
  for (vtkDataSet* leaf : data.Leaves())
  {
    auto* image = vtkImageData::SafeDownCast(leaf);
    for (int j = 0; j < d; ++j)
    {
      rim[j] = centers && image ? (corners[d * first[last] + j] - corners[d * first[0] + j]) / 2 : 0;
    }
    for (vtkIdType point = 0; point < (image ? 2 : leaf->GetNumberOfPoints()); ++point)
    {
      double world[3];
      leaf->GetPoint(image ? point * (leaf->GetNumberOfPoints() - 1) : point, world);
      const Triple x = domain.PositionToMesh(world);
      for (int k = 0; k < (image ? 2 : 1) * d && std::isfinite(vtkMath::Norm(world)); ++k)
      {
        outline.push_back(x[k % d] + (k < d ? -1 : 1) * rim[k % d]);
      }
    }
  }
  return outline;
}
} // namespace

sve_voxel_grid VoxelGrid::InMesh(const Domain& domain, double lengthFactor) const
{
  sve_voxel_grid grid{};
  Triple corner = this->FirstCenter;
  int inMesh = 0;
  for (int a = 0; a < 3; ++a)
  {
    if (a == this->Normal)
    {
      continue;
    }
    for (int j = 0; j < 3; ++j)
    {
      corner[j] -= this->Axes[a][j] * this->Size[a] / 2;
    }
    const Triple axis = domain.VectorToMesh(this->Axes[a].data());
    std::copy(axis.begin(), axis.end(), grid.axes[inMesh]);
    grid.size[inMesh] = this->Size[a] * lengthFactor;
    grid.counts[inMesh++] = this->Counts[a];
  }
  const Triple origin = domain.PositionToMesh(corner.data());
  std::copy(origin.begin(), origin.end(), grid.origin);
  return grid;
}

VoxelGrid VoxelGrid::Around(const Context& context, const Input& data, const Domain& domain,
                            double lengthFactor, const VoxelLayout& layout)
{
  VoxelGrid grid;
  ChooseAxes(domain, grid);
  grid.Size = layout.Size;
  grid.Counts = layout.Counts;
  for (int a = 0; a < 3; ++a)
  {
    if (a != grid.Normal && !(grid.Size[a] > 0 && std::isfinite(grid.Size[a])))
    {
      throw Error("VoxelSize is ", grid.Size[a], " along ", "xyz"[a],
                  ". Give a size above 0 along each axis of the data, in its length unit.");
    }
  }
  const int d = domain.Dimension();
  sve_voxel_grid fitted = grid.InMesh(domain, lengthFactor);
  const std::vector<double> outline = Outline(data, domain);
  const Triple start = layout.Origin ? domain.PositionToMesh(layout.Origin->data())
                                     : Triple{outline[0], outline[1], d == 3 ? outline[2] : 0};
  std::copy(start.begin(), start.end(), fitted.origin);
  context.Call(sve_voxel_grid_fit, d, static_cast<int64_t>(outline.size()) / d, outline.data(),
               layout.Origin.has_value(), &fitted);

  grid.FirstCenter = domain.PositionToWorld(fitted.origin);
  for (int a = 0, inMesh = 0; a < 3; ++a)
  {
    grid.Counts[a] = a == grid.Normal ? 1 : static_cast<int>(fitted.counts[inMesh++]);
    for (int j = 0; j < 3 && a != grid.Normal; ++j)
    {
      grid.FirstCenter[j] += grid.Axes[a][j] * grid.Size[a] / 2;
    }
  }
  if (grid.Normal >= 0)
  {
    grid.Size[grid.Normal] = grid.Size[(grid.Normal + 1) % 3];
  }
  return grid;
}

} // namespace sve

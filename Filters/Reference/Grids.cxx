#include "Reference/Grids.h"

#include "Common/Error.h"

#include <vtkImageData.h>
#include <vtkMath.h>
#include <vtkPoints.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace sve
{
namespace
{
using Triple = std::array<double, 3>;
using Place = std::array<int, 3>;

Place CheckedCounts(const Triple& counts, double limit)
{
  const double total = counts[0] * counts[1] * counts[2];
  if (!(total <= limit))
  {
    throw Error("The grid would have ", total, " boxes, and at most ", limit,
                " are allowed. Lower Resolution or AspectRatio.");
  }
  return {static_cast<int>(counts[0]), static_cast<int>(counts[1]), static_cast<int>(counts[2])};
}

/** The middle of the square or cube, in lengths along each axis. */
double BoxCenter(sve_reference_flow_kind kind)
{
  return kind == SVE_FLOW_BELTRAMI || kind == SVE_FLOW_ROTATION ? 0 : 0.5;
}

/** Maps concentric squares to concentric circles, keeping areas in proportion. */
void SquareToDisc(double& y, double& z)
{
  double& major = std::abs(y) > std::abs(z) ? y : z;
  double& minor = &major == &y ? z : y;
  const double angle = major == 0 ? 0 : vtkMath::Pi() / 4 * minor / major;
  minor = major * std::sin(angle);
  major *= std::cos(angle);
}

Triple MeshPoint(const ReferenceGrid& grid, const Place& counts, const Place& place)
{
  const int d = grid.Flow.dimension;
  Triple x{}, world{};
  for (int j = 0; j < d; ++j)
  {
    x[j] = static_cast<double>(place[j]) / counts[j] - 0.5;
    world[j] = grid.Flow.length * (x[j] + BoxCenter(grid.Flow.kind));
  }
  if (!grid.IsDuct())
  {
    return world;
  }
  x[0] = (x[0] + 0.5) * grid.AspectRatio;
  if (d == 3)
  {
    SquareToDisc(x[1], x[2]);
  }
  double axes[9];
  sve_reference_flow_axes(&grid.Flow, axes);
  for (int j = 0; j < 3; ++j)
  {
    world[j] = grid.Flow.length * (x[0] * axes[j] + x[1] * axes[3 + j] + x[2] * axes[6 + j]);
  }
  return world;
}

/** Kuhn's simplices: each walks the box's diagonal, one axis at a time. In a pipe the diagonals point away
 * from the centre line, so that no cell lies flat along the wall. */
void AddSimplices(int d, bool pipe, const Place& counts, const Place& box, vtkUnstructuredGrid* mesh)
{
  const vtkIdType strides[3] = {1, counts[0] + 1, static_cast<vtkIdType>(counts[0] + 1) * (counts[1] + 1)};
  Place order{0, 1, 2};
  do
  {
    vtkIdType points[4] = {0, 0, 0, 0};
    bool inverted = ((order[0] > order[1]) != (order[0] > order[2])) != (order[1] > order[2]);
    for (int step = 0; step < d; ++step)
    {
      const int j = order[step];
      const bool mirrored = pipe && j > 0 && 2 * box[j] < counts[j];
      inverted = inverted != mirrored;
      for (int v = 0; v <= d; ++v)
      {
        points[v] += strides[j] * (box[j] + ((v > step) != mirrored));
      }
    }
    if (inverted)
    {
      std::swap(points[0], points[1]);
    }
    mesh->InsertNextCell(d == 2 ? VTK_TRIANGLE : VTK_TETRA, d + 1, points);
  } while (std::next_permutation(order.begin(), order.begin() + d));
}
} // namespace

vtkSmartPointer<vtkImageData> ReferenceGrid::Image() const
{
  const int d = this->Flow.dimension;
  const double spacing = this->Flow.length / this->Resolution;
  double axis[9];
  sve_reference_flow_axes(&this->Flow, axis);
  const double* main =
      std::max_element(axis, axis + 3, [](double a, double b) { return std::abs(a) < std::abs(b); });
  Triple counts{1, 1, 1}, origin{};
  for (int j = 0; j < d; ++j)
  {
    double center = BoxCenter(this->Flow.kind);
    counts[j] = this->Resolution;
    if (this->IsDuct())
    {
      // Across the duct: its drift, the width of its slanted section, and a rim of solid.
      const double run = this->AspectRatio * axis[j], section = std::hypot(1, axis[j] / *main);
      const int rim = d == 2 && axis[j] == 0 ? 0 : 2;
      counts[j] = &axis[j] == main ? std::max(std::round(std::abs(run) * this->Resolution), 2.0)
                                   : std::ceil((std::abs(run) + section) * this->Resolution) + rim;
      center = run / 2;
    }
    origin[j] = center * this->Flow.length - (counts[j] - 1) * spacing / 2;
  }
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(CheckedCounts(counts, 1e8).data());
  image->SetOrigin(origin.data());
  image->SetSpacing(spacing, spacing, spacing);
  return image;
}

vtkSmartPointer<vtkUnstructuredGrid> ReferenceGrid::Mesh() const
{
  const int d = this->Flow.dimension;
  const double n = this->Resolution;
  const Place counts = CheckedCounts(
      {this->IsDuct() ? std::max(std::round(n * this->AspectRatio), 1.0) : n, n, d == 3 ? n : 1}, 2e7);
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  auto mesh = vtkSmartPointer<vtkUnstructuredGrid>::New();
  mesh->SetPoints(points);
  mesh->AllocateEstimate(static_cast<vtkIdType>(counts[0]) * counts[1] * counts[2] * d * (d - 1), d + 1);
  for (int k = 0; k <= (d == 3 ? counts[2] : 0); ++k)
  {
    for (int j = 0; j <= counts[1]; ++j)
    {
      for (int i = 0; i <= counts[0]; ++i)
      {
        points->InsertNextPoint(MeshPoint(*this, counts, {i, j, k}).data());
        if (i < counts[0] && j < counts[1] && k < counts[2])
        {
          AddSimplices(d, d == 3 && this->IsDuct(), counts, {i, j, k}, mesh);
        }
      }
    }
  }
  return mesh;
}

} // namespace sve

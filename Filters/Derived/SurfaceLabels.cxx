#include "Derived/SurfaceLabels.h"

#include "Common/Error.h"
#include "Flow/Arrays.h"

#include <vtkDataSet.h>
#include <vtkGenericCell.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkPolygon.h>
#include <vtkStaticCellLocator.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace sve
{
namespace
{
using Triple = Domain::Triple;

constexpr double Reach = 2; ///< How far the surface may lie from a face, in the face's diameters.

ArrayChoice FindLabels(const Input& surface)
{
  const std::vector<ArrayInfo> arrays = surface.Arrays();
  for (const char* usual : {"ModelFaceID", "CellEntityIds", "PatchId"})
  {
    if (surface.Has(SVE_AT_CELLS, usual))
    {
      return {usual, true};
    }
  }
  if (arrays.size() != 1)
  {
    throw Error(
        "It is not clear which array of the LabelledSurface holds the labels. Name it in LabelArray.");
  }
  return {arrays[0].Name, arrays[0].Location == SVE_AT_CELLS};
}

/** The cosine between a face's normal and that of a line or polygon. */
double Alignment(vtkCell* cell, const Triple& normal)
{
  Triple direction{};
  if (cell->GetCellDimension() == 1)
  {
    Triple start{};
    cell->GetPoints()->GetPoint(0, start.data());
    cell->GetPoints()->GetPoint(1, direction.data());
    vtkMath::Subtract(direction.data(), start.data(), direction.data());
    vtkMath::Normalize(direction.data());
    vtkMath::Cross(direction.data(), normal.data(), start.data());
    return vtkMath::Norm(start.data());
  }
  const vtkIdType firstThree[] = {0, 1, 2};
  vtkPolygon::ComputeNormal(cell->GetPoints(), 3, firstThree, direction.data());
  const bool known = cell->GetCellDimension() == 2 && vtkMath::Norm(direction.data()) > 0;
  return known ? std::abs(vtkMath::Dot(direction.data(), normal.data())) : 1;
}

vtkIdType NearestPoint(vtkCell* cell, const Triple& x)
{
  int best = 0;
  const auto distance = [&](int i)
  { return vtkMath::Distance2BetweenPoints(cell->GetPoints()->GetPoint(i), x.data()); };
  for (int i = 1; i < cell->GetNumberOfPoints(); ++i)
  {
    best = distance(i) < distance(best) ? i : best;
  }
  return cell->GetPointId(best);
}

struct Match
{
  double SquaredDistance = INFINITY;
  double Label = NAN;
};

void MatchLeaf(vtkDataSet* leaf, sve_location location, const double* labels, const Domain& domain,
               std::vector<Match>& matches)
{
  const sve_mesh* mesh = domain.Mesh();
  const double* points = sve_mesh_positions(mesh, SVE_AT_POINTS);
  // The steps of a staircase face any way but along the surface.
  const double leastAlignment = sve_mesh_is_grid(mesh) ? 0.05 : 0.5;
  vtkNew<vtkStaticCellLocator> locator;
  locator->SetDataSet(leaf);
  locator->BuildLocator();
  vtkNew<vtkGenericCell> cell;
  for (size_t f = 0; f < matches.size(); ++f)
  {
    const sve_face face = sve_mesh_face(mesh, static_cast<int64_t>(f));
    Triple x = domain.PositionToWorld(face.center), closest{};
    const Triple corner = domain.PositionToWorld(points + face.points[0] * domain.Dimension());
    const double radius = 2 * Reach * std::sqrt(vtkMath::Distance2BetweenPoints(x.data(), corner.data()));
    vtkIdType id = -1;
    int part = 0;
    double squared = 0;
    if (!locator->FindClosestPointWithinRadius(x.data(), radius, closest.data(), cell, id, part, squared) ||
        squared >= matches[f].SquaredDistance)
    {
      continue;
    }
    leaf->GetCell(id, cell);
    const bool aligned =
        cell->GetCellDimension() == 0 || Alignment(cell, domain.VectorToWorld(face.normal)) > leastAlignment;
    matches[f] = {squared, aligned ? labels[location == SVE_AT_CELLS ? id : NearestPoint(cell, x)] : NAN};
  }
}
} // namespace

std::vector<int64_t> TransferLabels(vtkDataObject* surface, ArrayChoice array,
                                    const std::vector<int>& wallLabels, const Domain& domain)
{
  const Input input(surface);
  const Field field = ReadArray(input, array ? std::move(array) : FindLabels(input), "LabelArray", {1});
  std::vector<Match> matches(sve_mesh_boundary_face_count(domain.Mesh()));
  const double* values = field.Values.data();
  for (vtkDataSet* leaf : input.Leaves())
  {
    if (leaf->GetNumberOfCells() > 0)
    {
      MatchLeaf(leaf, field.Location, values, domain, matches);
    }
    values += Count(leaf, field.Location);
  }

  std::map<double, int64_t> numbers;
  std::vector<int64_t> labels;
  for (const Match& match : matches)
  {
    if (std::isfinite(match.Label) && match.Label != std::round(match.Label))
    {
      throw Error("Labels must be whole numbers, but one is ", match.Label, ". Choose another array.");
    }
    const bool wall =
        !std::isfinite(match.Label) || std::count(wallLabels.begin(), wallLabels.end(), match.Label);
    labels.push_back(wall ? -1 : numbers.emplace(match.Label, numbers.size()).first->second);
  }
  if (std::none_of(matches.begin(), matches.end(),
                   [](const Match& match) { return std::isfinite(match.Label); }))
  {
    throw Error("The LabelledSurface nowhere meets the fluid's boundary. Give it the data's length unit and "
                "position.");
  }
  return labels;
}

} // namespace sve

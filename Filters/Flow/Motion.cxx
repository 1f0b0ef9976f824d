#include "Flow/Motion.h"

#include "Domain/Interpolation.h"

#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointSet.h>

#include <algorithm>
#include <functional>

namespace sve
{
namespace
{
bool HaveSameCells(vtkDataSet* a, vtkDataSet* b)
{
  if (a->GetNumberOfPoints() != b->GetNumberOfPoints() || a->GetNumberOfCells() != b->GetNumberOfCells())
  {
    return false;
  }
  // The first cell of a grid tells its dimensions.
  const bool isGrid = a->GetExtentType() == VTK_3D_EXTENT && b->GetExtentType() == VTK_3D_EXTENT;
  const vtkIdType count = isGrid ? std::min<vtkIdType>(a->GetNumberOfCells(), 1) : a->GetNumberOfCells();
  vtkNew<vtkIdList> ofA, ofB;
  for (vtkIdType cell = 0; cell < count; ++cell)
  {
    a->GetCellPoints(cell, ofA);
    b->GetCellPoints(cell, ofB);
    if (!std::equal(ofA->begin(), ofA->end(), ofB->begin(), ofB->end()))
    {
      return false;
    }
  }
  return true;
}

bool HaveSamePoints(vtkDataSet* a, vtkDataSet* b)
{
  for (vtkIdType point = 0; point < a->GetNumberOfPoints(); ++point)
  {
    Domain::Triple inA, inB;
    a->GetPoint(point, inA.data());
    b->GetPoint(point, inB.data());
    if (inA != inB)
    {
      return false;
    }
  }
  return true;
}

} // namespace

Relation Relate(const Frame& a, const Frame& b)
{
  if (a.Fingerprint == b.Fingerprint)
  {
    return Relation::Same;
  }
  const Input inA(a.Data), inB(b.Data);
  const auto& ofA = inA.Leaves();
  const auto& ofB = inB.Leaves();
  if (a.Velocity.Location != b.Velocity.Location ||
      !std::equal(ofA.begin(), ofA.end(), ofB.begin(), ofB.end(), HaveSameCells))
  {
    return Relation::Unrelated;
  }
  if (std::equal(ofA.begin(), ofA.end(), ofB.begin(), HaveSamePoints))
  {
    return Relation::Same;
  }
  // An image at another place is another field of view, not a mesh in motion.
  return std::all_of(ofA.begin(), ofA.end(), vtkPointSet::SafeDownCast) ? Relation::Moved
                                                                        : Relation::Unrelated;
}

std::vector<double> MovedPositions(const Domain& domain, const Frame& from, const Frame& to,
                                   double lengthFactor)
{
  Field shift = PositionsOf(Input(to.Data), SVE_AT_POINTS);
  const Field start = PositionsOf(Input(from.Data), SVE_AT_POINTS);
  std::transform(shift.Values.begin(), shift.Values.end(), start.Values.begin(), shift.Values.begin(),
                 std::minus<>());
  std::vector<double> moved = domain.Gather(shift, Quantity::Vector, lengthFactor);
  const double* positions = sve_mesh_positions(domain.Mesh(), domain.Location());
  std::transform(moved.begin(), moved.end(), positions, moved.begin(), std::plus<>());
  return moved;
}

std::vector<double> ProbeVelocity(const Frame& frame, const Domain& domain, double factor)
{
  const int d = domain.Dimension();
  const int64_t count = sve_mesh_count(domain.Mesh(), domain.Location());
  const double* inMesh = sve_mesh_positions(domain.Mesh(), domain.Location());
  Field positions{SVE_AT_POINTS, 3, std::vector<double>(3 * count)};
  for (int64_t i = 0; i < count; ++i)
  {
    std::copy_n(domain.PositionToWorld(inMesh + d * i).data(), 3, &positions.Values[3 * i]);
  }
  const Field found = Interpolate(frame.Data, frame.Velocity, positions);
  std::vector<double> samples(d * count);
  for (int64_t i = 0; i < count; ++i)
  {
    Domain::Triple world{};
    std::copy_n(&found.Values[found.Components * i], found.Components, world.data());
    const Domain::Triple vector = domain.VectorToMesh(world.data());
    std::transform(vector.begin(), vector.begin() + d, &samples[d * i], [&](double u) { return factor * u; });
  }
  return samples;
}

} // namespace sve

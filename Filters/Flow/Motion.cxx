#include "Flow/Motion.h"

#include <vtkCellData.h>
#include <vtkCellDataToPointData.h>
#include <vtkCompositeDataProbeFilter.h>
#include <vtkDoubleArray.h>
#include <vtkIdList.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <cmath>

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

Field PointsOf(const Frame& frame)
{
  const Input input(frame.Data);
  Field points{SVE_AT_POINTS, 3, std::vector<double>(3 * input.Count(SVE_AT_POINTS))};
  double* next = points.Values.data();
  for (vtkDataSet* leaf : input.Leaves())
  {
    for (vtkIdType point = 0; point < leaf->GetNumberOfPoints(); ++point, next += 3)
    {
      leaf->GetPoint(point, next);
    }
  }
  return points;
}

constexpr const char* ProbedName = "Probed";

/** The frame's cells with `field` as their only array, on the points. */
vtkSmartPointer<vtkDataObject> ProbeSource(const Frame& frame, const Field& field)
{
  auto source = vtk::TakeSmartPointer(frame.Data->NewInstance());
  CopyForResults(frame.Data, source);
  const Input input(source);
  for (vtkDataSet* leaf : input.Leaves())
  {
    leaf->GetPointData()->Initialize();
    leaf->GetCellData()->Initialize();
  }
  vtkNew<vtkDoubleArray> array;
  array->SetName(ProbedName);
  array->SetNumberOfComponents(field.Components);
  array->SetNumberOfTuples(input.Count(field.Location));
  std::copy(field.Values.begin(), field.Values.end(), array->GetPointer(0));
  AddArray(source, field.Location, array);
  if (field.Location == SVE_AT_POINTS)
  {
    return source;
  }
  vtkNew<vtkCellDataToPointData> toPoints;
  toPoints->SetInputData(source);
  toPoints->Update();
  return toPoints->GetOutputDataObject(0);
}

vtkSmartPointer<vtkPolyData> SamplePoints(const Domain& domain)
{
  const double* positions = sve_mesh_positions(domain.Mesh(), domain.Location());
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  points->SetNumberOfPoints(sve_mesh_count(domain.Mesh(), domain.Location()));
  for (vtkIdType i = 0; i < points->GetNumberOfPoints(); ++i)
  {
    points->SetPoint(i, domain.PositionToWorld(positions + i * domain.Dimension()).data());
  }
  auto cloud = vtkSmartPointer<vtkPolyData>::New();
  cloud->SetPoints(points);
  return cloud;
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
  return std::all_of(ofA.begin(), ofA.end(), vtkPointSet::SafeDownCast) ? Relation::Moved : Relation::Unrelated;
}

std::vector<double> MovedPositions(const Domain& domain, const Frame& from, const Frame& to, double lengthFactor)
{
  Field shift = PointsOf(to);
  const Field start = PointsOf(from);
  std::transform(shift.Values.begin(), shift.Values.end(), start.Values.begin(), shift.Values.begin(), std::minus<>());
  std::vector<double> moved = domain.Gather(shift, Quantity::Vector, lengthFactor);
  const double* positions = sve_mesh_positions(domain.Mesh(), domain.Location());
  std::transform(moved.begin(), moved.end(), positions, moved.begin(), std::plus<>());
  return moved;
}

std::vector<double> Probe(const Frame& frame, const Field& field, const Domain& domain, double factor)
{
  vtkNew<vtkCompositeDataProbeFilter> probe;
  probe->SetInputData(SamplePoints(domain));
  probe->SetSourceData(ProbeSource(frame, field));
  probe->Update();
  vtkDataArray* values = probe->GetOutput()->GetPointData()->GetArray(ProbedName);
  vtkDataArray* found = probe->GetOutput()->GetPointData()->GetArray(probe->GetValidPointMaskArrayName());

  const int d = domain.Dimension();
  const int64_t count = sve_mesh_count(domain.Mesh(), domain.Location());
  std::vector<double> samples(count * d, NAN);
  for (int64_t i = 0; values && i < count; ++i)
  {
    if (found->GetComponent(i, 0) != 0)
    {
      Domain::Triple world{};
      values->GetTuple(i, world.data());
      const Domain::Triple vector = domain.VectorToMesh(world.data());
      std::transform(vector.begin(), vector.begin() + d, &samples[i * d], [&](double u) { return factor * u; });
    }
  }
  return samples;
}

} // namespace sve

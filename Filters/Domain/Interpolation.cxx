#include "Domain/Interpolation.h"

#include "Common/MakeArray.h"

#include <vtkCellCenters.h>
#include <vtkCellData.h>
#include <vtkCellDataToPointData.h>
#include <vtkCompositeDataProbeFilter.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <cmath>

namespace sve
{
namespace
{
constexpr const char* ProbedName = "Probed";

vtkSmartPointer<vtkDataObject> WithFieldOnPoints(vtkDataObject* data, const Field& field)
{
  auto source = vtk::TakeSmartPointer(data->NewInstance());
  CopyCells(data, source);
  AddArray(source, field.Location, MakeArray(ProbedName, field.Components, field.Values));
  if (field.Location == SVE_AT_POINTS)
  {
    return source;
  }
  vtkNew<vtkCellDataToPointData> toPoints;
  toPoints->SetInputData(source);
  toPoints->Update();
  return toPoints->GetOutputDataObject(0);
}
} // namespace

Field Interpolate(vtkDataObject* data, const Field& field, const Field& positions)
{
  vtkNew<vtkPoints> points;
  points->SetData(MakeArray("Points", 3, positions.Values));
  vtkNew<vtkPolyData> cloud;
  cloud->SetPoints(points);
  vtkNew<vtkCompositeDataProbeFilter> probe;
  probe->SetInputData(cloud);
  probe->SetSourceData(WithFieldOnPoints(data, field));
  probe->Update();
  vtkDataArray* values = probe->GetOutput()->GetPointData()->GetArray(ProbedName);
  vtkDataArray* found = probe->GetOutput()->GetPointData()->GetArray(probe->GetValidPointMaskArrayName());

  const vtkIdType count = points->GetNumberOfPoints();
  Field result{positions.Location, field.Components, std::vector<double>(count * field.Components, NAN)};
  for (vtkIdType i = 0; values && i < count; ++i)
  {
    if (found->GetComponent(i, 0) != 0)
    {
      values->GetTuple(i, &result.Values[i * field.Components]);
    }
  }
  return result;
}

} // namespace sve

#include "vtkSVEFluidSurfaceRepresentation.h"

#include "Convert/QuickRanges.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDataSetAlgorithm.h>
#include <vtkDoubleArray.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPVGeometryFilter.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>
#include <cstring>
#include <unordered_map>

namespace
{
vtkDataArray *PressureOf(vtkDataSet *data)
{
  return data->GetCellData()->GetArray("RecoveredPressure");
}

/** The data, if it is a volume image with a pressure and with no blanking of its own. */
vtkImageData *AsScan(vtkDataObject *data)
{
  auto *image = vtkImageData::SafeDownCast(data);
  const bool fits = image && image->GetDataDimension() == 3 && PressureOf(image) &&
                    !image->GetCellGhostArray() && !image->GetPointGhostArray();
  return fits ? image : nullptr;
}

/** VTK asks every face of a blanked image whether it shows, which takes far longer than a frame. This filter
 * makes a scan's surface from its fluid cells alone. */
class ScanSurfaceFilter : public vtkPVGeometryFilter
{
public:
  static ScanSurfaceFilter *New() { VTK_STANDARD_NEW_BODY(ScanSurfaceFilter); }

protected:
  int RequestData(vtkInformation *request, vtkInformationVector **inputs,
                  vtkInformationVector *outputs) override
  {
    vtkImageData *image = AsScan(vtkDataObject::GetData(inputs[0]));
    if (!image) {
      return this->Superclass::RequestData(request, inputs, outputs);
    }
    vtkNew<vtkIdList> points, cells;
    vtkNew<vtkInformation> info;
    info->Set(vtkDataObject::DATA_OBJECT(), SurfaceOf(image, points, cells));
    vtkNew<vtkInformationVector> surface;
    surface->Append(info);
    vtkInformationVector *ports[] = {surface};
    const int done = this->Superclass::RequestData(request, ports, outputs);
    if (vtkPolyData *output = vtkPolyData::GetData(outputs)) {
      Renumber(output->GetPointData()->GetArray("vtkOriginalPointIds"), points);
      Renumber(output->GetCellData()->GetArray("vtkOriginalCellIds"), cells);
      sve::QuickenRanges(output->GetPointData());
      sve::QuickenRanges(output->GetCellData());
    }
    return done;
  }

private:
  using Superclass = vtkPVGeometryFilter;

  /** So that a picked cell or point has the image's id. */
  static void Renumber(vtkDataArray *array, vtkIdList *origins)
  {
    auto *ids = vtkIdTypeArray::SafeDownCast(array);
    for (vtkIdType k = 0; ids && k < ids->GetNumberOfValues(); ++k) {
      const vtkIdType id = ids->GetValue(k);
      ids->SetValue(k, id >= 0 && id < origins->GetNumberOfIds() ? origins->GetId(id) : -1);
    }
  }

  /** VTK would copy number by number, through two calls each. */
  static void CopyTuples(vtkAbstractArray *from, vtkIdList *origins, vtkAbstractArray *to)
  {
    to->SetNumberOfTuples(origins->GetNumberOfIds());
    auto *source = vtkDoubleArray::FastDownCast(from), *target = vtkDoubleArray::FastDownCast(to);
    const int n = from->GetNumberOfComponents();
    for (vtkIdType k = 0; k < origins->GetNumberOfIds(); ++k) {
      if (source && target) {
        std::memcpy(target->GetPointer(k * n), source->GetPointer(origins->GetId(k) * n), n * sizeof(double));
      } else {
        to->SetTuple(k, origins->GetId(k), from);
      }
    }
  }

  static void CopyValues(vtkDataSetAttributes *from, vtkIdType count, vtkIdList *origins,
                         vtkDataSetAttributes *to)
  {
    for (int k = 0; k < from->GetNumberOfArrays(); ++k) {
      vtkAbstractArray *source = from->GetAbstractArray(k);
      if (source->GetNumberOfTuples() < count) {
        continue;
      }
      const auto copy = vtk::TakeSmartPointer(source->NewInstance());
      copy->SetName(source->GetName());
      copy->SetNumberOfComponents(source->GetNumberOfComponents());
      copy->CopyComponentNames(source);
      CopyTuples(source, origins, copy);
      const int place = to->AddArray(copy);
      for (int role = 0; role < vtkDataSetAttributes::NUM_ATTRIBUTES; ++role) {
        if (from->GetAbstractAttribute(role) == source) {
          to->SetActiveAttribute(place, role);
        }
      }
    }
    to->RemoveArray("vtkOriginalPointIds");
    to->RemoveArray("vtkOriginalCellIds");
  }

  /** `points` and `cells` get the image's id for each of the surface's. */
  static vtkSmartPointer<vtkPolyData> SurfaceOf(vtkImageData *image, vtkIdList *points, vtkIdList *cells)
  {
    const int *size = image->GetDimensions();
    const vtkIdType n[] = {size[0] - 1, size[1] - 1, size[2] - 1}, cellStep[] = {1, n[0], n[0] * n[1]};
    const vtkIdType pointStep[] = {1, size[0], vtkIdType{size[0]} * size[1]};
    vtkDataArray *pressure = PressureOf(image);
    auto *doubles = pressure->GetNumberOfComponents() == 1 ? vtkDoubleArray::FastDownCast(pressure) : nullptr;
    const double *values = doubles ? doubles->GetPointer(0) : nullptr;
    const auto isFluid = [&](vtkIdType cell) {
      return !std::isnan(values ? values[cell] : pressure->GetComponent(cell, 0));
    };
    vtkNew<vtkPoints> positions;
    positions->SetDataTypeToDouble();
    vtkNew<vtkCellArray> faces;
    std::unordered_map<vtkIdType, vtkIdType> places;
    for (vtkIdType cell = 0; cell < n[2] * cellStep[2]; ++cell) {
      for (int face = isFluid(cell) ? 0 : 6; face < 6; ++face) {
        const vtkIdType at[] = {cell % n[0], cell / n[0] % n[1], cell / cellStep[2]};
        const int axis = face / 2, upper = face % 2;
        if (at[axis] != (upper ? n[axis] - 1 : 0) && isFluid(cell + (upper ? 1 : -1) * cellStep[axis])) {
          continue;
        }
        const vtkIdType first = at[0] + at[1] * pointStep[1] + at[2] * pointStep[2] + upper * pointStep[axis];
        const vtkIdType s = pointStep[(axis + 2 - upper) % 3], t = pointStep[(axis + 1 + upper) % 3];
        faces->InsertNextCell(4);
        for (const vtkIdType point : {first, first + s, first + s + t, first + t}) {
          const auto [place, isNew] = places.try_emplace(point, points->GetNumberOfIds());
          if (isNew) {
            points->InsertNextId(point);
            positions->InsertNextPoint(image->GetPoint(point));
          }
          faces->InsertCellPoint(place->second);
        }
        cells->InsertNextId(cell);
      }
    }
    auto surface = vtkSmartPointer<vtkPolyData>::New();
    surface->SetPoints(positions);
    surface->SetPolys(faces);
    surface->GetFieldData()->ShallowCopy(image->GetFieldData());
    CopyValues(image->GetPointData(), image->GetNumberOfPoints(), points, surface->GetPointData());
    CopyValues(image->GetCellData(), image->GetNumberOfCells(), cells, surface->GetCellData());
    return surface;
  }
};

/** For other grids: blanks cells instead of extracting the rest, so that a picked cell or point keeps its id.
 */
class SolidBlanker : public vtkDataSetAlgorithm
{
public:
  static SolidBlanker *New() { VTK_STANDARD_NEW_BODY(SolidBlanker); }

protected:
  int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override
  {
    vtkDataSet *output = vtkDataSet::GetData(outputs);
    output->ShallowCopy(vtkDataSet::GetData(inputs[0]));
    vtkDataArray *pressure = PressureOf(output);
    if (!pressure) {
      return 1;
    }
    vtkUnsignedCharArray *given = output->GetCellGhostArray();
    vtkNew<vtkUnsignedCharArray> flags;
    flags->SetName(vtkDataSetAttributes::GhostArrayName());
    flags->SetNumberOfValues(pressure->GetNumberOfTuples());
    for (vtkIdType cell = 0; cell < flags->GetNumberOfValues(); ++cell) {
      const int solid = std::isnan(pressure->GetComponent(cell, 0)) ? vtkDataSetAttributes::HIDDENCELL : 0;
      flags->SetValue(cell, solid | (given ? given->GetValue(cell) : 0));
    }
    output->GetCellData()->AddArray(flags);
    return 1;
  }
};
} // namespace

vtkStandardNewMacro(vtkSVEFluidSurfaceRepresentation);

vtkSVEFluidSurfaceRepresentation::vtkSVEFluidSurfaceRepresentation()
    : HideSolid(vtkSmartPointer<SolidBlanker>::New())
{
  this->GeometryFilter->Delete();
  this->GeometryFilter = ScanSurfaceFilter::New();
  this->Superclass::SetupDefaults();
}

vtkAlgorithmOutput *vtkSVEFluidSurfaceRepresentation::GetInternalOutputPort(int port, int connection)
{
  vtkAlgorithmOutput *whole = this->Superclass::GetInternalOutputPort(port, connection);
  if (!whole || AsScan(this->GetInputDataObject(port, connection))) {
    return whole;
  }
  this->HideSolid->SetInputConnection(whole);
  return this->HideSolid->GetOutputPort();
}

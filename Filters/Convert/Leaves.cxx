#include "Convert/Leaves.h"

#include "Common/Error.h"
#include "Convert/Output.h"

#include <vtkArrayDispatch.h>
#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataArrayRange.h>
#include <vtkDataSet.h>
#include <vtkIdList.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <limits>

namespace sve
{
namespace
{
vtkDataArray* FindArray(vtkDataSet* leaf, sve_location location, const char* name)
{
  vtkDataArray* array = Attributes(leaf, location)->GetArray(name);
  return array && array->GetNumberOfTuples() >= Count(leaf, location) ? array : nullptr;
}

/// The ghost flags of a leaf, if any entry is blanked.
const unsigned char* Blanking(vtkDataSet* leaf, sve_location location, int bits)
{
  auto* ghosts =
      vtkUnsignedCharArray::SafeDownCast(FindArray(leaf, location, vtkDataSetAttributes::GhostArrayName()));
  const unsigned char* flags = ghosts ? ghosts->GetPointer(0) : nullptr;
  const auto blanked = [=](unsigned char flag) { return (flag & bits) != 0; };
  return flags && std::any_of(flags, flags + Count(leaf, location), blanked) ? flags : nullptr;
}

/// As in VTK, a cell is blanked with any of its points, and a point shows only in a visible cell.
void HideBlanked(vtkDataSet* leaf, sve_location location, uint8_t* visible)
{
  constexpr int pointBits = vtkDataSetAttributes::HIDDENPOINT;
  constexpr int cellBits = vtkDataSetAttributes::HIDDENCELL | vtkDataSetAttributes::REFINEDCELL;
  const unsigned char* points = Blanking(leaf, SVE_AT_POINTS, pointBits);
  const unsigned char* cells = Blanking(leaf, SVE_AT_CELLS, cellBits);
  const auto shows = [&](vtkIdType point) { return !points || !(points[point] & pointBits); };
  const vtkIdType pointCount = leaf->GetNumberOfPoints();
  const bool atPoints = location == SVE_AT_POINTS;
  for (vtkIdType point = 0; atPoints && (points || cells) && point < pointCount; ++point)
  {
    visible[point] = !cells && shows(point);
  }
  vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; (cells || (points && !atPoints)) && cell < leaf->GetNumberOfCells(); ++cell)
  {
    const bool shown = !cells || !(cells[cell] & cellBits);
    if (!atPoints)
    {
      visible[cell] = shown;
    }
    leaf->GetCellPoints(cell, ids);
    for (const vtkIdType point : *ids)
    {
      if (shown && point >= 0 && point < pointCount)
      {
        visible[atPoints ? point : cell] = shows(point) && (atPoints || visible[cell]);
      }
    }
  }
}
} // namespace

int64_t Count(vtkDataSet* data, sve_location location)
{
  return location == SVE_AT_POINTS ? data->GetNumberOfPoints() : data->GetNumberOfCells();
}

vtkDataSetAttributes* Attributes(vtkDataSet* data, sve_location location)
{
  return data->GetAttributes(location == SVE_AT_POINTS ? vtkDataObject::POINT : vtkDataObject::CELL);
}

Input::Input(vtkDataObject* data)
{
  if (!vtkDataSet::SafeDownCast(data) && !vtkCompositeDataSet::SafeDownCast(data))
  {
    throw Error("The input is ", data ? data->GetClassName() : "missing",
                ", which has no cells. Turn a table into a grid with Table To Structured Grid, or with Table "
                "To Points if it is scattered.");
  }
  for (vtkDataSet* leaf : vtkCompositeDataSet::GetDataSets(data))
  {
    if (leaf->GetNumberOfPoints() > 0)
    {
      this->DataSets.push_back(leaf);
    }
  }
}

int64_t Input::Count(sve_location location) const
{
  int64_t count = 0;
  for (vtkDataSet* leaf : this->DataSets)
  {
    count += sve::Count(leaf, location);
  }
  return count;
}

Field Input::Read(sve_location location, const std::string& name) const
{
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  Field field{location, 0, {}};
  int64_t first = 0;
  for (vtkDataSet* leaf : this->DataSets)
  {
    const int64_t count = sve::Count(leaf, location);
    if (vtkDataArray* array = FindArray(leaf, location, name.c_str()))
    {
      if (field.Components == 0)
      {
        field.Components = array->GetNumberOfComponents();
        field.Values.reserve(this->Count(location) * field.Components);
      }
      if (field.Components != array->GetNumberOfComponents())
      {
        return {location, 0, {}};
      }
      field.Values.resize(first * field.Components, missing);
      AppendValues(array, count * field.Components, field.Values);
    }
    first += count;
  }
  if (field.Components == 0)
  {
    throw Error("The input has no complete ", location == SVE_AT_POINTS ? "point" : "cell", " array '", name,
                "'. Choose another array.");
  }
  field.Values.resize(first * field.Components, missing);
  return field;
}

std::vector<uint8_t> Input::Visible(sve_location location) const
{
  std::vector<uint8_t> visible(this->Count(location), 1);
  uint8_t* flags = visible.data();
  for (vtkDataSet* leaf : this->DataSets)
  {
    const int64_t count = sve::Count(leaf, location);
    HideBlanked(leaf, location, flags);
    vtkDataArray* valid = FindArray(leaf, location, "vtkValidPointMask");
    for (int64_t i = 0; valid && i < count; ++i)
    {
      flags[i] = flags[i] && valid->GetComponent(i, 0) != 0;
    }
    flags += count;
  }
  return visible;
}

void AddArray(vtkDataObject* output, sve_location location, vtkDataArray* array)
{
  AddValues(
      {array->GetName(), location, array->GetNumberOfComponents(), SVE_FLOAT64, nullptr, {}, SVE_NO_ROLE},
      array, output);
}

void CopyCells(vtkDataObject* input, vtkDataObject* output)
{
  PassInput(input, output);
  const Input copy(output);
  for (vtkDataSet* leaf : copy.Leaves())
  {
    leaf->GetPointData()->Initialize();
    leaf->GetCellData()->Initialize();
  }
}

std::vector<double> PointsOf(const Input& input)
{
  std::vector<double> points(3 * input.Count(SVE_AT_POINTS));
  double* next = points.data();
  for (vtkDataSet* leaf : input.Leaves())
  {
    for (vtkIdType point = 0, count = leaf->GetNumberOfPoints(); point < count; ++point, next += 3)
    {
      leaf->GetPoint(point, next);
    }
  }
  return points;
}

vtkSmartPointer<vtkDataObject> ShallowCopyOf(vtkDataObject* data)
{
  auto copy = vtk::TakeSmartPointer(data->NewInstance());
  PassInput(data, copy);
  return copy;
}

void AppendValues(vtkDataArray* array, int64_t count, std::vector<double>& values)
{
  const auto append = [&](auto* typed)
  {
    const auto range = vtk::DataArrayValueRange(typed, 0, count);
    values.insert(values.end(), range.cbegin(), range.cend());
  };
  if (!vtkArrayDispatch::DispatchByValueType<vtkArrayDispatch::Reals>::Execute(array, append))
  {
    append(array);
  }
}
} // namespace sve

#include "Convert/Output.h"

#include "Common/Error.h"
#include "Convert/QuickRanges.h"

#include <sve/solver.h>

#include <vtkCellArray.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataObjectTypes.h>
#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStringArray.h>
#include <vtkStructuredGrid.h>
#include <vtkTable.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <cstring>
#include <vector>

namespace sve
{
namespace
{
vtkSmartPointer<vtkDataArray> CopyOf(const sve_array& array, int64_t tuples,
                                     const sve_geometry& geometry = {})
{
  auto copy = NewArray(array, tuples);
  auto* to = static_cast<char*>(copy->GetVoidPointer(0));
  const auto* from = static_cast<const char*>(array.values);
  const size_t size = sve_number_size(array.type);
  const int64_t* stride = array.strides;
  if (std::count(stride, stride + 4, 0) == 4)
  {
    std::copy_n(from, tuples * array.components * size, to);
    return copy;
  }
  int64_t n[2] = {tuples, 1};
  for (int a = 0; a < 2 && geometry.kind <= SVE_CURVED; ++a)
  {
    n[a] = geometry.counts[a] - (array.location == SVE_AT_CELLS && geometry.counts[a] > 1);
  }
  for (int64_t i = 0; i < tuples; ++i)
  {
    const char* entry =
        from + i % n[0] * stride[0] + i / n[0] % n[1] * stride[1] + i / (n[0] * n[1]) * stride[2];
    for (int c = 0; c < array.components; ++c, to += size)
    {
      std::memcpy(to, entry + c * stride[3], size);
    }
  }
  return copy;
}

vtkSmartPointer<vtkDataArray> CopyOf(const char* name, const void* values, int64_t tuples,
                                     sve_number_type type = SVE_FLOAT64, int components = 1)
{
  return CopyOf({name, SVE_AT_POINTS, components, type, values, {}, SVE_NO_ROLE}, tuples);
}

void SetCells(const sve_geometry& geometry, vtkDataObject* output)
{
  if (geometry.parts)
  {
    throw Error("Only linear cells can be put out.");
  }
  auto* surface = vtkPolyData::SafeDownCast(output);
  auto* mesh = vtkUnstructuredGrid::SafeDownCast(output);
  const int64_t n = geometry.n_cells, *start = geometry.cell_start;
  if (mesh && n > 0)
  {
    vtkNew<vtkCellArray> cells;
    cells->SetData(CopyOf(nullptr, start, n + 1, SVE_INT64),
                   CopyOf(nullptr, geometry.cell_points, start[n], SVE_INT64));
    mesh->SetCells(vtkUnsignedCharArray::SafeDownCast(CopyOf(nullptr, geometry.cell_types, n, SVE_UINT8)),
                   cells);
  }
  if (surface && n > 0)
  {
    surface->AllocateExact(n, start[n]);
    std::vector<vtkIdType> ids;
    for (int64_t cell = 0; cell < n; ++cell)
    {
      ids.assign(geometry.cell_points + start[cell], geometry.cell_points + start[cell + 1]);
      surface->InsertNextCell(geometry.cell_types[cell], static_cast<int>(ids.size()), ids.data());
    }
    surface->Squeeze();
  }
}

std::vector<vtkDataObject*> PartsOf(vtkDataObject* output)
{
  std::vector<vtkDataObject*> parts;
  for (vtkDataSet* leaf : vtkCompositeDataSet::GetDataSets(output))
  {
    if (leaf->GetNumberOfPoints() > 0)
    {
      parts.push_back(leaf);
    }
  }
  return vtkCompositeDataSet::SafeDownCast(output) ? parts : std::vector{output};
}

vtkSmartPointer<vtkAbstractArray> FieldFor(const sve_note& note)
{
  if (note.numbers || !note.texts)
  {
    return CopyOf(note.name, note.numbers, note.count);
  }
  auto texts = vtkSmartPointer<vtkStringArray>::New();
  texts->SetName(note.name);
  std::for_each(note.texts, note.texts + note.count, [&](const char* text) { texts->InsertNextValue(text); });
  return texts;
}
} // namespace

const char* ClassFor(const sve_geometry& geometry)
{
  static const char* const classes[] = {"vtkImageData", "vtkRectilinearGrid", "vtkStructuredGrid",
                                        "vtkUnstructuredGrid", "vtkTable"};
  return classes[geometry.kind];
}

void SetGeometry(const sve_geometry& geometry, vtkDataObject* output)
{
  if (!output->IsA(ClassFor(geometry)) && !(geometry.kind == SVE_CELLS && output->IsA("vtkPolyData")))
  {
    throw Error("The data is a ", ClassFor(geometry), ", but the output a ", output->GetClassName(), ".");
  }
  output->Initialize();
  int counts[3];
  std::copy_n(geometry.counts, 3, counts);
  if (auto* image = vtkImageData::SafeDownCast(output))
  {
    const auto given = [](const auto& axis) { return std::count(axis, axis + 3, 0.0) < 3; };
    vtkNew<vtkMatrix3x3> direction;
    for (int k = 0; k < 9 && std::any_of(geometry.axes, geometry.axes + 3, given); ++k)
    {
      direction->SetElement(k % 3, k / 3, geometry.axes[k / 3][k % 3]);
    }
    image->SetDimensions(counts);
    image->SetOrigin(geometry.origin);
    image->SetSpacing(geometry.spacing);
    image->SetDirectionMatrix(direction);
  }
  if (auto* grid = vtkRectilinearGrid::SafeDownCast(output))
  {
    grid->SetDimensions(counts);
    grid->SetXCoordinates(CopyOf(nullptr, geometry.coordinates[0], counts[0]));
    grid->SetYCoordinates(CopyOf(nullptr, geometry.coordinates[1], counts[1]));
    grid->SetZCoordinates(CopyOf(nullptr, geometry.coordinates[2], counts[2]));
  }
  if (auto* grid = vtkStructuredGrid::SafeDownCast(output))
  {
    grid->SetDimensions(counts);
  }
  if (auto* pointSet = vtkPointSet::SafeDownCast(output))
  {
    vtkNew<vtkPoints> points;
    points->SetData(
        CopyOf("Points", geometry.points, sve_geometry_count(&geometry, SVE_AT_POINTS), SVE_FLOAT64, 3));
    pointSet->SetPoints(points);
    SetCells(geometry, output);
  }
}

void PassInput(vtkDataObject* input, vtkDataObject* output)
{
  auto* from = vtkCompositeDataSet::SafeDownCast(input);
  auto* to = vtkCompositeDataSet::SafeDownCast(output);
  if (!from || !to)
  {
    output->ShallowCopy(input);
    return;
  }
  to->CopyStructure(from);
  to->GetFieldData()->ShallowCopy(from->GetFieldData());
  const auto leaf = vtk::TakeSmartPointer(from->NewIterator());
  for (leaf->InitTraversal(); !leaf->IsDoneWithTraversal(); leaf->GoToNextItem())
  {
    const auto copy = vtk::TakeSmartPointer(leaf->GetCurrentDataObject()->NewInstance());
    copy->ShallowCopy(leaf->GetCurrentDataObject());
    to->SetDataSet(leaf, copy);
  }
}

vtkSmartPointer<vtkDataArray> NewArray(const sve_array& description, int64_t tuples)
{
  constexpr int types[] = {VTK_DOUBLE,     VTK_FLOAT,          VTK_SIGNED_CHAR, VTK_UNSIGNED_CHAR,
                           VTK_SHORT,      VTK_UNSIGNED_SHORT, VTK_INT,         VTK_UNSIGNED_INT,
                           VTK_TYPE_INT64, VTK_TYPE_UINT64};
  auto array = NewQuickArray(types[description.type]);
  array->SetName(description.name);
  array->SetNumberOfComponents(description.components);
  if (!array->SetNumberOfValues(tuples * description.components))
  {
    throw std::bad_alloc();
  }
  // The allocator recycles smaller arrays from frame to frame.
  constexpr size_t freshPages = size_t{32} << 20;
  if (const size_t bytes = array->GetNumberOfValues() * sve_number_size(description.type);
      bytes >= freshPages)
  {
    sve_prepare_array(array->GetVoidPointer(0), bytes);
  }
  return array;
}

void AddValues(const sve_array& description, vtkDataArray* values, vtkDataObject* output)
{
  if (auto* table = vtkTable::SafeDownCast(output))
  {
    table->AddColumn(values);
    return;
  }
  constexpr int roles[] = {-1, vtkDataSetAttributes::SCALARS, vtkDataSetAttributes::VECTORS,
                           vtkDataSetAttributes::NORMALS};
  const int place = description.location == SVE_AT_POINTS ? vtkDataObject::POINT : vtkDataObject::CELL;
  const std::vector<vtkDataObject*> leaves = PartsOf(output);
  if (values->GetNumberOfTuples() != output->GetNumberOfElements(place))
  {
    throw Error("The result '", values->GetName(), "' does not fit the output. Apply the filter again.");
  }
  vtkIdType first = 0;
  for (vtkDataObject* leaf : leaves)
  {
    const vtkIdType count = leaf->GetNumberOfElements(place);
    vtkSmartPointer<vtkDataArray> share = values;
    if (leaves.size() > 1)
    {
      share = NewArray(description, count);
      share->CopyComponentNames(values);
      share->InsertTuples(0, count, first, values);
    }
    const int index = leaf->GetAttributes(place)->AddArray(share);
    // VTK refuses vectors of 2 components, with a warning.
    if (description.role == SVE_ACTIVE_SCALARS ||
        (description.role != SVE_NO_ROLE && description.components == 3))
    {
      leaf->GetAttributes(place)->SetActiveAttribute(index, roles[description.role]);
    }
    first += count;
  }
}

void AddResults(const sve_data& data, vtkDataObject* output)
{
  for (const sve_array* array = data.arrays; array != data.arrays + data.n_arrays; ++array)
  {
    AddValues(*array, CopyOf(*array, sve_geometry_count(&data.geometry, array->location), data.geometry),
              output);
  }
  const std::vector<vtkDataObject*> leaves = PartsOf(output);
  // VTK would make room for one more at a time.
  output->GetFieldData()->AllocateArrays(output->GetFieldData()->GetNumberOfArrays() + data.n_notes);
  for (int k = 0; k < data.n_notes; ++k)
  {
    const auto field = FieldFor(data.notes[k]);
    output->GetFieldData()->AddArray(field);
    // Texts take the place of a table's column of their name.
    auto* table = vtkTable::SafeDownCast(output);
    if (table && data.notes[k].texts && table->GetColumnByName(field->GetName()) &&
        field->GetNumberOfTuples() == table->GetNumberOfRows())
    {
      table->GetRowData()->AddArray(field);
    }
    for (vtkDataObject* leaf : leaves)
    {
      if (leaf != output)
      {
        leaf->GetFieldData()->AddArray(field);
      }
    }
  }
}

void Fill(const sve_data& data, vtkDataObject* output)
{
  SetGeometry(data.geometry, output);
  AddResults(data, output);
  for (const sve_location location : {SVE_AT_POINTS, SVE_AT_CELLS})
  {
    if (const uint8_t* visible = data.visible[location])
    {
      const uint8_t hidden =
          location == SVE_AT_POINTS ? +vtkDataSetAttributes::HIDDENPOINT : +vtkDataSetAttributes::HIDDENCELL;
      const sve_array ghosts{
          vtkDataSetAttributes::GhostArrayName(), location, 1, SVE_UINT8, nullptr, {}, SVE_NO_ROLE};
      const auto flags = NewArray(ghosts, sve_geometry_count(&data.geometry, location));
      std::transform(visible, visible + flags->GetNumberOfValues(),
                     static_cast<uint8_t*>(flags->GetVoidPointer(0)),
                     [=](uint8_t shown) { return shown ? 0 : hidden; });
      AddValues(ghosts, flags, output);
    }
  }
}

void FillWrapped(const sve_data& image, vtkDataObject* output)
{
  const auto block = ToObject(image);
  vtkMultiBlockDataSet::SafeDownCast(output)->SetBlock(0, block);
  output->GetFieldData()->ShallowCopy(block->GetFieldData());
}

vtkSmartPointer<vtkDataObject> ToObject(const sve_data& data)
{
  auto output = vtk::TakeSmartPointer(vtkDataObjectTypes::NewDataObject(ClassFor(data.geometry)));
  Fill(data, output);
  return output;
}

} // namespace sve

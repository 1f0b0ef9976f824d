#include "Parallel/Parcel.h"

#include "Common/Versions.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDataObjectTypes.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPartitionedDataSetCollection.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <array>
#include <utility>

namespace sve
{
namespace
{
using ArrayPtr = vtkSmartPointer<vtkAbstractArray>;

/** Writes or reads, so that the format is stated once: each method takes what is to be written, and returns
 * what was read, or else its argument. */
class Archive
{
public:
  explicit Archive(Bytes& written) : Written(&written) {}
  explicit Archive(const char* read) : Next(read) {}

  DataPtr Data(DataPtr data)
  {
    const int type = this->Value(data ? data->GetDataObjectType() : -1);
    if (type < 0)
    {
      return nullptr;
    }
    data = this->Written ? data : vtk::TakeSmartPointer(vtkDataObjectTypes::NewDataObject(type));
    this->Fields(data->GetFieldData());
    if (auto* set = vtkDataSet::SafeDownCast(data))
    {
      this->Structure(set);
      this->Fields(set->GetPointData());
      this->Fields(set->GetCellData());
    }
    else
    {
      this->Tree(data);
    }
    return data;
  }

private:
  void Raw(void* memory, size_t size)
  {
    char* bytes = static_cast<char*>(memory);
    if (this->Written)
    {
      this->Written->insert(this->Written->end(), bytes, bytes + size);
      return;
    }
    std::copy_n(this->Next, size, bytes);
    this->Next += size;
  }

  template <typename T>
  T Value(T value)
  {
    this->Raw(&value, sizeof value);
    return value;
  }

  template <size_t N, typename T>
  std::array<T, N> Values(const T* values)
  {
    std::array<T, N> copy;
    std::copy_n(values, N, copy.begin());
    return this->Value(copy);
  }

  std::string Name(const char* name)
  {
    std::string text = name ? name : "";
    text.resize(this->Value(text.size()));
    this->Raw(text.data(), text.size());
    return text;
  }

  ArrayPtr Array(vtkAbstractArray* given)
  {
    const int type = this->Value(given ? given->GetDataType() : -1);
    if (type < 0)
    {
      return nullptr;
    }
    const bool plain = type != VTK_BIT && type != VTK_STRING && type != VTK_VARIANT;
    ArrayPtr array = given;
    if (!this->Written || !given->HasStandardMemoryLayout())
    {
      array = vtk::TakeSmartPointer(vtkAbstractArray::CreateArray(type));
      array->DeepCopy(this->Written ? given : nullptr);
    }
    const std::string name = this->Name(array->GetName());
    const int components = this->Value(array->GetNumberOfComponents());
    const vtkIdType count = this->Value(array->GetNumberOfValues());
    if (!this->Written)
    {
      array->SetName(name.empty() ? nullptr : name.c_str());
      array->SetNumberOfComponents(components);
      if (!array->SetNumberOfValues(count))
      {
        throw std::bad_alloc();
      }
    }
    this->Raw(plain ? array->GetVoidPointer(0) : nullptr, plain ? count * array->GetDataTypeSize() : 0);
    for (vtkIdType i = 0; !plain && i < count; ++i)
    {
      const std::string text = this->Name(this->Written ? array->GetVariantValue(i).ToString().c_str() : "");
      if (!this->Written)
      {
        array->SetVariantValue(i, vtkVariant(text.c_str()));
      }
    }
    return array;
  }

  template <typename T = vtkDataArray>
  vtkSmartPointer<T> Numbers(vtkDataArray* given)
  {
    return T::SafeDownCast(this->Array(given));
  }

  void Fields(vtkFieldData* fields)
  {
    auto* attributes = vtkDataSetAttributes::SafeDownCast(fields);
    for (int i = 0, count = this->Value(fields->GetNumberOfArrays()); i < count; ++i)
    {
      const ArrayPtr array = this->Array(fields->GetAbstractArray(i));
      const int role = this->Value(attributes ? attributes->IsArrayAnAttribute(i) : -1);
      if (!this->Written && fields->AddArray(array) >= 0 && role >= 0)
      {
        attributes->SetActiveAttribute(i, role);
      }
    }
  }

  vtkSmartPointer<vtkCellArray> Cells(vtkCellArray* given)
  {
    const auto offsets = this->Numbers(given ? given->GetOffsetsArray() : nullptr);
    const auto points = this->Numbers(given ? given->GetConnectivityArray() : nullptr);
    if (!offsets)
    {
      return nullptr;
    }
    auto cells = vtkSmartPointer<vtkCellArray>::New();
    cells->SetData(offsets, points);
    return cells;
  }

  vtkSmartPointer<vtkIdTypeArray> Cells(vtkIdTypeArray* given)
  {
    return this->Numbers<vtkIdTypeArray>(given);
  }

  /** Sets a copy's structure while writing, since even setting the same one modifies the user's data. */
  void Structure(vtkDataSet* given)
  {
    vtkSmartPointer<vtkDataSet> data = given;
    if (this->Written)
    {
      data = vtk::TakeSmartPointer(given->NewInstance());
      data->CopyStructure(given);
    }
    if (auto* set = vtkPointSet::SafeDownCast(data))
    {
      if (const auto positions = this->Numbers(set->GetPoints() ? set->GetPoints()->GetData() : nullptr))
      {
        vtkNew<vtkPoints> points;
        points->SetData(positions);
        set->SetPoints(points);
      }
    }
    if (auto* image = vtkImageData::SafeDownCast(data))
    {
      image->SetExtent(this->Values<6>(image->GetExtent()).data());
      image->SetOrigin(this->Values<3>(image->GetOrigin()).data());
      image->SetSpacing(this->Values<3>(image->GetSpacing()).data());
      image->SetDirectionMatrix(this->Values<9>(image->GetDirectionMatrix()->GetData()).data());
    }
    else if (auto* rectilinear = vtkRectilinearGrid::SafeDownCast(data))
    {
      rectilinear->SetExtent(this->Values<6>(rectilinear->GetExtent()).data());
      rectilinear->SetXCoordinates(this->Numbers(rectilinear->GetXCoordinates()));
      rectilinear->SetYCoordinates(this->Numbers(rectilinear->GetYCoordinates()));
      rectilinear->SetZCoordinates(this->Numbers(rectilinear->GetZCoordinates()));
    }
    else if (auto* curved = vtkStructuredGrid::SafeDownCast(data))
    {
      curved->SetExtent(this->Values<6>(curved->GetExtent()).data());
    }
    else if (auto* surface = vtkPolyData::SafeDownCast(data))
    {
      surface->SetVerts(this->Cells(surface->GetVerts()));
      surface->SetLines(this->Cells(surface->GetLines()));
      surface->SetPolys(this->Cells(surface->GetPolys()));
      surface->SetStrips(this->Cells(surface->GetStrips()));
    }
    else if (auto* grid = vtkUnstructuredGrid::SafeDownCast(data))
    {
      const auto types = this->Numbers<vtkUnsignedCharArray>(CellTypesOf(grid));
      const auto cells = this->Cells(grid->GetCells());
      const auto polyhedra = PolyhedronTables(grid);
      const auto places = this->Cells(polyhedra.first);
      const auto faces = this->Cells(polyhedra.second);
      if (types)
      {
        SetAllCells(grid, types, cells, places, faces);
      }
    }
    else
    {
      Refuse(data);
    }
  }

  void Tree(vtkDataObject* tree)
  {
    if (!tree->IsA("vtkDataObjectTree"))
    {
      Refuse(tree);
    }
    const std::vector<vtkDataObject*> children = Children(tree);
    for (size_t i = 0, count = this->Value(children.size()); i < count; ++i)
    {
      const DataPtr child = this->Data(this->Written ? children[i] : nullptr);
      if (!this->Written)
      {
        SetChild(tree, static_cast<unsigned>(i), child);
      }
    }
  }

  [[noreturn]] static void Refuse(vtkDataObject* data)
  {
    throw Error("A ", data->GetClassName(),
                " cannot be sent between ranks. Turn it into a grid first, as Merge Blocks does.");
  }

  Bytes* Written = nullptr;
  const char* Next = nullptr;
};

Bytes Pack(vtkDataObject* data)
{
  Bytes parcel;
  if (data)
  {
    parcel.reserve(1024 * static_cast<size_t>(data->GetActualMemorySize()));
    Archive(parcel).Data(data);
  }
  return parcel;
}

DataPtr Unpack(const Bytes& parcel)
{
  return parcel.empty() ? nullptr : Archive(parcel.data()).Data(nullptr);
}
} // namespace

std::vector<vtkDataObject*> Children(vtkDataObject* tree)
{
  std::vector<vtkDataObject*> children;
  auto* blocks = vtkMultiBlockDataSet::SafeDownCast(tree);
  auto* partitions = vtkPartitionedDataSet::SafeDownCast(tree);
  auto* collection = vtkPartitionedDataSetCollection::SafeDownCast(tree);
  for (unsigned i = 0; blocks && i < blocks->GetNumberOfBlocks(); ++i)
  {
    children.push_back(blocks->GetBlock(i));
  }
  for (unsigned i = 0; partitions && i < partitions->GetNumberOfPartitions(); ++i)
  {
    children.push_back(partitions->GetPartitionAsDataObject(i));
  }
  for (unsigned i = 0; collection && i < collection->GetNumberOfPartitionedDataSets(); ++i)
  {
    children.push_back(collection->GetPartitionedDataSet(i));
  }
  return children;
}

void SetChild(vtkDataObject* tree, unsigned index, vtkDataObject* child)
{
  if (auto* blocks = vtkMultiBlockDataSet::SafeDownCast(tree))
  {
    blocks->SetBlock(index, child);
  }
  else if (auto* partitions = vtkPartitionedDataSet::SafeDownCast(tree))
  {
    partitions->SetPartition(index, child);
  }
  else if (auto* collection = vtkPartitionedDataSetCollection::SafeDownCast(tree))
  {
    collection->SetPartitionedDataSet(index, vtkPartitionedDataSet::SafeDownCast(child));
  }
}

std::vector<DataPtr> Exchange(Ranks& ranks, std::vector<DataPtr> pieces)
{
  std::vector<Bytes> parcels(ranks.Size());
  for (int r = 0; r < ranks.Size(); ++r)
  {
    parcels[r] = r == ranks.Rank() ? Bytes() : Pack(std::exchange(pieces[r], nullptr));
  }
  parcels = ranks.Exchange(std::move(parcels));
  for (int r = 0; r < ranks.Size(); ++r)
  {
    pieces[r] = r == ranks.Rank() ? pieces[r] : Unpack(std::exchange(parcels[r], {}));
  }
  return pieces;
}

} // namespace sve

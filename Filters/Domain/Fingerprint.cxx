// The hash by which a filter knows that geometry and mask have stayed the same.
#include "Domain/Input.h"

#include <vtkCellArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkIdTypeArray.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkVersionMacros.h>

#include <string_view>

namespace sve
{
namespace
{
struct Hash
{
  uint64_t Value = 0;

  template <typename T>
  void Add(const T* values, size_t count)
  {
    const std::string_view bytes(reinterpret_cast<const char*>(values), count * sizeof(T));
    this->Value =
        (this->Value ^ (this->Value >> 29)) * 0x9E3779B97F4A7C15ULL + std::hash<std::string_view>()(bytes);
  }

  void Add(vtkDataArray* array)
  {
    const size_t size = array ? array->GetNumberOfValues() * array->GetDataTypeSize() : 0;
    this->Add(size ? static_cast<const char*>(array->GetVoidPointer(0)) : "", size);
  }

  void Add(vtkCellArray* cells)
  {
    this->Add(cells ? cells->GetOffsetsArray() : nullptr);
    this->Add(cells ? cells->GetConnectivityArray() : nullptr);
  }
};

void AddCells(vtkDataSet* leaf, Hash& hash)
{
  if (auto* grid = vtkUnstructuredGrid::SafeDownCast(leaf))
  {
    hash.Add(grid->GetCells());
    hash.Add(grid->GetCellTypesArray());
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 3, 20240101)
    hash.Add(grid->GetPolyhedronFaces());
#else
    hash.Add(grid->GetFaces());
#endif
  }
  else if (auto* poly = vtkPolyData::SafeDownCast(leaf))
  {
    for (auto* cells : {poly->GetVerts(), poly->GetLines(), poly->GetPolys(), poly->GetStrips()})
    {
      hash.Add(cells);
    }
  }
  else if (auto* structured = vtkStructuredGrid::SafeDownCast(leaf))
  {
    hash.Add(structured->GetExtent(), 6);
  }
  else
  {
    vtkNew<vtkIdList> ids;
    for (vtkIdType cell = 0; cell < leaf->GetNumberOfCells(); ++cell)
    {
      leaf->GetCellPoints(cell, ids);
      hash.Add(ids->begin(), ids->GetNumberOfIds());
    }
  }
}

void AddGeometry(vtkDataSet* leaf, Hash& hash)
{
  if (auto* image = vtkImageData::SafeDownCast(leaf))
  {
    hash.Add(image->GetExtent(), 6);
    hash.Add(image->GetOrigin(), 3);
    hash.Add(image->GetSpacing(), 3);
    hash.Add(image->GetDirectionMatrix()->GetData(), 9);
  }
  else if (auto* grid = vtkRectilinearGrid::SafeDownCast(leaf))
  {
    hash.Add(grid->GetXCoordinates());
    hash.Add(grid->GetYCoordinates());
    hash.Add(grid->GetZCoordinates());
  }
  else if (auto* points = vtkPointSet::SafeDownCast(leaf))
  {
    hash.Add(points->GetPoints()->GetData());
    AddCells(leaf, hash);
  }
}
} // namespace

uint64_t Input::Fingerprint(sve_location location, const std::vector<uint8_t>& fluid,
                            double lengthFactor) const
{
  Hash hash;
  hash.Add(&location, 1);
  hash.Add(&lengthFactor, 1);
  hash.Add(fluid.data(), fluid.size());
  for (vtkDataSet* leaf : this->DataSets)
  {
    AddGeometry(leaf, hash);
    for (const sve_location where : {SVE_AT_POINTS, SVE_AT_CELLS})
    {
      hash.Add(Attributes(leaf, where)->GetArray(vtkDataSetAttributes::GhostArrayName()));
      hash.Add(Attributes(leaf, where)->GetArray("vtkValidPointMask"));
    }
  }
  return hash.Value;
}
} // namespace sve

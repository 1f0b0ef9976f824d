#include "Convert/Cells.h"

#include "Common/Versions.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkGenericCell.h>
#include <vtkImageData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <utility>

namespace sve
{
namespace
{
bool IsLinearType(int type)
{
  return type == VTK_VERTEX || type == VTK_LINE || type == VTK_TRIANGLE ||
         (type >= VTK_POLYGON && type <= VTK_PYRAMID);
}

/** The array that lists all cells of a leaf, if there is one and they have these types. */
vtkCellArray* CellsOfTypes(vtkDataSet* leaf, const uint8_t* types)
{
  const vtkIdType count = leaf->GetNumberOfCells();
  if (auto* grid = vtkUnstructuredGrid::SafeDownCast(leaf))
  {
    return StartsWith<uint8_t>(CellTypesOf(grid), count, types) ? grid->GetCells() : nullptr;
  }
  auto* surface = vtkPolyData::SafeDownCast(leaf);
  bool same = surface && surface->GetNumberOfPolys() == count;
  for (vtkIdType cell = 0; same && cell < count; ++cell)
  {
    same = surface->vtkPolyData::GetCellType(cell) == types[cell];
  }
  return same ? surface->GetPolys() : nullptr;
}
} // namespace

CellList::CellList(const Input& input)
{
  int dimension[2] = {}; // The highest among the cells of other leaves, and among those of images.
  for (vtkDataSet* leaf : input.Leaves())
  {
    int& highest = dimension[leaf->IsA("vtkImageData") ? 1 : 0];
    for (vtkIdType cell = 0, before = -1; cell < leaf->GetNumberOfCells(); ++cell)
    {
      if (const int type = leaf->GetCellType(cell); type != std::exchange(before, type))
      {
        this->Linear = this->Linear && IsLinearType(type);
        highest = std::max(highest, CellTypeFacts::GetDimension(type));
      }
    }
  }
  this->PointCount = input.Count(SVE_AT_POINTS);
  for (vtkDataSet* leaf : input.Leaves())
  {
    for (vtkIdType cell = 0; cell < leaf->GetNumberOfCells(); ++cell, ++this->CellCount)
    {
      this->Linear ? this->AddLinear(leaf, cell) : this->AddParts(leaf, cell);
    }
    this->FirstPoint += leaf->GetNumberOfPoints();
  }
  this->Parts = {this->PointCount,
                 this->CellCount,
                 static_cast<int64_t>(this->Kinds.size()),
                 nullptr,
                 this->Cells.data(),
                 this->Kinds.data(),
                 this->PartStart.data(),
                 this->LoopStart.data(),
                 this->Loops.data(),
                 static_cast<int64_t>(this->BlendStart.size()) - 1,
                 this->BlendStart.data(),
                 this->BlendPoints.data(),
                 this->BlendWeights.data()};
  this->VoxelCenters = dimension[1] > dimension[0];
}

void CellList::Describe(sve_geometry& geometry) const
{
  geometry.kind = SVE_CELLS;
  geometry.n_points = this->PointCount;
  geometry.n_cells = this->CellCount;
  geometry.voxel_centers = this->VoxelCenters;
  geometry.parts = this->Linear ? nullptr : &this->Parts;
  if (this->Linear)
  {
    geometry.cell_types = this->Kinds.data();
    geometry.cell_start = this->LoopStart.data();
    geometry.cell_points = this->Loops.data();
  }
}

bool CellList::IsRepeatedBy(const Input& input) const
{
  bool same = this->Linear && !this->VoxelCenters && input.Count(SVE_AT_POINTS) == this->PointCount &&
              input.Count(SVE_AT_CELLS) == this->CellCount;
  int64_t cell = 0, point = 0;
  for (auto leaf = input.Leaves().begin(); same && leaf != input.Leaves().end(); ++leaf)
  {
    const int64_t count = (*leaf)->GetNumberOfCells(), *start = &this->LoopStart[cell];
    vtkCellArray* cells = CellsOfTypes(*leaf, this->Kinds.data() + cell);
    same = cells &&
           StartsWith<vtkTypeInt64, vtkTypeInt32>(cells->GetOffsetsArray(), count + 1, start, *start) &&
           StartsWith<vtkTypeInt64, vtkTypeInt32>(cells->GetConnectivityArray(), start[count] - *start,
                                                  this->Loops.data() + *start, point);
    cell += count;
    point += (*leaf)->GetNumberOfPoints();
  }
  return same;
}

void CellList::Refuse(const char* cause) const
{
  throw Error("Cell ", this->CellCount, " ", cause, ". Repair the mesh.");
}

int64_t CellList::Point(vtkDataSet* leaf, vtkIdType point) const
{
  if (point < 0 || point >= leaf->GetNumberOfPoints())
  {
    this->Refuse("names a point that does not exist");
  }
  return this->FirstPoint + point;
}

void CellList::EndPart(sve_part_kind kind)
{
  this->Cells.push_back(this->CellCount);
  this->Kinds.push_back(kind);
  this->PartStart.push_back(static_cast<int64_t>(this->LoopStart.size()) - 1);
}

void CellList::AddLinear(vtkDataSet* leaf, vtkIdType cell)
{
  leaf->GetCellPoints(cell, this->Ids);
  for (const vtkIdType point : *this->Ids)
  {
    this->Loops.push_back(this->Point(leaf, point));
  }
  this->EndLoop();
  this->Kinds.push_back(leaf->GetCellType(cell));
}

void CellList::AddPolyhedron(vtkUnstructuredGrid* grid, vtkIdType cell)
{
  grid->GetFaceStream(cell, this->Ids);
  // The stream holds the number of faces, then for each face its size and its points.
  for (vtkIdType* entry = this->Ids->begin() + 1; entry < this->Ids->end(); entry += *entry + 1)
  {
    for (vtkIdType i = 1; i <= *entry; ++i)
    {
      this->Loops.push_back(this->Point(grid, entry[i]));
    }
    this->EndLoop();
  }
  this->EndPart(SVE_PART_SOLID);
}

const CellTemplate& CellList::Template(vtkDataSet* leaf, vtkIdType cell, int type)
{
  std::array<vtkIdType, 4> key{type, this->Ids->GetNumberOfIds(), 0, 0};
  vtkDataArray* degrees = leaf->GetCellData()->GetHigherOrderDegrees();
  for (int j = 0; degrees && j < 2; ++j)
  {
    key[2 + j] = static_cast<vtkIdType>(degrees->GetComponent(cell, j));
  }
  auto found = this->Templates.find(key);
  if (found == this->Templates.end())
  {
    vtkNew<vtkGenericCell> sample;
    sample->SetCellType(type);
    const vtkIdType fixedCount = sample->GetNumberOfPoints();
    if (fixedCount > 0 && type < VTK_LAGRANGE_CURVE && fixedCount != key[1])
    {
      this->Refuse("has the wrong number of points for its type");
    }
    leaf->GetCell(cell, sample);
    found = this->Templates.emplace(key, MakeTemplate(sample->GetRepresentativeCell())).first;
  }
  return found->second;
}

void CellList::AddParts(vtkDataSet* leaf, vtkIdType cell)
{
  const int type = leaf->GetCellType(cell);
  auto* grid = type == VTK_POLYHEDRON ? vtkUnstructuredGrid::SafeDownCast(leaf) : nullptr;
  if (grid)
  {
    this->AddPolyhedron(grid, cell);
  }
  if (grid || type == VTK_EMPTY_CELL)
  {
    return;
  }
  leaf->GetCellPoints(cell, this->Ids);
  this->Own.clear();
  for (const vtkIdType point : *this->Ids)
  {
    this->Own.push_back(this->Point(leaf, point));
  }
  const CellTemplate& shape = this->Template(leaf, cell, type);
  for (const auto& blend : shape.Blends)
  {
    for (const auto& [point, weight] : blend)
    {
      this->BlendPoints.push_back(this->Own.at(point));
      this->BlendWeights.push_back(weight);
    }
    this->Own.push_back(this->PointCount + static_cast<int64_t>(this->BlendStart.size()) - 1);
    this->BlendStart.push_back(static_cast<int64_t>(this->BlendPoints.size()));
  }
  for (const auto& part : shape.Parts)
  {
    for (const auto& loop : part.Loops)
    {
      for (const int point : loop)
      {
        this->Loops.push_back(this->Own.at(point));
      }
      this->EndLoop();
    }
    this->EndPart(part.Kind);
  }
}
} // namespace sve

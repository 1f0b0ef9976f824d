// All that differs between the versions of VTK, from ParaView 5.11's on. No other file asks for the version.
#ifndef sveVersions_h
#define sveVersions_h

#include <vtkCellArray.h>
#include <vtkIdTypeArray.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkVersionMacros.h>

#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 6, 0)
#include <vtkCellTypeUtilities.h>
#else
#include <vtkCellTypes.h>
#endif

#include <utility>

namespace sve
{

// PolyhedronTables() gives where each cell's faces are, and the faces; both are null without polyhedra.
// SetAllCells() takes the same two.
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 4, 0)
inline auto PolyhedronTables(vtkUnstructuredGrid* grid)
{
  return std::pair(grid->GetPolyhedronFaceLocations(), grid->GetPolyhedronFaces());
}

inline void SetAllCells(vtkUnstructuredGrid* grid, vtkUnsignedCharArray* types, vtkCellArray* cells,
                        vtkCellArray* places, vtkCellArray* faces)
{
  grid->SetPolyhedralCells(types, cells, places, faces);
}
#else
inline auto PolyhedronTables(vtkUnstructuredGrid* grid)
{
  return std::pair(grid->GetFaceLocations(), grid->GetFaces());
}

inline void SetAllCells(vtkUnstructuredGrid* grid, vtkUnsignedCharArray* types, vtkCellArray* cells,
                        vtkIdTypeArray* places, vtkIdTypeArray* faces)
{
  grid->SetCells(types, cells, places, faces);
}
#endif

// From VTK 9.6 on, CellTypesOf() may give an implicit array, with no memory to point to.
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 6, 0)
using CellTypeFacts = vtkCellTypeUtilities;
constexpr int InterleavedLayout = VTK_AOS_DATA_ARRAY;

inline vtkDataArray* CellTypesOf(vtkUnstructuredGrid* grid)
{
  return grid->GetCellTypes();
}
#else
using CellTypeFacts = vtkCellTypes;
constexpr int InterleavedLayout = vtkAbstractArray::AoSDataArrayTemplate;

inline vtkDataArray* CellTypesOf(vtkUnstructuredGrid* grid)
{
  return grid->GetCellTypesArray();
}
#endif

} // namespace sve

#endif

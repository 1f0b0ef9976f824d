// The cells of all leaves, as the library takes them.
#ifndef sve_CellList_h
#define sve_CellList_h

#include "Common/Error.h"
#include "Convert/CellTemplate.h"
#include "Convert/Leaves.h"

#include <sve/data.h>
#include <vtkIdList.h>
#include <vtkNew.h>

#include <array>
#include <map>

class vtkUnstructuredGrid;

namespace sve
{
class CellList
{
public:
  /** Sets all of `geometry` but its points: lists of points if every cell is an sve_cell_type, else parts. */
  void Describe(const Input& input, sve_geometry& geometry);

private:
  [[noreturn]] void Refuse(const char* cause) const;
  int64_t Point(vtkDataSet* leaf, vtkIdType point) const;
  void EndLoop() { this->LoopStart.push_back(static_cast<int64_t>(this->Loops.size())); }
  void EndPart(sve_part_kind kind);
  void AddLinear(vtkDataSet* leaf, vtkIdType cell);
  void AddParts(vtkDataSet* leaf, vtkIdType cell);
  void AddPolyhedron(vtkUnstructuredGrid* grid, vtkIdType cell);
  const CellTemplate& Template(vtkDataSet* leaf, vtkIdType cell, int type);

  int64_t PointCount = 0, CellCount = 0, FirstPoint = 0;
  std::vector<double> BlendWeights;
  std::vector<uint8_t> Kinds;
  std::vector<int64_t> Cells, Loops, BlendPoints, Own;
  std::vector<int64_t> PartStart{0}, LoopStart{0}, BlendStart{0};
  std::map<std::array<vtkIdType, 4>, CellTemplate> Templates;
  vtkNew<vtkIdList> Ids;
  sve_import_cells Parts{};
};
} // namespace sve

#endif

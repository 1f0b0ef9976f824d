// The cells of all leaves, as the library takes them.
#ifndef sve_CellList_h
#define sve_CellList_h

#include "Common/Error.h"
#include "Convert/CellTemplate.h"
#include "Convert/Leaves.h"

#include <sve/data.h>
#include <vtkAOSDataArrayTemplate.h>
#include <vtkIdList.h>
#include <vtkNew.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

class vtkUnstructuredGrid;

namespace sve
{
/** Whether an array is a packed one of a type among `Stored`, and starts with `values` less `shift`. */
template <typename... Stored, typename Value>
bool StartsWith(vtkDataArray* array, int64_t count, const Value* values, Value shift = 0)
{
  const auto compare = [&](auto* typed)
  {
    if (!typed || typed->GetNumberOfValues() < count)
    {
      return false;
    }
    const auto* own = typed->GetPointer(0);
    if (sizeof *own == sizeof *values && shift == 0)
    {
      return count == 0 || std::memcmp(own, values, count * sizeof *own) == 0;
    }
    return std::equal(own, own + count, values, [=](Value a, Value b) { return a == b - shift; });
  };
  return (compare(vtkArrayDownCast<vtkAOSDataArrayTemplate<Stored>>(array)) || ...);
}

class CellList
{
public:
  explicit CellList(const Input& input);
  CellList(const CellList&) = delete;
  void operator=(const CellList&) = delete;

  /** Sets all of `geometry` but its points: lists of points if every cell is an sve_cell_type, else parts. */
  void Describe(sve_geometry& geometry) const;
  /** Whether a glance at the input's arrays shows that it has these very cells. */
  bool IsRepeatedBy(const Input& input) const;

private:
  [[noreturn]] void Refuse(const char* cause) const;
  int64_t Point(vtkDataSet* leaf, vtkIdType point) const;
  void EndLoop() { this->LoopStart.push_back(static_cast<int64_t>(this->Loops.size())); }
  void EndPart(sve_part_kind kind);
  void AddLinear(vtkDataSet* leaf, vtkIdType cell);
  void AddParts(vtkDataSet* leaf, vtkIdType cell);
  void AddPolyhedron(vtkUnstructuredGrid* grid, vtkIdType cell);
  const CellTemplate& Template(vtkDataSet* leaf, vtkIdType cell, int type);

  bool Linear = true, VoxelCenters = false;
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

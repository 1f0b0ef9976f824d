// A kind of VTK cell as parts with straight edges, in the numbering of the cell's own points.
#ifndef sve_CellTemplate_h
#define sve_CellTemplate_h

#include <sve/import.h>

#include <utility>
#include <vector>

class vtkCell;

namespace sve
{
struct CellTemplate
{
  using Loop = std::vector<int>;
  struct Part
  {
    sve_part_kind Kind;
    std::vector<Loop> Loops;
  };
  std::vector<Part> Parts;
  /// Points that follow the cell's own, as weights of those: the face centres of a serendipity cell.
  std::vector<std::vector<std::pair<int, double>>> Blends;
};

/// For a cell of any type but a polyhedron. Higher orders are divided at their nodes.
CellTemplate MakeTemplate(vtkCell* cell);
} // namespace sve

#endif

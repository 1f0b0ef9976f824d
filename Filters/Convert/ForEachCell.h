// A loop over the cells of all leaves.
#ifndef sveForEachCell_h
#define sveForEachCell_h

#include "Convert/Leaves.h"

#include <vtkDataSet.h>
#include <vtkIdList.h>
#include <vtkNew.h>

#include <algorithm>

namespace sve
{

/** Calls visit(cell, points), numbered through all leaves. */
template <typename Visitor>
void ForEachCell(const Input& input, Visitor visit)
{
  vtkNew<vtkIdList> points;
  vtkIdType cell = 0;
  vtkIdType firstPoint = 0;
  for (vtkDataSet* leaf : input.Leaves())
  {
    for (vtkIdType i = 0; i < leaf->GetNumberOfCells(); ++i)
    {
      leaf->GetCellPoints(i, points);
      std::for_each(points->begin(), points->end(), [&](vtkIdType& point) { point += firstPoint; });
      visit(cell++, *points);
    }
    firstPoint += leaf->GetNumberOfPoints();
  }
}

} // namespace sve

#endif

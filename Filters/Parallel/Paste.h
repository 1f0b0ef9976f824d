// Copies between parts of one structured data set.
#ifndef svePaste_h
#define svePaste_h

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <array>
#include <vector>

namespace sve
{

/** The first and last point along each axis of a structured data set. */
using Extent = std::array<int, 6>;

Extent ExtentOf(vtkDataObject* data);
Extent Enclose(const std::vector<Extent>& extents);

/** The part `extent` of the structured data of which these are pieces, with the arrays that all of them have.
 * A ghost gives way to the entry that it stands for, and what no piece covers is blanked. */
vtkSmartPointer<vtkDataSet> Paste(const std::vector<vtkDataSet*>& pieces, const Extent& extent);
/** A copy of a part of one piece, in which ghosts stay marked. */
vtkSmartPointer<vtkDataSet> Crop(vtkDataSet* piece, const Extent& extent);

} // namespace sve

#endif

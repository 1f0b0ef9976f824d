// Makes one data object of the pieces that ranks hold.
#ifndef sveJoin_h
#define sveJoin_h

#include "Parallel/Parcel.h"

#include <array>

class vtkDataSet;

namespace sve
{

/** The first and last point along each axis of a structured data set. */
using Extent = std::array<int, 6>;

bool HasPoints(vtkDataObject* data);
Extent ExtentOf(vtkDataObject* data);

/** The part `extent` of the structured data of which these are pieces, with the arrays that all of them have.
 * A ghost gives way to the entry that it stands for, and what no piece covers is blanked. */
vtkSmartPointer<vtkDataSet> Paste(const std::vector<vtkDataSet*>& pieces, const Extent& extent);

/** The whole, of the pieces' type and without their ghosts. Pieces may be null or empty. */
DataPtr Join(const std::vector<DataPtr>& pieces);

} // namespace sve

#endif

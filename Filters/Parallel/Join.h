// Makes one data object of the pieces that ranks hold.
#ifndef sveJoin_h
#define sveJoin_h

#include "Parallel/Parcel.h"

namespace sve
{

bool HasPoints(vtkDataObject* data);

/** The whole, of the pieces' type and without their ghosts. Pieces may be null or empty. */
DataPtr Join(const std::vector<DataPtr>& pieces);

} // namespace sve

#endif

// Carries the labels of a user's surface over to the fluid's boundary.
#ifndef sveSurfaceLabels_h
#define sveSurfaceLabels_h

#include "Domain/Domain.h"
#include "Flow/Settings.h"

namespace sve
{

/** For each boundary face a number of 0 or more for the label of the nearest cell of `surface`; -1 if that
 * is one of `wallLabels`, or if the surface does not pass by the face. */
std::vector<int64_t> TransferLabels(vtkDataObject* surface, ArrayChoice array,
                                    const std::vector<int>& wallLabels, const Domain& domain);

} // namespace sve

#endif

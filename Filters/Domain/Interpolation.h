// Carries a field from one data set to places in another.
#ifndef sveInterpolation_h
#define sveInterpolation_h

#include "Domain/Input.h"

namespace sve
{

/** The points, or the centres of the cells. */
Field PositionsOf(const Input& input, sve_location location);

/** A field of `data` at world `positions`; NaN where it has no value. Cell values go to the points first. */
Field Interpolate(vtkDataObject* data, const Field& field, const Field& positions);

/** Like CopyForResults(), but with no point or cell arrays. */
void CopyCells(vtkDataObject* input, vtkDataObject* output);

} // namespace sve

#endif

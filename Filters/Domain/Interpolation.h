// Carries a field from one data set to places in another.
#ifndef sveInterpolation_h
#define sveInterpolation_h

#include "Domain/Input.h"

namespace sve
{

/** A field of `data` at world `positions`; NaN where it has no value. Cell values go to the points first. */
Field Interpolate(vtkDataObject* data, const Field& field, const Field& positions);

} // namespace sve

#endif

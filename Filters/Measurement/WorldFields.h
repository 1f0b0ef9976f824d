// Fields that keep their components in world axes, on the way to a Domain's samples and back.
#ifndef sveWorldFields_h
#define sveWorldFields_h

#include "Domain/Domain.h"

namespace sve
{

/** A velocity of 2 or 3 components, with 3. */
Field WithThreeComponents(Field velocity);

/** Where the user's entries at `location` lie on the Domain's mesh, with no fit from cells to points. */
inline sve_location LocationOnMesh(const Domain& domain, sve_location location)
{
  return location == SVE_AT_CELLS ? SVE_AT_CELLS : domain.Location();
}

/** Adds values at LocationOnMesh() to `output`, at the `location` that the Domain was built for. */
void AddAtSamples(const Domain& domain, const char* name, const std::vector<double>& values,
                  sve_location location, vtkDataObject* output);

} // namespace sve

#endif

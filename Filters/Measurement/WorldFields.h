// Fields that keep their components in world axes, on the way to a Domain's samples and back.
#ifndef sveWorldFields_h
#define sveWorldFields_h

#include "Domain/Domain.h"

namespace sve
{

/** A velocity of 2 or 3 components, with 3. */
Field WithThreeComponents(Field velocity);

/** Adds values at the Domain's samples to `output`, at the `location` that the Domain was built for. */
void AddAtSamples(const Domain& domain, const char* name, const std::vector<double>& values,
                  sve_location location, vtkDataObject* output);

} // namespace sve

#endif

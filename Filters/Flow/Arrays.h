// Finds and reads the arrays that the user chose, or means.
#ifndef sveArrays_h
#define sveArrays_h

#include "Domain/Input.h"
#include "Flow/Settings.h"

#include <initializer_list>

namespace sve
{

/** Reads the array for a property, such as "Mask", which errors name. `components` lists those allowed. */
Field ReadArray(const Input& input, const ArrayChoice& choice, const char* property,
                std::initializer_list<int> components);

/** The active or only vector array, one with a usual name, or a set of scalars such as "u,v,w". Throws,
 * listing the choices, if there is none or more than one. */
ArrayChoice FindVelocity(const Input& input);
/** Reads 2 or 3 components, from one array or from a set of scalars. */
Field ReadVelocity(const Input& input, const ArrayChoice& choice);

} // namespace sve

#endif

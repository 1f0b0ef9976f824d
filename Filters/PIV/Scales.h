// From the file's units to metres and seconds.
#ifndef svePIVScales_h
#define svePIVScales_h

#include "PIV/Roles.h"

namespace sve::piv
{

/** The factor for each of X to W, flips included. It is 1 where the unit cannot be known. */
std::array<double, Flag> FindScales(const Table& table, const Roles& roles, const Options& options,
                                    Warnings& warnings);

} // namespace sve::piv

#endif

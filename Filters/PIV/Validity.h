// Which vectors the file calls invalid.
#ifndef svePIVValidity_h
#define svePIVValidity_h

#include "PIV/Roles.h"

namespace sve::piv
{

bool IsFlagName(std::string_view quantity);

/** Three components for each row, as written; all NaN where the vector is invalid. */
std::vector<double> ReadValidVectors(const Table& table, const Roles& roles, const Options& options,
                                     Warnings& warnings);

} // namespace sve::piv

#endif

// Which column holds what.
#ifndef svePIVRoles_h
#define svePIVRoles_h

#include "PIV/Options.h"
#include "PIV/Table.h"

namespace sve::piv
{

struct Roles
{
  std::array<const Column*, Flag> Of{}; ///< X to W; null where the file has none.
  std::vector<const Column*> Flags;
};

/** From the user's choice, else from the names, else from the order and the values. */
Roles FindRoles(const Table& table, const Options& options, Warnings& warnings);

/** Such as: column 5 ("CHC"). */
std::string Describe(const Table& table, const Column& column);

} // namespace sve::piv

#endif

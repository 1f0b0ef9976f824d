// What the user can overrule. Plugin/xml/PIVReader.xml describes each.
#ifndef svePIVOptions_h
#define svePIVOptions_h

#include <array>
#include <string>
#include <vector>

namespace sve::piv
{

enum Role
{
  X,
  Y,
  Z,
  U,
  V,
  W,
  Flag,
  RoleCount
};

enum class FlagRule
{
  Automatic,
  ZeroIsValid,
  NonZeroIsValid,
  PositiveIsValid
};

enum class ZeroRule
{
  Automatic,
  Valid,
  Invalid
};

struct Options
{
  std::array<std::string, RoleCount> Columns; ///< A name, a number from 1, or "none". Empty: found.
  FlagRule Flags = FlagRule::Automatic;
  ZeroRule Zeros = ZeroRule::Automatic;
  std::string LengthUnit, VelocityUnit; ///< Empty: the file's.
  double PixelSize = 0, PulseGap = 0;   ///< In m and s. 0: the file's.
  bool FlipY = false, FlipV = false;
  bool Scattered = false;
};

using Warnings = std::vector<std::string>;

} // namespace sve::piv

#endif

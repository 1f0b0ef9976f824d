// What the lines above the numbers say.
#ifndef svePIVHeader_h
#define svePIVHeader_h

#include "PIV/Names.h"

namespace sve::piv
{

struct Header
{
  enum
  {
    Unknown,
    Tecplot, ///< Also what TSI Insight writes.
    DaVis,
    Dantec,
    PIVlab
  } Program = Unknown;
  std::vector<Name> Names; ///< Empty if the columns have none.
  size_t NamesLine = 1;
  std::string LengthUnit, VelocityUnit; ///< For columns whose names have no unit.
  double PixelSize = 0, PulseGap = 0;   ///< In m and s; 0 if not stated.
  double Count = 0;                     ///< The vectors announced; 0 if not stated.
  bool Blocks = false;                  ///< Tecplot's packing of one variable after the other.
  std::optional<double> Time;           ///< In s.
};

/** Throws if the lines announce something else than vectors at points, or too many of them. */
Header ReadHeader(const std::vector<std::string_view>& lines, std::string_view rowSeparator);

} // namespace sve::piv

#endif

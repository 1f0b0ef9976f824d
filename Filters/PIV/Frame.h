// The vectors of one file, row by row.
#ifndef svePIVFrame_h
#define svePIVFrame_h

#include "PIV/Options.h"
#include "PIV/Table.h"

namespace sve::piv
{

struct Frame
{
  std::array<std::vector<double>, 3> Position; ///< In the file's unit, which keeps the rounding decimal.
  std::array<double, 3> ToMetres{1, 1, 1};
  std::array<bool, 3> HasComponent{};
  std::vector<double> Velocity; ///< Three for each row, converted; NaN where invalid.
  Table Rest;                   ///< The header, the line numbers, and the other named columns of numbers.
  bool Named = false;           ///< The columns say that this is PIV, by their units or flags.
  Warnings Doubts;

  size_t Rows() const { return this->Rest.Lines.size(); }
};

/** Throws sve::Error, naming the line and the cause. */
Frame ReadFrame(std::string_view text, const Options& options);

} // namespace sve::piv

#endif

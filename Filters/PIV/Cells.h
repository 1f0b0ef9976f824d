// The cells of one line, and what each holds.
#ifndef svePIVCells_h
#define svePIVCells_h

#include <limits>
#include <string_view>
#include <vector>

namespace sve::piv
{

using Cells = std::vector<std::string_view>;

/** Splits outside quotes, and takes quotes and blanks off each cell. The separator " " is any run of blanks.
 */
void SplitCells(std::string_view line, std::string_view separator, Cells& cells);

/** A status written as a word, such as "Valid" or "Rejected", has one of these values. */
constexpr double SaidValid = std::numeric_limits<double>::infinity();
constexpr double SaidInvalid = -SaidValid;

struct Cell
{
  enum
  {
    Number,
    Missing, ///< Empty, infinite, or any spelling of NaN.
    Status,
    Word
  } Kind;
  double Value;         ///< NaN if Missing or a Word.
  char DecimalMark = 0; ///< '.' or ',' if the number has one.
};

/** Whatever the locale of the process. */
Cell ReadCell(std::string_view text);

} // namespace sve::piv

#endif

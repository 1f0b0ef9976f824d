// How the rows of a file are written, and where they start.
#ifndef svePIVDialect_h
#define svePIVDialect_h

#include "PIV/Cells.h"

namespace sve::piv
{

struct Dialect
{
  std::string_view Separator = " ";
  size_t Width = 0;  ///< Cells in a row; 0 if the file has no rows.
  size_t Filled = 0; ///< The same, without cells at the end that are always empty.
};

/** The line without its comment; empty if no more than separators are left. */
std::string_view Content(std::string_view line);

/** The separator under which most of a sample of the lines are rows of one width. */
Dialect FindDialect(const std::vector<std::string_view>& lines);

/** Whether a line is meant as a row, even a damaged one, rather than as text. */
bool IsMeantAsRow(const Cells& cells, const Dialect& dialect);

} // namespace sve::piv

#endif

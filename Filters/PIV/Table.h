// A text file as a header and columns of numbers.
#ifndef svePIVTable_h
#define svePIVTable_h

#include "PIV/Header.h"

namespace sve::piv
{

struct Column
{
  Name Title;
  std::vector<double> Values; ///< As Cell::Value.
  size_t WordLine = 0;        ///< The first line with a word in this column, and that word.
  std::string Word;
  bool Empty = true;
};

struct Table
{
  Header Head;
  std::vector<Column> Columns;
  std::vector<size_t> Lines; ///< Of each row, from 1.
  bool EndsInLineBreak = true;
};

/** Finds the separator and the decimal mark by itself. Throws, naming the line, at what it cannot read. */
Table ReadTable(std::string_view text);

} // namespace sve::piv

#endif

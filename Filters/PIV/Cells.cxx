#include "PIV/Cells.h"

#include "PIV/Decode.h"

#include <charconv>
#include <cmath>

namespace sve::piv
{
namespace
{
constexpr double NaN = std::numeric_limits<double>::quiet_NaN();

bool ReadNumber(std::string_view text, Cell& cell)
{
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
  {
    text.remove_prefix(1);
  }
  char plain[400]; // Holds the largest double written in full.
  if (text.empty() || text.size() > sizeof plain)
  {
    return false;
  }
  char* end = plain;
  for (const char c : text)
  {
    cell.DecimalMark = c == '.' || c == ',' ? c : cell.DecimalMark;
    *end++ = static_cast<char>(c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c); // Fortran writes 1.5D-3.
  }
  const auto [stop, error] = std::from_chars(plain, end, cell.Value);
  if (error != std::errc() || !std::isfinite(cell.Value))
  {
    cell = {Cell::Missing, NaN};
  }
  return stop == end;
}

bool SpellsMissing(std::string_view lower)
{
  const std::string_view word = Trim(lower, "+-*?. ");
  return word.empty() || word[0] == '#' || StartsWith(word, "1.#") || StartsWith(word, "1,#") ||
         IsOneOf(word, "na n/a n.a <na> qnan snan nanq nans null none nil missing indeterminate") ||
         word == "n. def";
}
} // namespace

void SplitCells(std::string_view line, std::string_view separator, Cells& cells)
{
  cells.clear();
  const bool blanks = separator == " ";
  line = blanks ? Trim(line) : line;
  size_t start = 0;
  bool quoted = false;
  for (size_t i = 0; i < line.size(); ++i)
  {
    quoted ^= line[i] == '"';
    if (quoted || !(blanks ? line[i] == ' ' || line[i] == '\t'
                           : line[i] == separator[0] && StartsWith(line.substr(i), separator)))
    {
      continue;
    }
    if (i > start || !blanks)
    {
      cells.push_back(line.substr(start, i - start));
    }
    start = i + separator.size();
  }
  cells.push_back(line.substr(start));
  for (std::string_view& cell : cells)
  {
    cell = Trim(cell, " \t\"");
    if (cell.size() > 1 && cell.front() == '\'' && cell.back() == '\'')
    {
      cell = cell.substr(1, cell.size() - 2);
    }
  }
}

Cell ReadCell(std::string_view text)
{
  Cell cell{Cell::Number, 0};
  if (ReadNumber(text, cell))
  {
    return cell;
  }
  const std::string word = Lower(text);
  if (SpellsMissing(word))
  {
    return {Cell::Missing, NaN};
  }
  if (IsOneOf(word, "true yes false no"))
  {
    return {Cell::Status, IsOneOf(word, "true yes") ? 1.0 : 0.0};
  }
  if (IsOneOf(word, "valid ok good substituted interpolated"))
  {
    return {Cell::Status, SaidValid};
  }
  if (IsOneOf(word, "invalid bad rejected outside disabled masked"))
  {
    return {Cell::Status, SaidInvalid};
  }
  return {Cell::Word, NaN};
}

} // namespace sve::piv

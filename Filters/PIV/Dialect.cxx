#include "PIV/Dialect.h"

#include "PIV/Decode.h"

#include <algorithm>
#include <map>

namespace sve::piv
{
namespace
{
size_t CountOf(const Cells& cells, int kind)
{
  return std::count_if(cells.begin(), cells.end(),
                       [kind](std::string_view cell) { return ReadCell(cell).Kind == kind; });
}

/** A row has two coordinates and two components, and may have labels, but no number cut in pieces. */
bool IsRow(const Cells& cells)
{
  const size_t words = CountOf(cells, Cell::Word);
  return cells.size() >= 4 + words && CountOf(cells, Cell::Number) >= 2 + words;
}
} // namespace

std::string_view Content(std::string_view line)
{
  const std::string_view start = Trim(line, " \t,;|\"");
  if (start.empty() || start[0] == '%' || start[0] == '!' || StartsWith(start, "//") ||
      (start[0] == '#' && !IsOneOf(start.substr(0, 4), "#N/A #DIV #REF"))) // A spreadsheet's errors.
  {
    return {};
  }
  return line.substr(0, line.find(" # "));
}

Dialect FindDialect(const std::vector<std::string_view>& lines)
{
  std::vector<std::string_view> sample;
  for (size_t i = 0, next = 0; i < lines.size(); ++i)
  {
    if (i >= next && !Content(lines[i]).empty())
    {
      sample.push_back(Content(lines[i]));
      next = i + 1 + lines.size() / 100 + (lines.size() > 100 ? sample.size() % 3 : 0);
    }
  }
  Dialect best;
  size_t bestScore = 0;
  Cells cells;
  // A tie goes to the earlier: "0,5, 1,5" is two numbers, and so is "0,5 1,5".
  for (const std::string_view separator : {";", "\t", "|", ", ", " ", ","})
  {
    std::map<size_t, std::pair<size_t, size_t>> byWidth; // The score, and Dialect::Filled.
    for (const std::string_view line : sample)
    {
      SplitCells(line, separator, cells);
      // Under the wrong separator "16, 32, 0, 0" has numbers too: "16," reads as 16.
      const auto endsInComma = [](std::string_view cell) { return !cell.empty() && cell.back() == ','; };
      if (IsRow(cells) && std::none_of(cells.begin(), cells.end() - 1, endsInComma))
      {
        auto& [score, filled] = byWidth[cells.size()];
        score += CountOf(cells, Cell::Word) == 0 ? 3 : 2;
        const auto last = std::find_if(cells.rbegin(), cells.rend(), [](auto cell) { return !cell.empty(); });
        filled = std::max<size_t>(filled, cells.rend() - last);
      }
    }
    for (const auto& [width, found] : byWidth)
    {
      if (found.first > bestScore)
      {
        bestScore = found.first;
        best = {separator, width, found.second};
      }
    }
  }
  return best;
}

bool IsMeantAsRow(const Cells& cells, const Dialect& dialect)
{
  const size_t numbers = CountOf(cells, Cell::Number);
  if (ReadCell(cells[0]).Kind == Cell::Word)
  {
    // Between blanks, a title such as "Run 3 12 2024" looks the same as a row with a damaged first cell.
    const bool title =
        dialect.Separator == " " && cells[0].find_first_of("0123456789") == std::string_view::npos;
    return cells.size() == dialect.Width && (IsRow(cells) || (!title && numbers + 1 == cells.size())) &&
           cells[0].find_first_of("=:") == std::string_view::npos;
  }
  return cells.size() + 1 >= dialect.Filled && (IsRow(cells) || (numbers >= 3 && 2 * numbers > cells.size()));
}

} // namespace sve::piv

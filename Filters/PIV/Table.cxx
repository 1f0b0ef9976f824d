#include "PIV/Table.h"

#include "Common/Error.h"
#include "PIV/Decode.h"
#include "PIV/Dialect.h"

#include <algorithm>
#include <set>

namespace sve::piv
{
namespace
{
using Lines = std::vector<std::string_view>;
constexpr size_t MaxHeaderLines = 1000;
constexpr size_t MaxColumns = 500;

/** Puts cells into columns, and sees that the file keeps to one decimal mark. */
class Filler
{
public:
  void Add(std::string_view text, size_t line, Column& column)
  {
    const Cell cell = ReadCell(text);
    column.Values.push_back(cell.Value);
    column.Empty &= text.empty();
    if (cell.Kind == Cell::Word && column.WordLine == 0)
    {
      column.WordLine = line;
      column.Word = text;
    }
    if (cell.Kind != Cell::Number || !cell.DecimalMark || cell.DecimalMark == this->Mark)
    {
      return;
    }
    if (this->Mark)
    {
      throw Error("Line ", line, " has the number ", Quote(text), ", but line ", this->MarkLine,
                  " has the decimal mark '", this->Mark,
                  "'. Save the file with one decimal mark and no thousands separators.");
    }
    this->Mark = cell.DecimalMark;
    this->MarkLine = line;
  }

private:
  char Mark = 0;
  size_t MarkLine = 0;
};

/** The index of the first line that is meant as a row; the number of lines if there is none. */
size_t FindFirstRow(const Lines& lines, const Dialect& dialect)
{
  Cells cells;
  for (size_t i = 0, seen = 0; dialect.Width > 0 && i < lines.size() && seen < MaxHeaderLines; ++i)
  {
    SplitCells(Content(lines[i]), dialect.Separator, cells);
    if (IsMeantAsRow(cells, dialect))
    {
      return i;
    }
    seen += !Trim(lines[i]).empty();
  }
  return lines.size();
}

void CheckWidth(const Cells& cells, const Dialect& dialect, size_t line, std::string_view text)
{
  const auto isEmpty = [](std::string_view cell) { return cell.empty(); };
  if (cells.size() < dialect.Filled ||
      (cells.size() > dialect.Width &&
       !std::all_of(cells.data() + dialect.Width, cells.data() + cells.size(), isEmpty)))
  {
    throw Error("Line ", line, ", ", Quote(text), ", has ", cells.size(), " columns where the others have ",
                dialect.Filled, ": the file is truncated or damaged",
                dialect.Separator == "," ? ", or has commas both in numbers and between them" : "",
                ". Export it again.");
  }
}

void ReadRows(const Lines& lines, size_t first, const Dialect& dialect, Table& table)
{
  const std::set<std::string_view> headerLines(lines.data(), lines.data() + first);
  table.Columns.resize(dialect.Width);
  Filler filler;
  Cells cells;
  size_t textLine = 0; // Text may follow the rows, but not stand among them.
  for (size_t i = first; i < lines.size(); ++i)
  {
    const std::string_view line = Content(lines[i]);
    if (line.empty())
    {
      continue;
    }
    SplitCells(line, dialect.Separator, cells);
    if (ReadCell(cells[0]).Kind == Cell::Word && !IsMeantAsRow(cells, dialect))
    {
      const std::string lower = Lower(Trim(line));
      const bool expected =
          headerLines.count(line) || StartsWith(lower, "zone") || StartsWith(lower, "strandid");
      const bool damaged = cells.size() >= dialect.Filled && ReadCell(cells[1]).Kind == Cell::Number;
      textLine = textLine || expected ? textLine : i + 1;
      if (!damaged || expected)
      {
        continue;
      }
    }
    if (textLine)
    {
      throw Error("Line ", textLine, ", ", Quote(lines[textLine - 1]),
                  ", stands among the vectors but is none. Mend it, or start it with # if it is a comment.");
    }
    CheckWidth(cells, dialect, i + 1, line);
    cells.resize(dialect.Width);
    for (size_t c = 0; c < dialect.Width; ++c)
    {
      filler.Add(cells[c], i + 1, table.Columns[c]);
    }
    table.Lines.push_back(i + 1);
  }
}

void ReadBlocks(const Lines& lines, size_t first, Table& table)
{
  const auto count = static_cast<size_t>(std::max(table.Head.Count, 0.0));
  table.Columns.resize(table.Head.Names.size());
  Filler filler;
  Cells cells;
  size_t read = 0;
  for (size_t i = first; i < lines.size(); ++i)
  {
    const std::string_view line = Trim(Content(lines[i]), " \t,");
    SplitCells(line, line.find(", ") == line.npos ? " " : ",", cells);
    for (size_t c = 0; !line.empty() && c < cells.size(); ++c, ++read)
    {
      if (read == count * table.Columns.size())
      {
        throw Error("Line ", i + 1, " goes on after the end of the zone. Export one zone to each file.");
      }
      filler.Add(cells[c], i + 1, table.Columns[read / count]);
      table.Lines.resize(std::min(read + 1, count), i + 1);
    }
  }
  if (read == 0 || read < count * table.Columns.size())
  {
    throw Error("The file is truncated: it ends at line ", lines.size(), " after ", read, " of ",
                count * table.Columns.size(), " values. Export it again.");
  }
}

/** Reads a Tecplot zone in block packing, whose lines may have any width. False if the file is not one. */
bool TryBlocks(const Lines& lines, Table& table)
{
  Cells cells;
  for (size_t i = 0; i < std::min(lines.size(), MaxHeaderLines); ++i)
  {
    SplitCells(Content(lines[i]), " ", cells);
    if (ReadCell(Trim(cells[0], ",")).Kind == Cell::Number)
    {
      table.Head = ReadHeader({lines.data(), lines.data() + i}, " ");
      if (table.Head.Blocks)
      {
        ReadBlocks(lines, i, table);
      }
      return table.Head.Blocks;
    }
  }
  return false;
}

/** Gives the columns their names, and drops those that only padding has made. */
void NameColumns(Table& table)
{
  std::vector<Name> names = table.Head.Names;
  auto& columns = table.Columns;
  if (names.size() != columns.size())
  {
    names.erase(
        std::remove_if(names.begin(), names.end(), [](const Name& name) { return name.Text.empty(); }),
        names.end());
  }
  if (names.size() < columns.size())
  {
    columns.erase(std::remove_if(columns.begin(), columns.end(), [](const Column& c) { return c.Empty; }),
                  columns.end());
  }
  // PIVlab leaves its fifth column unnamed. Otherwise the names cannot be matched to the columns.
  const bool oneUnnamed = names.size() + 1 == columns.size() && !names.empty() && names[0].Quantity == "x";
  if (!names.empty() && names.size() != columns.size() && !oneUnnamed)
  {
    throw Error("Line ", table.Head.NamesLine, " names ", names.size(), " columns, but line ", table.Lines[0],
                " has ", columns.size(),
                ". Mend the names; if the numbers have decimal commas, separate them by tabs or semicolons.");
  }
  for (size_t c = 0; c < names.size(); ++c)
  {
    columns[c].Title = names[c];
  }
}
} // namespace

Table ReadTable(std::string_view text)
{
  const Lines lines = SplitLines(text);
  Table table;
  table.EndsInLineBreak = !text.empty() && (text.back() == '\n' || text.back() == '\r');
  if (!TryBlocks(lines, table))
  {
    const Dialect dialect = FindDialect(lines);
    const size_t first = FindFirstRow(lines, dialect);
    if (first == lines.size())
    {
      const auto last = std::find_if(lines.rbegin(), lines.rend(), [](auto l) { return !Trim(l).empty(); });
      throw Error(last == lines.rend() ? "The file is empty: line 1 has no text"
                                       : Text("No line up to line ", lines.rend() - last, ", ", Quote(*last),
                                              ", starts a table of numbers x, y, u, v"),
                  ". The file is truncated, or is no PIV export.");
    }
    if (dialect.Width > MaxColumns)
    {
      throw Error("Line ", first + 1, " has ", dialect.Width, " columns, more than the limit of ", MaxColumns,
                  ". A PIV export has one vector on each line.");
    }
    table.Head = ReadHeader({lines.data(), lines.data() + first}, dialect.Separator);
    ReadRows(lines, first, dialect, table);
  }
  NameColumns(table);
  return table;
}

} // namespace sve::piv

#include "PIV/Header.h"

#include "Common/Error.h"
#include "PIV/Cells.h"
#include "PIV/Decode.h"

#include <algorithm>

namespace sve::piv
{
namespace
{
constexpr size_t None = std::string_view::npos;

/** Where a word stands on its own in lower-case text. */
size_t FindWord(std::string_view text, std::string_view word, size_t from = 0)
{
  const auto isLetter = [&](size_t i) { return i < text.size() && text[i] >= 'a' && text[i] <= 'z'; };
  size_t at = text.find(word, from);
  while (at != None && (isLetter(at - 1) || isLetter(at + word.size())))
  {
    at = text.find(word, at + 1);
  }
  return at;
}

/** Where the value of `key = value` or `key: value` starts. */
size_t FindValue(std::string_view text, std::string_view key)
{
  for (size_t at = FindWord(text, key); at != None; at = FindWord(text, key, at + 1))
  {
    const size_t sign = text.find_first_not_of(" \t", at + key.size());
    if (sign != None && (text[sign] == '=' || text[sign] == ':'))
    {
      return sign + 1;
    }
  }
  return None;
}

std::string_view WordAt(std::string_view text, size_t at)
{
  text = Trim(text.substr(std::min(at, text.size())), " \t\"");
  const size_t end = std::min(text.find_first_of(" \t\n\";}="), text.size());
  const std::string_view word = text.substr(0, end);
  return Trim(text.substr(end, 1) == "=" ? word.substr(0, word.find(',')) : word, ","); // I=3,J=4
}

std::optional<double> NumberAt(std::string_view text, size_t at)
{
  const Cell cell = ReadCell(WordAt(text, at));
  return cell.Kind == Cell::Number ? std::optional(cell.Value) : std::nullopt;
}

std::optional<double> NumberOf(std::string_view text, std::string_view key)
{
  return NumberAt(text, FindValue(text, key));
}

/** VARIABLES = "x", "y" ..., which may go on over lines that start with a quote. */
std::vector<Name> ReadVariables(std::string_view text, std::string_view lower, size_t start)
{
  size_t end = lower.find('\n', start);
  while (end != None && StartsWith(Trim(lower.substr(end), " \t\n,"), "\""))
  {
    end = lower.find('\n', end + 1);
  }
  end = std::min({end, FindWord(lower, "zone", start), FindWord(lower, "datasetauxdata", start)});
  std::string list(Trim(text.substr(start, end - start), " \t\n,;"));
  if (list.find('"') == None)
  {
    return ReadNames(list, ",");
  }
  bool quoted = false;
  for (char& c : list)
  {
    quoted ^= c == '"';
    c = !quoted && (c == ',' || c == ';' || c == '\n') ? ' ' : c;
  }
  Cells cells;
  SplitCells(list, " ", cells);
  std::vector<Name> names(cells.size());
  std::transform(cells.begin(), cells.end(), names.begin(), ReadName);
  return names;
}

void ReadTecplot(std::string_view text, std::string_view lower, Header& header)
{
  const size_t variables = FindValue(lower, "variables");
  if (variables != None)
  {
    header.Program = Header::Tecplot;
    header.Names = ReadVariables(text, lower, variables);
    header.NamesLine = 1 + std::count(lower.begin(), lower.begin() + variables, '\n');
  }
  header.PixelSize = 1e-6 * NumberOf(lower, "micrometersperpixelx").value_or(0);
  header.PulseGap = 1e-6 * NumberOf(lower, "microsecondsperdeltat").value_or(0);
  const std::string_view zone = lower.substr(std::min(FindWord(lower, "zone"), lower.size()));
  header.Count =
      NumberOf(zone, "i").value_or(0) * NumberOf(zone, "j").value_or(1) * NumberOf(zone, "k").value_or(1);
  header.Time = NumberOf(zone, "solutiontime");
  for (const char* key : {"f", "datapacking", "zonetype"})
  {
    const std::string_view value = WordAt(zone, FindValue(zone, key));
    header.Blocks |= value == "block";
    if (StartsWith(value, "fe") || zone.find("cellcentered") != None)
    {
      throw Error(
          "Line ", 1 + std::count(lower.data(), zone.data(), '\n'),
          " starts a zone of finite elements or cell values. Open it with ParaView's Tecplot reader.");
    }
  }
}

/** #DaVis 8.1.6 2D-vector 32 64 64 "position" "mm" "position" "mm" "velocity" "m/s"
 *  #DaVis 10.2 2C vector field 4 545 740 "x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]" */
void ReadDaVis(std::string_view line, Header& header)
{
  header.Program = Header::DaVis;
  const size_t quote = std::min(line.find('"'), line.size());
  Cells cells;
  SplitCells(line.substr(0, quote), " ", cells);
  std::vector<double> numbers; // After the last word: the step in pixels, then the grid's sizes.
  for (; !cells.empty() && ReadCell(cells.back()).Kind == Cell::Number; cells.pop_back())
  {
    numbers.push_back(ReadCell(cells.back()).Value);
  }
  header.Count = numbers.size() == 3 ? numbers[0] * numbers[1] : 0;
  const std::vector<Name> names = ReadNames(line.substr(quote), ";");
  if (!names[0].UnitText.empty())
  {
    header.Names = names;
  }
  else if (names.size() >= 6)
  {
    header.LengthUnit = names[1].Text;
    header.VelocityUnit = names.back().Text;
  }
}

/** GridSize:{Width=73, Height=59}, and TimeStamp:#12, 0.11 s or a bare number. */
void ReadDantec(std::string_view lower, Header& header)
{
  header.Program = Header::Dantec;
  const std::string_view size = lower.substr(std::min(FindValue(lower, "gridsize"), lower.size()));
  const std::string_view grid = size.substr(0, size.find('\n'));
  header.Count = NumberOf(grid, "width").value_or(0) * NumberOf(grid, "height").value_or(0) *
                 NumberOf(grid, "depth").value_or(1);
  const size_t stamp = FindValue(lower, "timestamp");
  const size_t time = StartsWith(WordAt(lower, stamp), "#") ? lower.find(' ', lower.find('#', stamp)) : stamp;
  header.Time = NumberAt(lower, time);
  if (header.Time)
  {
    const std::string_view number = WordAt(lower, time);
    const std::string_view unit = WordAt(lower, number.data() + number.size() - lower.data());
    *header.Time *= unit == "ms" ? 1e-3 : unit == "us" ? 1e-6 : 1;
  }
}

/** "conversion factor xy (px -> m): 0.5" names the unit of the rows; a factor of 1 means no calibration. */
std::string ConvertedUnit(std::string_view lower, std::string_view lead, const char* uncalibrated)
{
  const size_t at = lower.find(lead);
  const size_t end = lower.find("):", at);
  if (end == None)
  {
    return "";
  }
  const std::string_view unit = lower.substr(at + lead.size(), end - at - lead.size());
  return NumberAt(lower, end + 2) == 1.0 ? uncalibrated : std::string(unit);
}

bool NamesAPosition(const std::vector<Name>& names)
{
  const auto isAxis = [](const Name& name) { return IsOneOf(name.Quantity, "x y z"); };
  return names.size() >= 4 && std::count_if(names.begin(), names.end(), isAxis) >= 2;
}

bool AreUnits(const std::vector<Name>& names)
{
  const auto isUnit = [](const Name& name) { return ReadUnit(name.Text).value_or(Unit()).IsStated(); };
  return std::count_if(names.begin(), names.end(), isUnit) >= 4;
}

/** The last line that names coordinates, with a line of units below it if there is one. Failing that, a last
 * line that is separated as the rows are. */
void FindNames(const std::vector<std::string_view>& lines, std::string_view separator, Header& header)
{
  std::vector<Name> units;
  bool lastLine = true;
  for (size_t i = lines.size(); i-- > 0;)
  {
    const std::string_view line =
        lines[i].substr(std::min(lines[i].find_first_not_of("#%!/ "), lines[i].size()));
    if (Trim(line, " \t,;\"-=").empty())
    {
      continue;
    }
    if (separator != " " && lastLine && line.size() == lines[i].size())
    {
      Cells cells;
      SplitCells(line, separator, cells);
      cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
      header.Names =
          cells.size() >= 4 && header.Program != Header::PIVlab ? ReadNames(line, separator) : header.Names;
      header.NamesLine = i + 1;
    }
    lastLine = false;
    std::vector<Name> names = ReadNames(line, separator);
    if (NamesAPosition(names))
    {
      for (size_t c = 0; c < std::min(names.size(), units.size()); ++c)
      {
        names[c].UnitText = units[c].Text;
      }
      header.Names = names;
      header.NamesLine = i + 1;
      return;
    }
    Cells words;
    SplitCells(line, " ", words);
    if (!AreUnits(names))
    {
      names.resize(words.size());
      std::transform(words.begin(), words.end(), names.begin(), ReadName);
    }
    units = AreUnits(names) ? names : units;
  }
}
} // namespace

Header ReadHeader(const std::vector<std::string_view>& lines, std::string_view rowSeparator)
{
  std::string text;
  for (const std::string_view line : lines)
  {
    text.append(line) += '\n';
  }
  const std::string lower = Lower(text);
  Header header;
  ReadTecplot(text, lower, header);
  for (size_t i = 0; i < lines.size() && header.Names.empty(); ++i)
  {
    if (StartsWith(Lower(Trim(lines[i])), "#davis"))
    {
      ReadDaVis(Trim(lines[i]), header);
      header.NamesLine = i + 1;
    }
  }
  if (lower.find(">>*header*<<") != None)
  {
    ReadDantec(lower, header);
  }
  if (lower.find("conversion factor xy") != None)
  {
    header.Program = Header::PIVlab;
    header.LengthUnit = ConvertedUnit(lower, "(px -> ", "px");
    header.VelocityUnit = ConvertedUnit(lower, "(px/frame -> ", "px/frame");
  }
  if (header.Names.empty())
  {
    FindNames(lines, rowSeparator, header);
  }
  if (header.Count > MaxGridPoints)
  {
    throw Error("The header, in lines 1 to ", lines.size(), ", announces ", header.Count,
                " vectors, more than the limit of ", MaxGridPoints, ". Export a part of the field.");
  }
  return header;
}

} // namespace sve::piv

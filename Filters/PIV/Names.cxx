#include "PIV/Names.h"

#include "PIV/Cells.h"
#include "PIV/Decode.h"

#include <algorithm>

namespace sve::piv
{
namespace
{
struct Spelling
{
  std::string_view Words;
  double Size;
};
constexpr Spelling Lengths[] = {{"m meter meters metre metres", 1},
                                {"cm", 1e-2},
                                {"mm millimeter millimeters millimetre millimetres", 1e-3},
                                {"um mum micron microns micrometer micrometers", 1e-6},
                                {"nm", 1e-9},
                                {"in inch inches", 0.0254},
                                {"ft", 0.3048},
                                {"px pix pixel pixels vox voxel voxels", 0}};
constexpr Spelling Times[] = {{"s sec second", 1}, {"ms msec", 1e-3}, {"us usec", 1e-6},
                              {"min", 60},         {"h hr", 3600},    {"frame fr dt deltat", 0}};

template <size_t N>
std::optional<double> SizeOf(std::string_view word, const Spelling (&spellings)[N])
{
  for (const Spelling& spelling : spellings)
  {
    if (IsOneOf(word, spelling.Words))
    {
      return spelling.Size;
    }
  }
  return std::nullopt;
}

bool IsUnit(std::string_view text)
{
  return ReadUnit(text).value_or(Unit()).IsStated();
}

/** Moves the unit from the end of the name, bracketed or not, to `unit`. */
std::string_view TakeUnit(std::string_view name, std::string& unit)
{
  const size_t last = name.find_last_of("[({");
  if (last != name.npos && last > 0)
  {
    unit = Trim(name.substr(last + 1), "])} ");
    return Trim(name.substr(0, name.find_first_of("[({")), " /,"); // Also U/(m/s) and U, [m/s].
  }
  for (size_t cut = 1; cut < std::min<size_t>(name.size(), 64); ++cut)
  {
    if (std::string_view(" _/,").find(name[cut]) != name.npos && IsUnit(name.substr(cut + 1)))
    {
      unit = Trim(name.substr(cut + 1));
      return name.substr(0, cut);
    }
  }
  return name;
}

std::string QuantityOf(std::string name)
{
  std::replace_if(
      name.begin(), name.end(),
      [](char c) { return c == '_' || c == '-' || c == ':' || c == '.' || c == '?'; }, ' ');
  Cells words;
  SplitCells(name, " ", words);
  std::string quantity;
  bool velocity = false;
  for (const std::string_view word : words)
  {
    if (IsOneOf(word, "velocity vel displacement"))
    {
      velocity = true;
    }
    else if (!IsOneOf(word, "position pos coordinate coord points component comp pix in"))
    {
      quantity += word;
    }
  }
  return velocity && IsOneOf(quantity, "x y z 0 1 2") ? "vel" + quantity : quantity;
}

/** Rejoins names that blanks both separate and hold: x [m] y [m] Vector type [-]. */
Cells JoinWords(const Cells& words)
{
  const auto opens = [](std::string_view word) { return word.find_first_of("[(") == 0; };
  const auto closes = [](std::string_view word) { return Trim(word, "])") != word; };
  const bool allBracketed = words.size() >= 8 && opens(words[1]) && opens(words[3]);
  Cells names;
  for (const std::string_view word : words)
  {
    const std::string last = names.empty() ? "" : Lower(names.back());
    const bool open = last.find_first_of("[(") != last.npos && !closes(last);
    if (!last.empty() && !word.empty() && last.size() < 200 &&
        (opens(word) || open || (IsUnit(word) && !IsUnit(last)) ||
         IsOneOf(last, "vector velocity position") ||
         (allBracketed && !closes(last) && closes(words.back()))))
    {
      names.back() = {names.back().data(),
                      static_cast<size_t>(word.data() + word.size() - names.back().data())};
    }
    else
    {
      names.push_back(word);
    }
  }
  return names;
}
} // namespace

std::optional<Unit> ReadUnit(std::string_view text)
{
  std::string unit = Lower(Trim(text, " []()"));
  if (IsOneOf(unit, "- 1 a.u. au none") || unit.empty())
  {
    return Unit();
  }
  // m s^-1, m.s-1, m_s, m per s and mps all mean m/s.
  for (const std::string_view perSecond : {"s^-1", "s-1", "_per_s", " per s", "_s", "ps"})
  {
    if (unit.size() > perSecond.size() && unit.substr(unit.size() - perSecond.size()) == perSecond)
    {
      unit = std::string(Trim(unit.substr(0, unit.size() - perSecond.size()), " .*")) + "/s";
    }
  }
  const size_t slash = unit.find('/');
  const auto metres = SizeOf(Trim(unit.substr(0, slash)), Lengths);
  const auto seconds = slash == unit.npos ? 0.0 : SizeOf(Trim(unit.substr(slash + 1)), Times);
  if (!metres || !seconds)
  {
    return std::nullopt;
  }
  return Unit{*metres, *metres == 0, *seconds};
}

Name ReadName(std::string_view text)
{
  Name name{std::string(text), "", ""};
  name.Quantity = QuantityOf(Lower(TakeUnit(Trim(text, "#% "), name.UnitText)));
  return name;
}

std::vector<Name> ReadNames(std::string_view line, std::string_view rowSeparator)
{
  Cells cells;
  for (const std::string_view separator : {rowSeparator == " " ? "\t" : rowSeparator, {";"}, {"\t"}, {","}})
  {
    if (cells.size() < 4)
    {
      SplitCells(line, separator == ", " ? "," : separator, cells);
    }
  }
  if (cells.size() < 4)
  {
    SplitCells(line, " ", cells);
    cells = line.find('"') == line.npos ? JoinWords(cells) : cells;
  }
  std::vector<Name> names(cells.size());
  std::transform(cells.begin(), cells.end(), names.begin(), ReadName);
  return names;
}

} // namespace sve::piv

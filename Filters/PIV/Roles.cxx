#include "PIV/Roles.h"

#include "Common/Error.h"
#include "PIV/Cells.h"
#include "PIV/Decode.h"
#include "PIV/Validity.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace sve::piv
{
namespace
{
using Triple = std::array<std::string_view, 3>;
constexpr Triple PositionNames[] = {{"x", "y", "z"}, {"0", "1", "2"}};
constexpr Triple VelocityNames[] = {
    {"u", "v", "w"},          {"vx", "vy", "vz"},
    {"ux", "uy", "uz"},       {"velx", "vely", "velz"},
    {"vel0", "vel1", "vel2"}, {"velocityx", "velocityy", "velocityz"},
    {"u1", "u2", "u3"},       {"umean meanu uavg", "vmean meanv vavg", "wmean meanw wavg"},
    {"dx", "dy", "dz"}};
constexpr const char* Properties[RoleCount] = {"XColumn", "YColumn", "ZColumn",   "UColumn",
                                               "VColumn", "WColumn", "FlagColumn"};

/** Dantec gives x as an index, in pixels and in millimetres: the last is the best. */
int Rank(const Column* column)
{
  const Unit unit = column ? ReadUnit(column->Title.UnitText).value_or(Unit()) : Unit();
  return !column ? 0 : unit.Metres > 0 ? (unit.Seconds > 0 ? 4 : 3) : unit.Pixels ? 2 : 1;
}

const Column* FindNamed(const Table& table, std::string_view quantities, const char* property)
{
  const Column *best = nullptr, *rival = nullptr;
  for (const Column& column : table.Columns)
  {
    if (IsOneOf(column.Title.Quantity, quantities) && !column.Empty && Rank(&column) >= Rank(best))
    {
      const bool tie = Rank(&column) == Rank(best);
      rival = tie && column.Title.UnitText == best->Title.UnitText ? best : nullptr;
      best = &column;
    }
  }
  if (rival && property)
  {
    throw Error("Line ", table.Head.NamesLine, " is ambiguous: ", Describe(table, *rival), " and ",
                Describe(table, *best), " name the same quantity. Choose one in ", property, ".");
  }
  return best;
}

/** Takes the family of names that has two or three columns in the best unit. */
template <size_t N>
void AssignFamily(const Table& table, const Options& options, const Triple (&families)[N], int first,
                  Roles& roles)
{
  const Triple* best = nullptr;
  int bestRank = 0;
  for (const Triple& family : families)
  {
    std::array<int, 3> ranks;
    std::transform(family.begin(), family.end(), ranks.begin(),
                   [&](std::string_view name) { return Rank(FindNamed(table, name, nullptr)); });
    std::sort(ranks.begin(), ranks.end());
    best = ranks[1] > bestRank ? &family : best;
    bestRank = std::max(bestRank, ranks[1]);
  }
  for (int a = 0; best && a < 3; ++a)
  {
    const bool chosen = !options.Columns[first + a].empty();
    roles.Of[first + a] = FindNamed(table, (*best)[a], chosen ? nullptr : Properties[first + a]);
  }
}

template <typename Test>
bool AllValues(const Column& column, Test test)
{
  return std::all_of(column.Values.begin(), column.Values.end(),
                     [&](double value) { return std::isnan(value) || test(value); });
}

bool IsWhole(const Column& column)
{
  return AllValues(column, [](double value) { return value == std::round(value); });
}

/** The third column is z if it is constant, or if it is needed to tell the rows apart. */
bool ThirdIsZ(const Table& table)
{
  const auto &x = table.Columns[0].Values, &y = table.Columns[1].Values, &z = table.Columns[2].Values;
  std::set<std::pair<double, double>> places;
  std::set<double> levels;
  for (size_t row = 0; row < x.size(); ++row)
  {
    if (std::isnan(x[row] + y[row] + z[row]))
    {
      continue;
    }
    places.emplace(x[row], y[row]);
    levels.insert(z[row]);
  }
  const bool gaps = std::any_of(z.begin(), z.end(), [](double value) { return std::isnan(value); });
  return !gaps &&
         (levels.size() == 1 || (4 * places.size() <= 3 * x.size() && 4 * levels.size() <= x.size()));
}

/** x y (z) u v (w), then perhaps a quality number and flags. */
void AssignByOrder(const Table& table, const Options& options, Roles& roles, Warnings& warnings)
{
  const auto& columns = table.Columns;
  if (columns.size() < 4)
  {
    return;
  }
  const bool hasZ = columns.size() >= 5 && ((options.Scattered && columns.size() >= 6) || ThirdIsZ(table));
  size_t next = 0;
  for (const Role role : {X, Y, Z, U, V})
  {
    roles.Of[role] = role != Z || hasZ ? &columns[next++] : nullptr;
  }
  if (next == columns.size())
  {
    return;
  }
  // OpenPIV's quality number is positive, and flags are whole.
  const Column& after = columns[next];
  const bool fractions = !IsWhole(after),
             negative = !AllValues(after, [](double value) { return value >= 0; });
  const bool constant = AllValues(after, [&](double value) { return value == after.Values[0]; });
  const bool lastAndBinary = next + 1 == columns.size() && !constant &&
                             AllValues(after, [](double value) { return value == 0 || value == 1; });
  if ((table.Head.Program != Header::Unknown && fractions) || (hasZ && !lastAndBinary))
  {
    roles.Of[W] = &after;
  }
  else if (fractions && negative && options.Columns[W].empty() && options.Columns[U].empty())
  {
    roles.Of[W] = &after;
    warnings.push_back(Text("The columns have no names, and ", Describe(table, after),
                            " was taken as w. Set WColumn to its number, or to none."));
  }
}

const Column* FindChosen(const Table& table, const std::string& choice, const char* property)
{
  const std::string wanted = Lower(Trim(choice));
  std::string list;
  for (const Column& column : table.Columns)
  {
    if (wanted == Lower(column.Title.Text) || wanted == Text(&column - table.Columns.data() + 1))
    {
      return &column;
    }
    list += (list.empty() ? "" : ", ") + Describe(table, column);
  }
  const Column* named = wanted == "none" ? nullptr : FindNamed(table, ReadName(wanted).Quantity, property);
  if (!named && wanted != "none")
  {
    throw Error(property, " is ", Quote(choice), ", but the file has ", list, ". Give a name or a number.");
  }
  return named;
}

void CheckRoles(const Table& table, const Roles& roles)
{
  const auto& of = roles.Of;
  if (!!of[X] + !!of[Y] + !!of[Z] < 2 || !!of[U] + !!of[V] + !!of[W] < 2)
  {
    std::string names;
    for (const Column& column : table.Columns)
    {
      names += (names.empty() ? "" : ", ") + column.Title.Text;
    }
    throw Error("Line ", table.Head.NamesLine, ", ", Quote(names),
                ", does not name two coordinates and two velocity components. If this is PIV data, set "
                "XColumn, YColumn, UColumn and VColumn.");
  }
  std::vector<const Column*> used = roles.Flags;
  std::copy_if(of.begin(), of.end(), std::back_inserter(used), [](const Column* column) { return column; });
  for (const Column* column : used)
  {
    if (std::count(used.begin(), used.end(), column) > 1)
    {
      throw Error("The choice of columns uses ", Describe(table, *column),
                  " twice. Choose the others as well, or set them to none.");
    }
    if (column->WordLine)
    {
      throw Error("Line ", column->WordLine, " has ", Quote(column->Word), " in ", Describe(table, *column),
                  ", which is no number. Mend it, or write NaN for a missing value.");
    }
  }
}
} // namespace

std::string Describe(const Table& table, const Column& column)
{
  return Text("column ", &column - table.Columns.data() + 1,
              column.Title.Text.empty() ? "" : " (" + Quote(column.Title.Text) + ")");
}

Roles FindRoles(const Table& table, const Options& options, Warnings& warnings)
{
  Roles roles;
  if (table.Head.Names.empty())
  {
    AssignByOrder(table, options, roles, warnings);
  }
  else
  {
    AssignFamily(table, options, PositionNames, X, roles);
    AssignFamily(table, options, VelocityNames, U, roles);
  }
  for (int role = X; role < Flag; ++role)
  {
    if (!Trim(options.Columns[role]).empty())
    {
      const Column* chosen = FindChosen(table, options.Columns[role], Properties[role]);
      for (const int guessed : {Z, W}) // A guess gives way to a choice.
      {
        roles.Of[guessed] =
            options.Columns[guessed].empty() && roles.Of[guessed] == chosen ? nullptr : roles.Of[guessed];
      }
      roles.Of[role] = chosen;
    }
  }
  if (Trim(options.Columns[Flag]).empty())
  {
    for (const Column& column : table.Columns)
    {
      const bool unnamedFlag = column.Title.Text.empty() && &column != table.Columns.data() &&
                               IsWhole(column) &&
                               AllValues(column, [](double value) { return std::abs(value) < 10; });
      if (!column.Empty && (IsFlagName(column.Title.Quantity) || (unnamedFlag && !column.WordLine)) &&
          std::count(roles.Of.begin(), roles.Of.end(), &column) == 0)
      {
        roles.Flags.push_back(&column);
      }
    }
  }
  else if (const Column* flag = FindChosen(table, options.Columns[Flag], Properties[Flag]))
  {
    roles.Of[W] = options.Columns[W].empty() && roles.Of[W] == flag ? nullptr : roles.Of[W];
    roles.Flags = {flag};
  }
  CheckRoles(table, roles);
  return roles;
}

} // namespace sve::piv

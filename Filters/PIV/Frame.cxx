#include "PIV/Frame.h"

#include "Common/Error.h"
#include "PIV/Scales.h"
#include "PIV/Validity.h"

#include <algorithm>
#include <cmath>

namespace sve::piv
{
namespace
{
/** Some programs blank the position of an invalid vector too. Those rows are as good as missing. */
void DropRowsWithoutPosition(Table& table, const Roles& roles)
{
  size_t kept = 0;
  for (size_t row = 0; row < table.Lines.size(); ++row)
  {
    const auto isKnown = [row](const Column* column)
    { return !column || std::abs(column->Values[row]) < 1e100; };
    if (std::all_of(&roles.Of[X], &roles.Of[U], isKnown))
    {
      for (Column& column : table.Columns)
      {
        column.Values[kept] = column.Values[row];
      }
      table.Lines[kept++] = table.Lines[row];
    }
    else if (std::all_of(roles.Of.begin() + U, roles.Of.end(), isKnown) ||
             (kept == 0 && row + 1 == table.Lines.size()))
    {
      throw Error("Line ", table.Lines[row], " has a vector but no position. Mend or delete it.");
    }
  }
  table.Head.Count -= static_cast<double>(table.Lines.size() - kept);
  table.Lines.resize(kept);
  for (Column& column : table.Columns)
  {
    column.Values.resize(kept);
  }
}

void KeepOtherColumns(Table& table, const Roles& roles, Frame& frame)
{
  std::vector<Column> others;
  for (Column& column : table.Columns)
  {
    if (std::count(roles.Of.begin(), roles.Of.end(), &column) == 0 && !column.Title.Text.empty() &&
        !column.WordLine && !column.Empty)
    {
      std::replace_if(
          column.Values.begin(), column.Values.end(), [](double value) { return std::isinf(value); },
          std::nan(""));
      others.push_back(std::move(column));
    }
  }
  table.Columns = std::move(others);
  frame.Rest = std::move(table);
}
} // namespace

Frame ReadFrame(std::string_view text, const Options& options)
{
  Frame frame;
  Table table = ReadTable(text);
  const Roles roles = FindRoles(table, options, frame.Doubts);
  DropRowsWithoutPosition(table, roles);
  const auto scales = FindScales(table, roles, options, frame.Doubts);
  frame.Velocity = ReadValidVectors(table, roles, options, frame.Doubts);
  for (size_t i = 0; i < frame.Velocity.size(); ++i)
  {
    frame.Velocity[i] *= scales[U + i % 3];
  }
  if (std::all_of(frame.Velocity.begin(), frame.Velocity.end(), [](double u) { return std::isnan(u); }))
  {
    frame.Doubts.emplace_back("No vector is valid. Check FlagColumn, FlagMeaning and ZeroVectors.");
  }
  for (int a = 0; a < 3; ++a)
  {
    frame.Position[a] = roles.Of[X + a] ? roles.Of[X + a]->Values : std::vector<double>(table.Lines.size());
    frame.ToMetres[a] = std::abs(scales[X + a]);
    frame.HasComponent[a] = roles.Of[U + a];
    frame.Named |= roles.Of[U + a] && !roles.Of[U + a]->Title.UnitText.empty();
    for (double& x : frame.Position[a])
    {
      x = scales[X + a] < 0 ? -x : x;
    }
  }
  frame.Named |= !roles.Flags.empty() && !roles.Flags[0]->Title.Text.empty();
  KeepOtherColumns(table, roles, frame);
  return frame;
}

} // namespace sve::piv

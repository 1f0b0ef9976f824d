#include "PIV/Scales.h"

#include "Common/Error.h"
#include "PIV/Decode.h"

#include <cmath>

namespace sve::piv
{
namespace
{
/** The user's unit, else the column's, else that of another column of its kind, else the header's. */
Unit FindUnit(const Table& table, const Roles& roles, const Options& options, int role)
{
  const bool velocity = role >= U;
  std::string text = velocity ? options.VelocityUnit : options.LengthUnit;
  const int first = velocity ? U : X;
  for (const int source : {role, first, first + 1})
  {
    text = text.empty() && roles.Of[source] ? roles.Of[source]->Title.UnitText : text;
  }
  text = !text.empty() ? text : velocity ? table.Head.VelocityUnit : table.Head.LengthUnit;
  const std::optional<Unit> unit = ReadUnit(text);
  if (!unit || (!velocity && unit->Seconds > 0))
  {
    throw Error("Line ", table.Head.NamesLine, " gives ", Describe(table, *roles.Of[role]), " in ",
                Quote(text), ", which is no known unit of ",
                velocity ? "velocity. Set VelocityUnit." : "length. Set LengthUnit.");
  }
  return *unit;
}

void CheckScale(double value, const char* property)
{
  if (!(value >= 0 && std::isfinite(value)))
  {
    throw Error(property, " is ", value, ". Give a value above 0, or 0 to use the file's.");
  }
}

/** Units that the file does not state follow from the scales that the user gives. */
Unit Complete(Unit unit, const Unit& length, const Options& options, bool velocity)
{
  if (unit.IsStated())
  {
    return unit;
  }
  if (!velocity)
  {
    return {options.PixelSize > 0 ? 0.0 : 1.0, options.PixelSize > 0, 0};
  }
  return length.Pixels || options.PulseGap > 0 ? length : Unit{1, false, 1};
}
} // namespace

std::array<double, Flag> FindScales(const Table& table, const Roles& roles, const Options& options,
                                    Warnings& warnings)
{
  CheckScale(options.PixelSize, "PixelSize");
  CheckScale(options.PulseGap, "PulseGap");
  const double pixel = options.PixelSize > 0 ? options.PixelSize : table.Head.PixelSize;
  const double gap = options.PulseGap > 0 ? options.PulseGap : table.Head.PulseGap;
  std::array<double, Flag> scales{1, 1, 1, 1, 1, 1};
  Unit length;
  bool inPixels = false, perGap = false, unstated = false;
  for (int role = X; role < Flag; ++role)
  {
    if (!roles.Of[role])
    {
      continue;
    }
    const Unit stated = FindUnit(table, roles, options, role);
    const Unit unit = Complete(stated, length, options, role >= U);
    const bool shift = role >= U && unit.Seconds == 0;
    length = role < U ? unit : length;
    inPixels |= unit.Pixels;
    perGap |= shift;
    unstated |= role >= U && !stated.IsStated() && !shift && length.Metres != 1;
    if (!unit.Pixels || pixel > 0)
    {
      const double seconds = shift && gap > 0 ? gap : unit.Seconds > 0 ? unit.Seconds : 1;
      scales[role] = (unit.Pixels ? pixel : unit.Metres) / seconds;
    }
  }
  if (inPixels && !(pixel > 0))
  {
    warnings.push_back(Text("The file is in pixels, and so is the output. Set PixelSize",
                            perGap && !(gap > 0) ? " and PulseGap" : "", " to get m and m/s."));
  }
  else if (perGap && !(gap > 0))
  {
    warnings.emplace_back(
        "The vectors are shifts between two images, not velocities. Set PulseGap to get m/s.");
  }
  if (unstated)
  {
    warnings.emplace_back(
        "The positions were converted to m, but the velocity has no unit and was left as it "
        "is. Set VelocityUnit.");
  }
  if ((options.PixelSize > 0 && !inPixels) || (options.PulseGap > 0 && !perGap))
  {
    warnings.emplace_back(
        "PixelSize or PulseGap has no effect, since the file is calibrated. To overrule it, "
        "set LengthUnit and VelocityUnit to pixels.");
  }
  scales[Y] *= options.FlipY ? -1 : 1;
  scales[V] *= options.FlipV ? -1 : 1;
  return scales;
}

} // namespace sve::piv

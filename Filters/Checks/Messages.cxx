#include "Checks/Messages.h"

#include "Common/Error.h"

#include <cmath>
#include <iomanip>

namespace sve
{
namespace
{

std::string Rounded(double value)
{
  return Text(std::setprecision(3), value);
}

std::string Percent(double ratio)
{
  return Text(std::lround(100 * ratio), "%");
}

std::string Cure(const sve_velocity_report& report)
{
  const char* const names = "xyz";
  std::string moved, negated, formula;
  for (int i = 0; i < 3; ++i)
  {
    if (report.source[i] != i)
    {
      moved += Text(moved.empty() ? "" : " and ", names[i]);
    }
    if (report.sign[i] < 0)
    {
      negated += Text(negated.empty() ? "" : " and ", names[i]);
    }
    formula += Text(i ? ", " : "", report.sign[i] < 0 ? "-" : "", "uvw"[report.source[i]]);
  }
  const bool cyclic = report.source[0] != 0 && report.source[1] != 1 && report.source[2] != 2;
  std::string action = cyclic ? "Permute the components" : Text("Swap the ", moved, " components");
  if (moved.empty())
  {
    action = Text("Negate the ", negated, " component");
  }
  else if (!negated.empty())
  {
    action += Text(", then negate ", negated);
  }
  return Text(action, ": (", formula, ") in place of (u, v, w)");
}

} // namespace

std::string DivergenceMessage(const sve_velocity_report& report, int dimension)
{
  if (!report.divergent)
  {
    return {};
  }
  const std::string cause =
      Text("The velocity's divergence is ", Percent(report.divergence),
           " of its gradient, where noise explains ", Percent(report.noise_divergence), ". ");
  if (report.curable)
  {
    return Text(
        cause, Cure(report), " leaves ", Percent(report.cured_divergence),
        ". Set that as NewU, NewV and NewW of Prepare Velocity. Then check the direction of the flow, "
        "since the reverse of that field does as well.");
  }
  return Text(cause, "No exchange or change of sign among the components cures it. Check the spacing along ",
              "each axis, the scale of each component and the mask",
              dimension == 2 ? ", and whether the flow crosses the plane." : ".");
}

std::string AliasingMessage(const std::vector<int64_t>& frames, double limit)
{
  if (frames.empty())
  {
    return {};
  }
  std::string list;
  for (const int64_t frame : frames)
  {
    list += Text(list.empty() ? "" : ", ", frame);
  }
  return Text("Jumps that look like aliasing in frame", frames.size() > 1 ? "s " : " ", list,
              " (the first frame is 0): a velocity component leaps between about +", Rounded(limit), " and -",
              Rounded(limit),
              " m/s from one sample to the next. Apply Prepare Velocity with UndoAliasing and ",
              "the scan's VENC; in PIV data, use its MedianTest.");
}

std::string DropoutMessage(const sve_velocity_report& report)
{
  if (!report.drops_out || (report.divergent && report.curable)) // Swapped components run into walls too.
  {
    return {};
  }
  return Text("A fast flow stops dead from one voxel to the next at ", report.stops,
              " places: the data has dropouts, or the fluid reaches beyond it. Each gives a false peak of "
              "pressure, and a drop taken there is wrong. Choose a Mask that leaves out the solid, or apply "
              "Prepare Velocity with MendDropouts; "
              "in PIV data, use MedianTest.");
}

std::string ThicknessMessage(const sve_geometry_report& report)
{
  if (!report.too_thin)
  {
    return {};
  }
  return Text(report.necks > 0 ? "A vessel narrows to"
                               : Percent(report.thin_fraction) + " of the fluid lies in vessels",
              " under three voxels across, too thin to resolve the flow, so the results there are "
              "unreliable. Use finer data, or check the mask and MaskThreshold.");
}

std::string RegionsMessage(int64_t regions)
{
  if (regions < 2)
  {
    return {};
  }
  return Text("The fluid falls into ", regions, " separate regions, each with its own pressure level: do ",
              "not compare pressures between them. If they should be one, check the mask and MaskThreshold.");
}

std::string CountedTimesMessage(const std::vector<double>& times)
{
  if (!sve_times_only_count(static_cast<int64_t>(times.size()), times.data()))
  {
    return {};
  }
  return Text("The frame times are ", times[0], ", ", times[1], ", ..., which look like file numbers, so ",
              "the acceleration is likely wrong. Set TimeStep to the time between frames (to 1 if it is 1).");
}

std::string RepeatedFrameMessage(bool repeated)
{
  return repeated ? "The last frame repeats the first, so the periodic series holds that instant twice and "
                    "the acceleration there is wrong. Leave out the last frame, or turn Periodic off."
                  : "";
}

std::string ScalesMessage(double size, double speed, double density, double viscosity)
{
  const std::string figures = Text("The fluid is ", Rounded(size), " m long and reaches ", Rounded(speed),
                                   " m/s, a Reynolds number of ", Rounded(density * speed * size / viscosity),
                                   ", which suggests a wrong unit. ");
  switch (sve_scales_judge(size, speed, density, viscosity))
  {
  case SVE_SCALES_TOO_LARGE:
    return figures + "If the coordinates are in mm or cm, set LengthUnit.";
  case SVE_SCALES_TOO_SMALL:
    return figures + "Check that LengthUnit is the unit of the coordinates.";
  case SVE_SCALES_TOO_FAST:
    return figures + "If the velocity is in cm/s or mm/s, set VelocityUnit; if it is a phase, scale it.";
  case SVE_SCALES_TOO_INVISCID:
    return figures + "Viscosity is the dynamic one, in Pa s: multiply a kinematic viscosity by the density.";
  default:
    return {};
  }
}

} // namespace sve

#include "Checks/DataChecks.h"

#include "Checks/Messages.h"
#include "Common/MakeArray.h"

#include <vtkFieldData.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sve
{
namespace
{

// A law is read at a shear rate typical of walls: one taken from the data would share its wrong unit.
double TypicalViscosity(const Domain& domain, const sve_frame& frame)
{
  if (frame.fluid.model != SVE_VISCOSITY_FIELD)
  {
    return sve_fluid_viscosity(&frame.fluid, 100);
  }
  const double* first = frame.viscosity;
  return std::accumulate(first, first + sve_mesh_count(domain.Mesh(), domain.Location()), 0.0,
                         [](double greatest, double value) { return std::fmax(greatest, value); });
}

sve_checker_options CheckerOptions(const Domain& domain)
{
  sve_checker_options options = {};
  options.location = domain.Location();
  for (int axis = 0; axis < domain.Dimension(); ++axis)
  {
    const Domain::Triple direction = domain.Axis(axis);
    std::copy(direction.begin(), direction.end(), options.axes[axis]);
  }
  return options;
}

} // namespace

// The neighbours in time count too, since the acceleration takes their jumps. Each frame is named once.
std::string DataChecks::FindAliasing(const sve_frame& frame, const CheckedSeries& series)
{
  if (series.Revision != this->Revision)
  {
    this->Revision = series.Revision;
    this->SearchedFrames.clear();
  }
  std::vector<int64_t> aliased;
  double limit = 0;
  for (int slot = 0; slot < std::max(frame.window.count, 1); ++slot)
  {
    if (!frame.velocity[slot] || !this->SearchedFrames.insert(frame.window.frame[slot]).second)
    {
      continue;
    }
    const sve_velocity_report report = slot == frame.window.current
                                           ? this->Velocity
                                           : sve_checker_velocity(this->Checker.get(), frame.velocity[slot]);
    if (report.aliased)
    {
      aliased.push_back(frame.window.frame[slot]);
      limit = std::max(limit, report.jump_limit);
    }
  }
  std::sort(aliased.begin(), aliased.end());
  return AliasingMessage(aliased, limit);
}

std::vector<Finding> DataChecks::Inspect(const Context& context, const std::shared_ptr<const Domain>& domain,
                                         const sve_frame& frame, const CheckedSeries& series)
{
  if (domain != this->Fluid)
  {
    const sve_checker_options options = CheckerOptions(*domain);
    this->Checker = context.Create<decltype(this->Checker)>(sve_checker_create, domain->Mesh(), &options);
    this->Fluid = domain;
  }
  const sve_checker* checker = this->Checker.get();
  const sve_geometry_report geometry = sve_checker_geometry(checker);
  this->Velocity = sve_checker_velocity(checker, frame.velocity[frame.window.current]);
  const int64_t regions = sve_mesh_region_count(domain->Mesh());
  const double speed = this->Velocity.peak_speed, density = frame.fluid.density;
  const double viscosity = TypicalViscosity(*domain, frame);
  const bool usesTimes = !series.HasTimeStep && frame.window.count > 1;

  this->Figures = {{"CheckDivergence", this->Velocity.divergence},
                   {"CheckNoiseDivergence", this->Velocity.noise_divergence},
                   {"CheckCuredDivergence", this->Velocity.cured_divergence},
                   {"CheckNoise", this->Velocity.noise},
                   {"CheckAliasingJumps", this->Velocity.jumps},
                   {"CheckDeadStops", this->Velocity.stops},
                   {"CheckPeakSpeed", speed},
                   {"CheckSize", geometry.size},
                   {"CheckReynoldsNumber", density * speed * geometry.size / viscosity},
                   {"CheckRegions", regions},
                   {"CheckThinFraction", geometry.thin_fraction},
                   {"CheckNecks", geometry.necks}};

  const std::string aliasing = this->FindAliasing(frame, series);
  std::vector<Finding> findings = {{"scales", ScalesMessage(geometry.size, speed, density, viscosity)},
                                   {"counted times", usesTimes ? CountedTimesMessage(series.Times) : ""},
                                   {"repeated frame", RepeatedFrameMessage(sve_checker_repeats_frame(
                                                          checker, &frame.window, frame.velocity))},
                                   {aliasing, aliasing},
                                   {"dropouts", DropoutMessage(this->Velocity)},
                                   {"divergence", DivergenceMessage(this->Velocity, domain->Dimension())},
                                   {"regions", RegionsMessage(regions)},
                                   {"thickness", ThicknessMessage(geometry)}};
  findings.erase(std::remove_if(findings.begin(), findings.end(),
                                [](const Finding& finding) { return finding.Text.empty(); }),
                 findings.end());
  return findings;
}

void DataChecks::AddFigures(vtkFieldData* fields) const
{
  for (const auto& [name, value] : this->Figures)
  {
    fields->AddArray(MakeArray(name, 1, {value}));
  }
}

} // namespace sve

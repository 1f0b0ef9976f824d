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

sve_velocity_report DataChecks::GetReport(const Samples& velocity)
{
  for (const auto& [samples, report] : this->Reports)
  {
    if (samples.lock() == velocity)
    {
      return report;
    }
  }
  if (this->Reports.size() == SVE_WINDOW_CAPACITY)
  {
    this->Reports.erase(this->Reports.begin());
  }
  return this->Reports.emplace_back(velocity, sve_checker_velocity(this->Checker.get(), velocity->data()))
      .second;
}

// The neighbours in time count too, since the acceleration takes their jumps. Each frame is named once.
std::string DataChecks::FindAliasing(const Window& window, const CheckedSeries& series)
{
  const sve_frame& frame = window.Values;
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
    const sve_velocity_report report = this->GetReport(window.Velocities[slot]);
    if (report.aliased)
    {
      aliased.push_back(frame.window.frame[slot]);
      limit = std::max(limit, report.jump_limit);
    }
  }
  std::sort(aliased.begin(), aliased.end());
  return AliasingMessage(aliased, limit);
}

std::vector<Finding> DataChecks::Inspect(const Context& context, const Window& window,
                                         const CheckedSeries& series)
{
  const std::shared_ptr<const Domain>& domain = window.Where->ShareDomain();
  const sve_frame& frame = window.Values;
  if (domain != this->Fluid)
  {
    const sve_checker_options options = CheckerOptions(*domain);
    this->Checker = context.Create<decltype(this->Checker)>(sve_checker_create, domain->Mesh(), &options);
    this->Fluid = domain;
    this->Reports.clear();
  }
  const sve_checker* checker = this->Checker.get();
  const sve_geometry_report geometry = sve_checker_geometry(checker);
  const sve_velocity_report velocity = this->GetReport(window.Velocities[frame.window.current]);
  const int64_t regions = sve_mesh_region_count(domain->Mesh());
  const double speed = velocity.peak_speed, density = frame.fluid.density;
  const double viscosity = TypicalViscosity(*domain, frame);
  const bool usesTimes = !series.HasTimeStep && frame.window.count > 1;

  this->Figures = {{"CheckDivergence", velocity.divergence},
                   {"CheckNoiseDivergence", velocity.noise_divergence},
                   {"CheckCuredDivergence", velocity.cured_divergence},
                   {"CheckNoise", velocity.noise},
                   {"CheckAliasingJumps", velocity.jumps},
                   {"CheckDeadStops", velocity.stops},
                   {"CheckPeakSpeed", speed},
                   {"CheckSize", geometry.size},
                   {"CheckReynoldsNumber", density * speed * geometry.size / viscosity},
                   {"CheckRegions", regions},
                   {"CheckThinFraction", geometry.thin_fraction},
                   {"CheckNecks", geometry.necks}};

  const std::string aliasing = this->FindAliasing(window, series);
  std::vector<Finding> findings = {{"scales", ScalesMessage(geometry.size, speed, density, viscosity)},
                                   {"counted times", usesTimes ? CountedTimesMessage(series.Times) : ""},
                                   {"repeated frame", RepeatedFrameMessage(sve_checker_repeats_frame(
                                                          checker, &frame.window, frame.velocity))},
                                   {aliasing, aliasing},
                                   {"dropouts", DropoutMessage(velocity)},
                                   {"divergence", DivergenceMessage(velocity, domain->Dimension())},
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

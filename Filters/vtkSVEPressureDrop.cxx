#include "vtkSVEPressureDrop.h"

#include "Derived/DropTable.h"
#include "Derived/Sections.h"
#include "Flow/Arrays.h"
#include "Flow/Series.h"

#include <vtkObjectFactory.h>
#include <vtkTable.h>

#include <algorithm>
#include <cmath>
#include <optional>

vtkStandardNewMacro(vtkSVEPressureDrop);

namespace
{
const std::string EstimatedPressure = "RecoveredPressure";
const std::string NoiseSamples = "PressureNoiseSamples";
} // namespace

vtkSVEPressureDrop::vtkSVEPressureDrop()
{
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
}

sve::Sections vtkSVEPressureDrop::CreateSections(sve::Series& series, int64_t frame)
{
  sve::Sections sections(this->GetContext(), series.GetGeometry(frame)->ShareDomain());
  const double length = series.GetSettings().LengthFactor();
  const auto same = [](const double* a, const double* b) { return std::equal(a, a + 3, b); };
  if (this->Between == PLANES && same(this->FirstOrigin, this->SecondOrigin))
  {
    throw sve::Error("The two planes have one origin. Set FirstOrigin and SecondOrigin.");
  }
  if (this->Between == SPHERES && same(this->FirstCenter, this->SecondCenter))
  {
    throw sve::Error("The two spheres have one center. Set FirstCenter and SecondCenter.");
  }
  switch (this->Between)
  {
  case OPENINGS:
    sections.AddOpenings(this->GetPatches(series, frame));
    break;
  case PLANES:
    sections.AddPlane("First plane", this->FirstOrigin, this->FirstNormal);
    sections.AddPlane("Second plane", this->SecondOrigin, this->SecondNormal);
    break;
  case SPHERES:
    sections.AddSphere("First sphere", this->FirstCenter, this->FirstRadius * length);
    sections.AddSphere("Second sphere", this->SecondCenter, this->SecondRadius * length);
    break;
  default:
    throw sve::Error("Between is none of its choices. Pick one from the list.");
  }
  this->CheckRegions(sections);
  return sections;
}

void vtkSVEPressureDrop::Execute(sve::Series& series, vtkInformationVector**, vtkInformationVector* outputs)
{
  sve::DropTable table;
  std::optional<sve::Sections> sections;
  uint64_t fingerprint = 0;
  for (int64_t i = 0; i < series.Count(); ++i)
  {
    this->ReportProgress("Pressure drops", static_cast<double>(i) / static_cast<double>(series.Count()));
    const auto frame = series.GetFrame(i);
    const sve::Input input(frame->Data);
    const bool onCells = frame->Velocity.Location == SVE_AT_CELLS;
    sve::ArrayChoice choice = this->GetArrayChoice(INTEGRAND);
    choice = choice ? choice : sve::ArrayChoice{EstimatedPressure, onCells};
    const sve::Field pressure = sve::ReadArray(input, choice, "Pressure", {1});
    if (!sections || frame->Fingerprint != fingerprint)
    {
      sections = this->CreateSections(series, i);
      fingerprint = frame->Fingerprint;
    }

    const double time = series.Seconds()[i] / series.GetSettings().TimeFactor();
    const double factor = UnitOf(choice, series, i) / series.GetSettings().PressureFactor();
    const std::vector<double> drops = sections->Drops(pressure, factor);
    for (size_t k = 0; k < drops.size(); ++k)
    {
      if (sections->IsConnected(k) && !std::isfinite(drops[k]))
      {
        throw sve::Error("At time ", time, " the pressure '", choice.Name, "' is not finite at section ",
                         k + 1,
                         ". Choose a Mask that leaves out where it is not, or put planes further inside.");
      }
    }
    std::vector<double> outflows, deviations;
    if (this->Between != SPHERES)
    {
      outflows = sections->FlowRates(*series.GetVelocity(i));
      // Flow along the first plane's normal enters the part between the two.
      outflows.front() *= this->Between == PLANES ? -1 : 1;
    }
    if (choice.Name == EstimatedPressure && input.Has(frame->Velocity.Location, NoiseSamples))
    {
      deviations = sections->DropDeviations(input.Read(frame->Velocity.Location, NoiseSamples), factor);
    }
    table.AddRow(time, drops, outflows, deviations);
  }
  table.Write(vtkTable::GetData(outputs));
}

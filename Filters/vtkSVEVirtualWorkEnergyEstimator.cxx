#include "vtkSVEVirtualWorkEnergyEstimator.h"

#include "Checks/DataChecks.h"
#include "Derived/DropTable.h"
#include "Derived/Sections.h"
#include "Flow/Series.h"

#include <sve/baselines.h>

#include <vtkDemandDrivenPipeline.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

#include <cmath>

vtkStandardNewMacro(vtkSVEVirtualWorkEnergyEstimator);

struct vtkSVEVirtualWorkEnergyEstimator::TestFields
{
  using WorkPtr = sve::Handle<sve_virtual_work, sve_virtual_work_destroy>;

  std::shared_ptr<const sve::Domain> Fluid;
  std::vector<int> PatchIds;
  sve::Sections Openings;
  WorkPtr Work;
};

vtkSVEVirtualWorkEnergyEstimator::vtkSVEVirtualWorkEnergyEstimator()
{
  this->SetOutputType("vtkTable");
  this->SetOutputTimeless();
}

vtkSVEVirtualWorkEnergyEstimator::~vtkSVEVirtualWorkEnergyEstimator() = default;

auto vtkSVEVirtualWorkEnergyEstimator::GetTestFields(sve::Series& series, int64_t frame) -> const TestFields&
{
  const sve::Context& context = this->GetContext();
  const std::shared_ptr<const sve::Domain> domain = series.GetGeometry(frame)->ShareDomain();
  const sve::Patches& patches = this->GetPatches(series, frame);
  if (this->Fields && this->Fields->Fluid == domain && this->Fields->PatchIds == patches.Ids &&
      this->Fields->Openings.Count() == static_cast<size_t>(patches.Count))
  {
    return *this->Fields;
  }
  this->Fields.reset();
  sve::Sections openings(context, domain);
  openings.AddOpenings(patches);
  this->CheckRegions(openings);
  auto work = context.Create<TestFields::WorkPtr>(sve_virtual_work_create, domain->Mesh(), patches.Ids.data(),
                                                  patches.Count, nullptr);
  ++this->NumberOfFactorizations;
  this->Fields =
      std::make_unique<TestFields>(TestFields{domain, patches.Ids, std::move(openings), std::move(work)});
  return *this->Fields;
}

void vtkSVEVirtualWorkEnergyEstimator::CheckDrops(const sve::Sections& openings,
                                                  const std::vector<double>& drops)
{
  this->CheckRegions(openings);
  for (size_t k = 1; k < drops.size(); ++k)
  {
    if (!openings.IsConnected(k) || std::isfinite(drops[k]))
    {
      continue;
    }
    const std::string cause =
        sve::Text("No test field leads from the inlet to opening ", k + 1, ": one of them is too small.");
    if (k == 1)
    {
      throw sve::Error(cause, " Refine the mesh, or give a LabelledSurface.");
    }
    this->WarnOnce("small", cause + " The drop to any such opening is NaN.");
  }
}

void vtkSVEVirtualWorkEnergyEstimator::Execute(sve::Series& series, vtkInformationVector**,
                                               vtkInformationVector* outputs)
{
  const sve::Context& context = this->GetContext();
  const sve::Settings& settings = series.GetSettings();
  const sve::CheckedSeries checked{
      series.DataTimes(), settings.TimeStep != 0,
      vtkDemandDrivenPipeline::SafeDownCast(this->GetExecutive())->GetPipelineMTime()};
  sve::DataChecks checks;
  sve::DropTable table;
  for (int64_t i = 0; i < series.Count(); ++i)
  {
    this->ReportProgress("Virtual work", static_cast<double>(i) / static_cast<double>(series.Count()));
    const TestFields& fields = this->GetTestFields(series, i);
    const sve::Window window = series.GetWindow(i);
    const sve::TermsPtr terms = window.Where->CreateTerms(context);
    context.Call(sve_terms_evaluate, terms.get(), &window.Values);
    for (const sve::Finding& finding : checks.Inspect(context, window, checked))
    {
      this->WarnOnce(finding.Topic, finding.Text);
    }

    std::vector<double> drops(fields.Openings.Count());
    context.Call(sve_virtual_work_drops, fields.Work.get(), terms.get(), drops.data());
    this->CheckDrops(fields.Openings, drops);
    for (double& drop : drops)
    {
      drop /= settings.PressureFactor();
    }
    table.AddRow(series.Seconds()[i] / settings.TimeFactor(), drops,
                 fields.Openings.FlowRates(*series.GetVelocity(i)));
  }
  table.Write(vtkTable::GetData(outputs));
}

#include "vtkSVEEstimator.h"

#include "Estimation/Estimation.h"
#include "Parallel/Distribution.h"

#include <vtkDemandDrivenPipeline.h>

#include <cmath>

namespace
{
constexpr int MostNoiseSamples = 65536;
}

vtkSVEEstimator::vtkSVEEstimator()
{
  this->UseRecordedSettings = false;
}

vtkSVEEstimator::~vtkSVEEstimator() = default;

void vtkSVEEstimator::CheckProperties() const
{
  if (this->Reference < ZERO_MEAN || this->Reference > OUTLET_TRACTION)
  {
    throw sve::Error("Reference is none of its choices. Pick one from the list.");
  }
  if (this->Reference == OUTLET_TRACTION && !this->RecoversStress())
  {
    throw sve::Error("The Reference 'Outlet Traction' needs an estimator of stress. Use 'Outlet Mean'.");
  }
  const double* point = this->ReferencePoint;
  if (!std::isfinite(this->ReferencePressure + point[0] + point[1] + point[2]))
  {
    throw sve::Error("ReferencePressure or ReferencePoint is not a finite number. Give one.");
  }
  if (this->LinearSolver < SVE_SOLVER_AUTOMATIC || this->LinearSolver > SVE_SOLVER_ITERATIVE)
  {
    throw sve::Error("LinearSolver is none of its choices. Pick one from the list.");
  }
  if (!std::isfinite(this->NoiseLevel) || this->NoiseLevel < 0)
  {
    throw sve::Error("NoiseLevel is ", this->NoiseLevel, ". Give the noise's standard deviation, or 0.");
  }
  if (this->NoiseLevel > 0 && (this->NoiseSamples < 2 || this->NoiseSamples > MostNoiseSamples))
  {
    throw sve::Error("NoiseSamples is ", this->NoiseSamples, ". Give from 2 to ", MostNoiseSamples, ".");
  }
}

void vtkSVEEstimator::Execute(sve::Series& series, vtkInformationVector** inputs,
                              vtkInformationVector* outputs)
{
  this->CheckProperties();

  sve::Method method;
  method.Create = [this](const sve::EstimatorRequest& request)
  {
    sve_estimator* created = this->CreateEstimator(request);
    ++this->NumberOfFactorizations;
    return created;
  };
  method.Options = this->GetEstimatorOptions();
  method.WithStress = this->RecoversStress();
  method.Plain = this->UsesPlainTerms();
  method.Solver = static_cast<sve_solver_kind>(this->LinearSolver);
  method.Reference =
      std::array{SVE_ZERO_MEAN, SVE_REFERENCE_POINT, SVE_REFERENCE_FACES, SVE_ZERO_MEAN}[this->Reference];
  method.OutletTraction = this->Reference == OUTLET_TRACTION;
  std::copy_n(this->ReferencePoint, 3, method.ReferencePoint.begin());
  method.ReferencePressure = this->ReferencePressure;
  method.NoiseLevel = this->NoiseLevel;
  method.NoiseSamples = this->NoiseSamples;
  method.Seed = this->Seed;
  method.Progress = [this](const char* stage, double fraction) { this->ReportProgress(stage, fraction); };
  method.CacheBytes = this->GetCacheBytes() / 4 * 3;
  method.Revision = vtkDemandDrivenPipeline::SafeDownCast(this->GetExecutive())->GetPipelineMTime();

  if (!this->Estimation)
  {
    this->Estimation = std::make_unique<sve::Estimation>(this->GetContext());
  }
  vtkDataObject* output = vtkDataObject::GetData(outputs);
  sve::CopyForResults(vtkDataObject::GetData(inputs[0]), output);
  if (const std::string ignored = series.GetSettings().IgnoredRecord(output); !ignored.empty())
  {
    this->WarnOnce("record",
                   "The input was made with other settings than the defaults that are used here: " + ignored +
                       ". Set them, or turn on UseRecordedSettings to take them from the input.");
  }
  for (const sve::Finding& finding : this->Estimation->Run(series, method, output))
  {
    if (!series.GetDistribution() || series.GetDistribution()->GetRanks().Rank() == 0)
    {
      this->WarnOnce(finding.Topic, finding.Text);
    }
  }
}

const char* vtkSVEEstimator::FindSerialOption() const
{
  if (this->Reference == OUTLET_MEAN || this->Reference == OUTLET_TRACTION)
  {
    return "a Reference on the outlet";
  }
  if (this->LinearSolver == SVE_SOLVER_DIRECT)
  {
    return "the LinearSolver 'Direct'";
  }
  return this->NoiseLevel > 0 ? "NoiseLevel" : this->Projects() ? "VoxelSize" : nullptr;
}

void vtkSVEEstimator::Forget()
{
  this->Estimation.reset();
  this->ForgetFrames();
  this->Distribution.reset();
}

void vtkSVEEstimator::RequestDistributedData(sve::Execution& execution, vtkInformationVector** inputs,
                                             vtkInformationVector* outputs)
{
  if (!this->RecoversStress())
  {
    this->Superclass::RequestDistributedData(execution, inputs, outputs);
  }
  try
  {
    this->CheckProperties();
    if (const char* option = this->FindSerialOption())
    {
      throw sve::MustGather(option, " needs all the data in one place");
    }
    if (!this->Distribution)
    {
      auto distribution = std::make_unique<sve::Distribution>();
      this->Forget();
      this->Distribution = std::move(distribution);
    }
    vtkDataObject* piece = vtkDataObject::GetData(inputs[0]);
    const auto revision = vtkDemandDrivenPipeline::SafeDownCast(this->GetExecutive())->GetPipelineMTime();
    this->Distribution->Begin(execution, piece, revision, [&] { return this->ResolveSettings(piece); });
    this->RequestData(nullptr, inputs, outputs);
    execution.GetRanks().RollCall();
  }
  catch (...)
  {
    // The ranks have stopped at different steps, so their caches no longer agree.
    if (this->Distribution)
    {
      this->Forget();
    }
    throw;
  }
}

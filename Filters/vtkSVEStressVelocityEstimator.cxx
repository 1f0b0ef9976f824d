#include "vtkSVEStressVelocityEstimator.h"

#include "Estimation/EstimatorRequest.h"

#include <vtkObjectFactory.h>

#include <cmath>

vtkStandardNewMacro(vtkSVEStressVelocityEstimator);

sve_estimator* vtkSVEStressVelocityEstimator::CreateEstimator(const sve::EstimatorRequest& request)
{
  if (this->Formulation != SVE_CORRECTED && this->Formulation != SVE_PAPER)
  {
    throw sve::Error("Formulation is none of its choices. Pick one from the list.");
  }
  if (!std::isfinite(this->LengthScale) || this->LengthScale < 0)
  {
    throw sve::Error("LengthScale is ", this->LengthScale,
                     ". Give a length, or 0 to take it from the geometry.");
  }
  sve_stress_options options{};
  options.formulation = static_cast<sve_formulation>(this->Formulation);
  options.length_scale = this->LengthScale * request.LengthFactor;
  options.solver = request.Solver;
  options.n_traction_faces = static_cast<int64_t>(request.TractionFaces.size());
  options.traction_faces = request.TractionFaces.data();
  return this->GetContext()
      .Create<sve::EstimatorPtr>(sve_estimator_create_stress, request.Mesh, &options)
      .release();
}

std::vector<double> vtkSVEStressVelocityEstimator::GetEstimatorOptions() const
{
  return {static_cast<double>(this->Formulation), this->LengthScale};
}

bool vtkSVEStressVelocityEstimator::UsesPlainTerms() const
{
  return this->Formulation == SVE_PAPER;
}

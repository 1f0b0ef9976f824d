#include "vtkSVEPressurePoissonEstimator.h"

#include "Estimation/EstimatorRequest.h"

#include <sve/baselines.h>

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEPressurePoissonEstimator);

sve_estimator* vtkSVEPressurePoissonEstimator::CreateEstimator(const sve::EstimatorRequest& request)
{
  sve_poisson_options options{};
  options.inviscid = !this->ViscousTerm;
  options.drop_outer_cells = this->DropOuterCells;
  options.solver = request.Solver;
  sve_estimator* estimator = nullptr;
  this->GetContext().Call(sve_estimator_create_poisson, request.Mesh, &options, &estimator);
  return estimator;
}

std::vector<double> vtkSVEPressurePoissonEstimator::GetEstimatorOptions() const
{
  return {static_cast<double>(this->ViscousTerm), static_cast<double>(this->DropOuterCells)};
}

#include "vtkSVEStokesEstimator.h"

#include "Estimation/EstimatorRequest.h"

#include <sve/baselines.h>

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSVEStokesEstimator);

sve_estimator* vtkSVEStokesEstimator::CreateEstimator(const sve::EstimatorRequest& request)
{
  sve_estimator* estimator = nullptr;
  this->GetContext().Call(sve_estimator_create_stokes, request.Mesh, &request.Solver, &estimator);
  return estimator;
}

// What a subclass of vtkSVEEstimator needs to create its estimator.
#ifndef sveEstimatorRequest_h
#define sveEstimatorRequest_h

#include "Common/Context.h"

#include <vector>

namespace sve
{

struct EstimatorRequest
{
  const sve_mesh* Mesh; ///< In metres. It outlives the estimator.
  double LengthFactor;  ///< Metres in the user's length unit.
  sve_solver_options Solver;
  std::vector<int64_t> TractionFaces; ///< Empty unless the filter recovers stress.
};

} // namespace sve

#endif

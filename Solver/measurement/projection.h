/* With K the H1 matrix, L the voxel means and W their weights, the field minimises
 * u^T K u + (L u - m)^T W (L u - m) / eps:
 *
 *   [K  L^T       ] [u     ]   [0]
 *   [L  -eps W^-1 ] [lambda] = [m]
 *
 * Unlike the system with eps = 0 this one is never singular. Refining against that system removes the bias
 * of eps wherever the means can be met, and leaves the weighted best fit where they cannot. */
#ifndef SVE_MEASUREMENT_PROJECTION_H
#define SVE_MEASUREMENT_PROJECTION_H

#include "linalg/saddle_solver.h"
#include "measurement/voxels.h"

struct sve_projection {
  sve_pool pool;
  const sve_voxels *voxels;
  /* The unknowns are the mesh's points, then a multiplier for each of the n_used voxels. */
  int64_t n_used;
  int64_t *used;
  double *weights;
  double *divisors;  /* From the given means to those of the fluid. */
  bool *region_seen; /* A used voxel meets the region. */
  sve_sparse matrix; /* With eps = 0. */
  sve_saddle_solver *solver;
};

#endif

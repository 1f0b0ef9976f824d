/* The scalar problem (w grad p, grad q) = (w g, grad q): P1 on simplices, cell-centred on boxes. */
#ifndef SVE_ESTIMATORS_POISSON_H
#define SVE_ESTIMATORS_POISSON_H

#include "base/sparse.h"
#include "elements/stencils.h"

#include <sve/solver.h>

typedef struct sve_poisson sve_poisson;

typedef struct {
  const double *load;         /* Cell means of g, d each. */
  double *pressure;           /* Cell means of p, at any level. NULL in all frames for the points alone. */
  double *gradient;           /* Cell means of grad p, d each. May be the load's own array. */
  double *points;             /* On simplices, p at the points; may be NULL. */
  const sve_stencils *voxels; /* Those of a grid, if they are at hand. */
} sve_poisson_frame;

/* `weights` has a positive w for each cell, or is NULL for 1; a face of two boxes takes the smaller. On a
 * grid, w may depend only on how a box touches the boundary. */
sve_status sve_poisson_create(sve_context *context, const sve_mesh *mesh, const double *weights,
                              const sve_solver_options *options, sve_poisson **poisson);
void sve_poisson_destroy(sve_poisson *poisson);
sve_status sve_poisson_solve(sve_context *context, sve_poisson *poisson, int64_t n_frames,
                             const sve_poisson_frame *frames);

#endif

/* A continuous stress L - p0 I that is close to the answer, so that RT0 has to hold only the rest.
 *
 * Any continuous tensor leaves the exact problem as it is. L is the stress of the data, recovered at the
 * points, and p0 the pressure Poisson estimate, grad p0 = div L - f, made quadratic on simplices. Voxels hold
 * their stress well enough without L: there it is zero, and p0 takes the viscous force from differences. */
#ifndef SVE_ESTIMATORS_LIFTING_H
#define SVE_ESTIMATORS_LIFTING_H

#include "estimators/poisson.h"
#include "flow/terms.h"

typedef struct {
  double *pressure; /* Cell means of p0. */
  double *gradient; /* Cell means of grad p0, d each. Simplices do without, if it is NULL. */
  double *force;    /* Cell means of the force left to balance, f + grad p0 - div L, d each. */
  double *tensor;   /* L at the points, d * d each; NULL on voxels. */
  double *kept;     /* A copy of the cell means of p0, which becomes p - p0 after the solve. */
  double *points;   /* p0 at the points of simplices; scratch on boxes. Clean voxels have neither this nor
                       `kept`. */
} sve_lift;

sve_status sve_lifting_create(sve_context *context, const sve_mesh *mesh, const sve_solver_options *options,
                              sve_poisson **poisson);
/* Finds p0 for a block of frames. Each then needs sve_lifting_balance(), which fills the rest of its lift. */
sve_status sve_lifting_solve(sve_context *context, sve_pool *scratch, sve_poisson *poisson, int64_t n_frames,
                             const sve_terms *const *terms, const sve_lift *lifts);
sve_status sve_lifting_balance(sve_context *context, const sve_terms *terms, const sve_lift *lift);

/* Completes the final pressure, which is in lift->pressure: takes the noise out of it and out of the trace of
 * `stress`, and fills `points` unless that is NULL. */
sve_status sve_lifting_finish(sve_context *context, const sve_terms *terms, const sve_lift *lift,
                              double *stress, double *points);

#endif

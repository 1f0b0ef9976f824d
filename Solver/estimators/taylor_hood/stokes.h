/* The Stokes problem K w - B^T p = -load, B w = 0, with w given on the whole boundary.
 *
 * K is one scalar Laplacian for all components, factored once. Conjugate gradients solve for p with
 * B K^-1 B^T, preconditioned by M^-1 + (k grad psi, grad psi)^-1: the mass matrix serves short waves, and
 * Darcy's law with the permeability k = K^-1 1 serves those that are longer than the vessel is wide. */
#ifndef SVE_TAYLOR_HOOD_STOKES_H
#define SVE_TAYLOR_HOOD_STOKES_H

#include "estimators/taylor_hood/operators.h"
#include "linalg/spd_solver.h"

typedef struct {
  sve_th_space space;
  sve_spd_solver *laplacian, *mass, *darcy;
} sve_stokes;

/* `stokes` must be all zero, and be released after a failure too. `options` may be NULL. */
sve_status sve_stokes_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                             const sve_solver_options *options, sve_stokes *stokes);
void sve_stokes_release(sve_stokes *stokes);

/* `velocity` brings the load at the free unknowns and w at the others, which must carry no net flow into a
 * region; it returns w. `pressure` must be zero, and returns p up to a constant in each region. */
sve_status sve_stokes_solve(sve_context *context, sve_stokes *stokes, int width, double *velocity,
                            double *pressure);

#endif

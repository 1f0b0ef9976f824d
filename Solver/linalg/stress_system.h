/* The row-wise RT0 problem: l^2 (div sigma, div tau) + (sigma^d, tau^d) = (T, tau) + l^2 (f, div tau).
 *
 * In a region with no essential face tau = I is in the kernel. There the mean of tr T, which no sigma can
 * balance, is taken out of the load, and sigma is returned up to a multiple of I. */
#ifndef SVE_LINALG_STRESS_SYSTEM_H
#define SVE_LINALG_STRESS_SYSTEM_H

#include "mesh/mesh.h"

#include <sve/solver.h>

typedef struct sve_stress_system sve_stress_system;

typedef struct {
  const double *force;    /* Cell means of f, d each. */
  const double *stress;   /* Cell means of T, d * d each. */
  const double *moment;   /* Cell means of T_ij (x - x_K)_j with no sum, d * d each; NULL for zero. */
  const double *traction; /* Mean of sigma n on each essential face, d each, n out of the fluid. */
} sve_stress_load;

typedef struct {
  double *stress;   /* Cell means of sigma, d * d each. */
  double *residual; /* l^2 (div sigma - f), which is mu z; d each. */
} sve_stress_solution;

/* How far an iteration reduces the residual: until it agrees with a factor to about six digits, or to four.
 * The second is for a load that holds only what a lifting has left, whose solution is a small part of the
 * result. On simplices the lifting takes the viscous stress too. The load is then the misfit between the data
 * and their recovery, which is about the error of the result, and a thousandth of that is enough. */
#define SVE_FULL_TOLERANCE 3e-7
#define SVE_LIFTED_TOLERANCE 1e-4
#define SVE_MISFIT_TOLERANCE 1e-3

/* `length_scales` has l for each region. `essential_faces` are distinct boundary faces. Both are copied. */
sve_status sve_stress_system_create(sve_context *context, const sve_mesh *mesh, const double *length_scales,
                                    int64_t n_essential_faces, const int64_t *essential_faces,
                                    const sve_solver_options *options, double tolerance,
                                    sve_stress_system **system);
void sve_stress_system_destroy(sve_stress_system *system);
sve_status sve_stress_system_solve(sve_context *context, sve_stress_system *system, int64_t n_frames,
                                   const sve_stress_load *loads, const sve_stress_solution *solutions);
/* How many frames it solves at once. */
int sve_stress_system_width(const sve_stress_system *system);
/* A solve may write all its frames' stresses over their T, and then also their residuals over their f. This
 * tells whether that saves memory. */
bool sve_stress_system_works_in_place(const sve_stress_system *system);

#endif

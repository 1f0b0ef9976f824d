/* The Taylor-Hood problem as a system of linalg/single/. The cycle for K goes from the quadratic to the
 * linear elements, and on by aggregation. All matrices are in the length `unit`. */
#ifndef SVE_TAYLOR_HOOD_MULTIGRID_H
#define SVE_TAYLOR_HOOD_MULTIGRID_H

#include "linalg/single/system.h"

enum { SVE_TH_MASS_STEPS = 6, SVE_TH_MASS_VECTORS = 2 };

typedef struct {
  sve_single_system single; /* Its `per_volume` inverts the diagonal of M. */
  sve_rows gradient, divergence, mass;
  float mass_steps[SVE_TH_MASS_STEPS]; /* Of Chebyshev's iteration for M^-1. */
  double unit, *region_sums;
  struct {
    sve_sparse laplacian, gradient, divergence;
  } exact;
} sve_th_multigrid;

/* For the cycles or the mass's iteration, and after those for a velocity. */
static inline int64_t sve_th_work_rows(const sve_single_system *system)
{
  return system->dimension * (system->laplacian.coarse_rows + system->n_w) + system->darcy.coarse_rows +
         SVE_TH_MASS_VECTORS * system->n_p;
}

extern const sve_single_steps sve_th_steps_1, sve_th_steps_4, sve_th_steps_8;

#endif

/* What an estimator provides. The checks on its input and the pressure level are common to all. */
#ifndef SVE_ESTIMATORS_ESTIMATOR_H
#define SVE_ESTIMATORS_ESTIMATOR_H

#include "base/dense.h"
#include "flow/terms.h"

#include <sve/estimator.h>

typedef struct {
  /* Fills the results' arrays that are not NULL, with any pressure level in each region that is not
   * anchored. cells.pressure is never NULL. */
  sve_status (*solve)(sve_context *context, sve_estimator *estimator, double reference_pressure,
                      int64_t n_frames, const sve_terms *const *terms, const sve_result *results);
  /* Frees what is not in the pool; must accept a half-made estimator. */
  void (*release)(sve_estimator *estimator);
  bool gives_stress;
} sve_estimator_methods;

/* The first member of each estimator's own struct, which comes from sve_object_create(). */
struct sve_estimator {
  sve_pool pool;
  const sve_estimator_methods *methods;
  const sve_mesh *mesh;
  const bool *anchored; /* For each region: its level is fixed by the solve itself. NULL for none. */
  int widest_block;     /* More frames at once would gain nothing. 0 if there is no such limit. */
};

/* Hands `built` to the caller, or destroys it if `status` is a failure. */
sve_status sve_estimator_deliver(sve_status status, sve_estimator *built, sve_estimator **estimator);
/* Runs a job for each frame: side by side, unless the ranks have to stay in step. */
sve_status sve_for_each_frame(sve_context *context, const sve_mesh *mesh, int64_t n_frames, sve_job job,
                              void *block);
sve_status sve_check_boundary_faces(sve_context *context, const sve_mesh *mesh, int64_t n_faces,
                                    const int64_t *faces);
/* The pressure at the points from its cell means. With the cell means of its gradient (or of that of its
 * greater part) this is exact for a quadratic, up to the constant between a cell's mean and its centre. */
void sve_recover_pressure(const sve_flow *flow, const double *means, const double *gradient, double *points);

/* In 2D the tensor is one vector, and stays one. */
SVE_KERNEL void sve_add_isotropic(int d, double amount, double *tensor)
{
  static const double identity[4] = {1, 0, 0, 1};
  if (d == 2)
    sve_scale(4, true, amount, identity, tensor);
  for (int i = 0; d == 3 && i < d; ++i)
    tensor[i * d + i] += amount;
}

/* Shifts a stress by a multiple of I, so that -tr sigma / d is `pressure`. */
SVE_KERNEL void sve_set_pressure(int d, double pressure, double *stress)
{
  sve_add_isotropic(d, -(sve_trace(d, stress) * (1.0 / d) + pressure), stress);
}

#endif

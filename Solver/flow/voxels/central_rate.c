#include "flow/voxels/central_rate.h"

#include "base/dense.h"
#include "conditioning/filters.h"
#include "flow/rate.h"
#include "flow/time_weights.h"
#include "flow/voxels/aliasing.h"

static void subtract(int64_t size, const double *a, const double *b, double *difference)
{
#pragma omp parallel for if (size > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t k = 0; k < size; ++k)
    difference[k] = a[k] - b[k];
}

sve_status sve_voxel_adapt_rate(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                const sve_frame *frame, double *rate)
{
  const sve_flow *flow = terms->flow;
  const int64_t size = flow->mesh->n_cells * flow->mesh->dimension;
  const int order = sve_time_order(frame->window.scheme);
  double *other = SVE_ROOM(scratch, size, double), *refinement = SVE_ROOM(scratch, size, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_rate_evaluate(flow, frame, frame->velocity, order == 2 ? 4 : 2, other, refinement);
  const double *second = order == 2 ? rate : other, *fourth = order == 2 ? other : rate;
  subtract(size, fourth, second, refinement);

  sve_rate_estimates estimates = {second, refinement, 0, 0, terms->noise.model.deviation};
  double low[SVE_WINDOW_CAPACITY], high[SVE_WINDOW_CAPACITY];
  sve_time_weights(&frame->window, 2, ~0U, low);
  sve_time_weights(&frame->window, 4, ~0U, high);
  for (int slot = 0; slot < frame->window.count; ++slot) {
    estimates.rate_gain += low[slot] * low[slot];
    estimates.refinement_gain += pow(high[slot] - low[slot], 2);
  }
  SVE_TRY(sve_voxel_aliasing(context, scratch, &estimates, terms));
  const int before = frame->window.current, after = frame->window.count - 1 - before;
  if (order != 2 || before == 0 || after == 0)
    return SVE_OK;
  if (before !=
      after) { /* Off centre, fourth order rings at the onset of a pulse. So the step is to third. */
    sve_rate_evaluate(flow, frame, frame->velocity, 3, other, refinement);
    subtract(size, other, rate, refinement);
  }
  double weight;
  const sve_rate_step step = {refinement, estimates.refinement_gain, before == after};
  SVE_TRY(sve_filter_time(context, scratch, flow->voxels, terms->velocity, &step, &terms->noise, &weight));
#pragma omp parallel for if (size > 2LL * SVE_PARALLEL_CELLS)
  for (int64_t k = 0; k < size; ++k)
    rate[k] += weight * refinement[k];
  return SVE_OK;
}

#include "flow/voxels/motion.h"

#include "base/dense.h"
#include "conditioning/filters.h"
#include "flow/across.h"
#include "flow/time_weights.h"
#include "flow/voxels/central_rate.h"
#include "flow/voxels/rows.h"
#include "flow/voxels/windows.h"

#include <string.h>

/* The part of the step to a higher order that the one-sided slopes of rough data still take. A fit alone
 * flattens them, and a small step adds noise only to second order. Tuned. */
static const double least_one_sided = 0.3;

SVE_KERNEL void keep_gradient(int d, const sve_tile_slopes *plain, const sve_tile_slopes *raised,
                              double *dilation, double *gradient, sve_entries cells)
{
  sve_four along[3], slopes[9], trace = {0};
  SVE_EACH (j, d) {
    sve_gather(d, plain->along[j], cells, along);
    trace += along[j];
    sve_gather(d, raised->along[j], cells, along);
    SVE_EACH (i, d)
      slopes[i * d + j] = along[i];
  }
  sve_scatter(1, &trace, cells, dilation);
  sve_scatter(d * d, slopes, cells, gradient);
}

SVE_KERNEL void accelerate(int d, const sve_tile_slopes *slopes, const double *carrier, const double *rate,
                           double *force, sve_entries cells)
{
  sve_four along[3], u[3], sums[3];
  sve_gather(d, carrier, cells, u);
  sve_gather(d, rate, cells, sums);
  SVE_EACH (j, d) {
    sve_gather(d, slopes->along[j], cells, along);
    SVE_EACH (i, d)
      sums[i] += along[i] * u[j];
  }
  sve_scatter(d, sums, cells, force);
}

/* The viscous gradient is that of the data; the acceleration is that of `carrier`, the filtered velocity.
 * Noisy data keep the lower order in the viscous gradient, which is differentiated again, and mostly in
 * one-sided slopes, whose higher order amplifies noise most. At the edge of voxel means the order is never
 * raised: part-solid voxels lie on no smooth curve, and a polynomial through them overshoots. */
SVE_KERNEL void differentiate_run(int d, const sve_voxel_run *run, const sve_terms *terms, bool refined,
                                  const double *carrier, const double *rate, double *hidden)
{
  const double raised = refined && (run->inner || !terms->flow->voxels->means);
  const double clean = 1 - terms->noise.model.strength;
  const bool same = run->inner && clean == 1;
  const sve_rows viscous = sve_higher_order(d, run, raised * (run->inner ? clean : 1), raised * clean);
  const sve_rows carried =
      same ? viscous : sve_higher_order(d, run, raised, raised * fmax(clean, least_one_sided));
  for (int64_t first = run->first; first < run->end; first += SVE_ROW_TILE) {
    const int count = run->end - first < SVE_ROW_TILE ? (int)(run->end - first) : SVE_ROW_TILE;
    sve_tile_slopes plain, slopes;
    sve_raise_order(d, run, refined ? SVE_FIT_INNER : SVE_FIT_EVEN, &viscous, terms->velocity, first, count,
                    &plain, &slopes);
    const sve_range tile = {0, count};
    SVE_BY_FOURS(tile, keep_gradient, d, &plain, &slopes, &terms->dilation[first],
                 &terms->gradient[first * d * d]);
    if (!same)
      sve_raise_order(d, run, SVE_FIT_EVEN, &carried, carrier, first, count, &plain, &slopes);
    SVE_BY_FOURS(tile, accelerate, d, &slopes, &carrier[first * d], &rate[first * d],
                 &terms->force[first * d]);
    for (int t = 0; hidden && t < count; ++t) {
      double own[9];
      SVE_EACH (k, d * d)
        own[k] = slopes.along[k % d][t * d + k / d];
      sve_hide_stress(d, run->size, own, &hidden[(first + t) * d * d]);
    }
  }
}

SVE_CLONED void differentiate(sve_terms *terms, bool refined, const double *carrier, const double *rate,
                              double *hidden)
{
  const sve_stencils *voxels = terms->flow->voxels;
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r)
    SVE_IN_DIMENSION(voxels->mesh->dimension, differentiate_run, &voxels->runs[r], terms, refined, carrier,
                     rate, hidden);
  if (hidden)
    sve_voxel_add_divergence(voxels, hidden, terms->force);
}

sve_status sve_voxel_kinematics(sve_context *context, sve_pool *scratch, sve_terms *terms,
                                const sve_frame *frame, const double *velocity, double *rate)
{
  const sve_stencils *voxels = terms->flow->voxels;
  const sve_window *window = &frame->window;
  const int d = voxels->mesh->dimension;
  const int64_t n = voxels->mesh->n_cells;
  memcpy(terms->velocity, velocity, (size_t)n * d * sizeof *velocity);
  terms->doubt = NULL;
  if (frame->plain) {
    differentiate(terms, false, terms->velocity, rate, NULL);
    return SVE_OK;
  }
  double *hidden = voxels->means ? SVE_ROOM(scratch, n * d * d, double) : NULL;
  SVE_TRY(sve_pool_check(context, scratch));
  sve_terms_find_noise(terms, frame, sve_voxel_roughness(voxels, velocity, terms->force));
  const bool centred = window->scheme == SVE_TIME_CENTRAL || window->scheme == SVE_TIME_CENTRAL_4;
  if (centred && window->count > 3 && !frame->position[window->current])
    SVE_TRY(sve_voxel_adapt_rate(context, scratch, terms, frame, rate));

  /* Measured, since what is rough in space need not change with time: inferred from the velocity's, a short
   * time step would make the pressure's filter blur clean data. */
  sve_noise_model *model = &terms->noise.model;
  const bool round = sve_is_round(&frame->axis); /* The divergence filter would remove v / r. */
  if (round)
    model->divergence_filter = 0;
  if (model->strength > 0 && sve_window_is_unsteady(window)) {
    const sve_noise_shape known = {frame->rate_noise, frame->noise.width, frame->noise.rounded};
    const sve_roughness roughness =
        sve_allow_for_shape(sve_voxel_roughness(voxels, rate, terms->force), &known);
    model->rate_deviation = roughness.deviation;
    /* Noise that is new in each frame may rule the rate's divergence, though it does not rule the velocity's.
     */
    const double strength =
        fmax(model->divergence_filter, known.width > 1 ? sve_divergence_strength(model, roughness) : 0);
    if (strength > 0 && !round)
      SVE_TRY(sve_filter_divergence(context, voxels, strength, known.width, rate));
  }
  const double *carrier = terms->velocity;
  if (model->divergence_filter > 0) {
    double *filtered = SVE_COPY(scratch, velocity, n * d, double);
    SVE_TRY(sve_pool_check(context, scratch));
    SVE_TRY(sve_filter_divergence(context, voxels, model->divergence_filter, 1, filtered));
    carrier = filtered;
  }
  differentiate(terms, true, carrier, rate, hidden);
  return SVE_OK;
}

#include "flow/rate.h"

#include "base/dense.h"
#include "base/kernel.h"
#include "flow/time_weights.h"
#include "mesh/halo/halo.h"

#include <math.h>

/* Deeper inside a gap the samples around it say nothing, and the rate is taken as zero. */
enum { BORROWING_LAYERS = 8 };

typedef struct {
  int used;
  double weights[SVE_WINDOW_CAPACITY];
} rule;

SVE_KERNEL bool differentiate(int d, const sve_frame *frame, const double *const *fields, const rule *rules,
                              int64_t sample, double *rate)
{
  const sve_window *window = &frame->window;
  unsigned valid = 0;
  for (int slot = 0; slot < window->count; ++slot) {
    double sum = 0;
    for (int i = 0; i < d; ++i)
      sum += frame->velocity[slot][sample * d + i];
    valid |= (unsigned)(isfinite(sum) != 0) << slot;
  }
  const rule *chosen = &rules[valid];
  for (int i = 0; i < d; ++i)
    rate[sample * d + i] = chosen->used ? 0 : NAN;
  for (int slot = 0; slot < window->count; ++slot)
    for (int i = 0; i < d && chosen->weights[slot] != 0; ++i)
      rate[sample * d + i] +=
          chosen->weights[slot] * (fields[slot][sample * d + i] - fields[window->current][sample * d + i]);
  return chosen->used > 0;
}

SVE_KERNEL bool sum_differences(int count, const double *weights, const double *const *others,
                                const double *now, sve_range range, double *restrict rate)
{
  int64_t faults = 0;
#pragma omp simd reduction(| : faults)
  for (int64_t k = range.begin; k < range.end; ++k) {
    double sum = 0;
    SVE_EACH (slot, count)
      sum += weights[slot] * (others[slot][k] - now[k]);
    rate[k] = sum;
    faults |= !(sum - sum == 0);
  }
  return !faults;
}

/* The common case of a whole window of valid samples. Returns false, and spoils `rate`, if it is not. */
SVE_CLONED bool differentiate_all(const sve_frame *frame, const double *const *fields, const rule *whole,
                                  sve_range range, double *rate)
{
  const double *now = fields[frame->window.current], *others[SVE_WINDOW_CAPACITY];
  double weights[SVE_WINDOW_CAPACITY] = {0};
  int count = 0;
  for (int slot = 0; slot < SVE_WINDOW_CAPACITY; ++slot) {
    others[slot] = now;
    if (slot < frame->window.count && whole->weights[slot] != 0 && slot != frame->window.current) {
      others[count] = fields[slot];
      weights[count++] = whole->weights[slot];
    }
  }
  return count <= 2   ? sum_differences(2, weights, others, now, range, rate)
         : count <= 4 ? sum_differences(4, weights, others, now, range, rate)
                      : sum_differences(SVE_WINDOW_CAPACITY - 1, weights, others, now, range, rate);
}

static void add_known(int d, const double *value, double sum[4])
{
  if (isnan(value[0]))
    return;
  for (int i = 0; i < d; ++i)
    sum[i] += value[i];
  sum[3] += 1;
}

/* The mean of the known rates at the samples that share a face or a cell with this one. */
static void borrow(const sve_flow *flow, int64_t sample, const double *rate, double *mean)
{
  const sve_mesh *mesh = flow->mesh;
  const int d = mesh->dimension;
  double sum[4] = {0};
  if (flow->location == SVE_AT_CELLS) {
    for (int face = 0; face < mesh->faces_per_cell; ++face) {
      const int64_t other = sve_mesh_neighbour(mesh, sample, face);
      if (other >= 0)
        add_known(d, &rate[other * d], sum);
    }
  } else {
    for (int64_t k = mesh->point_start[sample]; k < mesh->point_start[sample + 1]; ++k)
      for (int a = 0; a < mesh->points_per_cell; ++a)
        add_known(d, &rate[d * mesh->cell_points[mesh->point_cells[k] * mesh->points_per_cell + a]], sum);
  }
  for (int i = 0; i < d; ++i)
    mean[i] = sum[3] > 0 ? sum[i] / sum[3] : NAN;
}

/* Layer by layer, so that the numbering does not matter. */
static void fill_gaps(const sve_flow *flow, double *rate, double *spare)
{
  const int d = flow->mesh->dimension;
  const int64_t n = sve_mesh_count(flow->mesh, flow->location);
  for (int layer = 0; layer <= BORROWING_LAYERS; ++layer) {
    sve_fill_halo(flow->mesh, flow->location, d, rate);
    for (int64_t sample = 0; sample < n; ++sample)
      if (isnan(rate[sample * d]))
        borrow(flow, sample, rate, &spare[sample * d]);
    for (int64_t k = 0; k < n * d; ++k)
      if (isnan(rate[k]))
        rate[k] = layer < BORROWING_LAYERS ? spare[k] : 0;
  }
}

int64_t sve_rate_evaluate(const sve_flow *flow, const sve_frame *frame, const double *const *fields,
                          int order, double *rate, double *spare)
{
  const int64_t n = sve_mesh_count(flow->mesh, flow->location);
  const int64_t *regions = sve_mesh_regions(flow->mesh, flow->location);
  const unsigned all = (1U << frame->window.count) - 1;
  rule rules[1 << SVE_WINDOW_CAPACITY];
  rules[all].used = sve_time_weights(&frame->window, order, all, rules[all].weights);
  int64_t gaps = 0;
  bool whole = fields == frame->velocity;
  if (whole)
#pragma omp parallel reduction(&& : whole) if (n > SVE_PARALLEL_CELLS)
    whole = differentiate_all(frame, fields, &rules[all], sve_thread_range(n * flow->mesh->dimension), rate);
  if (!whole) {
    for (unsigned valid = 0; valid < all; ++valid)
      rules[valid].used = sve_time_weights(&frame->window, order, valid, rules[valid].weights);
#pragma omp parallel for reduction(+ : gaps) if (n > SVE_PARALLEL_CELLS)
    for (int64_t sample = 0; sample < n; ++sample) {
      const bool known =
          SVE_IN_DIMENSION(flow->mesh->dimension, differentiate, frame, fields, rules, sample, rate);
      gaps += !known && regions[sample] >= 0;
    }
  }
  double most_gaps = (double)gaps;
  sve_max_ranks(flow->mesh, 1, &most_gaps);
  if (most_gaps > 0)
    fill_gaps(flow, rate, spare);
  sve_fill_halo(flow->mesh, flow->location, flow->mesh->dimension, rate);
  return gaps;
}

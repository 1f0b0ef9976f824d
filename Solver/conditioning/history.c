/* Measures noise over time. The last modes give its size; their divergence, which a flow lacks and noise does
 * not, tells whether they are noise or motion that the frames do not resolve. */
#include "conditioning/history.h"

#include "base/dense.h"
#include "conditioning/diffusion.h"
#include "conditioning/noise.h"
#include "mesh/halo/halo.h"

#include <string.h>

/* The variance that the divergence gives is known to about this factor. Where the last modes hold more than
 * the second, the filter fades, and at twice that it is off. */
static const double divergence_margin = 1.2, most_excess = 1.5;
/* Sharing an image makes neighbouring frames' noise no more opposed than the first. Beyond the second, noise
 * is too like motion to be told from it. */
static const double least_correlation = -0.5, most_correlation = 0.75;
/* A difference between two energies counts from so many deviations of chance. */
static const double chance_deviations = 2.5;

static sve_status glance(sve_context *context, sve_pool *scratch, const sve_history *history, int current,
                         sve_noise_shape *shape)
{
  const sve_mesh *mesh = history->voxels->mesh;
  const int count = history->modes.count;
  const int64_t size = mesh->n_cells * mesh->dimension;
  const double *field = history->frames[current], *weights = history->modes.value[count - 1];
  const double clean = sve_clean_deviation(mesh, field);
  if (count > 1) {
    double *mode = SVE_ROOM(scratch, size, double);
    SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel if (size > 2LL * SVE_PARALLEL_CELLS)
    {
      const sve_range range = sve_thread_range(size);
      sve_combine_fields(count, weights, 1, history->frames, range.begin, range.end - range.begin,
                         &mode[range.begin]);
    }
    field = mode;
    if (!(sve_robust_deviation(history->voxels, mesh->dimension, mode) > clean))
      return SVE_OK;
  }
  SVE_TRY(sve_shape_find(context, history->voxels, field, clean, shape));
  if (shape->deviation <= clean)
    *shape = (sve_noise_shape){.width = 1};
  return SVE_OK;
}

sve_status sve_history_glance(sve_context *context, const sve_history *history, int current,
                              sve_noise_shape *shape)
{
  *shape = (sve_noise_shape){.width = 1};
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = glance(context, &scratch, history, current, shape);
  sve_pool_release(&scratch);
  return status;
}

/* The modes whose divergence is looked at: the last two, and two from the middle. */
enum { PROBES = 4, LAST_PROBES = 2 };

static int probed_mode(const sve_modes *modes, int probe)
{
  return probe < LAST_PROBES ? modes->count - 1 - probe : modes->count / 2 + LAST_PROBES - probe;
}

/* `fields` gets each mode's amplitudes in turn. */
static void expand(const sve_history *history, double *fields)
{
  const int d = history->voxels->mesh->dimension;
  const int64_t n = history->voxels->mesh->n_cells;
#pragma omp parallel for if (n > 2048)
  for (int64_t first = 0; first < n; first += SVE_MODE_TILE) {
    unsigned gaps[SVE_MODE_TILE];
    sve_modes_expand(&history->modes, d, history->frames, first,
                     first + SVE_MODE_TILE < n ? first + SVE_MODE_TILE : n, n * d, &fields[first * d], gaps);
  }
}

/* Also puts 0 in place of NaN. */
static void add_weights(int count, double *fields, sve_history_noise *noise)
{
  const sve_mesh *mesh = noise->hats.mesh;
  const int d = mesh->dimension;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const bool known = !isnan(fields[cell * d]);
    for (int k = 0; k < count * d && !known; ++k)
      fields[(k / d * mesh->n_cells + cell) * d + k % d] = 0;
    sve_hat_weights at;
    SVE_IN_DIMENSION(d, sve_hats_at, &noise->hats, cell, &at);
    for (int a = 0; a < 1 << d && known && sve_owns(mesh, SVE_AT_CELLS, cell); ++a) {
      noise->census[at.node[a]].weight += at.weight[a];
      noise->census[at.node[a]].squares += at.weight[a] * at.weight[a];
    }
  }
}

/* Along a row the hats are linear, so the cells between two nodes are summed first: plainly, and times their
 * place among them. */
SVE_KERNEL void add_moments(int d, const sve_voxel_run *run, const sve_hats *hats, const double *field,
                            const double *smooth, sve_mode_moments *moments)
{
  const double advance = run->size[0] * hats->per_length[0];
  for (int64_t cell = run->first; cell < run->end;) {
    sve_hat_weights at;
    sve_hats_at(d, hats, cell, &at);
    double part = 0, sums[2][5] = {{0}};
    SVE_EACH (a, 1 << (d - 1))
      part += at.weight[2 * a + 1];
    do {
      const double *u = &field[cell * d], *v = &smooth[cell * d];
      const double values[5] = {sve_dot(d, u, u), sve_dot(d, v, v), u[0], u[1], u[d - 1]};
      SVE_EACH (c, 2 + d) {
        sums[0][c] += (1 - part) * values[c];
        sums[1][c] += part * values[c];
      }
      part += advance;
    } while (++cell < run->end && part < 1);
    SVE_EACH (a, 1 << d) {
      const double across = at.weight[a] + at.weight[a ^ 1];
      sve_mode_moments *node = &moments[at.node[a]];
      node->square += across * (1.0 / d) * sums[a % 2][0];
      node->smooth_square += across * (1.0 / d) * sums[a % 2][1];
      SVE_EACH (i, d)
        node->mean[i] += across * sums[a % 2][2 + i];
    }
  }
}

/* `work` is twice the field's size. */
SVE_CLONED void measure_mode(const sve_stencils *voxels, const sve_hats *hats, const double *field,
                             double *work, sve_mode_moments *moments)
{
  const int d = voxels->mesh->dimension;
  const int64_t size = voxels->mesh->n_cells * d;
  memcpy(work, field, (size_t)size * sizeof *work);
  sve_voxel_diffuse(voxels, d, SVE_MODE_SMOOTHING, 1, work, &work[size]);
  for (const sve_voxel_run *run = voxels->runs; run < voxels->runs + voxels->n_runs; ++run)
    if (run->owned)
      SVE_IN_DIMENSION(d, add_moments, run, hats, field, work, moments);
}

static void add_divergence(const double *divergence, sve_history_noise *noise)
{
  const sve_mesh *mesh = noise->hats.mesh;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    if (!isnan(divergence[cell]) && sve_owns(mesh, SVE_AT_CELLS, cell)) {
      sve_hat_weights at;
      SVE_IN_DIMENSION(mesh->dimension, sve_hats_at, &noise->hats, cell, &at);
      for (int a = 0; a < 1 << mesh->dimension; ++a) {
        noise->census[at.node[a]].divergence[0] += at.weight[a] * divergence[cell] * divergence[cell];
        noise->census[at.node[a]].divergence[1] += at.weight[a];
      }
    }
}

/* 1 for a ratio that chance explains, and the ratio itself far beyond. */
static double beyond_chance(double ratio, double independent)
{
  const double chance = log1p(chance_deviations * sqrt(2 / independent));
  return ratio > 0 ? pow(ratio, fmax(1 - pow(chance / log(ratio), 2), 0)) : 0;
}

static double probed_variance(const sve_modes *modes, int first_probe, double correlation)
{
  return (sve_mode_variance(modes, probed_mode(modes, first_probe), correlation) +
          sve_mode_variance(modes, probed_mode(modes, first_probe + 1), correlation)) /
         2;
}

/* The correlation at which the slower probes have `ratio` times the variance of the last. By bisection. */
static double correlation_of(const sve_modes *modes, double ratio)
{
  double low = least_correlation, high = most_correlation;
  for (int step = 0; step < 16 && ratio != 1; ++step) {
    const double middle = (low + high) / 2;
    *(probed_variance(modes, LAST_PROBES, middle) < ratio * probed_variance(modes, 0, middle) ? &low
                                                                                              : &high) =
        middle;
  }
  return ratio != 1 ? (low + high) / 2 : 0;
}

/* `variances` are those of the probes' divergence. */
static void conclude(const sve_history *history, const double variances[PROBES], sve_history_noise *noise)
{
  const sve_modes *modes = &history->modes;
  const int d = noise->hats.mesh->dimension, count = modes->count, n_last = (count + 1) / 4;
  const double span = pow(sve_shape_span(&noise->shape, true), d);
  double total = 0, logarithms = 0;
  for (int64_t node = 0; node < noise->hats.n_nodes; ++node)
    total += noise->census[node].weight;
  const double last = (variances[0] + variances[1]) / 2, slower = (variances[2] + variances[3]) / 2;
  if (!(total > 0 && last > 0))
    return;
  noise->time_correlation = correlation_of(modes, beyond_chance(slower / last, total / span));
  double shares[SVE_MOST_MODES] = {0};
  for (int k = count - n_last; k < count; ++k)
    shares[k] = sve_mode_variance(modes, k, noise->time_correlation);
  for (int64_t node = 0; node < noise->hats.n_nodes; ++node) {
    sve_hat_census *hat = &noise->census[node];
    for (int k = count - n_last; k < count; ++k)
      hat->level += noise->moments[k * noise->hats.n_nodes + node].square / shares[k] / n_last;
    /* The geometric mean is hardly moved by a jet that the frames do not resolve. */
    logarithms += hat->level > 0 ? hat->weight * log(hat->level) : 0;
    total -= hat->level > 0 ? 0 : hat->weight;
  }
  if (!(total > 0))
    return;
  const double by_time = exp(logarithms / total);
  const double by_divergence =
      last / probed_variance(modes, 0, noise->time_correlation) / sve_shape_divergence(&noise->shape);
  const double variance = fmin(by_time, divergence_margin * by_divergence);
  noise->resolved = 1 - sve_ramp(by_time / by_divergence, most_excess);
  noise->shape.deviation = sqrt(noise->resolved * variance + (1 - noise->resolved) * by_divergence);
  /* The noise is greater where both its signs say so, and less where the last modes hold less. */
  for (int64_t node = 0; node < noise->hats.n_nodes; ++node) {
    sve_hat_census *hat = &noise->census[node];
    const double independent = hat->weight > 0 ? fmax(hat->weight * hat->weight / hat->squares / span, 1) : 1;
    const double rise = hat->divergence[1] > 0 ? hat->divergence[0] / hat->divergence[1] / last : 1;
    hat->level = hat->weight > 0 ? fmin(beyond_chance(hat->level / variance, independent * d * n_last),
                                        fmax(beyond_chance(rise, independent * LAST_PROBES), 1))
                                 : 1;
  }
}

static sve_status measure(sve_context *context, sve_pool *scratch, const sve_history *history,
                          sve_history_noise *noise)
{
  const sve_mesh *mesh = history->voxels->mesh;
  const int d = mesh->dimension;
  const int count = history->modes.count;
  const int64_t size = mesh->n_cells * d, n_nodes = noise->hats.n_nodes;
  /* Threads take whole modes, unless the ranks must smooth each together. Their room is no more than the
   * modes'. */
  const int n_threads =
      mesh->halo || omp_in_parallel() ? 1 : (int)fmin(omp_get_max_threads(), (count + 1) / 2.0);
  double *fields = SVE_ROOM(scratch, count * size, double),
         *work = SVE_ROOM(scratch, 2 * size * n_threads, double);
  SVE_TRY(sve_pool_check(context, scratch));
  expand(history, fields);
  double variances[PROBES];
  for (int p = 0; p < PROBES; ++p) {
    sve_scaled_divergence(history->voxels, &fields[probed_mode(&history->modes, p) * size], work);
    variances[p] = pow(sve_robust_deviation(history->voxels, 1, work), 2);
    if (p < LAST_PROBES)
      add_divergence(work, noise);
  }
  add_weights(count, fields, noise);
#pragma omp parallel for num_threads(n_threads)
  for (int k = 1; k < count; ++k) /* The mean over time is always kept. */
    measure_mode(history->voxels, &noise->hats, &fields[k * size], &work[2 * size * omp_get_thread_num()],
                 &noise->moments[k * n_nodes]);
  sve_sum_ranks(mesh, count * n_nodes * (int64_t)(sizeof *noise->moments / sizeof(double)),
                (double *)noise->moments);
  sve_sum_ranks(mesh, noise->hats.n_nodes * (int64_t)(sizeof *noise->census / sizeof(double)),
                (double *)noise->census);
  for (int64_t k = 0; k < count * n_nodes; ++k) {
    const double weight = noise->census[k % n_nodes].weight, scale = weight > 0 ? 1 / weight : 0;
    const sve_mode_moments m = noise->moments[k];
    noise->moments[k] = (sve_mode_moments){
        scale * m.square, scale * m.smooth_square, {scale * m.mean[0], scale * m.mean[1], scale * m.mean[2]}};
  }
  conclude(history, variances, noise);
  return SVE_OK;
}

sve_status sve_history_measure(sve_context *context, sve_pool *pool, const sve_history *history,
                               sve_history_noise *noise)
{
  const sve_mesh *mesh = history->voxels->mesh;
  noise->hats = sve_hats_lay(history->voxels);
  SVE_TRY(sve_roll_call(context, mesh));
  noise->census = SVE_TAKE(pool, noise->hats.n_nodes, sve_hat_census);
  noise->moments = SVE_TAKE(pool, noise->hats.n_nodes * history->modes.count, sve_mode_moments);
  SVE_TRY(sve_pool_check(context, pool));
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = measure(context, &scratch, history, noise);
  sve_pool_release(&scratch);
  return status;
}

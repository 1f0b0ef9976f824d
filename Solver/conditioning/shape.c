/* The second differences of the divergence grow with their lag as far as the noise is correlated, and then
 * level off. Those of a real divergence go on growing, and fit no shape. */
#include "conditioning/shape.h"

#include "base/dense.h"
#include "base/kernel.h"
#include "base/random.h"
#include "conditioning/noise.h"
#include "mesh/halo/halo.h"

#include <string.h>

enum {
  WIDEST = 8, /* An overlap of 87.5%. */
  WIDTHS_PER_SAMPLE = 8,
  LAGS = 6,
  LONGEST_KERNEL = 15,
  LEAST_COUNT = 30 /* Of a lag's differences. */
};
/* A shape fits if it misses the lags' deviations by less than this part, besides chance: about the distance
 * from a box to a bell, between which real windows lie. */
static const double most_misfit = 0.08;
/* A smooth shape must leave less than this part of white noise's misfit. Chance seldom gains so much. */
static const double most_of_white_misfit = 0.5;

/* Scaled so that it keeps the variance. Returns its length. */
static int kernel_of(const sve_noise_shape *shape, double kernel[LONGEST_KERNEL])
{
  const double width = fmin(fmax(shape->width, 1), WIDEST), spread = width / (2 * sqrt(acos(-1)));
  const int reach = (int)ceil(3 * spread), n = shape->rounded ? 2 * reach + 1 : (int)ceil(width);
  for (int k = 0; k < n; ++k)
    kernel[k] = shape->rounded ? exp(-pow((k - reach) / spread, 2) / 2) : fmin(width - k, 1);
  const double norm = sqrt(sve_dot(n, kernel, kernel));
  for (int k = 0; k < n; ++k)
    kernel[k] /= norm;
  return n;
}

static void correlate(const sve_noise_shape *shape, double correlation[LONGEST_KERNEL])
{
  double kernel[LONGEST_KERNEL];
  const int n = kernel_of(shape, kernel);
  for (int lag = 0; lag < LONGEST_KERNEL; ++lag)
    correlation[lag] = lag < n ? sve_dot(n - lag, kernel, &kernel[lag]) : 0;
}

double sve_shape_span(const sve_noise_shape *shape, bool of_energy)
{
  double correlation[LONGEST_KERNEL], sum = 1;
  correlate(shape, correlation);
  for (int lag = 1; lag < LONGEST_KERNEL; ++lag)
    sum += 2 * correlation[lag] * (of_energy ? correlation[lag] : 1);
  return sum;
}

double sve_shape_divergence(const sve_noise_shape *shape)
{
  double correlation[LONGEST_KERNEL];
  correlate(shape, correlation);
  return 1 - correlation[2];
}

/* By the midpoint rule over the spectrum. */
double sve_shape_smoothed(const sve_noise_shape *shape, int d, int steps, double *span)
{
  enum { WAVES = 16 };
  double correlation[LONGEST_KERNEL], cosines[WAVES], spectrum[WAVES], sum = 0, squares = 0;
  correlate(shape, correlation);
  for (int w = 0; w < WAVES; ++w) {
    const double k = acos(-1) * (w + 0.5) / WAVES;
    cosines[w] = cos(k);
    spectrum[w] = 1;
    for (int lag = 1; lag < LONGEST_KERNEL; ++lag)
      spectrum[w] += 2 * correlation[lag] * cos(k * lag);
  }
  const int n = WAVES * WAVES * (d == 3 ? WAVES : 1);
  for (int wave = 0; wave < n; ++wave) {
    double energy = 1, step = 1;
    for (int j = 0, rest = wave; j < d; ++j, rest /= WAVES) {
      energy *= spectrum[rest % WAVES];
      step += cosines[rest % WAVES];
    }
    energy *= pow(step / (d + 1), 2 * steps);
    sum += energy / n;
    squares += energy * energy / n;
  }
  *span = squares / (sum * sum);
  return sum;
}

typedef struct {
  double roots[3][LAGS], counts[3][LAGS];
  double parts[3]; /* Of each axis in the divergence's variance. They differ if the voxels are no cubes. */
} differences;

/* Moves two copies of a field, n numbers apart, a cell further along an axis: one each way. At the edge a
 * cell takes its own NaN. `bends` gets their second difference with the field. */
static void move_copies(const sve_stencils *voxels, int axis, const double *field,
                        const double *const from[2], double *to, double *bends)
{
  const int64_t n = voxels->mesh->n_cells;
#pragma omp parallel for if (voxels->parallel)
  for (int64_t r = 0; r < voxels->n_runs; ++r) {
    const sve_voxel_run *run = &voxels->runs[r];
    const int64_t back = run->step[2 * axis][0], onward = run->step[2 * axis + 1][0];
    const double *low = from[0], *high = from[1];
#pragma omp simd
    for (int64_t cell = run->first; cell < run->end; ++cell) {
      to[cell] = low[cell + back];
      to[n + cell] = high[cell + onward];
      bends[cell] = low[cell + back] + high[cell + onward] - 2 * field[cell];
    }
  }
}

/* Copies of the divergence move a cell at a time, so that no lag reaches beyond the halo. */
static void sum_differences(const sve_stencils *voxels, const double *divergence, double *work,
                            differences *sums)
{
  const sve_mesh *mesh = voxels->mesh;
  const int d = mesh->dimension;
  const int64_t n = mesh->n_cells;
  for (int j = 0; j < d; ++j) {
    double *from[2] = {memcpy(&work[2 * n], divergence, (size_t)n * sizeof *work), &work[2 * n]};
    for (int lag = 0; lag < LAGS; ++lag) {
      double *to = &work[lag % 2 * 2 * n], *bends = &work[4 * n], totals[2];
      sve_fill_halo(mesh, SVE_AT_CELLS, 1, from[0]);
      sve_fill_halo(mesh, SVE_AT_CELLS, 1, from[1]);
      move_copies(voxels, j, divergence, (const double *const *)from, to, bends);
      sve_sum_roots(voxels, 1, bends, totals);
      sums->roots[j][lag] = totals[0];
      sums->counts[j][lag] = totals[1];
      from[0] = to;
      from[1] = to + n;
    }
  }
  for (const sve_voxel_run *run = voxels->runs; run < voxels->runs + voxels->n_runs; ++run)
    for (int j = 0; j < d && run->inner && run->owned; ++j)
      sums->parts[j] += (double)(run->end - run->first) * run->row[j] * run->row[j] /
                        SVE_IN_DIMENSION(d, sve_divergence_bound, run);
  sve_sum_ranks(mesh, 3, sums->parts);
}

/* Of the scaled divergence, along an axis that has `part` in it. */
static double covariance(const double *correlation, double part, int lag)
{
  const double along =
      correlation[lag] - (correlation[lag + 2] + correlation[lag < 2 ? 2 - lag : lag - 2]) / 2;
  return part * along + (1 - part) * (1 - correlation[2]) * correlation[lag];
}

/* Sets the deviation that suits the first `n_lags` lags. Returns the rms error of their logarithms, and in
 * `count` the mean number of their differences. */
static double fit(const differences *sums, int n_lags, sve_noise_shape *shape, double *count)
{
  double correlation[LONGEST_KERNEL], total = 0, sum = 0, squares = 0, n = 0;
  correlate(shape, correlation);
  for (int j = 0; j < 3; ++j)
    for (int lag = 1; lag <= n_lags; ++lag) {
      const double weight = sums->counts[j][lag - 1], roots = sums->roots[j][lag - 1];
      if (weight < LEAST_COUNT || !(roots > 0))
        continue;
      const double part = sums->parts[j] / (sums->parts[0] + sums->parts[1] + sums->parts[2]);
      const double gain = 6 * covariance(correlation, part, 0) - 8 * covariance(correlation, part, lag) +
                          2 * covariance(correlation, part, 2 * lag);
      const double logarithm = log(sve_deviation_of_roots(roots, weight) / sqrt(gain));
      total += weight;
      sum += weight * logarithm;
      squares += weight * logarithm * logarithm;
      n += 1;
    }
  shape->deviation = n > 0 ? exp(sum / total) : 0;
  *count = n > 0 ? total / n : 0;
  return n > 0 ? sqrt(fmax(squares / total - pow(sum / total, 2), 0)) : 0;
}

static sve_noise_shape best_shape(int d, const differences *sums)
{
  sve_noise_shape white = {.width = 1}, best = white;
  double count, least = most_of_white_misfit * fit(sums, LAGS, &white, &count);
  for (int rounded = 0; rounded < 2; ++rounded)
    for (int k = WIDTHS_PER_SAMPLE * (1 + rounded) + 1; k <= WIDTHS_PER_SAMPLE * WIDEST; ++k) {
      sve_noise_shape shape = {.width = (double)k / WIDTHS_PER_SAMPLE, .rounded = rounded};
      const double misfit = fit(sums, LAGS, &shape, &count);
      if (misfit < least) {
        least = misfit;
        best = shape;
      }
    }
  const double chance = sqrt(pow(sve_shape_span(&best, true), d - 1) / fmax(count, 1));
  if (best.width > 1 && best.width < WIDEST && least < most_misfit + chance)
    return best;
  fit(sums, 1, &white, &count); /* The shortest lag holds the least of a real divergence. */
  return white;
}

static sve_status find(sve_context *context, sve_pool *scratch, const sve_stencils *voxels,
                       const double *field, double least, sve_noise_shape *shape)
{
  const sve_mesh *mesh = voxels->mesh;
  double *divergence = SVE_ROOM(scratch, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_scaled_divergence(voxels, field, divergence);
  const double most = sve_robust_deviation(voxels, 1, divergence) /
                      sqrt(sve_shape_divergence(&(sve_noise_shape){.width = WIDEST, .rounded = true}));
  if (!(most > least))
    return SVE_OK;
  double *work = SVE_ROOM(scratch, 5 * mesh->n_cells, double);
  SVE_TRY(sve_pool_check(context, scratch));
  differences sums = {0};
  sum_differences(voxels, divergence, work, &sums);
  *shape = best_shape(mesh->dimension, &sums);
  return SVE_OK;
}

sve_status sve_shape_find(sve_context *context, const sve_stencils *voxels, const double *field, double least,
                          sve_noise_shape *shape)
{
  *shape = (sve_noise_shape){.width = 1};
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = find(context, &scratch, voxels, field, least, shape);
  sve_pool_release(&scratch);
  return status;
}

/* White noise on the grid, grown by the kernel's length, is averaged in place along each axis. */
enum { RUN = 16 }; /* Sums that stay in registers. */

/* In place: a sum reads only what lies ahead of it. It goes on to a whole number of runs. */
SVE_CLONED void convolve(int length, const double *kernel, int64_t stride, int64_t count, double *box)
{
  for (int64_t k = 0; k < count; k += RUN) {
    double sums[RUN] = {0};
    for (int s = 0; s < length; ++s)
      sve_scale(RUN, true, kernel[s], &box[k + s * stride], sums);
    sve_store(RUN, sums, &box[k]);
  }
}

sve_status sve_shape_draw(sve_context *context, const sve_mesh *mesh, const sve_noise_shape *shape,
                          uint64_t stream, double *values)
{
  double kernel[LONGEST_KERNEL];
  const int d = mesh->dimension, length = kernel_of(shape, kernel);
  int64_t strides[4] = {d};
  for (int j = 0; j < 3; ++j)
    strides[j + 1] = strides[j] * (mesh->grid.counts[j] + (j < d ? length - 1 : 0));
  sve_pool scratch = sve_frame_scratch(context);
  double *box = SVE_TAKE(&scratch, strides[3] + RUN, double);
  SVE_TRY(sve_pool_check(context, &scratch));
  /* Even noise is cheaper than normal noise, and the kernel's sum makes it normal. */
  const double scale = sqrt(12);
#pragma omp parallel for if (strides[3] > SVE_PARALLEL_CELLS)
  for (int64_t k = 0; k < strides[3]; ++k)
    box[k] = scale * (sve_random_uniform(stream, (uint64_t)k) - 0.5);
  for (int j = 0; j < d; ++j)
    convolve(length, kernel, strides[j], strides[3] - (length - 1) * strides[j], box);
  for (int64_t row = 0, index = 0; row < mesh->grid.counts[1] * mesh->grid.counts[2]; ++row) {
    const double *from =
        &box[row % mesh->grid.counts[1] * strides[1] + row / mesh->grid.counts[1] * strides[2]];
    for (int64_t i = 0; i < mesh->grid.counts[0]; ++i, ++index)
      for (int c = 0; c < d && mesh->grid.cell_at[index] >= 0; ++c)
        values[mesh->grid.cell_at[index] * d + c] = from[i * d + c];
  }
  sve_pool_release(&scratch);
  return SVE_OK;
}

/* One smoothing S goes from the cells to the points and back, or the other way. F_n = 2 S^n - S^2n is a low
 * pass of fourth order, and the details of p are the bands p - F_1 p and F_1 p - F_4 F_1 p. */
#include "conditioning/filters.h"

#include "elements/bubbles.h"
#include "mesh/halo/halo.h"
#include "mesh/shapes/simplex.h"

#include <string.h>

enum { BANDS = 2 };
static const int band_steps[BANDS] = {1, 4};
/* The most of pressure_variance() that noise puts in each band; tuned. On voxels the central differences and
 * the divergence filter have left little at these scales, and the simplices' shares would remove real
 * features. */
static const double voxel_shares[BANDS] = {0.05, 0.03}, simplex_shares[BANDS] = {0.3, 0.1};
/* A detail is halved if its square is this many times that of the noise: at 4.5 deviations, which noise alone
 * hardly reaches. A lower one leaves the noise's peaks standing as spots. Tuned. */
static const double threshold = 20;

/* A cell that touches another region keeps its value, since that region has its own level. */
SVE_KERNEL void average_range(int d, int n, const sve_mesh *mesh, const double *points, sve_range range,
                              double *cells)
{
  (void)d;
  for (int64_t cell = range.begin; cell < range.end; ++cell) {
    double sum = 0;
    SVE_EACH (a, n)
      sum += points[mesh->cell_points[cell * n + a]];
    if (sve_cell_keeps_to_itself(mesh, cell))
      cells[cell] = sum * (1.0 / n);
  }
}

static void average_points(const sve_mesh *mesh, const double *points, double *cells)
{
#pragma omp parallel if (mesh->n_cells > SVE_PARALLEL_CELLS)
  SVE_WITH_POINTS(mesh, average_range, mesh, points, sve_thread_range(mesh->n_cells), cells);
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, cells);
}

static void smooth(const sve_pressure_filter *filter, sve_location location, int steps, double *values,
                   double *spare)
{
  double *cells = location == SVE_AT_CELLS ? values : spare,
         *points = location == SVE_AT_CELLS ? spare : values;
  for (int half = 0; half < 2 * steps; ++half)
    if (half % 2 == (location == SVE_AT_POINTS)) {
      sve_recover(filter->recovery, 1, cells, points);
      sve_fill_halo(filter->mesh, SVE_AT_POINTS, 1, points);
    } else {
      average_points(filter->mesh, points, cells);
    }
}

/* On simplices p - p0 also mends the error of the linear p0 from cell to cell, which smoothing would undo.
 * But where all are thin it jumps between neighbours by the noise times their aspect. So they are smoothed by
 * the share of that variance which simplices of this aspect would not have. Tuned. */
static const double unsmoothed_aspect = 2;

static double smoothing_strength(const sve_pressure_filter *filter, int64_t cell)
{
  const double ratio = unsmoothed_aspect / filter->mesh->region_aspect[filter->mesh->cell_region[cell]];
  return filter->noise->strength * (filter->hat_gradients ? fmax(1 - ratio * ratio, 0) : 1);
}

void sve_smooth_pressure(const sve_pressure_filter *filter, double *part, double *spare, double *pressure)
{
  const int64_t n = filter->mesh->n_cells;
  for (int sign = -1; sign <= 1; sign += 2) {
#pragma omp parallel for if (n > 2LL * SVE_PARALLEL_CELLS)
    for (int64_t cell = 0; cell < n; ++cell)
      pressure[cell] += sign * smoothing_strength(filter, cell) * part[cell];
    smooth(filter, SVE_AT_CELLS, sign < 0, part, spare);
  }
}

/* 1 / h^2 for a cell's width h. */
static double sharpness(const sve_pressure_filter *filter, int64_t cell)
{
  const int d = filter->mesh->dimension;
  if (filter->hat_gradients)
    return SVE_IN_DIMENSION(d, sve_hat_squares, &filter->hat_gradients[cell * d * d]) / (2 * d);
  double size[3], sum = 0;
  sve_grid_size(filter->mesh, cell, size);
  for (int j = 0; j < d; ++j)
    sum += 1 / (size[j] * size[j]);
  return sum / d;
}

/* The squares of the pressures that noise of s in u and of r in du/dt makes across a cell: rho |u| s, mu s /
 * h and rho h r. */
static double pressure_variance(const sve_pressure_filter *filter, int64_t cell)
{
  const int d = filter->mesh->dimension;
  const double *u = &filter->velocity[cell * d], per_area = sharpness(filter, cell);
  const double inertia = filter->density * filter->noise->deviation,
               friction = filter->viscosity[cell] * filter->noise->deviation;
  const double unsteady = filter->density * filter->noise->rate_deviation;
  return inertia * inertia * sve_dot(d, u, u) + friction * friction * per_area +
         unsteady * unsteady / per_area;
}

static double variance_at(const sve_pressure_filter *filter, sve_location location, int64_t entry)
{
  const sve_mesh *mesh = filter->mesh;
  if (location == SVE_AT_CELLS)
    return pressure_variance(filter, entry);
  double sum = 0, count = 0;
  for (int64_t k = mesh->point_start[entry]; k < mesh->point_start[entry + 1]; ++k)
    if (mesh->cell_region[mesh->point_cells[k]] == mesh->point_region[entry]) {
      sum += pressure_variance(filter, mesh->point_cells[k]);
      count += 1;
    }
  return count > 0 ? sum / count : 0;
}

/* A band with more energy than noise can explain holds real features, many of them under the threshold. That
 * falls with the square of the part explained, or coarse clean data would lose them. */
static void shrink_band(const sve_mesh *mesh, sve_location location, double share, const double *variance,
                        const double *detail, double *pressure)
{
  const int64_t n = sve_mesh_count(mesh, location);
  double energies[2] = {0};
  for (int64_t i = 0; i < n; ++i)
    if (variance[i] > 0 && sve_owns(mesh, (int)location, i)) {
      energies[0] += share * variance[i];
      energies[1] += detail[i] * detail[i];
    }
  sve_sum_ranks(mesh, 2, energies);
  const double explained = energies[1] > energies[0] ? energies[0] / energies[1] : 1;
#pragma omp parallel for if (n > SVE_PARALLEL_CELLS)
  for (int64_t i = 0; i < n; ++i) {
    const double limit = threshold * explained * explained * share * variance[i];
    if (limit > 0)
      pressure[i] -= detail[i] / (1 + detail[i] * detail[i] / limit);
  }
}

static sve_status shrink(sve_context *context, sve_pool *scratch, const sve_pressure_filter *filter,
                         double *cells, double *points)
{
  const sve_location location = points ? SVE_AT_POINTS : SVE_AT_CELLS;
  const int64_t n = sve_mesh_count(filter->mesh, location);
  const double *shares = filter->hat_gradients ? simplex_shares : voxel_shares;
  /* In split cells the samples are twice as far apart as the points, and so are the details of their noise.
   */
  const bool split = sve_has_added_points(filter->mesh);
  double *pressure = points ? points : cells;
  sve_fill_halo(filter->mesh, location, 1, pressure);
  double *spare = points ? SVE_COPY(scratch, cells, filter->mesh->n_cells, double)
                         : SVE_ROOM(scratch, filter->mesh->n_points, double);
  double *coarse = SVE_COPY(scratch, pressure, n, double), *variance = SVE_ROOM(scratch, n, double);
  double *once = SVE_ROOM(scratch, n, double), *twice = SVE_ROOM(scratch, n, double);
  SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (n > SVE_PARALLEL_CELLS)
  for (int64_t i = 0; i < n; ++i)
    variance[i] = filter->noise->strength * variance_at(filter, location, i);
  for (int band = 0; band < BANDS; ++band) {
    const int steps = band_steps[band] * (split ? 2 : 1);
    smooth(filter, location, steps, memcpy(once, coarse, (size_t)n * sizeof *once), spare);
    smooth(filter, location, steps, memcpy(twice, once, (size_t)n * sizeof *twice), spare);
#pragma omp parallel for if (n > SVE_PARALLEL_CELLS)
    for (int64_t i = 0; i < n; ++i) {
      const double low = 2 * once[i] - twice[i];
      once[i] = coarse[i] - low;
      coarse[i] = low;
    }
    shrink_band(filter->mesh, location, shares[band], variance, once, pressure);
  }
  sve_fill_halo(filter->mesh, location, 1, pressure);
  return SVE_OK;
}

sve_status sve_shrink_details(sve_context *context, const sve_pressure_filter *filter, double *cells,
                              double *points)
{
  if (filter->noise->strength == 0)
    return SVE_OK;
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = shrink(context, &scratch, filter, cells, points);
  sve_pool_release(&scratch);
  return status;
}

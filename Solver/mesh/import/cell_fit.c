/* From cell values to the mesh's points, by a least-squares fit over rings of the user's cells. It is
 * quadratic wherever the fluid is thick enough: a linear fit biases the wall's velocity by h^2 u''. */
#include "base/fit.h"
#include "mesh/import/import.h"

enum { MAX_RINGS = 4 };
/* A stencil whose absolute weights sum to more than this amplifies noise: its samples are badly placed. */
static const double max_amplification = 4.5;

/* A sample is a user's cell, and goes by the first of its mesh cells. */
typedef struct {
  const sve_mesh *mesh;
  vec3 *centers;
  sve_sparse point_samples, sample_points;
  int64_t *seen; /* The last point, plus 1, whose rings reached each sample. */
  int n;
  int64_t samples[SVE_FIT_MAX_SAMPLES];
  double offsets[3 * SVE_FIT_MAX_SAMPLES], weights[SVE_FIT_MAX_SAMPLES];
  double stencil[SVE_FIT_MAX_TERMS * SVE_FIT_MAX_SAMPLES], best[SVE_FIT_MAX_SAMPLES];
} fitter;

static sve_status find_samples(sve_context *context, sve_pool *scratch, const sve_import *import, fitter *f)
{
  const sve_mesh *mesh = f->mesh = import->mesh;
  const int d = mesh->dimension;
  double *volumes = SVE_TAKE(scratch, mesh->n_cells, double);
  f->centers = SVE_TAKE(scratch, mesh->n_cells, vec3);
  f->seen = SVE_TAKE(scratch, mesh->n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  const sve_sparse *owners = &import->gather[SVE_AT_CELLS], *held = &import->scatter[SVE_AT_CELLS];
  sve_triplets incidence = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t owner = import->dual ? -1 : owners->column[owners->start[cell]];
    const int64_t sample = import->dual || import->sample_centers ? cell : held->column[held->start[owner]];
    volumes[sample] += mesh->volumes[cell];
    for (int j = 0; j < d; ++j) {
      const double x =
          import->sample_centers ? import->sample_centers[owner].at[j] : mesh->centers[cell * d + j];
      f->centers[sample].at[j] += (x - f->centers[sample].at[j]) * mesh->volumes[cell] / volumes[sample];
    }
    for (int a = 0; a < mesh->points_per_cell; ++a) {
      const int64_t point = mesh->cell_points[cell * mesh->points_per_cell + a];
      if (mesh->point_region[point] == mesh->cell_region[cell])
        sve_triplets_add(&incidence, point, sample, 1);
    }
  }
  SVE_TRY(
      sve_triplets_compress(context, scratch, &incidence, mesh->n_points, mesh->n_cells, &f->point_samples));
  return sve_map_reverse(context, scratch, &f->point_samples, mesh->n_cells, &f->sample_points);
}

/* Adds the samples at point `at` to those of `point`. False if there is no room. */
static bool add_samples(fitter *f, int64_t point, int64_t at)
{
  for (int64_t k = f->point_samples.start[at]; k < f->point_samples.start[at + 1]; ++k) {
    const int64_t sample = f->point_samples.column[k];
    if (f->seen[sample] == point + 1)
      continue;
    if (f->n == SVE_FIT_MAX_SAMPLES)
      return false;
    f->seen[sample] = point + 1;
    f->samples[f->n++] = sample;
  }
  return true;
}

static bool add_ring(fitter *f, int64_t point, int first, int end)
{
  for (int s = first; s < end; ++s)
    for (int64_t k = f->sample_points.start[f->samples[s]]; k < f->sample_points.start[f->samples[s] + 1];
         ++k)
      if (!add_samples(f, point, f->sample_points.column[k]))
        return false;
  return true;
}

/* Offsets in coordinates in which the samples spread alike in every direction (by Gram-Schmidt), so that
 * stretched cells are weighted as square ones are. */
static void place_samples(fitter *f, int64_t point)
{
  const int d = f->mesh->dimension, n = f->n;
  double *x = f->offsets, size = 0;
  for (int i = 0; i < n * d; ++i) {
    x[i] = f->centers[f->samples[i / d]].at[i % d] - f->mesh->points[point * d + i % d];
    size += x[i] * x[i] / n;
  }
  for (int j = 0; j < d; ++j)
    for (int i = 0; i <= j; ++i) {
      double product = 0;
      for (int s = 0; s < n; ++s)
        product += x[s * d + i] * x[s * d + j] / n;
      const double scale = product > 1e-12 * size ? 1 / sqrt(product) : 0;
      for (int s = 0; s < n; ++s)
        x[s * d + j] = i < j ? x[s * d + j] - product * x[s * d + i] : scale * x[s * d + j];
    }
  for (int s = 0; s < n; ++s) {
    double squared = 0;
    for (int j = 0; j < d; ++j)
      squared += x[s * d + j] * x[s * d + j];
    f->weights[s] = 1 / ((0.25 + squared) * (0.25 + squared));
  }
}

static bool try_fit(fitter *f, int degree)
{
  const int d = f->mesh->dimension;
  /* With hardly more samples than terms, a quadratic would follow their noise. */
  if (degree == 2 && 2 * f->n < 3 * sve_fit_term_count(d, degree))
    return false;
  const bool exact = sve_fit_stencil(d, degree, f->n, f->offsets, f->weights, f->stencil) == degree;
  double sum = 0;
  for (int s = 0; s < f->n; ++s)
    sum += fabs(f->stencil[s]);
  return exact && sum <= max_amplification * (degree == 1 ? 2 : 1);
}

/* Leaves the weights of the first samples in f->best. @return How many. */
static int fit_point(fitter *f, int64_t point)
{
  f->n = 0;
  bool room = add_samples(f, point, point);
  int reached = -1, n_best = 0;
  for (int ring = 1, first = 0; f->n > first; ++ring) {
    place_samples(f, point);
    for (int degree = 2; degree > reached; --degree)
      if (try_fit(f, degree)) {
        reached = degree;
        n_best = f->n;
        for (int s = 0; s < f->n; ++s)
          f->best[s] = f->stencil[s];
      }
    if (reached == 2 || ring == MAX_RINGS || !room)
      break;
    const int end = f->n;
    room = add_ring(f, point, first, end);
    first = end;
  }
  return n_best;
}

sve_status sve_import_fit_cells(sve_context *context, sve_pool *scratch, sve_import *import)
{
  fitter *f = SVE_TAKE(scratch, 1, fitter);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(find_samples(context, scratch, import, f));
  sve_triplets entries = {0};
  for (int64_t point = 0; point < f->mesh->n_points; ++point) {
    const int n = fit_point(f, point);
    for (int s = 0; s < n; ++s)
      sve_triplets_add(&entries, point, f->samples[s], f->best[s]);
  }
  sve_sparse map;
  SVE_TRY(sve_triplets_compress(context, &import->pool, &entries, f->mesh->n_points, f->mesh->n_cells, &map));
  import->cells_to_points = map;
  return SVE_OK;
}

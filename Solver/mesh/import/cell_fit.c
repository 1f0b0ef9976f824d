/* From cell values to the mesh's points, by a least-squares fit over rings of the user's cells. It is
 * quadratic wherever the fluid is thick enough: a linear fit biases the wall's velocity by h^2 u''. */
#include "base/fit.h"
#include "mesh/import/import.h"

enum { MAX_RINGS = 4, MOST_PROBES = 500 /* Of each kind: their misfit is then known to a few percent. */ };
static const double small_sample = 0.55; /* Of a neighbour's volume. Half a cell is small. */
/* A stencil whose absolute weights sum to more than this amplifies noise: its samples are badly placed. */
static const double max_amplification = 4.5;
static const double max_probe_amplification = 12; /* A probe may extrapolate, by the weights 3, -3, 1. */

typedef struct {
  const sve_mesh *mesh;
  vec3 *centers;
  double *volumes;
  const uint8_t *kinds; /* If not NULL, small samples are left out. */
  double amplification; /* The most that is allowed. */
  sve_sparse point_samples, sample_points;
  int64_t clock, *seen; /* The number of the latest fit whose rings reached each sample. */
  int n;
  int64_t samples[SVE_FIT_MAX_SAMPLES];
  double offsets[3 * SVE_FIT_MAX_SAMPLES], weights[SVE_FIT_MAX_SAMPLES];
  double stencil[SVE_FIT_MAX_TERMS * SVE_FIT_MAX_SAMPLES], best[SVE_FIT_MAX_SAMPLES];
} fitter;

int64_t sve_own_sample(const sve_import *import, int64_t cell)
{
  return import->dual || import->sample_centers
             ? cell
             : sve_first_column(&import->scatter[SVE_AT_CELLS],
                                sve_first_column(&import->gather[SVE_AT_CELLS], cell));
}

static int64_t sample_of(const sve_import *import, const sve_cell_fit *fit, int64_t cell)
{
  return fit->sample ? fit->sample[cell] : sve_own_sample(import, cell);
}

static sve_status find_samples(sve_context *context, sve_pool *scratch, const sve_import *import,
                               const sve_cell_fit *fit, fitter *f)
{
  const sve_mesh *mesh = f->mesh = import->mesh;
  const int d = mesh->dimension;
  double *volumes = f->volumes = SVE_TAKE(scratch, mesh->n_cells, double);
  f->centers = SVE_TAKE(scratch, mesh->n_cells, vec3);
  f->seen = SVE_TAKE(scratch, mesh->n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_triplets incidence = {0};
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t owner = import->dual ? -1 : sve_first_column(&import->gather[SVE_AT_CELLS], cell);
    const int64_t sample = sample_of(import, fit, cell);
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

/* Adds the samples at point `at`. False if there is no room. */
static bool add_samples(fitter *f, int64_t at)
{
  for (int64_t k = f->point_samples.start[at]; k < f->point_samples.start[at + 1]; ++k) {
    const int64_t sample = f->point_samples.column[k];
    if (f->seen[sample] == f->clock || (f->kinds && f->kinds[sample] == SVE_SMALL_SAMPLE))
      continue;
    if (f->n == SVE_FIT_MAX_SAMPLES)
      return false;
    f->seen[sample] = f->clock;
    f->samples[f->n++] = sample;
  }
  return true;
}

static bool add_ring(fitter *f, int first, int end)
{
  for (int s = first; s < end; ++s)
    for (int64_t k = f->sample_points.start[f->samples[s]]; k < f->sample_points.start[f->samples[s] + 1];
         ++k)
      if (!add_samples(f, f->sample_points.column[k]))
        return false;
  return true;
}

/* Offsets in coordinates in which the samples spread alike in every direction (by Gram-Schmidt), so that
 * stretched cells are weighted as square ones are. */
static void place_samples(fitter *f, vec3 origin)
{
  const int d = f->mesh->dimension, n = f->n;
  double *x = f->offsets, size = 0;
  for (int i = 0; i < n * d; ++i) {
    x[i] = f->centers[f->samples[i / d]].at[i % d] - origin.at[i % d];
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
  return exact && sum <= f->amplification * (degree == 1 ? 2 : 1);
}

/* Fits about `origin` to the samples at some points and further rings, but for the sample `without`. Leaves
 * the weights of the first samples in f->best. @return How many; 0 if the fit is of less than `least_degree`.
 */
static int fit_about(fitter *f, vec3 origin, int64_t n_points, const int64_t *points, int64_t without,
                     int least_degree)
{
  f->n = 0;
  ++f->clock;
  if (without >= 0)
    f->seen[without] = f->clock;
  bool room = true;
  for (int64_t k = 0; room && k < n_points; ++k)
    room = add_samples(f, points[k]);
  int reached = least_degree - 1, n_best = 0;
  for (int ring = 1, first = 0; f->n > first; ++ring) {
    place_samples(f, origin);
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
    room = add_ring(f, first, end);
    first = end;
  }
  return n_best;
}

static sve_status fit_points(sve_context *context, sve_pool *scratch, const sve_import *import, fitter *f,
                             sve_cell_fit *fit)
{
  SVE_TRY(find_samples(context, scratch, import, fit, f));
  f->amplification = max_amplification;
  sve_triplets entries = {0};
  for (int64_t point = 0; point < f->mesh->n_points; ++point) {
    const int n = fit_about(f, vec3_load(f->mesh->dimension, f->mesh->points, point), 1, &point, -1, 0);
    for (int s = 0; s < n; ++s)
      sve_triplets_add(&entries, point, f->samples[s], f->best[s]);
  }
  sve_sparse map;
  SVE_TRY(sve_triplets_compress(context, &fit->pool, &entries, f->mesh->n_points, f->mesh->n_cells, &map));
  fit->to_points = map;
  return SVE_OK;
}

static sve_status fit_probes(sve_context *context, sve_pool *scratch, const sve_import *import, fitter *f,
                             sve_cell_fit *fit)
{
  const sve_mesh *mesh = import->mesh;
  uint8_t *kinds = SVE_TAKE(scratch, mesh->n_cells, uint8_t);
  SVE_TRY(find_samples(context, scratch, import, fit, f));
  for (int64_t k = 0; k < 2 * mesh->n_faces; ++k) { /* Boundary faces come first, so being small prevails. */
    const int64_t cell = mesh->face_cells[k], other = mesh->face_cells[k ^ 1];
    const int64_t sample = cell < 0 ? -1 : sample_of(import, fit, cell);
    if (cell >= 0 &&
        (other < 0 || f->volumes[sample] < small_sample * f->volumes[sample_of(import, fit, other)]))
      kinds[sample] = other < 0 ? SVE_OUTER_SAMPLE : SVE_SMALL_SAMPLE;
  }
  int64_t counts[SVE_SAMPLE_KINDS] = {0};
  for (int64_t sample = 0; sample < mesh->n_cells; ++sample)
    counts[kinds[sample]] += f->volumes[sample] > 0;
  fit->n_samples = counts[0] + counts[1] + counts[2];
  fit->n_small = counts[SVE_SMALL_SAMPLE];
  for (int kind = 0; kind < SVE_SAMPLE_KINDS; ++kind) {
    sve_sparse *probes = &fit->probes[kind];
    /* The small samples along a cut are wrong alike, and would predict each other well. */
    f->kinds = kind == SVE_SMALL_SAMPLE ? kinds : NULL;
    f->amplification = max_probe_amplification;
    const int64_t most = counts[kind] < MOST_PROBES ? counts[kind] : MOST_PROBES;
    SVE_TRY(sve_map_open(context, &fit->pool, most, mesh->n_cells, most * (1 + SVE_FIT_MAX_SAMPLES), probes));
    for (int64_t sample = 0, passed = 0; sample < mesh->n_cells; ++sample) {
      if (kinds[sample] != kind || f->volumes[sample] == 0 || passed++ * most % counts[kind] >= most)
        continue;
      const int64_t *start = &f->sample_points.start[sample];
      const int n = fit_about(f, f->centers[sample], start[1] - start[0], &f->sample_points.column[start[0]],
                              sample, 2);
      for (int s = -1; n > 0 && s < n; ++s)
        sve_map_push(probes, s < 0 ? sample : f->samples[s], s < 0 ? 0 : f->best[s]);
      if (n > 0)
        sve_map_end_mean(probes);
    }
  }
  return SVE_OK;
}

static sve_status make(sve_context *context, const sve_import *import, sve_cell_fit *fit, bool probes)
{
  if (probes ? fit->probes[SVE_SAMPLE_KINDS - 1].start : fit->to_points.start)
    return SVE_OK;
  fit->pool.refused_bytes = 0; /* An earlier call may have run out of memory. */
  sve_pool scratch = {0};
  fitter *f = SVE_TAKE(&scratch, 1, fitter);
  const sve_status status = f ? (probes ? fit_probes : fit_points)(context, &scratch, import, f, fit)
                              : sve_pool_check(context, &scratch);
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_cell_fit_to_points(sve_context *context, const sve_import *import, sve_cell_fit *fit)
{
  return make(context, import, fit, false);
}

sve_status sve_cell_fit_probes(sve_context *context, const sve_import *import, sve_cell_fit *fit)
{
  return make(context, import, fit, true);
}

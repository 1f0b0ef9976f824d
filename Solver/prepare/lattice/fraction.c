/* The part of each voxel that a surface, or a mask on another grid, covers. */
#include "base/pool.h"
#include "prepare/lattice/lattice.h"

#include <string.h>

enum { SUBDIVISION = 6 };

static int samples_across(const sve_lattice *lattice, int axis)
{
  return lattice->size[axis] > 1 ? SUBDIVISION : 1;
}

/* The position of sub-sample s along an axis. The odd shift keeps it off the faces, edges and corners that
 * a shape drawn on a grid has at round positions. */
static double sample_position(int64_t s, int across, int axis)
{
  return ((double)s + 0.5) / across - 0.5 + 1e-6 * sqrt(2 + axis * axis * axis);
}

static double mean_in_source(const sve_lattice *lattice, const sve_lattice *source, const double *to_source,
                             const double *values, int64_t voxel)
{
  const int across[3] = {samples_across(lattice, 0), samples_across(lattice, 1), samples_across(lattice, 2)};
  const int n = across[0] * across[1] * across[2];
  int64_t index[3];
  sve_lattice_index(lattice, voxel, index);
  double x[3][SUBDIVISION], sum = 0;
  for (int a = 0; a < 3; ++a)
    for (int s = 0; s < across[a]; ++s)
      x[a][s] = sample_position(index[a] * across[a] + s, across[a], a);
  for (int k = 0; k < across[2]; ++k)
    for (int j = 0; j < across[1]; ++j)
      for (int i = 0; i < across[0]; ++i) {
        int64_t at = 0;
        for (int a = 2; a >= 0 && at >= 0; --a) {
          const double *row = &to_source[4 * a];
          const double y = row[0] * x[0][i] + row[1] * x[1][j] + row[2] * x[2][k] + row[3] + 0.5;
          at = y >= 0 && y < (double)source->size[a] ? at * source->size[a] + (int64_t)y : -1;
        }
        sum += at < 0 ? 0 : values[at];
      }
  return sum / n;
}

sve_status sve_lattice_resample(sve_context *context, const sve_lattice *lattice, const sve_lattice *source,
                                const double to_source[12], const double *values, double *means)
{
  SVE_REQUIRE(lattice && source && to_source && values && means);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, source, &count));
  SVE_TRY(sve_lattice_count(context, lattice, &count));
#pragma omp parallel for schedule(static)
  for (int64_t voxel = 0; voxel < count; ++voxel)
    means[voxel] = mean_in_source(lattice, source, to_source, values, voxel);
  return SVE_OK;
}

/* Rays run along the first axis, several through each row of voxels. */
typedef struct {
  int across[3];
  int64_t size[3]; /* Rays along the second and third axis. */
  int64_t *end;    /* For each ray, a running place in `crossings`. */
  double *crossings;
} rays;

/* Counts, or with `crossings` stores, where the rays meet a triangle. */
static void cross_triangle(const double *corner, rays *r)
{
  int64_t low[3], high[3];
  for (int a = 1; a < 3; ++a) {
    const double least = fmin(fmin(corner[a], corner[3 + a]), corner[6 + a]);
    const double most = fmax(fmax(corner[a], corner[3 + a]), corner[6 + a]);
    low[a] = (int64_t)fmin(fmax((least + 0.5) * r->across[a] - 1, 0), (double)r->size[a]);
    high[a] = (int64_t)fmin(fmax((most + 0.5) * r->across[a] + 1, 0), (double)r->size[a]);
  }
  for (int64_t k = low[2]; k < high[2]; ++k)
    for (int64_t j = low[1]; j < high[1]; ++j) {
      const double y = sample_position(j, r->across[1], 1), z = sample_position(k, r->across[2], 2);
      double w[3]; /* Barycentric weights, not yet normalised. */
      for (int c = 0; c < 3; ++c) {
        const double *p = &corner[3 * ((c + 1) % 3)], *q = &corner[3 * ((c + 2) % 3)];
        w[c] = (p[1] - y) * (q[2] - z) - (p[2] - z) * (q[1] - y);
      }
      if (!(w[0] > 0 && w[1] > 0 && w[2] > 0) && !(w[0] < 0 && w[1] < 0 && w[2] < 0))
        continue;
      const int64_t place = r->end[j + r->size[1] * k]++;
      if (r->crossings)
        r->crossings[place] = (w[0] * corner[0] + w[1] * corner[3] + w[2] * corner[6]) / (w[0] + w[1] + w[2]);
    }
}

/* Adds to a row of n voxels the part of each that lies between `from` and `to`. */
static void cover_row(double from, double to, int64_t n, double *row)
{
  if (n == 1) {
    row[0] += from < 0 && to >= 0;
    return;
  }
  from = fmin(fmax(from + 0.5, 0), (double)n);
  to = fmin(to + 0.5, (double)n);
  for (int64_t i = (int64_t)from; (double)i < to; ++i)
    row[i] += fmin(to, (double)i + 1) - fmax(from, (double)i);
}

static sve_status cover_rays(sve_context *context, const sve_lattice *lattice, int64_t n_triangles,
                             const double *corners, sve_pool *pool, double *fraction)
{
  rays r = {0};
  for (int a = 1; a < 3; ++a) {
    r.across[a] = samples_across(lattice, a);
    r.size[a] = r.across[a] * lattice->size[a];
  }
  const int64_t n = r.size[1] * r.size[2];
  r.end = SVE_TAKE(pool, n, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t t = 0; t < n_triangles; ++t)
    cross_triangle(&corners[9 * t], &r);
  int64_t total = 0;
  for (int64_t ray = 0; ray < n; ++ray) {
    if (r.end[ray] % 2)
      return sve_fail(context, SVE_ERR_INPUT, "The surface is not closed. Cap its openings first.");
    total += r.end[ray];
    r.end[ray] = total - r.end[ray];
  }
  r.crossings = SVE_TAKE(pool, total, double);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t t = 0; t < n_triangles; ++t)
    cross_triangle(&corners[9 * t], &r);
  for (int64_t ray = 0, first = 0; ray < n; first = r.end[ray++]) {
    const int64_t row = ray % r.size[1] / r.across[1] + lattice->size[1] * (ray / r.size[1] / r.across[2]);
    sve_sort_ascending(r.end[ray] - first, &r.crossings[first]);
    for (int64_t c = first; c < r.end[ray]; c += 2)
      cover_row(r.crossings[c], r.crossings[c + 1], lattice->size[0], &fraction[lattice->size[0] * row]);
  }
  return SVE_OK;
}

sve_status sve_lattice_enclosed_fraction(sve_context *context, const sve_lattice *lattice,
                                         int64_t n_triangles, const double *corners, double *fraction)
{
  SVE_REQUIRE(lattice && n_triangles >= 0 && (corners || n_triangles == 0) && fraction);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  for (int64_t i = 0; i < 9 * n_triangles; ++i)
    if (!(fabs(corners[i]) < 1e100))
      return sve_fail(context, SVE_ERR_INPUT, "Triangle %lld has a corner at %g, which is no position.",
                      (long long)(i / 9), corners[i]);
  memset(fraction, 0, (size_t)count * sizeof *fraction);
  sve_pool pool = {0};
  const sve_status status = cover_rays(context, lattice, n_triangles, corners, &pool, fraction);
  sve_pool_release(&pool);
  for (int64_t i = 0; i < count; ++i)
    fraction[i] = fmin(fraction[i] / (samples_across(lattice, 1) * samples_across(lattice, 2)), 1);
  return status;
}

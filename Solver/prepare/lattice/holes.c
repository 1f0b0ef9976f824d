/* Filling small groups of invalid vectors. */
#include "base/fit.h"
#include "base/pool.h"
#include "prepare/lattice/lattice.h"

/* The offset of `other` from `sample` along each axis with more than one line, in local steps.
 * Returns the number of such axes. */
static int offset_between(const sve_lattice *lattice, int64_t sample, int64_t other, double *offset)
{
  int64_t from[3], to[3];
  sve_lattice_index(lattice, sample, from);
  sve_lattice_index(lattice, other, to);
  int d = 0;
  for (int a = 0; a < 3; ++a) {
    if (lattice->size[a] == 1)
      continue;
    const double *x = lattice->lines[a];
    const int64_t i = from[a], low = i - (i > 0), high = i + (i + 1 < lattice->size[a]);
    offset[d++] = x ? (x[to[a]] - x[i]) * (double)(high - low) / (x[high] - x[low]) : (double)(to[a] - i);
  }
  return d;
}

/* Weights that give the value at `sample`: a quadratic fit, or a lower one where that would amplify noise. */
static void fit_weights(const sve_lattice *lattice, int64_t sample, int n, const int64_t *neighbours,
                        double *stencil)
{
  double offsets[3 * SVE_LATTICE_BLOCK], weights[SVE_LATTICE_BLOCK];
  int d = 0;
  for (int s = 0; s < n; ++s) {
    d = offset_between(lattice, sample, neighbours[s], &offsets[d * s]);
    double distance2 = 0;
    for (int a = 0; a < d; ++a)
      distance2 += offsets[d * s + a] * offsets[d * s + a];
    weights[s] = 1 / (distance2 * distance2);
  }
  for (int degree = 2; degree >= 0; --degree) {
    const int exact = sve_fit_stencil(d, degree, n, offsets, weights, stencil);
    double gain2 = 0;
    for (int s = 0; s < n; ++s)
      gain2 += stencil[s] * stencil[s];
    /* At an edge the fit extrapolates. gain2 is its variance over that of a sample. */
    if (exact == degree && gain2 <= (degree == 2 ? 2 : 9))
      return;
  }
}

static void fill_sample(const sve_lattice *lattice, const double *measured, int64_t sample, double *u)
{
  int64_t neighbours[SVE_LATTICE_BLOCK];
  double stencil[SVE_FIT_MAX_TERMS * SVE_LATTICE_BLOCK];
  const int n = sve_lattice_valid_block(lattice, measured, sample, 2, neighbours);
  if (n < 3)
    return;
  fit_weights(lattice, sample, n, neighbours, stencil);
  for (int c = 0; c < 3; ++c) {
    u[c] = 0;
    for (int s = 0; s < n; ++s)
      u[c] += stencil[s] * measured[3 * neighbours[s] + c];
  }
}

/* Lists the invalid samples joined to `seed`, marks them as seen, and returns their number. */
static int64_t collect_hole(const sve_lattice *lattice, const double *measured, int64_t seed, bool *seen,
                            int64_t *hole)
{
  int64_t size = 1, neighbours[SVE_LATTICE_BLOCK];
  hole[0] = seed;
  seen[seed] = true;
  for (int64_t next = 0; next < size; ++next) {
    const int n = sve_lattice_block(lattice, hole[next], 1, neighbours);
    for (int s = 0; s < n; ++s)
      if (!seen[neighbours[s]] && !sve_lattice_is_valid(lattice, measured, neighbours[s])) {
        seen[neighbours[s]] = true;
        hole[size++] = neighbours[s];
      }
  }
  return size;
}

sve_status sve_lattice_fill_holes(sve_context *context, const sve_lattice *lattice, int largest_hole,
                                  double *velocity)
{
  SVE_REQUIRE(lattice && velocity);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  if (largest_hole < 0)
    return sve_fail(context, SVE_ERR_INPUT, "The largest hole is %d vectors. Give 0 or more.", largest_hole);
  sve_pool pool = {0};
  const double *measured = SVE_COPY(&pool, velocity, 3 * count, double);
  bool *seen = SVE_TAKE(&pool, count, bool);
  int64_t *hole = SVE_TAKE(&pool, count, int64_t);
  const sve_status status = sve_pool_check(context, &pool);
  for (int64_t seed = 0; status == SVE_OK && seed < count; ++seed) {
    if (seen[seed] || !sve_lattice_is_fluid(lattice, seed) || sve_lattice_is_valid(lattice, measured, seed))
      continue;
    const int64_t size = collect_hole(lattice, measured, seed, seen, hole);
    for (int64_t i = 0; size <= largest_hole && i < size; ++i)
      fill_sample(lattice, measured, hole[i], &velocity[3 * hole[i]]);
  }
  sve_pool_release(&pool);
  return status;
}

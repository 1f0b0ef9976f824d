/* The normalised median test. */
#include "base/pool.h"
#include "prepare/lattice/lattice.h"

static double median(int n, double *values)
{
  sve_sort_ascending(n, values);
  return (values[(n - 1) / 2] + values[n / 2]) / 2;
}

static double normalised_residual(const sve_lattice *lattice, const double *velocity, int64_t sample,
                                  double noise)
{
  int64_t neighbours[SVE_LATTICE_BLOCK];
  const int n = sve_lattice_valid_block(lattice, velocity, sample, 1, neighbours);
  if (n < 3)
    return 0;
  int block = 1;
  for (int a = 0; a < 3; ++a)
    block *= lattice->size[a] > 1 ? 3 : 1;
  /* From one side only, a plain gradient puts the sample a step from the median and most neighbours on it.
   * There the largest distance takes the place of the median one. */
  const bool one_sided = 4 * n < 3 * (block - 1);
  double sum = 0, values[SVE_LATTICE_BLOCK];
  for (int c = 0; c < 3; ++c) {
    for (int s = 0; s < n; ++s)
      values[s] = velocity[3 * neighbours[s] + c];
    const double centre = median(n, values);
    for (int s = 0; s < n; ++s)
      values[s] = fabs(values[s] - centre);
    const double scatter = median(n, values);
    sum += pow((velocity[3 * sample + c] - centre) / ((one_sided ? values[n - 1] : scatter) + noise), 2);
  }
  return sqrt(sum);
}

sve_status sve_lattice_reject_outliers(sve_context *context, const sve_lattice *lattice, double threshold,
                                       double noise, double *velocity)
{
  SVE_REQUIRE(lattice && velocity);
  int64_t count;
  SVE_TRY(sve_lattice_count(context, lattice, &count));
  if (!(threshold > 0 && noise >= 0 && isfinite(threshold + noise)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The median test has threshold %g and noise %g. Give a threshold above 0 (2 is usual) "
                    "and a noise of 0 or more.",
                    threshold, noise);
  sve_pool pool = {0};
  double *work = SVE_TAKE(&pool, count, double);
  const sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK) {
    if (noise == 0)
      noise = sve_lattice_usual_noise(lattice, count, velocity, work);
    for (int64_t i = 0; i < count; ++i)
      work[i] =
          sve_lattice_is_valid(lattice, velocity, i) ? normalised_residual(lattice, velocity, i, noise) : 0;
    for (int64_t i = 0; i < count; ++i)
      if (work[i] > threshold)
        velocity[3 * i] = velocity[3 * i + 1] = velocity[3 * i + 2] = NAN;
  }
  sve_pool_release(&pool);
  return status;
}

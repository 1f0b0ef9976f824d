/* Grid lines from rounded coordinates. */
#include "base/pool.h"
#include "prepare/lattice/lattice.h"

static void sorted_gaps(int64_t n, const double *x, double *gaps)
{
  for (int64_t i = 1; i < n; ++i)
    gaps[i - 1] = x[i] - x[i - 1];
  sve_sort_ascending(n - 1, gaps);
}

/* Replaces each run of sorted coordinates that nearly agree by its middle one; returns the number of runs. */
static int64_t merge_runs(int64_t n, double *x, double *gaps)
{
  /* Half of the axis lies in gaps of at least `typical`. The median gap would be one of the many tiny ones
   * between the points of one line. */
  sorted_gaps(n, x, gaps);
  double typical = 0, covered = 0;
  for (int64_t i = n - 2; i >= 0 && covered < (x[n - 1] - x[0]) / 2; --i) {
    typical = gaps[i];
    covered += typical;
  }
  const double round_off = 1e-12 * fmax(fabs(x[0]), fabs(x[n - 1]));
  const double tolerance = fmax(0.02 * typical, round_off);
  int64_t runs = 0;
  for (int64_t first = 0, i = 1; i <= n; ++i)
    if (i == n || x[i] - x[i - 1] > tolerance) {
      x[runs++] = x[(first + i - 1) / 2];
      first = i;
    }
  return runs;
}

/* The place value of the last decimal digit of the largest coordinates, which are rounded the most. */
static double last_digit(int64_t n, const double *x)
{
  const double decade = pow(10, floor(log10(fmax(fabs(x[0]), fabs(x[n - 1])))));
  double digit = decade;
  for (int64_t i = 0; i < n; ++i)
    while (fabs(x[i]) >= decade && digit > 1e-9 * decade && fabs(remainder(x[i], digit)) > 1e-4 * digit)
      digit /= 10;
  return digit;
}

/* Numbers the lines, taking each gap as a whole number of steps. Returns the mean of the single steps. */
static double number_lines(int64_t n, const double *x, double step, double *number)
{
  double sum = 0, singles = 0;
  number[0] = 0;
  for (int64_t i = 1; i < n; ++i) {
    const double gap = x[i] - x[i - 1], steps = fmax(1, round(gap / step));
    number[i] = number[i - 1] + steps;
    sum += steps == 1 ? gap : 0;
    singles += steps == 1;
  }
  return singles > 0 ? sum / singles : step;
}

/* Fits x = origin + spacing * number by least squares, and keeps it if rounding explains the misfit and
 * the lines number at most `most`. */
static bool fit_even(int64_t n, const double *x, double step, double most, double *number, sve_axis *axis)
{
  number_lines(n, x, step, number);
  if (!(number[n - 1] < most))
    return false;
  double mean_number = 0, mean_x = 0, covariance = 0, variance = 0;
  for (int64_t i = 0; i < n; ++i) {
    mean_number += number[i] / (double)n;
    mean_x += (x[i] - x[0]) / (double)n;
  }
  for (int64_t i = 0; i < n; ++i) {
    covariance += (number[i] - mean_number) * (x[i] - x[0] - mean_x);
    variance += (number[i] - mean_number) * (number[i] - mean_number);
  }
  const double spacing = covariance / variance, origin = x[0] + (mean_x - spacing * mean_number);
  const double tolerance = fmin(0.75 * last_digit(n, x) + 0.02 * spacing, 0.3 * spacing);
  for (int64_t i = 0; i < n; ++i)
    if (!(fabs(origin + spacing * number[i] - x[i]) < tolerance))
      return false;
  axis->count = (int64_t)number[n - 1] + 1;
  axis->origin = fabs(origin - x[0]) < 1e-9 * spacing ? x[0] : origin;
  axis->spacing = spacing;
  return true;
}

static void find_spacing(int64_t n, const double *x, double *work, sve_axis *axis)
{
  sorted_gaps(n, x, work);
  const double step = number_lines(n, x, work[(n - 2) / 4], work);
  /* In order of likelihood: a few empty lines; none, but rounding so coarse that it looks so; many. */
  if (!fit_even(n, x, step, 1.25 * (double)n, work, axis) && !fit_even(n, x, INFINITY, INFINITY, work, axis))
    fit_even(n, x, step, 2.0 * (double)n, work, axis);
}

sve_status sve_axis_fit(sve_context *context, int64_t n, double *coordinates, sve_axis *axis)
{
  SVE_REQUIRE(axis && (coordinates || n < 1));
  if (n < 1)
    return sve_fail(context, SVE_ERR_INPUT, "An axis needs at least one coordinate.");
  for (int64_t i = 0; i < n; ++i)
    if (!(fabs(coordinates[i]) < 1e100))
      return sve_fail(context, SVE_ERR_INPUT, "Coordinate %lld is %g, which is no position.", (long long)i,
                      coordinates[i]);
  sve_pool pool = {0};
  double *work = SVE_TAKE(&pool, n, double);
  const sve_status status = sve_pool_check(context, &pool);
  if (status == SVE_OK) {
    sve_sort_ascending(n, coordinates);
    const int64_t lines = merge_runs(n, coordinates, work);
    *axis = (sve_axis){.occupied = lines, .count = lines, .origin = coordinates[0]};
    if (lines > 1)
      find_spacing(lines, coordinates, work, axis);
  }
  sve_pool_release(&pool);
  return status;
}

#include "conditioning/modes.h"

#include "base/dense.h"
#include "base/kernel.h"

#include <stdlib.h>

/* Each is the one before times t, less its parts along all before: twice, for the rounding. */
sve_modes sve_modes_create(int count, const double *times)
{
  sve_modes modes = {.count = count};
  for (int a = 0; a < count; ++a)
    modes.time[a] = 2 * (times[a] - times[0]) / (times[count - 1] - times[0]) - 1;
  for (int k = 0; k < count; ++k) {
    double *mode = modes.value[k];
    for (int a = 0; a < count; ++a)
      mode[a] = k > 0 ? modes.time[a] * modes.value[k - 1][a] : 1;
    for (int pass = 0; pass < 2 * k; ++pass) {
      const double *other = modes.value[pass % k], part = sve_dot(count, mode, other);
      for (int a = 0; a < count; ++a)
        mode[a] -= part * other[a];
    }
    const double norm = sqrt(sve_dot(count, mode, mode));
    for (int a = 0; a < count; ++a)
      mode[a] /= norm;
  }
  return modes;
}

double sve_mode_variance(const sve_modes *modes, int mode, double correlation)
{
  double sum = 0;
  for (int a = 0; a < modes->count; ++a)
    for (int b = 0; b < modes->count; ++b)
      sum += modes->value[mode][a] * modes->value[mode][b] * pow(correlation, abs(a - b));
  return sum;
}

static void bridge(const sve_modes *modes, unsigned gaps, double u[][3])
{
  for (int a = 0; a < modes->count; ++a) {
    int before = a, after = a;
    while (before >= 0 && gaps >> before & 1)
      --before;
    while (gaps >> after & 1)
      ++after;
    before = before < 0 ? after : before;
    after = after == modes->count ? before : after;
    const double *t = modes->time, part = after > before ? (t[a] - t[before]) / (t[after] - t[before]) : 0;
    for (int i = 0; i < 3; ++i)
      u[a][i] = u[before][i] + part * (u[after][i] - u[before][i]);
  }
}

static unsigned expand_sample(const sve_modes *modes, int d, const double *const *frames, int64_t sample,
                              int64_t stride, double *amplitudes)
{
  double u[SVE_MOST_MODES][3];
  unsigned gaps = 0;
  int n_gaps = 0;
  for (int a = 0; a < modes->count; ++a) {
    for (int i = 0; i < 3; ++i)
      u[a][i] = i >= d ? 0 : frames[a] ? frames[a][sample * d + i] : NAN;
    const bool missing = !isfinite(u[a][0] + u[a][1] + u[a][2]);
    gaps |= (unsigned)missing << a;
    n_gaps += missing;
  }
  if (n_gaps > 0 && 2 * n_gaps < modes->count)
    bridge(modes, gaps, u);
  for (int k = 0; k < modes->count; ++k) {
    double sum[3] = {0};
    for (int a = 0; a < modes->count; ++a)
      for (int i = 0; i < 3; ++i)
        sum[i] += modes->value[k][a] * u[a][i];
    for (int i = 0; i < d; ++i)
      amplitudes[k * stride + i] = 2 * n_gaps < modes->count ? sum[i] : NAN;
  }
  return gaps;
}

SVE_CLONED void combine(int count, const double *weights, int stride, const double *const *fields,
                        int64_t first, int64_t n, double *result)
{
  enum { WIDTH = 32 }; /* Enough sums to hide the latency of each. */
  int64_t k = 0;
  for (; k + WIDTH <= n; k += WIDTH) {
    sve_four sums[WIDTH / 4] = {{0}};
    for (int a = 0; a < count; ++a)
      sve_scale(WIDTH, true, weights[a * stride], &fields[a][first + k], (double *)sums);
    SVE_EACH (v, WIDTH / 4)
      ((sve_four *)&result[k])[v] = sums[v];
  }
  for (; k < n; ++k) {
    double sum = 0;
    for (int a = 0; a < count; ++a)
      sum += weights[a * stride] * fields[a][first + k];
    result[k] = sum;
  }
}

void sve_combine_fields(int count, const double *weights, int stride, const double *const *fields,
                        int64_t first, int64_t n, double *result)
{
  combine(count, weights, stride, fields, first, n, result);
}

/* All samples are taken as whole. A gap shows in the mean, and that sample is taken again. */
void sve_modes_expand(const sve_modes *modes, int d, const double *const *frames, int64_t first, int64_t end,
                      int64_t stride, double *amplitudes, unsigned *gaps)
{
  const int64_t n = (end - first) * d;
  bool given = true;
  for (int a = 0; a < modes->count; ++a)
    given &= frames[a] != NULL;
  for (int k = 0; k < modes->count && given; ++k)
    combine(modes->count, modes->value[k], 1, frames, first * d, n, &amplitudes[k * stride]);
  const bool whole = given && sve_first_not_finite(n, amplitudes) < 0;
  for (int64_t s = 0; s < end - first; ++s)
    gaps[s] = whole || (given && sve_first_not_finite(d, &amplitudes[s * d]) < 0)
                  ? 0
                  : expand_sample(modes, d, frames, first + s, stride, &amplitudes[s * d]);
}

void sve_small_cholesky(int n, double *matrix)
{
  const double least_pivot = 1e-12; /* Of the diagonal. Below it a pivot is rounding. */
  for (int a = 0; a < n; ++a)
    for (int b = 0; b <= a; ++b) {
      const double rest = matrix[a * n + b] - sve_dot(b, &matrix[a * n], &matrix[b * n]);
      if (a == b)
        matrix[a * n + a] = rest > least_pivot * matrix[a * n + a] ? sqrt(rest) : 0;
      else
        matrix[a * n + b] = matrix[b * n + b] > 0 ? rest / matrix[b * n + b] : 0;
    }
}

/* The changes x in the gaps minimise the sum over the modes of (1 - gain) amplitude^2, and anchor x^2. */
void sve_modes_refill(const sve_modes *modes, int d, unsigned gaps, const double *gains, double *amplitudes)
{
  const double anchor = 1e-4; /* Keeps the line where the gains leave a value open. */
  int frames[SVE_MOST_MODES], n = 0;
  for (int a = 0; a < modes->count; ++a)
    if (gaps >> a & 1)
      frames[n++] = a;
  double matrix[SVE_MOST_MODES * SVE_MOST_MODES], x[SVE_MOST_MODES];
  for (int a = 0; a < n; ++a)
    for (int b = 0; b <= a; ++b) {
      matrix[a * n + b] = a == b ? anchor : 0;
      for (int k = 0; k < modes->count; ++k)
        matrix[a * n + b] += (1 - gains[k]) * modes->value[k][frames[a]] * modes->value[k][frames[b]];
    }
  sve_small_cholesky(n, matrix);
  for (int i = 0; i < d; ++i) {
    for (int a = 0; a < n; ++a) {
      x[a] = -sve_dot(a, &matrix[a * n], x);
      for (int k = 0; k < modes->count; ++k)
        x[a] -= (1 - gains[k]) * modes->value[k][frames[a]] * amplitudes[k * d + i];
      x[a] /= matrix[a * n + a];
    }
    for (int a = n - 1; a >= 0; --a) {
      for (int b = a + 1; b < n; ++b)
        x[a] -= matrix[b * n + a] * x[b];
      x[a] /= matrix[a * n + a];
      for (int k = 0; k < modes->count; ++k)
        amplitudes[k * d + i] += modes->value[k][frames[a]] * x[a];
    }
  }
}

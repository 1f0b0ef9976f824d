#include "prepare/lattice/lattice.h"

#include "base/report.h"

sve_status sve_lattice_count(sve_context *context, const sve_lattice *lattice, int64_t *count)
{
  *count = 1;
  for (int a = 0; a < 3; ++a) {
    const int64_t size = lattice->size[a];
    if (size < 1 || size > INT64_MAX / 64 / *count)
      return sve_fail(context, SVE_ERR_INPUT, "A lattice cannot have %lld lines along axis %d.",
                      (long long)size, a);
    *count *= size;
    for (int64_t i = 1; lattice->lines[a] && i < size; ++i)
      if (!(lattice->lines[a][i] > lattice->lines[a][i - 1]))
        return sve_fail(context, SVE_ERR_INPUT, "The lattice's lines along axis %d must ascend.", a);
  }
  return SVE_OK;
}

void sve_lattice_index(const sve_lattice *lattice, int64_t sample, int64_t index[3])
{
  for (int a = 0; a < 3; ++a) {
    index[a] = sample % lattice->size[a];
    sample /= lattice->size[a];
  }
}

int sve_lattice_block(const sve_lattice *lattice, int64_t sample, int reach, int64_t *neighbours)
{
  int64_t index[3], low[3], high[3];
  sve_lattice_index(lattice, sample, index);
  for (int a = 0; a < 3; ++a) {
    low[a] = index[a] < reach ? 0 : index[a] - reach;
    high[a] = index[a] + reach < lattice->size[a] ? index[a] + reach : lattice->size[a] - 1;
  }
  int n = 0;
  for (int64_t k = low[2]; k <= high[2]; ++k)
    for (int64_t j = low[1]; j <= high[1]; ++j)
      for (int64_t i = low[0]; i <= high[0]; ++i) {
        const int64_t other = i + lattice->size[0] * (j + lattice->size[1] * k);
        if (other != sample && sve_lattice_is_fluid(lattice, other))
          neighbours[n++] = other;
      }
  return n;
}

int sve_lattice_valid_block(const sve_lattice *lattice, const double *velocity, int64_t sample, int reach,
                            int64_t *neighbours)
{
  const int n = sve_lattice_block(lattice, sample, reach, neighbours);
  int kept = 0;
  for (int s = 0; s < n; ++s)
    if (sve_lattice_is_valid(lattice, velocity, neighbours[s]))
      neighbours[kept++] = neighbours[s];
  return kept;
}

/* PIV's usual noise of 0.1 pixels is about 2% of its usual largest shifts. */
double sve_lattice_usual_noise(const sve_lattice *lattice, int64_t count, const double *velocity,
                               double *speeds)
{
  int64_t n = 0;
  for (int64_t i = 0; i < count; ++i) {
    const double *u = &velocity[3 * i], speed = hypot(hypot(u[0], u[1]), u[2]);
    if (sve_lattice_is_valid(lattice, velocity, i) && speed > 0)
      speeds[n++] = speed;
  }
  sve_sort_ascending(n, speeds);
  return n > 0 ? 0.02 * speeds[9 * (n - 1) / 10] : 1;
}

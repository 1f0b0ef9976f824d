#include "base/dense.h"

#include "base/kernel.h"

#include <lapacke.h>
#include <stdlib.h>

/* Without a branch, so that it takes whole vectors. */
SVE_CLONED bool all_finite(int64_t n, const double *values)
{
  int64_t faults = 0;
#pragma omp simd reduction(| : faults)
  for (int64_t i = 0; i < n; ++i)
    faults |= !(values[i] - values[i] == 0);
  return !faults;
}

int64_t sve_first_not_finite(int64_t n, const double *values)
{
  const int64_t few = 16;
  if (n > few && all_finite(n, values))
    return -1;
  for (int64_t i = 0; i < n; ++i)
    if (!isfinite(values[i]))
      return i;
  return -1;
}

static int compare_doubles(const void *left, const void *right)
{
  const double a = *(const double *)left, b = *(const double *)right;
  return (a > b) - (a < b);
}

void sve_sort_ascending(int64_t n, double *values)
{
  qsort(values, (size_t)n, sizeof *values, compare_doubles);
}

/* In packed storage: for the products of dsyev, OpenBLAS wakes its threads even at these sizes, and they
 * fight with ours. */
void sve_symmetric_eigen(int n, double *matrix, double *eigenvalues)
{
  double work[3 * 32], packed[32 * 33 / 2];
  for (int j = 0, k = 0; j < n; ++j)
    for (int i = 0; i <= j; ++i)
      packed[k++] = matrix[j * n + i];
  if (LAPACKE_dspev_work(LAPACK_COL_MAJOR, 'V', 'U', n, packed, eigenvalues, matrix, n, work) != 0)
    for (int i = 0; i < n; ++i)
      eigenvalues[i] = NAN;
}

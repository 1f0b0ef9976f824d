/* Small dense vectors and matrices. */
#ifndef SVE_BASE_DENSE_H
#define SVE_BASE_DENSE_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

static inline double sve_dot(int n, const double *a, const double *b)
{
  double sum = 0;
  for (int i = 0; i < n; ++i)
    sum += a[i] * b[i];
  return sum;
}

static inline double sve_distance(int n, const double *a, const double *b)
{
  double sum = 0;
  for (int i = 0; i < n; ++i)
    sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sqrt(sum);
}

static inline void sve_cross(const double a[3], const double b[3], double product[3])
{
  product[0] = a[1] * b[2] - a[2] * b[1];
  product[1] = a[2] * b[0] - a[0] * b[2];
  product[2] = a[0] * b[1] - a[1] * b[0];
}

static inline double sve_trace(int n, const double *matrix)
{
  double sum = 0;
  for (int i = 0; i < n; ++i)
    sum += matrix[i * n + i];
  return sum;
}

/* The index of the first value that is infinite or NaN, or -1. */
int64_t sve_first_not_finite(int64_t n, const double *values);

void sve_sort_ascending(int64_t n, double *values);

/* Overwrites a symmetric n x n matrix (n <= 32) with its eigenvectors, one a row, by rising eigenvalue. */
void sve_symmetric_eigen(int n, double *matrix, double *eigenvalues);

#endif

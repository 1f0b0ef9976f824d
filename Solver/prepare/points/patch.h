/* A fit to the points round one centre, of either of two kinds. */
#ifndef SVE_PREPARE_POINTS_PATCH_H
#define SVE_PREPARE_POINTS_PATCH_H

#include "prepare/points/points.h"

enum {
  SVE_MOST_TERMS = 35,
  SVE_KRIGING_NEIGHBOURS = 56,
  SVE_MOST_UNKNOWNS = 3 * SVE_KRIGING_NEIGHBOURS,
  SVE_MOST_NEIGHBOURS = 2048
};

typedef struct {
  const sve_cloud *cloud;
  int width;            /* Up to 3. */
  const double *values; /* In the cloud's order, and for a law along the image's axes. */
  sve_field_law law;
  int n_terms;
  /* Term t is x^a / sqrt(a!): its parent times one coordinate and a factor. */
  struct {
    int power[3], parent, axis;
    int raised[3]; /* The term with one more power along each axis; 0 if there is none. */
    double factor;
  } terms[SVE_MOST_TERMS];
} sve_patch_problem;

typedef struct {
  vec3 centre;
  double radius, coefficients[SVE_MOST_UNKNOWNS];
  /* Of kriging alone: its points, in correlation lengths from the centre. */
  int count;
  vec3 places[SVE_KRIGING_NEIGHBOURS], mean;
  double free_part; /* 1 / coupling */
} sve_patch;

/* patch.c */
typedef double sve_patch_matrix[SVE_MOST_UNKNOWNS][SVE_MOST_UNKNOWNS];

/* Overwrites the lower triangle with its factor, and the right-hand side with the solution. */
void sve_patch_solve(int n, sve_patch_matrix system, double *x);
/* x . A^-1 x for an x that is zero before `first`, and is overwritten. */
double sve_patch_form(int n, sve_patch_matrix factor, int first, double *x);

static inline double patch_dot(int n, const double *a, const double *b)
{
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < n; ++i)
    sum += a[i] * b[i];
  return sum;
}

/* polynomial.c and kriging.c. Each fits round the patch's centre, and returns the sum of the squared errors
 * in predicting each value of the `tested` places from all others. */
void sve_polynomial_prepare(sve_patch_problem *problem); /* Fills in the terms. */
double sve_polynomial_fit(const sve_patch_problem *problem, sve_fit_choice choice, int n_tested,
                          const sve_neighbour *tested, sve_patch *patch);
vec3 sve_polynomial_value(const sve_patch_problem *problem, const sve_patch *patch, vec3 x);

double sve_kriging_fit(const sve_patch_problem *problem, sve_fit_choice choice, int n_tested,
                       const sve_neighbour *tested, sve_patch *patch);
vec3 sve_kriging_value(const sve_patch_problem *problem, const sve_patch *patch, vec3 x);

#endif

/* The value of a field anywhere in a cell, as weights of its samples. Exact for linear fields. */
#ifndef SVE_DERIVED_INTERPOLATION_H
#define SVE_DERIVED_INTERPOLATION_H

#include "mesh/mesh.h"

enum { SVE_INTERPOLATION_CAPACITY = 48 };

typedef struct {
  int count;
  int64_t sample[SVE_INTERPOLATION_CAPACITY];
  double weight[SVE_INTERPOLATION_CAPACITY];
} sve_interpolation;

/* Samples at points: those of the cell, and a weight is negative only if x lies outside it.
 * Samples at cells: the cell's own, plus the slope of a fit to the cells around it. Only these need `taken`,
 * a flag for each cell, all false before and after. */
void sve_interpolate(const sve_mesh *mesh, sve_location location, int64_t cell, const double *x, bool *taken,
                     sve_interpolation *result);

#endif

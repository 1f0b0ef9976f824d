/* A map times values, and the change of their components on the way. */
#ifndef SVE_MESH_IMPORT_PRODUCT_H
#define SVE_MESH_IMPORT_PRODUCT_H

#include "mesh/import/reach.h"
#include "mesh/import/runs.h"

/* Each of n_out components as a sum of a few of the n_in. With n_out = 0, all n_in are scaled by `factor`.
 * Input n_in stands for the out-of-plane entry of a 2D tensor. */
typedef struct {
  int n_in, n_out;
  double factor;
  int n_terms[9], input[9][10];
  double weight[9][10];
} sve_conversion;

/* Columns from n_first on lie in the second of each pair of arrays. */
typedef struct {
  sve_runs map;
  int64_t n_first;
  const double *values[2], *normal[2];
  bool has_normal;
  sve_selection rows; /* The only ones to compute, if it has entries. */
} sve_product;

/* Empty rows get NaN. */
void sve_apply_product(const sve_conversion *c, const sve_product *p, double *result);

#endif

/* A scalar Laplacian on a grid's cells by conjugate gradients in double precision, with a cycle in single. */
#ifndef SVE_LINALG_SINGLE_SCALAR_H
#define SVE_LINALG_SINGLE_SCALAR_H

#include "linalg/memory.h"
#include "linalg/single/hierarchy.h"

/* Overwrites `count` <= SVE_SINGLE_LANES sides at x[unknown * stride + side] with the solutions. */
sve_status sve_single_scalar_solve(sve_context *context, const sve_hierarchy *hierarchy,
                                   const sve_sparse *matrix, double tolerance, sve_workspace *workspace,
                                   int count, int stride, double *x);

#endif

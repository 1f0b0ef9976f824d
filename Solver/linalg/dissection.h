/* Fill-reducing orders by nested dissection with plane cuts, and what their factors will cost. */
#ifndef SVE_LINALG_DISSECTION_H
#define SVE_LINALG_DISSECTION_H

#include "base/sparse.h"
#include "mesh/mesh.h"

typedef struct {
  int64_t *order; /* The unknowns as they are eliminated; NULL if the factor is over budget. */
  double n_unknowns;
  double entries; /* Of the Cholesky factor, estimated from the separators. */
  double flops;
} sve_dissection;

/* Both give up as soon as the flops pass `budget`. The order lies in `pool`. */
sve_status sve_dissect_matrix(sve_context *context, sve_pool *pool, const sve_sparse *matrix, int dimension,
                              const double *positions, double budget, sve_dissection *dissection);
/* For one unknown on each face, coupled to the others of its two cells. */
sve_status sve_dissect_faces(sve_context *context, sve_pool *pool, const sve_mesh *mesh, double budget,
                             sve_dissection *dissection);

#endif

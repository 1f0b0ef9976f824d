/* Unknowns on the faces of a mesh, and the loops over cells that assemble for them. */
#ifndef SVE_LINALG_FACE_SPACE_H
#define SVE_LINALG_FACE_SPACE_H

#include "base/kernel.h"
#include "elements/rt0.h"
#include "linalg/cholesky.h"

typedef struct {
  const sve_mesh *mesh;
  int64_t n;      /* Faces that have unknowns. */
  int64_t *index; /* Each face's place among them, or -1. */
} sve_face_space;

/* All interior faces, and the boundary faces whose flag equals `wanted`. */
sve_status sve_face_space_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                 const bool *flags, bool wanted, sve_face_space *space);

/* Writes a cell's matrix by rows, for unknown i of local face a at a * block + i. Called from many threads.
 */
typedef void (*sve_cell_matrix)(const void *data, int64_t cell, double *matrix);
/* The sum of the cells' matrices, with unknown i of a face at index * block + i. Rows are in no order, but
 * start with their own face. */
sve_status sve_face_space_assemble(sve_context *context, sve_pool *pool, const sve_face_space *space,
                                   int block, sve_cell_matrix cell_matrix, const void *data,
                                   sve_sparse *matrix);
/* Factors such a matrix in the order of `faces`. */
sve_status sve_face_space_factor(sve_context *context, sve_pool *scratch, const sve_face_space *space,
                                 int block, const sve_sparse *matrix, const sve_dissection *faces,
                                 sve_cholesky **cholesky);

/* Whether a thread that has the range `cells` shares a cell's local face with another thread. */
static inline bool sve_face_is_shared(const sve_mesh *mesh, sve_range cells, int64_t cell, int a)
{
  const int64_t neighbour = sve_mesh_neighbour(mesh, cell, a);
  return neighbour >= cells.end || (neighbour >= 0 && neighbour < cells.begin);
}

static inline void sve_face_add(bool shared, double *sum, double value)
{
  if (!shared) {
    *sum += value;
    return;
  }
#pragma omp atomic
  *sum += value;
}

static inline void sve_zero(int64_t count, double *x)
{
  sve_zero_bytes(x, (size_t)count * sizeof *x);
}

#endif

#include "linalg/single/slivers.h"

/* A cell is a sliver if a face gives way that much more with the others than alone. */
static const double least_gain = 3;
/* Neighbouring slivers share a face, and the cycle does a part of the work. */
static const double weight = 0.5;

typedef struct {
  int n;
  int64_t rows[4];
  double inverse[4][4];
} face_block;

/* By Gauss and Jordan's elimination. Returns whether the cell is a sliver. */
static bool invert(const sve_face_space *space, const sve_sparse *stiffness, int64_t cell, face_block *block)
{
  const sve_mesh *mesh = space->mesh;
  double(*a)[4] = block->inverse, diagonal[4];
  *block = (face_block){0};
  for (int k = 0; k < mesh->faces_per_cell; ++k) {
    block->rows[block->n] = space->index[mesh->cell_faces[cell * mesh->faces_per_cell + k]];
    block->n += block->rows[block->n] >= 0;
  }
  for (int i = 0; i < block->n; ++i) {
    for (int64_t k = stiffness->start[block->rows[i]]; k < stiffness->start[block->rows[i] + 1]; ++k)
      for (int j = 0; j < block->n; ++j)
        a[i][j] += stiffness->column[k] == block->rows[j] ? stiffness->value[k] : 0;
    diagonal[i] = a[i][i];
  }
  for (int k = 0; k < block->n; ++k) {
    if (!(a[k][k] > 0))
      return false;
    const double pivot = 1 / a[k][k];
    a[k][k] = 1;
    for (int j = 0; j < 4; ++j)
      a[k][j] *= pivot;
    for (int i = 0; i < 4; ++i) {
      const double factor = i == k ? 0 : a[i][k];
      a[i][k] -= factor;
      for (int j = 0; j < 4; ++j)
        a[i][j] -= factor * a[k][j];
    }
  }
  bool sliver = false;
  for (int i = 0; i < block->n; ++i)
    sliver |= a[i][i] * diagonal[i] > least_gain;
  return sliver;
}

sve_status sve_invert_on_slivers(sve_context *context, sve_pool *pool, const sve_face_space *space,
                                 const sve_sparse *stiffness, sve_sparse *patch)
{
  const int64_t n_cells = space->mesh->n_cells;
  bool *slivers = SVE_TAKE(pool, n_cells, bool);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (n_cells > SVE_PARALLEL_GRAIN / 8)
  for (int64_t cell = 0; cell < n_cells; ++cell)
    slivers[cell] = invert(space, stiffness, cell, &(face_block){0});
  sve_triplets entries = {0};
  face_block block;
  for (int64_t cell = 0; cell < n_cells; ++cell)
    if (slivers[cell] && invert(space, stiffness, cell, &block))
      for (int i = 0; i < block.n; ++i)
        for (int j = 0; j < block.n; ++j)
          sve_triplets_add(&entries, block.rows[i], block.rows[j], weight * block.inverse[i][j]);
  return sve_triplets_compress(context, pool, &entries, space->n, space->n, patch);
}

/* Multigrid for a scalar Laplacian in single precision, in the form that reads the least memory. With a
 * level's matrix D + L + U and its prolongation P, a cycle with one Gauss-Seidel sweep each way is
 *
 *   (D + U)^-1 (D + T C T^T) (D + L)^-1,       T = -L P,       C the cycle of the next level.
 *
 * It needs no residual and can work in place. The rows lie in parts that touch only the parts beside them.
 * The even parts are swept before the odd ones, so the result does not depend on the threads. */
#ifndef SVE_LINALG_SINGLE_HIERARCHY_H
#define SVE_LINALG_SINGLE_HIERARCHY_H

#include "base/sparse.h"
#include "mesh/mesh.h"

/* Frames in a block. Eight would take twice the memory to save a tenth of the time. */
enum { SVE_SINGLE_LANES = 4 };
enum { SVE_MAX_LEVELS = 34, SVE_MAX_PARTS = 128 };

typedef struct {
  uint32_t column;
  float value;
} sve_entry;

typedef struct {
  uint32_t *start;
  sve_entry *entries;
} sve_rows;

typedef struct {
  int64_t n;
  int n_parts;
  int64_t part_start[SVE_MAX_PARTS + 1];
  float *inverse_pivots;
  sve_rows earlier, later; /* L and U. */
  sve_rows up, down;       /* T and its transpose. */
} sve_level;

typedef struct {
  int n_levels;
  int64_t coarse_rows; /* Of the patch and all levels but the first: the work of a cycle. */
  sve_level *levels;   /* The last has no rows. */
  /* A matrix that is added to the cycle, by its rows `patched`. It stands in where the sweeps stall. */
  int64_t n_patched;
  uint32_t *patched;
  sve_rows patch;
} sve_hierarchy;

/* The first coarse matrix is weight P^T A P, with its diagonal raised by the part `shift`. */
typedef struct {
  sve_sparse prolongation;
  double weight, shift;
  /* Only long waves matter: the first level has no sweeps, and the cycle is D^-1 + P C P^T. */
  bool long_waves;
} sve_coarse_space;

/* Constants on groups two cells wide make a matrix twice as stiff as that of cells of their size. */
#define SVE_GROUP_WEIGHT 0.5

/* For a matrix on a grid's cells: the groups are boxes of 2^d cells. */
sve_status sve_coarsen_grid(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                            const sve_sparse *matrix, sve_coarse_space *boxes);

/* The cells in an order in which neighbours are near, whatever the mesh's own, and the place of each. */
void sve_order_breadth_first(const sve_mesh *mesh, int64_t *cell_at, int64_t *place);

/* `matrix` holds both triangles, and its unknowns are numbered so that neighbours are near each other. The
 * levels below `first` come from smoothed aggregation. */
sve_status sve_hierarchy_create(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                const sve_coarse_space *first, sve_hierarchy *hierarchy);
/* `patch` is symmetric and positive semidefinite, and most of its rows are empty. */
sve_status sve_hierarchy_patch(sve_context *context, sve_pool *pool, const sve_sparse *patch,
                               sve_hierarchy *hierarchy);

#endif

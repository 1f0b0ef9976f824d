#include "linalg/single/hierarchy.h"

#include "base/kernel.h"
#include "linalg/aggregation.h"
#include "linalg/products.h"

#include <math.h>
#include <string.h>

enum { COARSEST_SIZE = 150, LEAST_PART = 512 };

/* Each part holds all later rows that the part before it touches. */
static void find_parts(const sve_sparse *matrix, sve_level *level)
{
  const int64_t n = matrix->n_rows, least = LEAST_PART + n / SVE_MAX_PARTS;
  for (int64_t begin = 0, reach = 0; begin < n; begin = level->part_start[++level->n_parts]) {
    const int64_t end = reach > begin + least ? reach : begin + least < n ? begin + least : n;
    for (int64_t k = matrix->start[begin]; k < matrix->start[end]; ++k)
      reach = matrix->column[k] >= reach ? matrix->column[k] + 1 : reach;
    level->part_start[level->n_parts + 1] = end;
  }
}

/* Counts the entries of a part's rows in L and U while there is no room for them, and fills them once there
 * is. */
static void split_part(const sve_sparse *matrix, int part, sve_level *level)
{
  const int64_t begin = level->part_start[part], end = level->part_start[part + 1];
  sve_rows *const halves[2] = {&level->later, &level->earlier};
  for (int64_t row = begin; row < end; ++row) {
    uint32_t counts[2] = {0};
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k) {
      const int64_t column = matrix->column[k];
      const int half = column < begin || column >= end ? part % 2 : column < row;
      if (column == row)
        level->inverse_pivots[row] = (float)(1 / matrix->value[k]);
      if (column == row || matrix->value[k] == 0)
        continue;
      if (level->later.entries)
        halves[half]->entries[halves[half]->start[row] + counts[half]] =
            (sve_entry){(uint32_t)column, (float)matrix->value[k]};
      ++counts[half];
    }
    for (int half = 0; half < 2 && !level->later.entries; ++half)
      halves[half]->start[row + 1] = counts[half];
  }
}

/* Likewise for some rows of T. `latest` starts at zero, and is 1 + the place of each column's latest entry.
 */
static void multiply_rows(const sve_sparse *prolongation, sve_range rows, uint32_t *latest, sve_level *level)
{
  sve_entry *entries = level->up.entries;
  uint32_t next = entries ? level->up.start[rows.begin] : 0;
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    const uint32_t first = next;
    for (uint32_t j = level->earlier.start[row]; j < level->earlier.start[row + 1]; ++j) {
      const sve_entry entry = level->earlier.entries[j];
      for (int64_t k = prolongation->start[entry.column]; k < prolongation->start[entry.column + 1]; ++k) {
        const int64_t column = prolongation->column[k];
        const uint32_t place = latest[column] = latest[column] > first ? latest[column] : ++next;
        if (entries)
          entries[place - 1] = (sve_entry){
              (uint32_t)column, (float)(entries[place - 1].value - entry.value * prolongation->value[k])};
      }
    }
    if (!entries)
      level->up.start[row + 1] = next - first;
  }
}

/* Takes the entries, once start[i + 1] holds the length of row i. */
static sve_status allocate(sve_context *context, sve_pool *pool, int64_t n_rows, sve_rows *rows)
{
  int64_t count = 0;
  for (int64_t row = 0; row < n_rows; ++row)
    rows->start[row + 1] = (uint32_t)(count += rows->start[row + 1]);
  if (count >= UINT32_MAX || n_rows >= UINT32_MAX)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "Multigrid on one process takes at most 2^32 couplings. Distribute the data, or crop it.");
  rows->entries = SVE_TAKE(pool, count, sve_entry);
  return sve_pool_check(context, pool);
}

static sve_status transpose(sve_context *context, sve_pool *pool, int64_t n_coarse, sve_level *level)
{
  uint32_t *start = level->down.start = SVE_TAKE(pool, n_coarse + 1, uint32_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (uint32_t k = 0; k < level->up.start[level->n]; ++k)
    ++start[level->up.entries[k].column + 1];
  SVE_TRY(allocate(context, pool, n_coarse, &level->down));
  for (int64_t row = 0; row < level->n; ++row)
    for (uint32_t k = level->up.start[row]; k < level->up.start[row + 1]; ++k)
      level->down.entries[start[level->up.entries[k].column]++] =
          (sve_entry){(uint32_t)row, level->up.entries[k].value};
  for (int64_t row = n_coarse; row >= 0; --row)
    start[row] = row > 0 ? start[row - 1] : 0;
  return SVE_OK;
}

/* With no prolongation the level is the last. */
static sve_status make_level(sve_context *context, sve_pool *pool, sve_pool *scratch,
                             const sve_sparse *matrix, const sve_sparse *prolongation, sve_level *level)
{
  const int64_t n = level->n = matrix->n_rows;
  level->inverse_pivots = SVE_TAKE(pool, n, float);
  level->earlier.start = SVE_TAKE(pool, n + 1, uint32_t);
  level->later.start = SVE_TAKE(pool, n + 1, uint32_t);
  level->up.start = SVE_TAKE(pool, n + 1, uint32_t);
  SVE_TRY(sve_pool_check(context, pool));
  find_parts(matrix, level);
  const bool large = matrix->start[n] > SVE_PARALLEL_GRAIN;
  for (int pass = 0; pass < 2; ++pass) {
#pragma omp parallel for if (large)
    for (int part = 0; part < level->n_parts; ++part)
      split_part(matrix, part, level);
    if (pass == 0) {
      SVE_TRY(allocate(context, pool, n, &level->earlier));
      SVE_TRY(allocate(context, pool, n, &level->later));
    }
  }
  if (!prolongation)
    return allocate(context, pool, n, &level->up);
  const int n_shares = large ? omp_get_max_threads() : 1;
  for (int pass = 0; pass < 2; ++pass) {
    uint32_t *latest = SVE_TAKE(scratch, n_shares * prolongation->n_columns, uint32_t);
    SVE_TRY(sve_pool_check(context, scratch));
#pragma omp parallel for if (large)
    for (int share = 0; share < n_shares; ++share)
      multiply_rows(prolongation, sve_range_part(n, share, n_shares),
                    latest + share * prolongation->n_columns, level);
    if (pass == 0)
      SVE_TRY(allocate(context, pool, n, &level->up));
  }
  return transpose(context, pool, prolongation->n_columns, level);
}

/* L = U = 0 and T = D P. Rows start with the diagonal, and those of P have one entry. */
static sve_status make_sweepless_level(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                       const sve_sparse *prolongation, sve_level *level)
{
  const int64_t n = level->n = matrix->n_rows;
  level->inverse_pivots = SVE_TAKE(pool, n, float);
  level->earlier = level->later = (sve_rows){SVE_TAKE(pool, n + 1, uint32_t), SVE_TAKE(pool, 0, sve_entry)};
  level->up = (sve_rows){SVE_TAKE(pool, n + 1, uint32_t), SVE_TAKE(pool, n, sve_entry)};
  SVE_TRY(sve_pool_check(context, pool));
  find_parts(matrix, level);
#pragma omp parallel for if (n > SVE_PARALLEL_GRAIN)
  for (int64_t row = 0; row < n; ++row) {
    const double diagonal = matrix->value[matrix->start[row]];
    level->inverse_pivots[row] = (float)(1 / diagonal);
    level->up.start[row + 1] = (uint32_t)row + 1;
    level->up.entries[row] = (sve_entry){(uint32_t)prolongation->column[row], (float)diagonal};
  }
  return transpose(context, pool, prolongation->n_columns, level);
}

/* The D, L and U for which (D + L) D^-1 (D + U) is the matrix: the two sweeps then solve it. A pivot that
 * rounding has taken leaves its unknown to the diagonal. */
static sve_status eliminate(sve_context *context, sve_pool *scratch, const sve_sparse *matrix,
                            sve_sparse *factors)
{
  const double lost = 1e-13;
  const int64_t n = matrix->n_rows;
  *factors = (sve_sparse){n, n, SVE_TAKE(scratch, n + 1, int64_t), SVE_TAKE(scratch, n * n, int64_t),
                          SVE_TAKE(scratch, n * n, double)};
  double *a = factors->value, *diagonal = SVE_TAKE(scratch, n, double);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t i = 0; i < n; ++i) {
    for (int64_t k = matrix->start[i]; k < matrix->start[i + 1]; ++k)
      a[i * n + matrix->column[k]] = matrix->value[k];
    diagonal[i] = a[i * n + i];
    factors->start[i + 1] = (i + 1) * n;
  }
  for (int64_t k = 0; k < n * n; ++k)
    factors->column[k] = k % n;
  for (int64_t k = 0; k < n; ++k) {
    if (!(a[k * n + k] > lost * diagonal[k]))
      a[k * n + k] = diagonal[k];
    for (int64_t i = k + 1; i < n; ++i) {
      const double factor = (a[i * n + k] = a[k * n + i]) / a[k * n + k];
      for (int64_t j = i; j < n && factor != 0; ++j)
        a[i * n + j] -= factor * a[k * n + j];
    }
  }
  return SVE_OK;
}

static bool is_grouping(const sve_sparse *prolongation)
{
  for (int64_t row = 0; row < prolongation->n_rows; ++row)
    if (prolongation->start[row + 1] != row + 1 || prolongation->value[row] != 1)
      return false;
  return true;
}

/* Turns `matrix` into the next coarser one, which lies in `coarse_pool`. */
static sve_status add_level(sve_context *context, sve_pool *pool, sve_pool *scratch, sve_pool *coarse_pool,
                            const sve_coarse_space *given, sve_sparse *matrix, sve_level *level)
{
  sve_sparse own, restriction, half;
  if (matrix->n_rows <= COARSEST_SIZE) {
    SVE_TRY(eliminate(context, scratch, matrix, &own));
    matrix->n_rows = 0;
    return make_level(context, pool, scratch, &own, NULL, level);
  }
  const sve_sparse *prolongation = given ? &given->prolongation : &own;
  if (!given)
    SVE_TRY(sve_aggregate(context, scratch, matrix, &own));
  SVE_TRY(given && given->long_waves ? make_sweepless_level(context, pool, matrix, prolongation, level)
                                     : make_level(context, pool, scratch, matrix, prolongation, level));
  SVE_TRY(sve_sparse_transpose(context, scratch, prolongation, &restriction));
  const sve_sparse fine = *matrix;
  if (given && is_grouping(prolongation))
    SVE_TRY(sve_sparse_merged_product(context, coarse_pool, &restriction, &fine, prolongation->column,
                                      restriction.n_rows, matrix));
  else {
    SVE_TRY(sve_sparse_product(context, scratch, &restriction, &fine, &half));
    SVE_TRY(sve_sparse_product(context, coarse_pool, &half, prolongation, matrix));
  }
  for (int64_t row = 0; given && row < matrix->n_rows; ++row)
    for (int64_t k = matrix->start[row]; k < matrix->start[row + 1]; ++k)
      matrix->value[k] *= given->weight * (matrix->column[k] == row ? 1 + given->shift : 1);
  return SVE_OK;
}

sve_status sve_coarsen_grid(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                            const sve_sparse *matrix, sve_coarse_space *boxes)
{
  int64_t *box_of = SVE_TAKE(pool, mesh->n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_GRAIN)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    int64_t place[3];
    sve_grid_place(mesh, cell, place);
    box_of[cell] =
        place[0] / 2 + mesh->grid.counts[0] * (place[1] / 2 + mesh->grid.counts[1] * (place[2] / 2));
  }
  *boxes = (sve_coarse_space){.weight = SVE_GROUP_WEIGHT};
  return sve_aggregate_groups(context, pool, matrix, box_of, &boxes->prolongation);
}

/* The second walk starts where the first has ended, at a far end of the fluid. */
void sve_order_breadth_first(const sve_mesh *mesh, int64_t *cell_at, int64_t *place)
{
  const int64_t n = mesh->n_cells;
  for (int walk = 0; walk < 2; ++walk) {
    memset(place, -1, (size_t)n * sizeof *place);
    for (int64_t k = 0, count = 0, seed = walk ? cell_at[n - 1] : 0; k < n; ++k) {
      for (; k == count; seed = (seed + 1) % n)
        if (place[seed] < 0)
          cell_at[place[seed] = count++] = seed;
      for (int a = 0; a < mesh->faces_per_cell; ++a) {
        const int64_t other = sve_mesh_neighbour(mesh, cell_at[k], a);
        if (other >= 0 && place[other] < 0)
          cell_at[place[other] = count++] = other;
      }
    }
  }
}

sve_status sve_hierarchy_create(sve_context *context, sve_pool *pool, const sve_sparse *matrix,
                                const sve_coarse_space *first, sve_hierarchy *hierarchy)
{
  *hierarchy = (sve_hierarchy){.levels = SVE_TAKE(pool, SVE_MAX_LEVELS + 1, sve_level)};
  sve_status status = sve_pool_check(context, pool);
  sve_pool coarse_pool = {0};
  sve_sparse current = *matrix;
  for (; status == SVE_OK && current.n_rows > 0; first = NULL) {
    sve_pool scratch = {0};
    status = hierarchy->n_levels < SVE_MAX_LEVELS
                 ? sve_progress(context, "Coarsening", 1 - 1 / (1.0 + hierarchy->n_levels))
                 : sve_fail(context, SVE_ERR_SINGULAR,
                            "Multigrid finds no coarse level. Choose the direct solver.");
    if (status == SVE_OK)
      status = add_level(context, pool, &scratch, &coarse_pool, first, &current,
                         &hierarchy->levels[hierarchy->n_levels++]);
    hierarchy->coarse_rows += current.n_rows;
    sve_pool_release(&scratch);
  }
  sve_pool_release(&coarse_pool);
  return status;
}

sve_status sve_hierarchy_patch(sve_context *context, sve_pool *pool, const sve_sparse *patch,
                               sve_hierarchy *hierarchy)
{
  for (int64_t row = 0; row < patch->n_rows; ++row)
    hierarchy->n_patched += patch->start[row + 1] > patch->start[row];
  hierarchy->coarse_rows += hierarchy->n_patched;
  hierarchy->patched = SVE_TAKE(pool, hierarchy->n_patched, uint32_t);
  hierarchy->patch.start = SVE_TAKE(pool, hierarchy->n_patched + 1, uint32_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t row = 0, count = 0; row < patch->n_rows; ++row)
    if (patch->start[row + 1] > patch->start[row]) {
      hierarchy->patched[count++] = (uint32_t)row;
      hierarchy->patch.start[count] = (uint32_t)(patch->start[row + 1] - patch->start[row]);
    }
  SVE_TRY(allocate(context, pool, hierarchy->n_patched, &hierarchy->patch));
  for (int64_t k = 0; k < patch->start[patch->n_rows]; ++k)
    hierarchy->patch.entries[k] = (sve_entry){(uint32_t)patch->column[k], (float)patch->value[k]};
  return SVE_OK;
}

/* Left-looking: each supernode takes in the updates of those before it, and is then factored densely. Threads
 * first take whole subtrees, and then share each supernode above those. */
#include "linalg/supernodes.h"

#include "base/kernel.h"

#include <math.h>

/* The BLAS by its Fortran name, which every build has; the strings' lengths come last. */
void dgemm_(const char *, const char *, const int *m, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *b, const int *ldb, const double *beta, double *c,
            const int *ldc, size_t, size_t);

/* A strip of columns, and a band of its rows, stay in the cache. The tile of sums stays in registers. */
enum {
  STRIP = 32,
  BLAS_STRIP = 64,
  BAND = 128,
  DEPTH = 256,
  TILE_COLUMNS = 4,
  TILE_ROWS = SVE_SUPERNODE_PADDING
};
/* On larger supernodes the BLAS gains more than it costs to wake its threads, which then fight ours. */
enum { MOST_ROWS_WITHOUT_BLAS = 2000, NONE = -1 };

typedef struct {
  int64_t first; /* Column. */
  int n_columns, n_rows;
  const int64_t *rows;
  double *values;
} supernode;

typedef struct {
  const sve_substitution *factor;
  const sve_sparse *matrix;
  const int64_t *order, *slot;
  int64_t *owner;               /* The supernode of each column. */
  int64_t *waiting, *next;      /* Lists of the supernodes whose next update goes to the same one. */
  int *used;                    /* How many rows of each have been passed. */
  int *place;                   /* Of each row in the supernode at hand. Each thread has its own. */
  double *signed_rows, *update; /* For the BLAS, which has threads of its own; NULL without it. */
  bool shared;                  /* All threads work on the supernode at hand. */
} elimination;

static supernode supernode_at(const sve_substitution *f, int64_t s)
{
  return (supernode){f->first_column[s], (int)(f->first_column[s + 1] - f->first_column[s]),
                     (int)(f->row_start[s + 1] - f->row_start[s]), &f->rows[f->row_start[s]],
                     &f->values[f->value_start[s]]};
}

static double sign_of(const elimination *e, int64_t column)
{
  return e->factor->negative && e->factor->negative[column] ? -1 : 1;
}

static int at_most(int count, int most)
{
  return count < most ? count : most;
}

/* Up to TILE_COLUMNS columns and DEPTH terms of subtract(). A tile may read rows beyond the last, and spoil
 * entries above the diagonal. */
SVE_CLONED void subtract_tiles(const elimination *e, supernode from, int top, int n, sve_range rows,
                               supernode to)
{
  double across[DEPTH][TILE_COLUMNS], *columns[TILE_COLUMNS];
  const int64_t stride = from.n_rows;
  for (int k = 0; k < from.n_columns; ++k)
    sve_scale(TILE_COLUMNS, false, sign_of(e, from.first + k), &from.values[k * stride + top], across[k]);
  for (int c = 0; c < n; ++c)
    columns[c] = to.values + (from.rows[top + c] - to.first) * to.n_rows;
  for (int64_t row = rows.begin > top ? rows.begin : top; row < rows.end; row += TILE_ROWS) {
    sve_four sums[TILE_COLUMNS][2] = {{{0}}};
    for (int k = 0; k < from.n_columns; ++k)
      SVE_EACH (t, 2 * TILE_COLUMNS)
        sums[t / 2][t % 2] += across[k][t / 2] * ((const sve_four *)&from.values[k * stride + row])[t % 2];
    const int count = at_most((int)(rows.end - row), TILE_ROWS);
    SVE_EACH (half, 2) {
      const int64_t *own = &from.rows[row + 4 * half];
      const bool together = count >= 4 * half + 4 && e->place[own[3]] - e->place[own[0]] == 3;
      SVE_EACH (c, TILE_COLUMNS)
        if (together && c < n)
          *(sve_four *)&columns[c][e->place[own[0]]] -= sums[c][half];
      SVE_EACH (r, 4)
        if (!together && 4 * half + r < count)
          SVE_EACH (c, TILE_COLUMNS)
            if (c < n)
              columns[c][e->place[own[r]]] -= sums[c][half][r];
    }
  }
}

static void subtract_by_blas(const elimination *e, supernode from, int top, int n, supernode to)
{
  const int m = from.n_rows - top;
  for (int64_t c = 0; c < from.n_columns; ++c)
    for (int r = 0; r < n; ++r)
      e->signed_rows[c * n + r] = sign_of(e, from.first + c) * from.values[c * from.n_rows + top + r];
  dgemm_("N", "T", &m, &n, &from.n_columns, &(double){1}, from.values + top, &from.n_rows, e->signed_rows, &n,
         &(double){0}, e->update, &m, 1, 1);
  for (int64_t c = 0; c < n; ++c) {
    double *column = to.values + (from.rows[top + c] - to.first) * to.n_rows;
    for (int64_t r = c; r < m; ++r)
      column[e->place[from.rows[top + r]]] -= e->update[c * m + r];
  }
}

/* to -= L S L^T, from these rows of `from`, in the n columns that its rows from `top` on name. */
static void subtract_band(const elimination *e, supernode from, int top, int n, int first_row, supernode to)
{
  const sve_range rows = {first_row, at_most(first_row + BAND, from.n_rows)};
  for (int k = 0; k < from.n_columns; k += DEPTH) {
    const supernode part = {from.first + k, at_most(from.n_columns - k, DEPTH), from.n_rows, from.rows,
                            from.values + (int64_t)k * from.n_rows};
    for (int c = 0; c < n; c += TILE_COLUMNS)
      subtract_tiles(e, part, top + c, at_most(n - c, TILE_COLUMNS), rows, to);
  }
}

/* The same for all rows from `top` on. */
static void subtract(const elimination *e, supernode from, int top, int n, bool shared, supernode to)
{
  if (e->update) {
    subtract_by_blas(e, from, top, n, to);
  } else if (shared) {
#pragma omp parallel for schedule(dynamic)
    for (int row = top; row < from.n_rows; row += BAND)
      subtract_band(e, from, top, n, row, to);
  } else {
    for (int row = top; row < from.n_rows; row += BAND)
      subtract_band(e, from, top, n, row, to);
  }
}

/* Divides `count` rows from `row` on by the triangle of a strip, which starts at the diagonal entry `a`. */
SVE_SPECIALISED void solve_tile(const int count, int n, int64_t stride, const double *signs,
                                const double *scales, int row, double *a)
{
  for (int c = 0; c < n; ++c) {
    double sums[16];
    sve_scale(count, false, 1, &a[c * stride + row], sums);
    for (int k = 0; k < c; ++k)
      sve_scale(count, true, -signs[k] * a[k * stride + c], &a[k * stride + row], sums);
    sve_scale(count, false, scales[c], sums, &a[c * stride + row]);
  }
}

SVE_CLONED void solve_rows(int n, int64_t stride, const double *signs, int row, int end, double *a)
{
  double scales[BLAS_STRIP];
  for (int c = 0; c < n; ++c)
    scales[c] = signs[c] / a[c * stride + c];
  for (; row + 16 <= end; row += 16)
    solve_tile(16, n, stride, signs, scales, row, a);
  for (; row + 4 <= end; row += 4)
    solve_tile(4, n, stride, signs, scales, row, a);
  for (; row < end; ++row)
    solve_tile(1, n, stride, signs, scales, row, a);
}

/* The n columns from `top` on, which have all their updates. */
static bool factor_strip(const elimination *e, supernode node, int top, int n)
{
  const int64_t stride = node.n_rows;
  const int height = node.n_rows - top;
  double *a = node.values + top * stride + top, signs[BLAS_STRIP];
  for (int c = 0; c < n; ++c) {
    signs[c] = sign_of(e, node.first + top + c);
    const double root = sqrt(signs[c] * a[c * stride + c]);
    if (!(root > 0))
      return false;
    for (int r = c; r < n; ++r)
      a[c * stride + r] *= signs[c] / root;
    for (int later = c + 1; later < n; ++later)
      for (int r = later; r < n; ++r)
        a[later * stride + r] -= a[c * stride + r] * (signs[c] * a[c * stride + later]);
  }
  if (e->shared) {
#pragma omp parallel for
    for (int row = n; row < height; row += BAND)
      solve_rows(n, stride, signs, row, at_most(row + BAND, height), a);
  } else {
    for (int row = n; row < height; row += BAND)
      solve_rows(n, stride, signs, row, at_most(row + BAND, height), a);
  }
  return true;
}

/* Lists a supernode for its next update, unless that is to a column from `end` on. */
static void queue(const elimination *e, int64_t s, int used, int64_t end)
{
  const supernode node = supernode_at(e->factor, s);
  e->used[s] = used;
  if (used == node.n_rows || node.rows[used] >= end)
    return;
  int64_t *list = &e->waiting[e->owner[node.rows[used]]];
  e->next[s] = *list;
  *list = s;
}

/* The first of a supernode's rows from `place` on that is not before `column`. */
static int find_row(supernode node, int place, int64_t column)
{
  while (place < node.n_rows && node.rows[place] < column)
    ++place;
  return place;
}

/* The matrix's entries and all updates, for the columns of one strip. */
static void fill_strip(const elimination *e, int64_t s, int top, int strip)
{
  const supernode node = supernode_at(e->factor, s);
  const int64_t first = node.first + top, end = node.first + at_most(top + strip, node.n_columns);
  const sve_sparse *matrix = e->matrix;
  for (int64_t c = first; c < end; ++c)
    for (int64_t k = matrix->start[e->order[c]]; k < matrix->start[e->order[c] + 1]; ++k)
      if (e->slot[matrix->column[k]] >= c)
        node.values[(c - node.first) * node.n_rows + e->place[e->slot[matrix->column[k]]]] +=
            matrix->value[k];
  for (int64_t t = e->waiting[s]; t != NONE; t = e->next[t]) {
    const supernode from = supernode_at(e->factor, t);
    const int begin = find_row(from, e->used[t], first), n = find_row(from, begin, end) - begin;
    if (n > 0)
      subtract(e, from, begin, n, false, node);
  }
}

static bool factor_supernode(const elimination *e, int64_t s, int64_t end)
{
  const supernode node = supernode_at(e->factor, s);
  const int strip = e->update ? BLAS_STRIP : STRIP;
  for (int r = 0; r < node.n_rows; ++r)
    e->place[node.rows[r]] = r;
  if (e->shared) {
#pragma omp parallel for schedule(dynamic)
    for (int top = 0; top < node.n_columns; top += strip)
      fill_strip(e, s, top, strip);
  } else {
    for (int top = 0; top < node.n_columns; top += strip)
      fill_strip(e, s, top, strip);
  }
  for (int64_t t = e->waiting[s], next; t != NONE; t = next) {
    next = e->next[t];
    queue(e, t, find_row(supernode_at(e->factor, t), e->used[t], node.first + node.n_columns), end);
  }
  for (supernode done = {node.first, 0, node.n_rows, node.rows, node.values}; done.n_columns < node.n_columns;
       done.n_columns += strip) {
    const int top = done.n_columns, n = at_most(node.n_columns - top, strip);
    if (top > 0)
      subtract(e, done, top, n, e->shared, node);
    if (!factor_strip(e, node, top, n))
      return false;
  }
  queue(e, s, node.n_columns, end);
  return true;
}

static bool factor_all(elimination e, int n_threads)
{
  const sve_substitution *factor = e.factor;
  for (int64_t s = 0; s < factor->n_supernodes; ++s) {
    e.waiting[s] = NONE;
    for (int64_t c = factor->first_column[s]; c < factor->first_column[s + 1]; ++c)
      e.owner[c] = s;
  }
  bool regular = true;
#pragma omp parallel for schedule(dynamic) reduction(&& : regular) num_threads(n_threads)
  for (int64_t t = 0; t < factor->n_subtrees; ++t) {
    const sve_range nodes = factor->subtrees[t].supernodes;
    elimination own = e;
    own.update = NULL;
    own.place += omp_get_thread_num() * factor->n;
    for (int64_t s = nodes.begin; regular && s < nodes.end; ++s)
      regular = factor_supernode(&own, s, factor->first_column[nodes.end]);
  }
  for (int64_t t = 0; regular && t < factor->n_subtrees; ++t)
    for (int64_t s = factor->subtrees[t].supernodes.begin; s < factor->subtrees[t].supernodes.end; ++s)
      queue(&e, s, e.used[s], factor->n);
  e.shared = n_threads > 1 && !e.update;
  for (int64_t k = 0; regular && k < factor->n_top; ++k)
    regular = factor_supernode(&e, factor->top[k], factor->n);
  return regular;
}

sve_status sve_factor_supernodes(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                 const int64_t *slot, const sve_substitution *factor)
{
  const int64_t n_nodes = factor->n_supernodes;
  const int n_threads = factor->n < SVE_PARALLEL_GRAIN / 8 ? 1 : omp_get_max_threads();
  int64_t most_rows = 0;
  for (int64_t s = 0; s < n_nodes; ++s)
    most_rows = supernode_at(factor, s).n_rows > most_rows ? supernode_at(factor, s).n_rows : most_rows;
  const bool by_blas = most_rows > MOST_ROWS_WITHOUT_BLAS;
  sve_pool scratch = {0};
  const elimination e = {factor,
                         matrix,
                         order,
                         slot,
                         .owner = SVE_TAKE(&scratch, factor->n, int64_t),
                         .waiting = SVE_TAKE(&scratch, n_nodes, int64_t),
                         .next = SVE_TAKE(&scratch, n_nodes, int64_t),
                         .used = SVE_TAKE(&scratch, n_nodes, int),
                         .place = SVE_TAKE(&scratch, n_threads * factor->n, int),
                         .signed_rows = by_blas ? SVE_TAKE(&scratch, BLAS_STRIP * most_rows, double) : NULL,
                         .update = by_blas ? SVE_TAKE(&scratch, BLAS_STRIP * most_rows, double) : NULL};
  sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK && !factor_all(e, n_threads))
    status = sve_fail(
        context, SVE_ERR_SINGULAR,
        "The linear system is singular to working precision. Check the mesh for cells that are nearly flat.");
  sve_pool_release(&scratch);
  return status;
}

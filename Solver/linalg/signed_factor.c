/* Left-looking: each supernode takes in the updates of those before it, and is then factored densely. */
#include "linalg/signed_factor.h"

#include <math.h>
#include <string.h>

/* The BLAS by its Fortran names, which every build has; the strings' lengths come last. */
void dgemm_(const char *, const char *, const int *m, const int *n, const int *k, const double *alpha,
            const double *a, const int *lda, const double *b, const int *ldb, const double *beta, double *c,
            const int *ldc, size_t, size_t);
void dtrsm_(const char *, const char *, const char *, const char *, const int *m, const int *n,
            const double *alpha, const double *a, const int *lda, double *b, const int *ldb, size_t, size_t,
            size_t, size_t);

enum { STRIP = 64, NONE = -1 }; /* Columns at a time: their update stays in the cache. */

typedef struct {
  int64_t first; /* Column. */
  int n_columns, n_rows;
  const int64_t *rows;
  double *values;
} supernode;

typedef struct {
  const sve_substitution *factor;
  int64_t *owner;          /* The supernode of each column. */
  int64_t *waiting, *next; /* Lists of the supernodes whose next update goes to the same one. */
  int *used;               /* How many rows of each have been passed. */
  int *place;              /* Of each row in the supernode at hand. */
  double *signed_rows, *update;
} elimination;

static supernode supernode_at(const sve_substitution *f, int64_t s)
{
  return (supernode){f->first_column[s], (int)(f->first_column[s + 1] - f->first_column[s]),
                     (int)(f->row_start[s + 1] - f->row_start[s]), &f->rows[f->row_start[s]],
                     &f->values[f->value_start[s]]};
}

static double sign_of(const elimination *e, int64_t column)
{
  return e->factor->negative[column] ? -1 : 1;
}

/* to -= L S L^T, from the rows `top` and below of `from`, in the n columns that its next rows name. */
static void subtract_strip(const elimination *e, supernode from, int top, int n, supernode to)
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

/* The n columns from `top` on, which have all their updates. */
static bool factor_strip(const elimination *e, supernode node, int top, int n)
{
  const int64_t stride = node.n_rows;
  const int below = node.n_rows - top - n;
  double *a = node.values + top * stride + top;
  for (int c = 0; c < n; ++c) {
    const double sign = sign_of(e, node.first + top + c), root = sqrt(sign * a[c * stride + c]);
    if (!(root > 0))
      return false;
    for (int r = c; r < n; ++r)
      a[c * stride + r] *= sign / root;
    for (int later = c + 1; later < n; ++later)
      for (int r = later; r < n; ++r)
        a[later * stride + r] -= a[c * stride + r] * (sign * a[c * stride + later]);
  }
  dtrsm_("R", "L", "T", "N", &below, &n, &(double){1}, a, &node.n_rows, a + n, &node.n_rows, 1, 1, 1, 1);
  for (int c = 0; c < n; ++c)
    for (int r = n; e->factor->negative[node.first + top + c] && r < n + below; ++r)
      a[c * stride + r] = -a[c * stride + r];
  return true;
}

static void queue(const elimination *e, int64_t s, int used)
{
  const supernode node = supernode_at(e->factor, s);
  e->used[s] = used;
  if (used == node.n_rows)
    return;
  int64_t *list = &e->waiting[e->owner[node.rows[used]]];
  e->next[s] = *list;
  *list = s;
}

static void take_updates(const elimination *e, int64_t s, supernode node)
{
  while (e->waiting[s] != NONE) {
    const int64_t t = e->waiting[s];
    const supernode from = supernode_at(e->factor, t);
    int end = e->used[t];
    while (end < from.n_rows && from.rows[end] < node.first + node.n_columns)
      ++end;
    for (int top = e->used[t]; top < end; top += STRIP)
      subtract_strip(e, from, top, end - top < STRIP ? end - top : STRIP, node);
    e->waiting[s] = e->next[t];
    queue(e, t, end);
  }
}

static bool factor_supernode(const elimination *e, const sve_sparse *matrix, const int64_t *order,
                             const int64_t *slot, int64_t s)
{
  const supernode node = supernode_at(e->factor, s);
  memset(node.values, 0, sizeof(double) * (size_t)node.n_rows * (size_t)node.n_columns);
  for (int r = 0; r < node.n_rows; ++r)
    e->place[node.rows[r]] = r;
  for (int64_t c = 0; c < node.n_columns; ++c)
    for (int64_t k = matrix->start[order[node.first + c]]; k < matrix->start[order[node.first + c] + 1]; ++k)
      if (slot[matrix->column[k]] >= node.first + c)
        node.values[c * node.n_rows + e->place[slot[matrix->column[k]]]] += matrix->value[k];
  take_updates(e, s, node);
  for (supernode done = {node.first, 0, node.n_rows, node.rows, node.values}; done.n_columns < node.n_columns;
       done.n_columns += STRIP) {
    const int top = done.n_columns, n = node.n_columns - top < STRIP ? node.n_columns - top : STRIP;
    if (top > 0)
      subtract_strip(e, done, top, n, node);
    if (!factor_strip(e, node, top, n))
      return false;
  }
  queue(e, s, node.n_columns);
  return true;
}

sve_status sve_factor_with_signs(sve_context *context, const sve_sparse *matrix, const int64_t *order,
                                 const int64_t *slot, const sve_substitution *factor)
{
  const int64_t n_nodes = factor->n_supernodes;
  int64_t most_rows = 0;
  for (int64_t s = 0; s < n_nodes; ++s)
    most_rows = supernode_at(factor, s).n_rows > most_rows ? supernode_at(factor, s).n_rows : most_rows;
  sve_pool scratch = {0};
  const elimination e = {.factor = factor,
                         .owner = SVE_TAKE(&scratch, factor->n, int64_t),
                         .waiting = SVE_TAKE(&scratch, n_nodes, int64_t),
                         .next = SVE_TAKE(&scratch, n_nodes, int64_t),
                         .used = SVE_TAKE(&scratch, n_nodes, int),
                         .place = SVE_TAKE(&scratch, factor->n, int),
                         .signed_rows = SVE_TAKE(&scratch, STRIP * most_rows, double),
                         .update = SVE_TAKE(&scratch, STRIP * most_rows, double)};
  sve_status status = sve_pool_check(context, &scratch);
  for (int64_t s = 0; status == SVE_OK && s < n_nodes; ++s) {
    e.waiting[s] = NONE;
    for (int64_t c = factor->first_column[s]; c < factor->first_column[s + 1]; ++c)
      e.owner[c] = s;
  }
  for (int64_t s = 0; status == SVE_OK && s < n_nodes; ++s)
    if (!factor_supernode(&e, matrix, order, slot, s))
      status =
          sve_fail(context, SVE_ERR_SINGULAR,
                   "The saddle point system is singular. Check the mesh for cells that are nearly flat.");
  sve_pool_release(&scratch);
  return status;
}

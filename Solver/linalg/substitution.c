#include "linalg/substitution.h"

#include <stdlib.h>
#include <string.h>

/* A supernode's columns are cut into panels of 4, and at its end of 2 and 1. A panel's unknowns stay in
 * registers while the rows below them pass. Its entries lie row after row from the diagonal down, with the
 * diagonal inverted and the rest negated, so that a sweep reads the factor as one stream. */
enum { PANEL = 4, LOOK_AHEAD = 256 };

static int first_panel(int64_t n_columns)
{
  return n_columns >= PANEL ? PANEL : n_columns >= 2 ? 2 : 1;
}

static int last_panel(int64_t n_columns)
{
  return n_columns % 2 ? 1 : n_columns % PANEL ? 2 : PANEL;
}

SVE_SPECIALISED void forward_panel(const int width, const int n_columns, const double *restrict l,
                                   const int64_t *restrict rows, int64_t n_rows, double *restrict x)
{
  double solved[PANEL][SVE_MAX_WIDTH], *own = x + rows[0] * width;
  SVE_EACH (c, n_columns) {
    sve_prefetch(l + c * n_columns, LOOK_AHEAD, 1);
    sve_scale(width, false, 1, &own[c * width], solved[c]);
    SVE_EACH (earlier, c)
      sve_scale(width, true, l[c * n_columns + earlier], solved[earlier], solved[c]);
    sve_scale(width, false, l[c * n_columns + c], solved[c], solved[c]);
    sve_scale(width, false, 1, solved[c], &own[c * width]);
  }
  for (int64_t r = n_columns; r < n_rows; ++r) {
    double *row = x + rows[r] * width, sum[SVE_MAX_WIDTH];
    sve_prefetch(l + r * n_columns, LOOK_AHEAD, 1);
    sve_scale(width, false, 1, row, sum);
    SVE_EACH (c, n_columns)
      sve_scale(width, true, l[r * n_columns + c], solved[c], sum);
    sve_scale(width, false, 1, sum, row);
  }
}

SVE_SPECIALISED void backward_panel(const int width, const int n_columns, const double *restrict l,
                                    const int64_t *restrict rows, int64_t n_rows, double *restrict x)
{
  double sum[PANEL][SVE_MAX_WIDTH], *own = x + rows[0] * width;
  SVE_EACH (c, n_columns)
    sve_scale(width, false, 1, &own[c * width], sum[c]);
  for (int64_t r = n_rows - 1; r >= n_columns; --r) {
    const double *row = x + rows[r] * width;
    sve_prefetch(l + r * n_columns, -LOOK_AHEAD, 1);
    SVE_EACH (c, n_columns)
      sve_scale(width, true, l[r * n_columns + c], row, sum[c]);
  }
  SVE_EACH (from_last, n_columns) {
    const int c = n_columns - 1 - from_last;
    sve_prefetch(l + c * n_columns, -LOOK_AHEAD, 1);
    sve_scale(width, false, l[c * n_columns + c], sum[c], sum[c]);
    sve_scale(width, false, 1, sum[c], &own[c * width]);
    SVE_EACH (earlier, c)
      sve_scale(width, true, l[c * n_columns + earlier], sum[c], sum[earlier]);
  }
}

SVE_SPECIALISED void sweep(const int width, const bool forward, const sve_substitution *factor,
                           sve_range supernodes, double *x)
{
  const double *stream = factor->values + factor->value_start[forward ? supernodes.begin : supernodes.end];
  for (int64_t k = supernodes.begin; k < supernodes.end; ++k) {
    const int64_t s = forward ? k : supernodes.begin + supernodes.end - 1 - k;
    const int64_t n_columns = factor->first_column[s + 1] - factor->first_column[s];
    for (int64_t left = n_columns; left > 0;) {
      const int count = forward ? first_panel(left) : last_panel(left);
      const int64_t c = forward ? n_columns - left : left - count,
                    n_rows = factor->row_start[s + 1] - factor->row_start[s] - c;
      const double *l = forward ? stream : stream - count * n_rows;
      const int64_t *rows = factor->rows + factor->row_start[s] + c;
      sve_prefetch(x + rows[0] * width, (forward ? 16 : -16) * width, count * width);
#define SOLVE_PANEL(n)                                                                                       \
  (forward ? forward_panel(width, n, l, rows, n_rows, x) : backward_panel(width, n, l, rows, n_rows, x))
      count == PANEL ? SOLVE_PANEL(PANEL) : count == 2 ? SOLVE_PANEL(2) : SOLVE_PANEL(1);
      stream = forward ? l + count * n_rows : l;
      left -= count;
    }
  }
}

SVE_CLONED void sweep_forward(int width, const sve_substitution *factor, sve_range supernodes, double *x)
{
  SVE_WITH_WIDTH(width, sweep, true, factor, supernodes, x);
}

SVE_CLONED void sweep_backward(int width, const sve_substitution *factor, sve_range supernodes, double *x)
{
  const int64_t end = factor->first_column[supernodes.end];
  for (int64_t c = factor->first_column[supernodes.begin]; factor->negative && c < end; ++c)
    for (int w = 0; factor->negative[c] && w < width; ++w)
      x[c * width + w] = -x[c * width + w];
  SVE_WITH_WIDTH(width, sweep, false, factor, supernodes, x);
}

static void solve_top(const sve_substitution *factor, int width, double *x)
{
  const int64_t n_copies = factor->n_slots - factor->n;
  double *copies = x + factor->n * width;
  for (int64_t k = 0; k < n_copies; ++k)
    for (int w = 0; w < width; ++w)
      x[factor->copied_row[k] * width + w] += copies[k * width + w];
  for (int64_t k = 0; k < factor->n_top; ++k)
    sweep_forward(width, factor, (sve_range){factor->top[k], factor->top[k] + 1}, x);
  for (int64_t k = factor->n_top - 1; k >= 0; --k)
    sweep_backward(width, factor, (sve_range){factor->top[k], factor->top[k] + 1}, x);
  for (int64_t k = 0; k < n_copies; ++k)
    memcpy(&copies[k * width], &x[factor->copied_row[k] * width], width * sizeof *x);
}

void sve_substitute(const sve_substitution *factor, int width, double *x)
{
  memset(x + factor->n * width, 0, (size_t)(factor->n_slots - factor->n) * width * sizeof *x);
#pragma omp parallel if (factor->n * width > SVE_PARALLEL_GRAIN / 4)
  {
#pragma omp for schedule(dynamic)
    for (int64_t t = 0; t < factor->n_subtrees; ++t)
      sweep_forward(width, factor, factor->subtrees[t].supernodes, x);
#pragma omp single
    solve_top(factor, width, x);
#pragma omp for schedule(dynamic) nowait
    for (int64_t t = 0; t < factor->n_subtrees; ++t)
      sweep_backward(width, factor, factor->subtrees[t].supernodes, x);
  }
}

/* Where in `rows` those below a supernode's own columns lie. */
static sve_range rows_below(const sve_substitution *factor, int64_t s)
{
  return (sve_range){factor->row_start[s] + factor->first_column[s + 1] - factor->first_column[s],
                     factor->row_start[s + 1]};
}

static int larger_first(const void *a, const void *b)
{
  const struct sve_subtree *first = a, *second = b;
  return (first->entries < second->entries) - (first->entries > second->entries);
}

/* The largest subtrees under a limit that leaves each thread a few. `owner` is scratch for each column. */
static void split_tree(sve_substitution *factor, struct sve_subtree *below, int64_t *parent, int64_t *owner)
{
  int64_t total = 0;
  for (int64_t s = 0; s < factor->n_supernodes; ++s) {
    for (int64_t c = factor->first_column[s]; c < factor->first_column[s + 1]; ++c)
      owner[c] = s;
    const int64_t n_columns = factor->first_column[s + 1] - factor->first_column[s];
    below[s] =
        (struct sve_subtree){{s, s + 1}, n_columns * (factor->row_start[s + 1] - factor->row_start[s])};
    total += below[s].entries;
  }
  for (int64_t s = 0; s < factor->n_supernodes; ++s) {
    const sve_range rows = rows_below(factor, s);
    const int64_t p = parent[s] = rows.begin < rows.end ? owner[factor->rows[rows.begin]] : -1;
    if (p >= 0) {
      below[p].entries += below[s].entries;
      if (below[s].supernodes.begin < below[p].supernodes.begin)
        below[p].supernodes.begin = below[s].supernodes.begin;
    }
  }
  const int64_t limit = total / (3 * omp_get_max_threads());
  factor->n_slots = factor->n;
  for (int64_t s = 0; s < factor->n_supernodes; ++s)
    if (below[s].entries > limit)
      factor->top[factor->n_top++] = s;
    else if (parent[s] < 0 || below[parent[s]].entries > limit) {
      below[factor->n_subtrees++] = below[s];
      factor->n_slots += rows_below(factor, s).end - rows_below(factor, s).begin;
    }
  qsort(below, (size_t)factor->n_subtrees, sizeof *below, larger_first);
}

/* All that a subtree touches above itself is among the rows of its root. */
static void redirect_rows(sve_substitution *factor, int64_t *slot_of_row)
{
  for (int64_t t = 0, next = 0; t < factor->n_subtrees; ++t) {
    const sve_range supernodes = factor->subtrees[t].supernodes,
                    above = rows_below(factor, supernodes.end - 1);
    for (int64_t k = above.begin; k < above.end; ++k) {
      slot_of_row[factor->rows[k]] = factor->n + next;
      factor->copied_row[next++] = factor->rows[k];
    }
    for (int64_t k = factor->row_start[supernodes.begin]; k < above.end; ++k)
      if (factor->rows[k] >= factor->first_column[supernodes.end])
        factor->rows[k] = slot_of_row[factor->rows[k]];
  }
}

/* In place: no panel ends later than it did. `room` holds the largest. */
static void pack_panels(sve_substitution *factor, double *room)
{
  int64_t next = 0;
  for (int64_t s = 0; s < factor->n_supernodes; ++s) {
    const double *columns = factor->values + factor->value_start[s];
    const int64_t n_columns = factor->first_column[s + 1] - factor->first_column[s],
                  stride = factor->row_start[s + 1] - factor->row_start[s];
    factor->value_start[s] = next;
    for (int64_t first = 0, count; first < n_columns; first += count) {
      count = first_panel(n_columns - first);
      for (int64_t c = 0; c < count; ++c) {
        const double *column = columns + (first + c) * stride + first;
        for (int64_t r = 0; r < stride - first; ++r)
          room[r * count + c] = -column[r];
        room[c * count + c] = 1 / column[c];
      }
      memcpy(factor->values + next, room, (size_t)(count * (stride - first)) * sizeof *room);
      next += count * (stride - first);
    }
  }
  factor->value_start[factor->n_supernodes] = next;
}

sve_status sve_substitution_split(sve_context *context, sve_pool *pool, sve_pool *scratch,
                                  sve_substitution *factor)
{
  struct sve_subtree *subtrees = SVE_TAKE(scratch, factor->n_supernodes, struct sve_subtree);
  int64_t *parent = SVE_TAKE(scratch, factor->n_supernodes, int64_t),
          *owner = SVE_TAKE(scratch, factor->n, int64_t);
  factor->top = SVE_TAKE(pool, factor->n_supernodes, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  SVE_TRY(sve_pool_check(context, pool));
  split_tree(factor, subtrees, parent, owner);
  factor->subtrees = SVE_COPY(pool, subtrees, factor->n_subtrees, struct sve_subtree);
  factor->copied_row = SVE_TAKE(pool, factor->n_slots - factor->n, int64_t);
  return sve_pool_check(context, pool);
}

sve_status sve_substitution_plan(sve_context *context, sve_pool *scratch, sve_substitution *factor)
{
  int64_t most_rows = 0;
  for (int64_t s = 0; s < factor->n_supernodes; ++s)
    if (factor->row_start[s + 1] - factor->row_start[s] > most_rows)
      most_rows = factor->row_start[s + 1] - factor->row_start[s];
  double *room = SVE_TAKE(scratch, PANEL * most_rows, double);
  int64_t *slot_of_row = SVE_TAKE(scratch, factor->n, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  redirect_rows(factor, slot_of_row);
  pack_panels(factor, room);
  return SVE_OK;
}

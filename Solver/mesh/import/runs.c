#include "mesh/import/runs.h"

#include "base/kernel.h"
#include "mesh/import/map.h"

int64_t sve_run_of(const sve_runs *map, int64_t from, int64_t row)
{
  if (!map->first)
    return row;
  if (row < map->first[from + 1])
    return from;
  if (row < map->first[from + 2])
    return from + 1;
  for (int64_t end = map->heads.n_rows; end - from > 1;) {
    const int64_t middle = (from + end) / 2;
    *(map->first[middle] <= row ? &from : &end) = middle;
  }
  return from;
}

int64_t sve_first_column(const sve_runs *map, int64_t row)
{
  const int64_t run = sve_run_of(map, 0, row);
  return map->heads.column[map->heads.start[run]] + row - sve_run_start(map, run);
}

/* Whether a row goes on with the run of the one before it. */
static bool continues(const sve_sparse *map, int64_t row, int64_t barrier)
{
  const int64_t first = map->start[row], n = map->start[row + 1] - first;
  bool same = row > 0 && first - map->start[row - 1] == n;
  for (int64_t k = first; same && k < first + n; ++k)
    same = map->column[k] == map->column[k - n] + 1 && map->column[k] != barrier &&
           map->value[k] == map->value[k - n];
  return same;
}

sve_status sve_runs_create(sve_context *context, sve_pool *pool, const sve_sparse *map, int64_t barrier,
                           sve_runs *runs)
{
  int64_t n_runs = 0, n_entries = 0;
#pragma omp parallel for reduction(+ : n_runs, n_entries) if (map->n_rows > SVE_PARALLEL_GRAIN)
  for (int64_t row = 0; row < map->n_rows; ++row)
    if (!continues(map, row, barrier)) {
      ++n_runs;
      n_entries += map->start[row + 1] - map->start[row];
    }
  int64_t *first = SVE_TAKE(pool, n_runs + 1, int64_t);
  sve_sparse heads;
  SVE_TRY(sve_map_open(context, pool, n_runs, map->n_columns, n_entries, &heads));
  for (int64_t row = 0; heads.n_rows < n_runs; ++row)
    if (!continues(map, row, barrier)) {
      first[heads.n_rows] = row;
      for (int64_t k = map->start[row]; k < map->start[row + 1]; ++k)
        sve_map_push(&heads, map->column[k], map->value[k]);
      sve_map_end(&heads);
    }
  first[n_runs] = map->n_rows;
  *runs = (sve_runs){map->n_rows, heads, n_runs < map->n_rows ? first : NULL};
  return SVE_OK;
}

static sve_status reverse_runs(sve_context *context, sve_pool *pool, sve_pool *scratch, const sve_runs *map,
                               int64_t n_columns, sve_runs *reverse)
{
  const sve_sparse *heads = &map->heads;
  int64_t n_entries = 0;
  for (int64_t run = 0; run < heads->n_rows; ++run)
    n_entries +=
        (heads->start[run + 1] - heads->start[run]) * (sve_run_start(map, run + 1) - sve_run_start(map, run));
  sve_sparse rows, reversed;
  SVE_TRY(sve_map_open(context, scratch, map->n_rows, heads->n_columns, n_entries, &rows));
  for (int64_t run = 0; run < heads->n_rows; ++run)
    for (; rows.n_rows < sve_run_start(map, run + 1); sve_map_end(&rows))
      for (int64_t k = heads->start[run]; k < heads->start[run + 1]; ++k)
        sve_map_push(&rows, heads->column[k] + rows.n_rows - sve_run_start(map, run), heads->value[k]);
  SVE_TRY(sve_map_reverse(context, scratch, &rows, n_columns, &reversed));
  return sve_runs_create(context, pool, &reversed, -1, reverse);
}

sve_status sve_runs_reverse(sve_context *context, sve_pool *pool, const sve_runs *map, int64_t n_columns,
                            sve_runs *reverse)
{
  sve_pool scratch = {0};
  const sve_status status = reverse_runs(context, pool, &scratch, map, n_columns, reverse);
  sve_pool_release(&scratch);
  return status;
}

/* A map in runs: rows that have the same values, each one column further than the row before. Only the first
 * row of a run is kept, so the map of a grid, or of a mesh that keeps its numbering, is tiny. */
#ifndef SVE_MESH_IMPORT_RUNS_H
#define SVE_MESH_IMPORT_RUNS_H

#include "base/sparse.h"

typedef struct {
  int64_t n_rows;
  sve_sparse heads; /* The first row of each run. */
  int64_t *first;   /* Where each run starts, and then n_rows. NULL if every row is a run. */
} sve_runs;

static inline sve_runs sve_rows_as_runs(const sve_sparse *map)
{
  return (sve_runs){map->n_rows, *map, NULL};
}

static inline int64_t sve_run_start(const sve_runs *map, int64_t run)
{
  return map->first ? map->first[run] : run;
}

/* The run that holds a row, which must not lie before the run `from`. */
int64_t sve_run_of(const sve_runs *map, int64_t from, int64_t row);

/* Of a row that has an entry. */
int64_t sve_first_column(const sve_runs *map, int64_t row);

/* No run moves an entry from below the column `barrier` up to it. A failure leaves `runs` as it was. */
sve_status sve_runs_create(sve_context *context, sve_pool *pool, const sve_sparse *map, int64_t barrier,
                           sve_runs *runs);

/* As sve_map_reverse(). */
sve_status sve_runs_reverse(sve_context *context, sve_pool *pool, const sve_runs *map, int64_t n_columns,
                            sve_runs *reverse);

#endif

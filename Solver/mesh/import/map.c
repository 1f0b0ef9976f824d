#include "mesh/import/map.h"

#include <math.h>

sve_status sve_map_open(sve_context *context, sve_pool *pool, int64_t n_rows, int64_t n_columns,
                        int64_t capacity, sve_sparse *map)
{
  const sve_sparse opened = {.n_columns = n_columns,
                             .start = SVE_TAKE(pool, n_rows + 2, int64_t),
                             .column = SVE_TAKE(pool, capacity, int64_t),
                             .value = SVE_TAKE(pool, capacity, double)};
  SVE_TRY(sve_pool_check(context, pool));
  *map = opened;
  return SVE_OK;
}

void sve_map_end_mean(sve_sparse *map)
{
  const int64_t first = map->start[map->n_rows], end = map->start[map->n_rows + 1];
  double sum = 0;
  for (int64_t k = first; k < end; ++k)
    sum += map->value[k];
  for (int64_t k = first; k < end; ++k)
    map->value[k] /= sum;
  sve_map_end(map);
}

sve_status sve_map_reverse(sve_context *context, sve_pool *pool, const sve_sparse *map, int64_t n_columns,
                           sve_sparse *reverse)
{
  const int64_t n_entries = map->start[map->n_rows];
  bool *has_number = SVE_TAKE(pool, n_columns, bool);
  SVE_TRY(sve_map_open(context, pool, n_columns, map->n_rows, n_entries, reverse));
  for (int64_t k = 0; k < n_entries; ++k)
    if (map->column[k] < n_columns && !isnan(map->value[k]))
      has_number[map->column[k]] = true;

  /* The first pass counts into start[j + 2]; the second moves start[j + 1] from the row's start to its end.
   */
  int64_t *start = reverse->start;
  for (int pass = 0; pass < 2; ++pass) {
    for (int64_t row = 0; row < map->n_rows; ++row)
      for (int64_t k = map->start[row]; k < map->start[row + 1]; ++k) {
        const int64_t j = map->column[k];
        if (j >= n_columns || (has_number[j] && isnan(map->value[k])))
          continue;
        if (pass == 0)
          ++start[j + 2];
        else
          reverse->column[start[j + 1]++] = row;
      }
    for (int64_t j = 0; pass == 0 && j < n_columns; ++j)
      start[j + 2] += start[j + 1];
  }
  reverse->n_rows = n_columns;
  for (int64_t j = 0; j < n_columns; ++j)
    for (int64_t k = start[j]; k < start[j + 1]; ++k)
      reverse->value[k] = 1.0 / (double)(start[j + 1] - start[j]);
  return SVE_OK;
}

void sve_map_add_row(sve_triplets *triplets, int64_t row, double weight, const sve_sparse *map,
                     int64_t source)
{
  for (int64_t k = map->start[source]; k < map->start[source + 1]; ++k)
    sve_triplets_add(triplets, row, map->column[k], weight * map->value[k]);
}

/* Sparse matrices that carry values between the user's entries and the mesh's, written row after row. */
#ifndef SVE_MESH_IMPORT_MAP_H
#define SVE_MESH_IMPORT_MAP_H

#include "base/sparse.h"

/* Makes room for `capacity` entries. n_rows starts at 0 and counts the rows that have been ended. */
sve_status sve_map_open(sve_context *context, sve_pool *pool, int64_t n_rows, int64_t n_columns,
                        int64_t capacity, sve_sparse *map);

static inline void sve_map_push(sve_sparse *map, int64_t column, double value)
{
  const int64_t entry = map->start[map->n_rows + 1]++;
  map->column[entry] = column;
  map->value[entry] = value;
}

static inline void sve_map_end(sve_sparse *map)
{
  ++map->n_rows;
  map->start[map->n_rows + 1] = map->start[map->n_rows];
}

/* Ends the row, and scales it to the sum 1. */
void sve_map_end_mean(sve_sparse *map);

/* Row j of the result is the mean of the rows that have an entry in column j < n_columns. Entries that are
 * NaN count only where there are no others. */
sve_status sve_map_reverse(sve_context *context, sve_pool *pool, const sve_sparse *map, int64_t n_columns,
                           sve_sparse *reverse);

/* Adds `weight` times row `source` of the map to row `row` of the triplets. */
void sve_map_add_row(sve_triplets *triplets, int64_t row, double weight, const sve_sparse *map,
                     int64_t source);

#endif

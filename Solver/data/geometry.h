/* What the stages ask of a user's geometry. */
#ifndef SVE_DATA_GEOMETRY_H
#define SVE_DATA_GEOMETRY_H

#include "base/pool.h"

#include <sve/data.h>

static inline bool sve_geometry_is_grid(const sve_geometry *geometry)
{
  return geometry->kind <= SVE_CURVED;
}

/* The world's, where the image gives none. */
void sve_image_axes(const sve_geometry *image, double axes[3][3]);

/* Refuses data whose counts or pointers cannot be right. Whatever takes data from a caller starts with it. */
sve_status sve_data_check(sve_context *context, const sve_data *data);

/* Give data a geometry, and a packed array, that it owns. Of `parts`, only the number of cells is kept. */
sve_status sve_copy_geometry(sve_context *context, const sve_geometry *geometry, sve_data *data);
sve_status sve_copy_array(sve_context *context, sve_array array, sve_data *data);

/* Equal hashes stand for equal content. Grids of the same counts have the same cells. */
uint64_t sve_hash(uint64_t seed, const void *bytes, size_t count);
uint64_t sve_hash_cells(const sve_geometry *geometry);
uint64_t sve_hash_points(const sve_geometry *geometry);

/* The points of each cell of any geometry. There are no types where it has `parts`. */
typedef struct {
  int64_t count;
  const uint8_t *types;
  const int64_t *start, *points;
} sve_cell_lists;

sve_status sve_list_cells(sve_context *context, sve_pool *pool, const sve_geometry *geometry,
                          sve_cell_lists *lists);

/* Any geometry as sve_import_create_cells() takes it. */
sve_status sve_list_parts(sve_context *context, sve_pool *pool, const sve_geometry *geometry,
                          sve_import_cells *parts);

#endif

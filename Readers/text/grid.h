/* The grid on which the rows of a frame, or of a series, lie. */
#ifndef SVE_TEXT_GRID_H
#define SVE_TEXT_GRID_H

#include "text/table.h"

#include <sve/lattice.h>

/* Start from {0}. Lengths are in the unit of the first file. */
typedef struct {
  int64_t count;
  sve_axis axes[3];
  double *lines[3], *occupied[3]; /* Ascending. */
  double to_metres[3];
} sve_text_grid;

/* Widens the grid, in `pool`, to hold a frame. Fails if its points are scattered, or beyond the limit. */
sve_status sve_include_in_grid(sve_context *context, sve_pool *pool, const sve_table *table,
                               const sve_part *part, sve_text_grid *grid);

/* For each grid point, x fastest, its row or -1. Fails if rows repeat or lie between the lines, or if the
 * file is truncated.
 * @param[out] doubt The text of a warning, or "". */
sve_status sve_place_rows(sve_context *context, const sve_table *table, const sve_part *part,
                          const sve_text_grid *grid, int *row_at, char doubt[SVE_MESSAGE_SIZE]);

/* frame.c: the repaired vectors on the grid, or with no grid the valid ones as loose points. */
sve_status sve_make_text_frame(sve_context *context, sve_pool *scratch, const sve_table *table,
                               const sve_part *part, const sve_text_grid *grid, sve_data *frame,
                               char doubt[SVE_MESSAGE_SIZE]);

#endif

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
  double thickness; /* In m: a coordinate that varies by no more is constant. */
  bool curved;      /* The points are in the order of their zone, and have no lines. */
  bool scattered;   /* The first frame showed that there is no grid. */
} sve_text_grid;

/* Widens the grid, in `pool`, to hold a frame. Fails if its points are beyond the limit, or are scattered
 * and no curved zone. */
sve_status sve_include_in_grid(sve_context *context, sve_pool *pool, const sve_table *table,
                               const sve_part *part, sve_text_grid *grid);

/* For each grid point, x fastest, its row or -1. Fails if rows repeat or lie between the lines, or if the
 * file is truncated.
 * @param[out] doubt The text of a warning, or "". */
sve_status sve_place_rows(sve_context *context, const sve_table *table, const sve_part *part,
                          const sve_text_grid *grid, int *row_at, char doubt[SVE_MESSAGE_SIZE]);

/* curved.c */

/* The largest coordinate less the least, in m. */
double sve_extent_along(const sve_table *table, const sve_part *part, int axis);
/* Whether the rows are all those of one zone, with cells that do not fold over. */
bool sve_is_sound_zone(const sve_table *table, const sve_part *part);

/* frame.c: the repaired vectors on the grid, or with no grid the valid ones as loose points. */
sve_status sve_make_text_frame(sve_context *context, sve_pool *scratch, const sve_table *table,
                               const sve_part *part, const sve_text_grid *grid, sve_data *frame,
                               char doubt[SVE_MESSAGE_SIZE]);

#endif

/* What the formats for other programs share: a frame as a list of scalar columns, with units. A format is one
 * file with an sve_exporter, and one row in the table of export.c. */
#ifndef SVE_READERS_WRITERS_EXPORT_SHEET_H
#define SVE_READERS_WRITERS_EXPORT_SHEET_H

#include "base/pool.h"

#include <stdio.h>
#include <sve/readers.h>

typedef struct {
  const char *name;       /* Such as "Force_x". It may be any text of the user's. */
  const char *identifier; /* Of letters, digits and underscores, and that of no other column. */
  const char *unit;       /* "" if it is not known. */
  const double *values;   /* One for each row, `stride` apart. */
  int stride;
  const char *const *texts; /* What the values of a table's column stand for; or NULL. */
} sve_sheet_column;

typedef struct {
  sve_geometry_kind kind;
  int64_t index, n_frames;
  double time; /* In s. */
  int64_t n_rows;
  int64_t counts[3]; /* Of a grid's rows, of which the first runs fastest; else n_rows, 1, 1. */
  bool straight;     /* A grid whose axes are x, y and z. */
  int n_columns;
  int n_places; /* The first columns are x, y and z, unless it is a table. */
  sve_sheet_column *columns;
  const char *speed_unit;
  const uint8_t *valid; /* For each row: whether it has a pressure, or without one, all its values. */
  /* A mesh, unless n_cells is 0. Its cells are lines (2 corners), triangles (3), quadrilaterals (4),
   * tetrahedra (4) or hexahedra (8); where shapes are mixed, the lesser ones repeat corners. */
  bool rows_are_cells;
  int cell_dimension, n_corners;
  int64_t n_points, n_cells;
  const double *points;
  const int64_t *corners;
} sve_sheet;

sve_status sve_sheet_create(sve_context *context, sve_pool *pool, const sve_data *data, sve_sheet *sheet);
/* cells.c */
sve_status sve_sheet_add_places(sve_context *context, sve_pool *pool, const sve_geometry *geometry,
                                sve_location location, sve_sheet *sheet, const double **places);

/* The text of a note such as SVE_LengthUnit, or "". */
const char *sve_recorded_unit(const sve_data *data, const char *note);

static inline double sve_sheet_value(const sve_sheet_column *column, int64_t row)
{
  return column->values[row * column->stride];
}

typedef struct {
  const char *path, *draft; /* The first is for messages. */
  FILE *file; /* The draft: open, and empty at the start. A failed write is left in its error flag. */
  sve_pool pool;
  void *state; /* The format's own. */
} sve_export_file;

typedef struct {
  /* Gets each frame in turn. All have the same columns. */
  sve_status (*put)(sve_context *context, sve_export_file *out, const sve_sheet *sheet);
  /* Is called also after a failure, which it passes on. May be NULL. */
  sve_status (*close)(sve_context *context, sve_export_file *out, sve_status status);
  bool one_geometry; /* It stores the places once. */
} sve_exporter;

extern const sve_exporter sve_csv_exporter, sve_tecplot_exporter, sve_matlab_exporter, sve_netcdf_exporter;

#endif

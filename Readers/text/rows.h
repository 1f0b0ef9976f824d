/* From lines to a header and columns. */
#ifndef SVE_TEXT_ROWS_H
#define SVE_TEXT_ROWS_H

#include "text/table.h"

typedef struct {
  const char *separator;
  int width;  /* Cells in a row; 0 if the file has no rows. */
  int filled; /* The same, without cells at the end that are always empty. */
} sve_dialect;

/* rows.c. Lines are counted from 0, and `end` is beyond the last. */

/* The line without its comment; empty if no more than separators are left. */
sve_span sve_line_content(sve_span line);
/* The separator under which most of a sample of the lines are rows of one width. */
sve_dialect sve_find_dialect(const sve_lines *lines, int first, int end);
sve_status sve_make_columns(sve_table *table, int n_columns, int64_t most_rows);
/* Also sees that the file keeps to one decimal mark. */
sve_status sve_put_cell(sve_table *table, sve_span text, int line, sve_column *column, int64_t row);
/* Appends a row for each line. */
sve_status sve_read_rows(sve_table *table, const sve_lines *lines, int first, int end, sve_dialect rows);

/* header.c */

/* A copy of some lines, with a line feed after each; NULL if there is no memory. */
sve_span sve_join_lines(sve_pool *pool, const sve_lines *lines, int first, int end);
sve_status sve_read_header(sve_table *table, const sve_lines *lines, int end, sve_dialect rows);

/* tecplot.c */

typedef struct {
  sve_part part;
  enum { SVE_ANY_PACKING, SVE_POINT_PACKING, SVE_BLOCK_PACKING } packing;
  sve_span shared, duplicated, passive; /* What follows the keywords that leave variables out. */
} sve_zone;

/* Whether a ZONE record starts in this line. */
bool sve_starts_zone(sve_span line);
/* What follows the keyword's equals sign, outside quotes; NULL if there is no such keyword. */
sve_span sve_tecplot_value(sve_span text, const char *keyword);
/* The names after VARIABLES, if there are any. Returns where they start, or NULL. */
const char *sve_read_variables(sve_span text, sve_names *names);
/* Reads the last ZONE record of a text whose first line has this number. */
sve_status sve_read_zone_record(sve_table *table, sve_span text, int line, sve_zone *zone);

/* zones.c: fills the columns if this is a Tecplot file with variables and zones, and else does nothing. */
sve_status sve_read_zones(sve_table *table, const sve_lines *lines);

#endif

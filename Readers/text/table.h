/* A text file of vectors, on its way from bytes to lines, to a header and columns, to their meaning. */
#ifndef SVE_TEXT_TABLE_H
#define SVE_TEXT_TABLE_H

#include "base/pool.h"
#include "data/units.h"
#include "text/span.h"

#include <math.h>
#include <sve/settings.h>

enum { SVE_LONGEST_LINE = 1 << 16, SVE_MOST_HEADER_LINES = 1000, SVE_MOST_VECTORS = 100000000 };

/* What a column may hold. Each but the last indexes `of` and `scales` below. */
enum { SVE_X, SVE_Y, SVE_Z, SVE_U, SVE_V, SVE_W, SVE_FLAG };

typedef struct {
  int n;
  sve_span *at;
  bool ends_in_line_break, is_partial;
} sve_lines;

/* "Velocity u [mm/s]" is the quantity "u" in the unit "mm/s". */
typedef struct {
  sve_span text, unit, description;
  char quantity[64]; /* Lower case, without spaces, the unit, or words such as "position". */
} sve_name;

typedef struct {
  int n;
  sve_name at[SVE_MOST_COLUMNS + 1];
} sve_names;

typedef struct {
  sve_name name;
  double *values; /* As sve_cell has them. */
  int word_line;  /* The first line with a word in this column, and that word. */
  sve_label word;
  sve_lengths lengths;
  bool filled, is_flag;
} sve_column;

/* The rows of one frame. */
typedef struct {
  int first, count;
  double announced; /* How many the header says there are; 0 if it does not. */
  double time;      /* In s; NaN if it is not stated. */
  int size[3];      /* I, J and K of its first zone. */
  bool joins_zones;
} sve_part;

typedef struct {
  sve_pool pool;
  sve_context *context; /* Only while the file is being read. */
  const sve_settings *settings;

  /* The header. TSI Insight writes Tecplot's. */
  enum { SVE_ANY_PROGRAM, SVE_TECPLOT, SVE_DAVIS, SVE_DANTEC, SVE_PIVLAB } program;
  sve_span header;
  sve_names names; /* None if the columns have none. */
  int names_line;
  sve_span length_unit, velocity_unit; /* For columns whose names have none. */
  double pixel_size[3], pulse_gap;     /* In m and s; 0 if they are not stated. */
  bool lacks_pulse_gap;                /* The vectors are shifts, whatever their unit says. */
  bool ends_in_velocity;               /* The file's name says that the last three columns are U. */
  sve_part stated;                     /* What the header says of the first frame. */
  bool blocks;                         /* Tecplot's packing of one variable after the other. */

  int n_columns, n_rows, n_parts;
  sve_column *columns;
  int *lines; /* Of each row, from 1. */
  sve_part *parts;
  bool ends_in_line_break;
  char decimal_mark;
  int mark_line; /* The first that has the mark. */

  sve_column *of[SVE_FLAG]; /* NULL where the file has none. */
  double scales[SVE_FLAG];  /* To m and m/s, flips included; 1 where the unit cannot be known. */
  double *velocity;         /* Three for each row, converted; NaN where the vector is invalid. */
  double *uncertainty;      /* Likewise its standard deviations; NULL if the file has none. */

  sve_column *track, *acceleration[3]; /* NULL where the file has none. */
  double acceleration_scales[3];
  bool scattered, is_myptv; /* The first: the rows are loose points. */

  int n_doubts;
  struct {
    const char *code;
    char text[400];
  } doubts[16]; /* One of each code. They are spoken with every frame of the file. */
} sve_table;

#define SVE_REFUSE(table, ...) sve_fail((table)->context, SVE_ERR_INPUT, __VA_ARGS__)
#define SVE_EACH_COLUMN(column, table)                                                                       \
  for (sve_column *column = (table)->columns; (column) < (table)->columns + (table)->n_columns; ++(column))

/* table.c */

/* Reads a file, or with `start_only` its first few hundred lines. Messages name the line and the cause.
 * @param[out] table Released with sve_table_destroy(); NULL on failure. */
sve_status sve_table_read(sve_context *context, const char *path, const sve_settings *settings,
                          bool start_only, sve_table **table);
void sve_table_destroy(sve_table *table);
void sve_doubt(sve_table *table, const char *code, const char *format, ...) SVE_PRINTF(3, 4);
/* Such as: column 5 ("CHC"). */
sve_label sve_describe_column(const sve_table *table, const sve_column *column);
/* SVE_FLAG for any column that is no coordinate and no component. */
static inline int table_role(const sve_table *table, const sve_column *column)
{
  int role = SVE_X;
  while (role < SVE_FLAG && table->of[role] != column)
    ++role;
  return role;
}
/* The coordinate of a row in the file's unit, which keeps its rounding decimal, but flipped. */
static inline double table_position(const sve_table *table, int axis, int64_t row)
{
  return table->of[axis] ? copysign(1, table->scales[axis]) * table->of[axis]->values[row] : 0;
}

static inline bool table_has_velocity(const sve_table *table)
{
  return table->of[SVE_U] || table->of[SVE_V] || table->of[SVE_W];
}

/* tracks.c */

/* Does nothing unless the file's name and columns are those of MyPTV. */
void sve_name_myptv_columns(sve_table *table, const char *path);
/* Once the coordinates and the velocity are known. It also tells whether the table is scattered. */
sve_status sve_find_track_column(sve_table *table);
sve_status sve_scale_tracks(sve_table *table);
/* TrackID and Acceleration, as far as the table has them. */
sve_status sve_add_track_arrays(sve_context *context, const sve_table *table, const int *row_at,
                                sve_data *frame);

/* decode.c */

/* The whole lines in the first `most` bytes, as UTF-8 with typographic signs and spaces made plain. */
sve_status sve_load_lines(sve_context *context, sve_pool *pool, const char *path, int64_t most,
                          sve_lines *lines);

/* names.c */

/* False if the text is no unit of length or speed. "", "-" and "a.u." give {0}, which states none. */
bool sve_read_unit(sve_span text, sve_unit *unit);
bool sve_states_unit(sve_span text);
double sve_seconds_in(sve_span text); /* 0 if it is no unit of time. */
sve_name sve_read_name(sve_span text);
void sve_name_cells(const sve_cells *cells, sve_names *names);
/* The cells of a line of names, whichever way they are separated. */
void sve_split_names(sve_span line, const char *row_separator, sve_cells *cells);
static inline bool name_is(const sve_name *name, const char *quantities)
{
  return sve_span_is(span_of(name->quantity), quantities);
}

/* rows.c */

/* Finds the header, the separator and the decimal mark, and fills the columns. */
sve_status sve_read_columns(sve_table *table, const sve_lines *lines);

/* roles.c */

/* From the user's choice, else from the names, else from the order and the values. */
sve_status sve_find_roles(sve_table *table);
/* The text of a setting such as "XColumn", and the column that it names; NULL for "none". */
sve_span sve_column_choice(const sve_table *table, const char *setting);
sve_status sve_find_chosen(sve_table *table, const char *setting, sve_column **chosen);
sve_status sve_find_column(sve_table *table, const char *setting, sve_span choice, sve_column **chosen);

/* order.c */

/* Of the values in a column that are not NaN. */
typedef struct {
  double least, most;
  bool whole, gaps;
  bool counts_rows; /* They are whole, and rise from each row to the next. */
} sve_summary;

sve_summary sve_summarise(const sve_table *table, const sve_column *column);
/* How many different rows some columns have. */
sve_status sve_count_distinct(sve_table *table, int n, sve_column *const *columns, int64_t *count);
/* Perhaps an index, then x y (z) u v (w), then perhaps a quality number and flags. */
sve_status sve_assign_by_order(sve_table *table);

/* parts.c: turns the zones into frames. */
sve_status sve_find_parts(sve_table *table);

/* legend.c */

enum { SVE_LONGEST_LEGEND = 32 };
typedef struct {
  int n;
  double values[SVE_LONGEST_LEGEND];
  bool valid[SVE_LONGEST_LEGEND];
} sve_legend;

/* In the column's name or description, or for a flag anywhere in the header. False if there is none. */
bool sve_find_legend(const sve_table *table, const sve_column *column, sve_legend *legend);

/* scales.c */
sve_status sve_find_scales(sve_table *table);

/* uncertainty.c: needs the scales. */
sve_status sve_read_uncertainty(sve_table *table);

/* validity.c */

bool sve_is_flag_name(const sve_name *name);
/* Fills the velocity as it is written, but for the vectors that the file calls invalid. */
void sve_read_valid_vectors(sve_table *table);

#endif

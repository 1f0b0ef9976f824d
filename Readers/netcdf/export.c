/* Writes classic NetCDF with 64-bit offsets, which every reader takes, and the attributes of CF. */
#include "writers/export/sheet.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

typedef struct {
  int id, code; /* The second is the library's first complaint. */
  bool open, timed;
  int rank, dimensions[4]; /* Of a column: the time if there is one, then from the slowest axis. */
  size_t counts[4];
  int axes[3]; /* The dimension of each of the sheet's; -1 if it has one entry. */
  int time, cells, *variables;
  double *values;
} output;

static void note(output *file, int code)
{
  file->code = file->code == NC_NOERR ? code : file->code;
}

static void put_text(output *file, int variable, const char *attribute, const char *text)
{
  if (*text)
    note(file, nc_put_att_text(file->id, variable, attribute, strlen(text), text));
}

static int define(output *file, const char *name, nc_type type, int rank, const int *dimensions)
{
  int variable = -1;
  note(file, nc_def_var(file->id, name, type, rank, dimensions, &variable));
  return variable;
}

static void define_dimensions(output *file, const sve_sheet *sheet)
{
  static const char *const names[][3] = {{"i", "j", "k"}, {"x", "y", "z"}, {"row"}};
  if ((file->timed = sheet->n_frames > 1)) {
    note(file, nc_def_dim(file->id, "time", NC_UNLIMITED, file->dimensions));
    file->counts[file->rank++] = 1;
    file->time = define(file, "time", NC_DOUBLE, 1, file->dimensions);
    put_text(file, file->time, "units", "s");
    put_text(file, file->time, "axis", "T");
  }
  for (int j = 2; j >= 0; --j) {
    file->axes[j] = -1;
    if (sheet->counts[j] > 1 || (j == 0 && sheet->n_rows == 1)) {
      note(file, nc_def_dim(file->id, names[sheet->kind > SVE_CURVED ? 2 : sheet->straight][j],
                            sheet->counts[j], &file->axes[j]));
      file->dimensions[file->rank] = file->axes[j];
      file->counts[file->rank++] = sheet->counts[j];
    }
  }
}

static void define_variables(output *file, const sve_sheet *sheet)
{
  static const char *const axes[] = {"X", "Y", "Z"};
  for (int k = 0; k < sheet->n_columns; ++k) {
    const sve_sheet_column *column = &sheet->columns[k];
    const bool is_place = k < sheet->n_places, is_line = is_place && sheet->straight;
    const int first = is_place && file->timed;
    const int v = file->variables[k] =
        is_line ? define(file, column->identifier, NC_DOUBLE, file->axes[k] >= 0, &file->axes[k])
                : define(file, column->identifier, NC_DOUBLE, file->rank - first, file->dimensions + first);
    put_text(file, v, "long_name", column->name);
    put_text(file, v, "units", column->unit);
    put_text(file, v, "axis", is_line ? axes[k] : "");
    put_text(file, v, "coordinates", sheet->n_places > 0 && !is_place ? "x y z" : "");
    if (!is_place)
      note(file, nc_put_att_double(file->id, v, "_FillValue", NC_DOUBLE, 1, &(double){NAN}));
  }
  file->cells = -1;
  if (sheet->n_cells > 0 && !sheet->rows_are_cells) {
    int dimensions[2] = {0};
    note(file, nc_def_dim(file->id, "cell", sheet->n_cells, &dimensions[0]));
    note(file, nc_def_dim(file->id, "corner", sheet->n_corners, &dimensions[1]));
    file->cells = define(file, "cells", NC_INT, 2, dimensions);
    put_text(file, file->cells, "long_name", "the rows of each cell's corners, from 0");
  }
  put_text(file, NC_GLOBAL, "Conventions", "CF-1.8");
  put_text(file, NC_GLOBAL, "source", "StressRecovery");
}

static void put_places(output *file, const sve_sheet *sheet)
{
  int64_t step = 1;
  for (int j = 0; j < sheet->n_places; step *= sheet->straight ? sheet->counts[j] : 1, ++j) {
    for (int64_t i = 0; i < (sheet->straight ? sheet->counts[j] : sheet->n_rows); ++i)
      file->values[i] = sve_sheet_value(&sheet->columns[j], i * step);
    note(file, nc_put_var_double(file->id, file->variables[j], file->values));
  }
  if (file->cells < 0)
    return;
  for (int64_t k = 0; k < sheet->n_cells * sheet->n_corners; ++k)
    file->values[k] = (double)sheet->corners[k];
  note(file, nc_put_var_double(file->id, file->cells, file->values));
}

static sve_status check(sve_context *context, const sve_export_file *out, int code)
{
  return code == NC_NOERR ? SVE_OK
         : code == NC_ENOMEM
             ? sve_out_of_memory(context, 0)
             : sve_fail(context, SVE_ERR_FILE,
                        "%s could not be written: %s. Check the free space and the permissions.", out->path,
                        nc_strerror(code));
}

static sve_status begin(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  const int64_t n_corners = sheet->n_cells * sheet->n_corners;
  output *file = out->state = SVE_TAKE(&out->pool, 1, output);
  int *variables = SVE_TAKE(&out->pool, sheet->n_columns, int);
  double *values = SVE_TAKE(&out->pool, sheet->n_rows > n_corners ? sheet->n_rows : n_corners, double);
  SVE_TRY(sve_pool_check(context, &out->pool));
  *file = (output){.variables = variables, .values = values};
  SVE_TRY(check(context, out, nc_create(out->draft, NC_CLOBBER | NC_64BIT_OFFSET, &file->id)));
  file->open = true;
  note(file, nc_set_fill(file->id, NC_NOFILL, &(int){0}));
  define_dimensions(file, sheet);
  define_variables(file, sheet);
  note(file, nc_enddef(file->id));
  if (file->code == NC_NOERR)
    put_places(file, sheet);
  return check(context, out, file->code);
}

static sve_status put_netcdf(sve_context *context, sve_export_file *out, const sve_sheet *sheet)
{
  if (sheet->index == 0)
    SVE_TRY(begin(context, out, sheet));
  output *file = out->state;
  const size_t start[4] = {sheet->index};
  if (file->timed)
    note(file, nc_put_var1_double(file->id, file->time, start, &sheet->time));
  for (int k = sheet->n_places; k < sheet->n_columns; ++k) {
    for (int64_t row = 0; row < sheet->n_rows; ++row)
      file->values[row] = sve_sheet_value(&sheet->columns[k], row);
    note(file, nc_put_vara_double(file->id, file->variables[k], start, file->counts, file->values));
  }
  return check(context, out, file->code);
}

static sve_status close_netcdf(sve_context *context, sve_export_file *out, sve_status status)
{
  const output *file = out->state;
  const int code = file && file->open ? nc_close(file->id) : NC_NOERR;
  return status == SVE_OK ? check(context, out, code) : status;
}

const sve_exporter sve_netcdf_exporter = {.put = put_netcdf, .close = close_netcdf, .one_geometry = true};

/* NetCDF through its library, with the units, packing and missing values of the CF conventions. */
#include "common/files.h"
#include "common/variables.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

typedef struct {
  sve_pool pool;
  sve_variables variables;
  int id;
  bool open;
} netcdf_file;

static sve_status check(sve_context *context, int code)
{
  if (code == NC_ENOMEM)
    return sve_out_of_memory(context, 0);
  return code == NC_NOERR
             ? SVE_OK
             : sve_fail(context, SVE_ERR_INPUT,
                        "The file is truncated, damaged, or not NetCDF (%s). Copy or save it again.",
                        nc_strerror(code));
}

static const char *text_of(netcdf_file *file, int variable, const char *attribute)
{
  nc_type type;
  size_t length;
  char *text = NULL, *lent = NULL;
  if (nc_inq_att(file->id, variable, attribute, &type, &length) != NC_NOERR)
    return "";
  if (type == NC_CHAR && (text = SVE_TAKE(&file->pool, (int64_t)length + 1, char)))
    nc_get_att_text(file->id, variable, attribute, text);
  if (type == NC_STRING && length == 1 &&
      nc_get_att_string(file->id, variable, attribute, &lent) == NC_NOERR) {
    text = sve_pool_print(&file->pool, "%s", lent ? lent : "");
    nc_free_string(1, &lent);
  }
  return text ? text : "";
}

/* Leaves `numbers` as they are unless the attribute has `count`. */
static void read_numbers(int file, int variable, const char *attribute, size_t count, double *numbers)
{
  size_t length;
  if (nc_inq_attlen(file, variable, attribute, &length) == NC_NOERR && length == count)
    nc_get_att_double(file, variable, attribute, numbers);
}

static sve_status load_variable(sve_context *context, const sve_variables *variables,
                                const sve_variable *variable, int axis, int64_t index, int64_t run,
                                double *values)
{
  /* Bytes have no default, since every value of theirs may be data. */
  static const double unwritten[NC_UINT64 + 1] = {[NC_BYTE] = NAN,
                                                  [NC_UBYTE] = NAN,
                                                  [NC_SHORT] = NC_FILL_SHORT,
                                                  [NC_USHORT] = NC_FILL_USHORT,
                                                  [NC_INT] = NC_FILL_INT,
                                                  [NC_UINT] = NC_FILL_UINT,
                                                  [NC_INT64] = (double)NC_FILL_INT64,
                                                  [NC_UINT64] = (double)NC_FILL_UINT64,
                                                  [NC_FLOAT] = NC_FILL_FLOAT,
                                                  [NC_DOUBLE] = NC_FILL_DOUBLE};
  netcdf_file *file = variables->file;
  const int id = file->id, v = variable->id;
  size_t start[SVE_MOST_AXES] = {0}, counts[SVE_MOST_AXES] = {0}, count = 1, size;
  for (int a = 0; a < variable->rank; ++a) {
    start[variable->rank - 1 - a] = a == axis ? index : 0;
    count *= counts[variable->rank - 1 - a] = a == axis ? run : variable->shape[a];
  }
  nc_type type;
  SVE_TRY(check(context, nc_inq_vartype(id, v, &type)));
  SVE_TRY(check(context, nc_inq_type(id, type, NULL, &size)));
  SVE_TRY(check(context, nc_get_vara_double(id, v, start, counts, values)));
  double fill = unwritten[type], missing = NAN, scale = 1, offset = 0, range[2] = {-INFINITY, INFINITY};
  read_numbers(id, v, "_FillValue", 1, &fill);
  read_numbers(id, v, "missing_value", 1, &missing);
  read_numbers(id, v, "scale_factor", 1, &scale);
  read_numbers(id, v, "add_offset", 1, &offset);
  read_numbers(id, v, "valid_range", 2, range);
  read_numbers(id, v, "valid_min", 1, &range[0]);
  read_numbers(id, v, "valid_max", 1, &range[1]);
  missing = type == NC_FLOAT ? (float)missing : missing;
  const double wrap = strcmp(text_of(file, v, "_Unsigned"), "true") == 0 ? ldexp(1, 8 * (int)size) : 0;
  const double sign = strcmp(text_of(file, v, "positive"), "down") == 0 ? -1 : 1; /* A depth. */
  for (int k = 0; k < 2; ++k)
    range[k] += range[k] < 0 ? wrap : 0;
  for (size_t i = 0; i < count; ++i) {
    const double stored = values[i] + (values[i] < 0 ? wrap : 0);
    const bool valid = values[i] != fill && values[i] != missing && stored >= range[0] && stored <= range[1];
    values[i] = valid ? sign * (scale * stored + offset) : NAN;
  }
  return sve_pool_check(context, &file->pool);
}

/* The bytes of an entry in a classic header: a length, and then bytes up to a multiple of four. */
static double entry_size(size_t bytes)
{
  return 4 + 4 * ceil((double)bytes / 4);
}

/* The least length of a classic file: its header and its values. The library gives zeros for any that are cut
 * off. */
static double classic_size(int id, int n_variables)
{
  char name[NC_MAX_NAME + 1] = "";
  int format = 0, n_dimensions = 0;
  size_t length = 0, width = 0;
  nc_type type;
  nc_inq_format(id, &format);
  if (format == NC_FORMAT_NETCDF4 || format == NC_FORMAT_NETCDF4_CLASSIC)
    return 0;
  double size = 24; /* The signature, the number of records, and the heads of two lists. */
  nc_inq_ndims(id, &n_dimensions);
  for (int d = 0; d < n_dimensions && nc_inq_dimname(id, d, name) == NC_NOERR; ++d)
    size += entry_size(strlen(name)) + 4;
  for (int v = NC_GLOBAL; v < n_variables; ++v) {
    int dimensions[NC_MAX_VAR_DIMS], rank = 0, n_attributes = 0;
    size += 8; /* The head of its attributes. */
    nc_inq_varnatts(id, v, &n_attributes);
    for (int k = 0; k < n_attributes && nc_inq_attname(id, v, k, name) == NC_NOERR; ++k)
      if (nc_inq_att(id, v, name, &type, &length) == NC_NOERR &&
          nc_inq_type(id, type, NULL, &width) == NC_NOERR)
        size += entry_size(strlen(name)) + 4 + entry_size(length * width);
    if (v == NC_GLOBAL || nc_inq_varndims(id, v, &rank) != NC_NOERR || rank > NC_MAX_VAR_DIMS ||
        nc_inq_var(id, v, name, &type, NULL, dimensions, NULL) != NC_NOERR ||
        nc_inq_type(id, type, NULL, &width) != NC_NOERR)
      continue;
    double bytes = (double)width;
    for (int a = 0; a < rank && nc_inq_dimlen(id, dimensions[a], &length) == NC_NOERR; ++a)
      bytes *= (double)length;
    /* Its name, dimensions, type, size and start. */
    size += entry_size(strlen(name)) + 4 * (1 + rank) + 8 + (format == NC_FORMAT_CLASSIC ? 4 : 8) + bytes;
  }
  return size;
}

static sve_status add_variable(sve_context *context, netcdf_file *file, int id)
{
  char name[NC_MAX_NAME + 1];
  int rank, dimensions[SVE_MOST_AXES];
  nc_type type;
  SVE_TRY(check(context, nc_inq_var(file->id, id, name, &type, &rank, NULL, NULL)));
  if (rank > SVE_MOST_AXES || type == NC_CHAR || type > NC_UINT64)
    return SVE_OK;
  SVE_TRY(check(context, nc_inq_vardimid(file->id, id, dimensions)));
  const char *axis = text_of(file, id, "axis");
  sve_variable variable = {.name = sve_pool_print(&file->pool, "%s", name),
                           .unit = text_of(file, id, "units"),
                           .meaning = *axis ? axis : text_of(file, id, "standard_name"),
                           .rank = rank,
                           .id = id};
  if (!*variable.meaning && rank <= 1) /* CF also knows a time by its unit, and a height by its direction. */
    variable.meaning = strstr(variable.unit, " since ") ? "t" : *text_of(file, id, "positive") ? "z" : "";
  size_t chunk[SVE_MOST_AXES] = {0};
  int storage;
  const bool chunked =
      nc_inq_var_chunking(file->id, id, &storage, chunk) == NC_NOERR && storage == NC_CHUNKED;
  for (int a = 0; a < rank; ++a) {
    size_t length;
    variable.spans[a] = chunked ? (int64_t)chunk[rank - 1 - a] : 0;
    SVE_TRY(
        check(context, nc_inq_dimlen(file->id, variable.dimensions[a] = dimensions[rank - 1 - a], &length)));
    if ((variable.shape[a] = (int64_t)length) < 1)
      return SVE_OK;
  }
  file->variables.list[file->variables.count++] = variable;
  return sve_pool_check(context, &file->pool);
}

static sve_status list_variables(sve_context *context, const char *path, netcdf_file *file)
{
  FILE *stream;
  int64_t size;
  int count;
  SVE_TRY(sve_open_file(context, path, &stream, &size));
  fclose(stream);
  char room[SVE_LONGEST_PATH];
  SVE_TRY(check(context, nc_open(sve_local_path(path, room), NC_NOWRITE, &file->id)));
  file->open = true;
  SVE_TRY(check(context, nc_inq_nvars(file->id, &count)));
  SVE_TRY(check(context, classic_size(file->id, count) > (double)size ? NC_ETRUNC : NC_NOERR));
  file->variables = (sve_variables){.list = SVE_TAKE(&file->pool, count, sve_variable),
                                    .named_axes = true,
                                    .file = file,
                                    .load = load_variable};
  SVE_TRY(sve_pool_check(context, &file->pool));
  for (int id = 0; id < count; ++id)
    SVE_TRY(add_variable(context, file, id));
  return SVE_OK;
}

static sve_status use_file(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  netcdf_file file = {0};
  sve_status status = list_variables(context, recording->files[0], &file);
  if (status == SVE_OK)
    status = sve_use_variables(context, recording, &file.variables, index, frame);
  if (file.open)
    nc_close(file.id);
  sve_pool_release(&file.pool);
  return status;
}

static sve_status open_netcdf(sve_context *context, sve_recording *recording)
{
  return use_file(context, recording, 0, NULL);
}

const sve_format sve_netcdf_format = {.open = open_netcdf, .read = use_file, .one_file = true};

/* Results to files: the choice of a format, tables, series, and the failure of a write. */
#include "common/numbers.h"
#include "data/geometry.h"
#include "writers/writers.h"

#include <string.h>
#include <sve/readers.h>

sve_status sve_fail_write(sve_context *context, const char *path)
{
  char cause[128] = "";
  sve_describe_error(cause, sizeof cause);
  return sve_fail(context, SVE_ERR_FILE,
                  "%s could not be written: %s. Check the free space and the permissions.", path, cause);
}

sve_status sve_finish_file(sve_context *context, sve_status status, const char *path, FILE *file)
{
  const bool failed = ferror(file);
  if (fclose(file) != 0 || failed)
    status = sve_fail_write(context, path);
  if (status != SVE_OK && sve_is_file(path))
    sve_remove_file(path);
  return status;
}

void sve_put_csv_text(FILE *file, const char *text, int component)
{
  const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
  fprintf(file, "%s%s", quote, strspn(text, "=+-@\t\r") ? "'" : "");
  for (const char *at = text; *at; ++at)
    fprintf(file, "%s%c", *at == '"' ? "\"" : "", *at);
  if (component >= 0)
    fprintf(file, ":%d", component);
  fputs(quote, file);
}

static sve_status put_table(sve_context *context, sve_pool *scratch, FILE *file, const sve_data *table)
{
  const int64_t n_rows = table->geometry.n_points;
  double **columns = SVE_TAKE(scratch, table->n_arrays, double *);
  for (int k = 0; columns && k < table->n_arrays; ++k)
    if (table->arrays[k].location == SVE_AT_POINTS) {
      columns[k] = SVE_TAKE(scratch, n_rows * table->arrays[k].components, double);
      sve_data_read(table, &table->arrays[k], columns[k]);
    }
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t row = -1; row < n_rows; ++row) {
    const char *separator = "";
    for (int k = 0; k < table->n_arrays; ++k) {
      const sve_array *array = &table->arrays[k];
      const sve_note *note = sve_data_note(table, array->name);
      for (int c = 0; columns[k] && c < array->components; ++c, separator = ",") {
        char text[SVE_NUMBER_TEXT_SIZE];
        fputs(separator, file);
        if (row < 0)
          sve_put_csv_text(file, array->name, array->components > 1 ? c : -1);
        else if (note && note->texts && note->count == n_rows)
          sve_put_csv_text(file, note->texts[row], -1);
        else if (array->type > SVE_FLOAT32)
          fprintf(file, "%.0f", columns[k][row * array->components + c]);
        else
          fputs(sve_print_number(columns[k][row * array->components + c], text), file);
      }
    }
    fputs("\r\n", file);
  }
  return SVE_OK;
}

static const char *own_suffix(const sve_geometry *geometry)
{
  return geometry->kind == SVE_TABLE ? ".csv" : sve_vtk_suffixes[geometry->kind];
}

static sve_status write_frame(sve_context *context, const char *path, const sve_data *data,
                              const double *time)
{
  SVE_TRY(sve_data_check(context, data));
  const int kind = (int)data->geometry.kind;
  int type = 0;
  while (type < SVE_VTK_TYPES && !sve_has_suffix(path, sve_vtk_suffixes[type]))
    ++type;
  /* Any grid can be written by its points, and any geometry by its cells. */
  if (kind == SVE_TABLE
          ? !sve_has_suffix(path, ".csv")
          : type == SVE_VTK_TYPES || type < kind || (type == SVE_RECTILINEAR && kind == SVE_IMAGE))
    return sve_fail(context, SVE_ERR_INPUT, "%s cannot hold a vtk%s. End the name with %s%s.", path,
                    kind == SVE_TABLE ? "Table" : sve_vtk_types[kind], own_suffix(&data->geometry),
                    kind == SVE_TABLE ? "" : " or .pvd");
  if (kind == SVE_CELLS && data->geometry.parts)
    return sve_fail(context, SVE_ERR_UNSUPPORTED, "%s: only linear cells can be written. Use VTK's writers.",
                    path);
  FILE *file = sve_open_stream(path, true);
  if (!file)
    return sve_fail_write(context, path);
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = kind == SVE_TABLE ? put_table(context, &scratch, file, data)
                                              : sve_put_vtk_xml(context, &scratch, file, type, data, time);
  sve_pool_release(&scratch);
  return sve_finish_file(context, status, path, file);
}

sve_status sve_write_data(sve_context *context, const char *path, const sve_data *data)
{
  return path ? write_frame(context, path, data, NULL)
              : sve_fail(context, SVE_ERR_INPUT, "Give a file's name.");
}

static sve_status write_series(sve_context *context, sve_pool *pool, const char *path,
                               const sve_source *source, const char *suffix)
{
  const char *folder = sve_pool_print(pool, "%.*s", (int)(strlen(path) - strlen(".pvd")), path);
  const char **paths = SVE_TAKE(pool, source->n_frames, const char *);
  double *times = SVE_TAKE(pool, source->n_frames, double);
  SVE_TRY(sve_pool_check(context, pool));
  if (!sve_make_folder(folder))
    return sve_fail_write(context, folder);
  if (sve_is_file(path)) /* If a frame fails, it would list old and new frames together. */
    sve_remove_file(path);
  for (int64_t k = 0; k < source->n_frames; ++k) {
    SVE_TRY(sve_progress(context, "Writing", (double)k / (double)source->n_frames));
    times[k] = source->times ? source->times[k] : (double)k;
    sve_data frame = {0};
    sve_status status = source->read(context, source->user_data, k, &frame);
    if (status == SVE_OK && (status = sve_data_check(context, &frame)) == SVE_OK) {
      paths[k] = sve_pool_print(pool, "%s/%s_%04lld%s", folder, sve_base_name(folder), (long long)k,
                                suffix && *suffix ? suffix : own_suffix(&frame.geometry));
      status = paths[k] ? write_frame(context, paths[k], &frame, &times[k]) : sve_pool_check(context, pool);
    }
    sve_data_release(&frame);
    SVE_TRY(status);
  }
  FILE *file = sve_open_stream(path, true);
  if (!file)
    return sve_fail_write(context, path);
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n", file);
  for (int64_t k = 0; k < source->n_frames; ++k) {
    char text[SVE_NUMBER_TEXT_SIZE];
    fprintf(file, "    <DataSet timestep=\"%s\" file=\"", sve_print_number(times[k], text));
    sve_put_escaped(file, paths[k] + (sve_base_name(folder) - folder));
    fputs("\"/>\n", file);
  }
  fputs("  </Collection>\n</VTKFile>\n", file);
  return sve_finish_file(context, SVE_OK, path, file);
}

sve_status sve_write_series(sve_context *context, const char *path, const sve_source *source,
                            const char *suffix)
{
  if (!path || !sve_has_suffix(path, ".pvd") || strlen(sve_base_name(path)) == strlen(".pvd") || !source ||
      !source->read || source->n_frames < 1)
    return sve_fail(context, SVE_ERR_INPUT, "Give a name that ends in .pvd, and a source with frames.");
  sve_pool pool = {0};
  const sve_status status = write_series(context, &pool, path, source, suffix);
  sve_pool_release(&pool);
  return status;
}

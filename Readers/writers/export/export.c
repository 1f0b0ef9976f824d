/* The table of the formats for other programs, and the way of a source's frames to one of them. */
#include "data/geometry.h"
#include "writers/export/sheet.h"
#include "writers/writers.h"

#include <string.h>
#include <sve/units.h>

static const struct {
  const char *suffix;
  const sve_exporter *exporter; /* NULL without its library. */
} formats[] = {{".csv", &sve_csv_exporter},
               {".ucsv", &sve_csv_exporter}, /* For viewers that keep .csv for a writer of their own. */
               {".dat", &sve_tecplot_exporter},
               {".tec", &sve_tecplot_exporter},
               {".mat", &sve_matlab_exporter},
               {".nc", SVE_WITH_NETCDF ? &sve_netcdf_exporter : NULL}};

const char *sve_export_suffix(int index)
{
  return index >= 0 && index < (int)(sizeof formats / sizeof *formats) ? formats[index].suffix : NULL;
}

/* By the record, if the frame has one. */
static double seconds(const sve_source *source, int64_t index, const sve_data *frame)
{
  const sve_note *step = sve_data_note(frame, "SVE_TimeStep");
  const double size = sve_unit_size(SVE_TIME, sve_recorded_unit(frame, "SVE_TimeUnit"));
  const double time = step && step->numbers && step->count == 1 && step->numbers[0] > 0
                          ? (double)index * step->numbers[0]
                      : source->times ? source->times[index]
                                      : (double)index;
  return size > 0 ? size * time : time;
}

typedef struct {
  uint64_t columns, places;
} outline;

static sve_status put_frame(sve_context *context, sve_pool *scratch, const sve_exporter *exporter,
                            sve_export_file *out, const sve_data *frame, sve_sheet *sheet, outline *first)
{
  SVE_TRY(sve_data_check(context, frame));
  SVE_TRY(sve_sheet_create(context, scratch, frame, sheet));
  outline own = {sheet->kind == SVE_TABLE, sve_hash(sheet->kind, sheet->counts, sizeof sheet->counts)};
  for (const sve_sheet_column *c = sheet->columns; c < sheet->columns + sheet->n_columns; ++c)
    own.columns = sve_hash(sve_hash(own.columns, c->name, strlen(c->name)), c->unit, strlen(c->unit));
  if (sheet->n_places > 0)
    own.places = sve_hash(own.places, sheet->columns[0].values, 3 * sheet->n_rows * sizeof(double));
  own.places = sve_hash(own.places, sheet->corners, sheet->n_cells * sheet->n_corners * sizeof(int64_t));
  *first = sheet->index == 0 ? own : *first;
  if (own.columns != first->columns)
    return sve_fail(context, SVE_ERR_INPUT,
                    "%s needs the same arrays in all frames, but frame %lld has others. Write a .pvd.",
                    out->path, (long long)sheet->index);
  if (exporter->one_geometry && own.places != first->places)
    return sve_fail(context, SVE_ERR_INPUT,
                    "%s needs the same points in all frames, but frame %lld has others. Write a .dat, a .csv "
                    "or a .pvd.",
                    out->path, (long long)sheet->index);
  if (sheet->kind == SVE_TABLE && sheet->n_frames > 1)
    return sve_fail(context, SVE_ERR_INPUT, "%s can hold one table, and not one for each frame. Give one.",
                    out->path);
  return exporter->put(context, out, sheet);
}

static sve_status put_frames(sve_context *context, const sve_exporter *exporter, sve_export_file *out,
                             const sve_source *source)
{
  outline first = {0};
  for (int64_t k = 0; k < source->n_frames && !ferror(out->file); ++k) {
    SVE_TRY(sve_progress(context, "Writing", (double)k / (double)source->n_frames));
    sve_data frame = {0};
    sve_status status = source->read(context, source->user_data, k, &frame);
    sve_pool scratch = sve_frame_scratch(context);
    if (status == SVE_OK) {
      sve_sheet sheet = {.index = k, .n_frames = source->n_frames, .time = seconds(source, k, &frame)};
      status = put_frame(context, &scratch, exporter, out, &frame, &sheet, &first);
    }
    sve_pool_release(&scratch);
    sve_data_release(&frame);
    SVE_TRY(status);
  }
  return SVE_OK;
}

/* Through a draft beside it, so that a failure leaves an earlier file as it was. */
static sve_status write_file(sve_context *context, const sve_exporter *exporter, sve_export_file *out,
                             const sve_source *source)
{
  char room[SVE_LONGEST_PATH];
  out->draft = sve_pool_print(&out->pool, "%s.part", sve_local_path(out->path, room));
  SVE_TRY(sve_pool_check(context, &out->pool));
  if (!(out->file = sve_open_stream(out->draft, true)))
    return sve_fail_write(context, out->path);
  sve_status status = put_frames(context, exporter, out, source);
  if (exporter->close)
    status = exporter->close(context, out, status);
  const bool failed = ferror(out->file);
  if ((fclose(out->file) != 0 || failed) && status == SVE_OK)
    status = sve_fail_write(context, out->path);
  if (status == SVE_OK && !sve_replace_file(out->draft, out->path))
    status = sve_fail_write(context, out->path);
  if (status != SVE_OK)
    sve_remove_file(out->draft);
  return status;
}

sve_status sve_export(sve_context *context, const char *path, const sve_source *source)
{
  if (!path || !source || !source->read || source->n_frames < 1)
    return sve_fail(context, SVE_ERR_INPUT, "Give a file's name, and a source with frames.");
  char known[64] = "";
  for (int k = 0; sve_export_suffix(k); ++k) {
    sve_append(known, sizeof known, "%s%s", k ? ", " : "", formats[k].suffix);
    if (!sve_has_suffix(path, formats[k].suffix))
      continue;
    if (!formats[k].exporter)
      return sve_fail(context, SVE_ERR_UNSUPPORTED,
                      "%s cannot be written: this build lacks that format's library. Choose another format.",
                      path);
    sve_export_file out = {.path = path};
    const sve_status status = write_file(context, formats[k].exporter, &out, source);
    sve_pool_release(&out.pool);
    return status;
  }
  return sve_fail(context, SVE_ERR_INPUT, "%s has no known format. End the name with one of %s.", path,
                  known);
}

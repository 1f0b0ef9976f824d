/* The text exports of PIV and CFD programs, as a series of files on one grid. */
#include "format.h"
#include "common/files.h"
#include "text/grid.h"

typedef struct {
  sve_table *table; /* Of the file that was read last. */
  const char *path;
  bool scattered;
  sve_text_grid grid;
} text_series;

static sve_status load(sve_context *context, sve_recording *recording, const char *path)
{
  text_series *series = recording->state;
  if (series->table && series->path == path)
    return SVE_OK;
  sve_table_destroy(series->table);
  series->path = path;
  return sve_table_read(context, path, recording->settings, false, &series->table);
}

/* A later file that is damaged is refused when its frame is asked for. */
static sve_status unless_damaged(sve_status status)
{
  return status == SVE_ERR_MEMORY ? status : SVE_OK;
}

/* The time stamps in the files' headers, if all have one and they ascend. */
static sve_status find_times(sve_context *context, sve_recording *recording, double first)
{
  double *times = SVE_TAKE(&recording->pool, recording->n_frames, double);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  times[0] = first;
  for (int64_t k = 1; k < recording->n_frames; ++k) {
    sve_table *start;
    SVE_TRY(unless_damaged(sve_table_read(context, recording->files[k], recording->settings, true, &start)));
    times[k] = start ? start->parts[0].time : NAN;
    sve_table_destroy(start);
    if (!(times[k] > times[k - 1]))
      return SVE_OK;
  }
  recording->times = times;
  return SVE_OK;
}

/* Where files leave out their invalid rows, it takes several to show the whole grid. */
static sve_status find_grid(sve_context *context, sve_recording *recording)
{
  text_series *series = recording->state;
  for (int64_t k = 0; k < recording->n_frames; ++k) {
    SVE_TRY(sve_progress(context, "Finding the grid", (double)k / (double)recording->n_frames));
    SVE_TRY(unless_damaged(load(context, recording, recording->frame_files[k])));
    if (!series->table)
      continue;
    const sve_part *part = series->table->parts;
    SVE_TRY(sve_explain(context,
                        sve_include_in_grid(context, &recording->pool, series->table, part, &series->grid),
                        "%s: ", series->path));
    if (part->count >= series->grid.count && part->count >= part->announced)
      break;
  }
  return SVE_OK;
}

/* Whether the names differ in one whole number alone. Others, such as t0.05 and t0.1, keep the order given.
 */
static bool are_numbered(int64_t count, const char *const *paths)
{
  static const char digits[] = "0123456789";
  for (int64_t k = 1; k < count; ++k) {
    const char *a = paths[0], *b = paths[k];
    size_t n = 0;
    while (a[n] && a[n] == b[n])
      ++n;
    while (n > 0 && is_among(a[n - 1], digits))
      --n;
    if ((n > 1 && a[n - 1] == '.' && is_among(a[n - 2], digits)) ||
        strcmp(a + n + strspn(a + n, digits), b + n + strspn(b + n, digits)) != 0)
      return false;
  }
  return true;
}

static sve_status open_text(sve_context *context, sve_recording *recording)
{
  text_series *series = recording->state = SVE_TAKE(&recording->pool, 1, text_series);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  if (sve_settings_number(recording->settings, "WholeSeries") != 0)
    SVE_TRY(sve_find_series(context, &recording->pool, recording->files[0], &recording->n_files,
                            &recording->files));
  else if (are_numbered(recording->n_files, recording->files))
    sve_sort_files(recording->n_files, recording->files);
  recording->n_frames = recording->n_files;
  recording->frame_files = recording->files;
  SVE_TRY(sve_explain(context, load(context, recording, recording->files[0]), "%s: ", recording->files[0]));
  const double time = series->table->parts[0].time;
  if (!isnan(time) && recording->n_frames > 1 &&
      sve_settings_number(recording->settings, "FrameInterval") == 0)
    SVE_TRY(find_times(context, recording, time));
  series->scattered = sve_settings_number(recording->settings, "ScatteredPoints") != 0;
  return series->scattered ? SVE_OK : find_grid(context, recording);
}

static sve_status read_text(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  const text_series *series = recording->state;
  const char *path = recording->frame_files[index];
  SVE_TRY(load(context, recording, path));
  const sve_table *table = series->table;
  char doubt[SVE_MESSAGE_SIZE] = "";
  sve_pool scratch = {0};
  const sve_status status = sve_make_text_frame(context, &scratch, table, table->parts,
                                                series->scattered ? NULL : &series->grid, frame, doubt);
  sve_pool_release(&scratch);
  SVE_TRY(status);
  for (int k = 0; k < table->n_doubts; ++k)
    SVE_TRY(sve_warn(context, table->doubts[k].code, index, "%s: %s", path, table->doubts[k].text));
  return *doubt ? sve_warn_by_text(context, "truncated file", index, "%s: %s", path, doubt) : SVE_OK;
}

static void close_text(sve_recording *recording)
{
  const text_series *series = recording->state;
  if (series)
    sve_table_destroy(series->table);
}

const sve_format sve_text_format = {.open = open_text, .read = read_text, .close = close_text};

/* Bare x, y, u, v in a .csv or Tecplot file may as well be CFD, and a viewer has readers for those. */
static bool says_piv(const sve_table *table, const char *path)
{
  SVE_EACH_COLUMN (column, table)
    if (column->is_flag ? column->name.text.n > 0
                        : table_role(table, column) >= SVE_U && table_role(table, column) <= SVE_W &&
                              column->name.unit.n > 0)
      return true;
  return table->program == SVE_ANY_PROGRAM ? !sve_has_suffix(path, ".csv") : table->program != SVE_TECPLOT;
}

bool sve_is_piv_file(const char *path)
{
  if (!path || sve_has_suffix(path, ".vec .v3d"))
    return path != NULL; /* Nothing else reads these, and a damaged one deserves its message. */
  sve_context *context = NULL;
  sve_settings *settings = NULL;
  sve_table *table = NULL;
  sve_text_grid grid = {0};
  const bool is_piv = sve_context_create(&context) == SVE_OK &&
                      sve_settings_create(context, "PIVReader", &settings) == SVE_OK &&
                      sve_table_read(context, path, settings, true, &table) == SVE_OK &&
                      says_piv(table, path) &&
                      sve_include_in_grid(context, &table->pool, table, table->parts, &grid) == SVE_OK;
  sve_table_destroy(table);
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return is_piv;
}

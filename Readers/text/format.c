/* The text exports of PIV and CFD programs, as a series of files on one grid. */
#include "format.h"
#include "common/files.h"
#include "common/tracks.h"
#include "text/grid.h"

#include <stdlib.h>

typedef struct {
  sve_table *table; /* Of the file that was read last. */
  const char *path;
  int *parts;              /* Of each frame in its file. */
  bool several, scattered; /* The first: whether the files hold several frames. */
  sve_text_grid grid;
  bool needs_fit; /* The files have tracks, and no velocity. */
  sve_track_cache tracks;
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

/* OpenFOAM names a folder after the time of the files in it. NaN for any other file. */
static double folder_time(const char *path)
{
  const char *name = sve_base_name(path), *end = name > path ? name - 1 : name, *start = end;
  while (start > path && !sve_is_separator(start[-1]))
    --start;
  const bool is_openfoam =
      sve_has_suffix(path, ".raw .xy") || strstr(path, "postProcessing/") || strstr(path, "postProcessing\\");
  const sve_cell time = sve_read_cell((sve_span){start, end - start});
  return is_openfoam && time.kind == SVE_NUMBER ? time.value : NAN;
}

static int compare_folders(const void *first, const void *second)
{
  const double a = folder_time(*(const char *const *)first), b = folder_time(*(const char *const *)second);
  return (a > b) - (a < b);
}

static bool are_in_time_folders(int64_t count, const char *const *paths)
{
  for (int64_t k = 0; k < count; ++k)
    if (isnan(folder_time(paths[k])) || strcmp(sve_base_name(paths[k]), sve_base_name(paths[0])) != 0)
      return false;
  return true;
}

/* One frame to a file. Its time, if the first has one, is usually found from the file's start. */
static sve_status list_files(sve_context *context, sve_recording *recording, double *times)
{
  text_series *series = recording->state;
  const bool wanted = sve_settings_number(recording->settings, "FrameInterval") == 0;
  times[0] = series->table->parts[0].time;
  for (int64_t k = 1; k < recording->n_files; ++k) {
    times[k] = NAN;
    sve_table *table = NULL;
    for (int whole = 0; wanted && !isnan(times[k - 1]) && !table && whole < 2; ++whole)
      SVE_TRY(
          unless_damaged(sve_table_read(context, recording->files[k], recording->settings, !whole, &table)));
    times[k] = table ? table->parts[0].time : NAN;
    sve_table_destroy(table);
  }
  if (isnan(times[0]) && are_in_time_folders(recording->n_files, recording->files))
    for (int64_t k = 0; k < recording->n_files; ++k)
      times[k] = folder_time(recording->files[k]);
  recording->frame_files = recording->files;
  return SVE_OK;
}

/* Several frames to a file. The first call counts them, and the second, with `times`, lists them. */
static sve_status list_parts(sve_context *context, sve_recording *recording, double *times)
{
  text_series *series = recording->state;
  const int64_t room = times ? recording->n_frames : 0;
  recording->n_frames = 0;
  for (int64_t k = 0; k < recording->n_files; ++k) {
    SVE_TRY(sve_progress(context, "Opening the files", (double)k / (double)recording->n_files));
    SVE_TRY(sve_explain(context, load(context, recording, recording->files[k]), "%s: ", recording->files[k]));
    for (int part = 0; part < series->table->n_parts && (!times || recording->n_frames < room); ++part) {
      if (times) {
        times[recording->n_frames] = series->table->parts[part].time;
        recording->frame_files[recording->n_frames] = recording->files[k];
        series->parts[recording->n_frames] = part;
      }
      ++recording->n_frames;
    }
  }
  return SVE_OK;
}

static sve_status list_frames(sve_context *context, sve_recording *recording)
{
  text_series *series = recording->state;
  recording->n_frames = recording->n_files;
  series->several = series->table->n_parts > 1;
  if (series->several)
    SVE_TRY(list_parts(context, recording, NULL));
  double *times = SVE_TAKE(&recording->pool, recording->n_frames, double);
  series->parts = SVE_TAKE(&recording->pool, recording->n_frames, int);
  recording->frame_files = SVE_TAKE(&recording->pool, recording->n_frames, const char *);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  SVE_TRY((series->several ? list_parts : list_files)(context, recording, times));
  bool timed = recording->n_frames > 1;
  for (int64_t k = 0; k < recording->n_frames; ++k)
    timed &= !isnan(times[k]);
  recording->times = timed ? times : NULL;
  return SVE_OK;
}

static sve_status load_frame(sve_context *context, sve_recording *recording, int64_t index,
                             const sve_part **part)
{
  const text_series *series = recording->state;
  SVE_TRY(load(context, recording, recording->frame_files[index]));
  if (series->several ? series->parts[index] >= series->table->n_parts : series->table->n_parts > 1)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "The file's lines hold %d frames, unlike those of the first when it was opened. Open it by itself.",
        series->table->n_parts);
  *part = &series->table->parts[series->parts[index]];
  return SVE_OK;
}

/* Where files leave out their invalid rows, it takes several to show the whole grid. */
static sve_status find_grid(sve_context *context, sve_recording *recording)
{
  text_series *series = recording->state;
  for (int64_t k = 0; k < recording->n_frames; ++k) {
    SVE_TRY(sve_progress(context, "Finding the grid", (double)k / (double)recording->n_frames));
    const sve_part *part = NULL;
    SVE_TRY(unless_damaged(load_frame(context, recording, k, &part)));
    if (!part)
      continue;
    SVE_TRY(sve_explain(context,
                        sve_include_in_grid(context, &recording->pool, series->table, part, &series->grid),
                        "%s: ", series->path));
    if (series->grid.scattered || (part->count >= series->grid.count && part->count >= part->announced))
      break;
  }
  return SVE_OK;
}

/* Whether the names differ in one number alone. Others keep the order given, and so do decimals after a
 * hyphen, which may be a minus sign. */
static bool are_numbered(int64_t count, const char *const *paths)
{
  static const char digits[] = "0123456789.";
  for (int64_t k = 1; k < count; ++k) {
    const char *a = paths[0], *b = paths[k];
    size_t n = 0;
    while (a[n] && a[n] == b[n])
      ++n;
    while (n > 0 && is_among(a[n - 1], digits))
      --n;
    const size_t length = strspn(a + n, digits);
    if ((n > 0 && a[n - 1] == '-' && length > 0 && memchr(a + n, '.', length - 1)) ||
        strcmp(a + n + length, b + n + strspn(b + n, digits)) != 0)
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
  else if (are_in_time_folders(recording->n_files, recording->files))
    qsort(recording->files, recording->n_files, sizeof *recording->files, compare_folders);
  else if (are_numbered(recording->n_files, recording->files))
    sve_sort_files(recording->n_files, recording->files);
  SVE_TRY(sve_explain(context, load(context, recording, recording->files[0]), "%s: ", recording->files[0]));
  SVE_TRY(list_frames(context, recording));
  series->scattered = series->table && series->table->scattered;
  series->needs_fit = series->scattered && !table_has_velocity(series->table);
  if (series->scattered)
    return SVE_OK;
  SVE_TRY(find_grid(context, recording));
  if (!series->grid.scattered)
    return SVE_OK;
  /* Loose points have other rules for a column of times. */
  series->scattered = true;
  series->path = NULL;
  SVE_TRY(sve_settings_set(context, recording->settings, "ScatteredPoints", "on"));
  SVE_TRY(sve_explain(context, load(context, recording, recording->files[0]), "%s: ", recording->files[0]));
  return list_frames(context, recording);
}

static sve_status read_rows(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  const text_series *series = recording->state;
  const char *path = recording->frame_files[index];
  const sve_part *part = NULL;
  SVE_TRY(load_frame(context, recording, index, &part));
  const sve_table *table = series->table;
  char doubt[SVE_MESSAGE_SIZE] = "";
  sve_pool scratch = {0};
  const sve_status status = sve_make_text_frame(context, &scratch, table, part,
                                                series->scattered ? NULL : &series->grid, frame, doubt);
  sve_pool_release(&scratch);
  SVE_TRY(status);
  recording->in_si[SVE_LENGTH] = fabs(table->scales[SVE_X]) != 1;
  recording->in_si[SVE_SPEED] = fabs(table->scales[SVE_U]) != 1;
  for (int k = 0; k < table->n_doubts; ++k)
    SVE_TRY(sve_warn(context, table->doubts[k].code, index, "%s: %s", path, table->doubts[k].text));
  return *doubt ? sve_warn_by_text(context, "truncated file", index, "%s: %s", path, doubt) : SVE_OK;
}

static sve_status read_text(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  text_series *series = recording->state;
  return series->needs_fit ? sve_read_fitted(context, recording, read_rows, &series->tracks, index, frame)
                           : read_rows(context, recording, index, frame);
}

static void close_text(sve_recording *recording)
{
  text_series *series = recording->state;
  if (!series)
    return;
  sve_table_destroy(series->table);
  sve_track_cache_clear(&series->tracks);
}

/* Most .raw files are bare bytes; OpenFOAM's start with a comment. */
static bool recognises(const char *path)
{
  sve_pool pool = {0};
  sve_bytes start;
  const bool is_text =
      !sve_has_suffix(path, ".raw") ||
      (sve_load_file(NULL, &pool, path, 2, &start) == SVE_OK && strcmp(start.data, "# ") == 0);
  sve_pool_release(&pool);
  return is_text;
}

const sve_format sve_text_format = {
    .recognises = recognises, .open = open_text, .read = read_text, .close = close_text};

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
  const bool is_piv =
      sve_context_create(&context) == SVE_OK &&
      sve_settings_create(context, "PIVReader", &settings) == SVE_OK &&
      sve_table_read(context, path, settings, true, &table) == SVE_OK &&
      (table->track ||
       (says_piv(table, path) &&
        sve_include_in_grid(context, &table->pool, table, table->parts, &grid) == SVE_OK && !grid.scattered));
  sve_table_destroy(table);
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return is_piv;
}

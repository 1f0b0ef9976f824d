/* A 4D-flow scan from a folder of DICOM files. */
#include "dicom/dicom.h"

#include "common/files.h"
#include "common/tree.h"
#include "format.h"
#include "prepare/tool.h"

#include <string.h>

/* An export has a folder for each series, and some have another inside it. */
enum { MOST_FOLDERS_UP = 2 };
/* Of VENC. A scanner's own correction of the phase can take the velocity a little beyond it. */
static const double MOST_VELOCITY = 2;

typedef struct {
  sve_context *context;
  sve_dicom_catalog catalog;
  bool opened;
  sve_status status;
} search;

static bool add_file(void *user_data, const char *path)
{
  search *self = user_data;
  const double n = (double)self->catalog.n_files; /* Of a number that is not known yet. */
  self->status = sve_progress(self->context, "Reading the headers", n / (n + 2000));
  if (self->status == SVE_OK)
    self->status = sve_dicom_add_file(self->context, &self->catalog, path, self->opened);
  return self->status == SVE_OK;
}

static int count_stacks(const sve_dicom_catalog *catalog)
{
  int count = 0;
  for (const sve_dicom_stack *stack = catalog->stacks; stack; stack = stack->next)
    ++count;
  return count;
}

/* Looks in the folder of a file, and then in those beside it, for the other series of its study. */
static sve_status search_around(search *self, const char *path)
{
  sve_dicom_catalog *catalog = &self->catalog;
  const char *folder = sve_path_beside(catalog->pool, path, ".");
  for (int up = 0, own = 0; folder; folder = sve_pool_print(catalog->pool, "%s/..", folder), ++up) {
    *catalog = (sve_dicom_catalog){.pool = catalog->pool};
    self->opened = true;
    sve_visit_dicom(path, 0, add_file, self);
    SVE_TRY(self->status);
    self->opened = false;
    catalog->n_files = catalog->n_damaged = 0;
    sve_visit_dicom(folder, up ? up + 1 : SVE_DEEPEST_FOLDER, add_file, self);
    SVE_TRY(self->status);
    own = up ? own : count_stacks(catalog);
    if (sve_dicom_has_all(catalog) || !catalog->study || up == MOST_FOLDERS_UP ||
        count_stacks(catalog) > own || (up == 0 && own > 2))
      break;
  }
  return sve_pool_check(self->context, catalog->pool);
}

static sve_status find_images(search *self, const sve_recording *recording)
{
  const char *first = recording->files[0];
  for (int64_t k = 0; k < recording->n_files; ++k)
    if (!sve_holds_dicom(recording->files[k]))
      return sve_fail(
          self->context, SVE_ERR_FILE,
          "%s is no DICOM file, and no folder that holds one. Check its name, and unpack any archive.",
          recording->files[k]);
  /* ParaView's dialog hands over a group of files, which is a part of one series. */
  if (!sve_is_folder(first))
    return search_around(self, first);
  for (int64_t k = 0; k < recording->n_files && self->status == SVE_OK; ++k)
    sve_visit_dicom(recording->files[k], SVE_DEEPEST_FOLDER, add_file, self);
  return self->status;
}

static sve_status find_venc(sve_context *context, const sve_settings *settings, sve_dicom_scan *scan)
{
  const double given = sve_settings_number(settings, "VENC");
  for (int c = 0; c < 3; ++c) {
    const sve_dicom_meaning *meaning = &scan->stacks[c]->meaning;
    scan->venc[c] = given > 0 ? given : meaning->venc;
    if (meaning->slope == 0)
      return sve_fail(context, SVE_ERR_INPUT,
                      "Series %d does not state what its values mean. Export the scan again, with its "
                      "rescaling and its private elements.",
                      scan->stacks[c]->number);
    if (meaning->relative && scan->venc[c] == 0)
      return sve_fail(context, SVE_ERR_INPUT,
                      "Series %d is phase, but states no VENC. Set VENC, in m/s, or export the scan with its "
                      "private elements.",
                      scan->stacks[c]->number);
  }
  return SVE_OK;
}

/* Decodes the scan's files, and lists them after the path that was given. */
static sve_status load(sve_context *context, sve_recording *recording, const sve_dicom_scan *scan)
{
  const int64_t count = scan->n_slices * scan->n_phases;
  const char **files = SVE_TAKE(&recording->pool, 1 + 4 * count, const char *);
  SVE_TRY(sve_pool_check(context, &recording->pool));
  int64_t n = 0;
  files[n++] = recording->files[0];
  for (int64_t k = 0; k < 4 * count && scan->stacks[k / count]; ++k) {
    struct sve_dicom_stored *file = scan->images[k / count][k % count]->file;
    if (file->pixels)
      continue;
    SVE_TRY(sve_progress(context, "Reading the images", (double)k / (double)(4 * count)));
    SVE_TRY(sve_explain(
        context, sve_dicom_load_pixels(context, &recording->pool, file),
        "The file with slice %lld and phase %lld of series %d: ", (long long)(k % count / scan->n_phases) + 1,
        (long long)(k % scan->n_phases) + 1, scan->stacks[k / count]->number));
    files[n++] = file->path;
  }
  recording->files = files;
  recording->n_files = n;
  return SVE_OK;
}

static sve_status open_dicom(sve_context *context, sve_recording *recording)
{
  sve_pool *pool = &recording->pool;
  sve_dicom_scan *scan = recording->state = SVE_TAKE(pool, 1, sve_dicom_scan);
  search found = {context, .catalog = {.pool = pool}};
  SVE_TRY(sve_pool_check(context, pool));
  SVE_TRY(find_images(&found, recording));
  const int number = (int)sve_settings_number(recording->settings, "SeriesNumber");
  sve_status status = sve_dicom_choose(context, &found.catalog, number, scan);
  status = status == SVE_OK ? sve_dicom_arrange(context, pool, scan) : status;
  const long long damaged = found.catalog.n_damaged;
  SVE_TRY(damaged ? sve_explain(context, status, "%lld DICOM file(s) are truncated or damaged. ", damaged)
                  : status);
  if (damaged)
    SVE_TRY(sve_warn(context, "damaged files", SVE_NO_FRAME,
                     "%lld DICOM file(s) are truncated or damaged, and were left out. If they belong to the "
                     "scan, copy it again.",
                     damaged));
  const sve_dicom_stack *grid = scan->stacks[0];
  SVE_TRY(sve_check_grid_size(context, (double[]){grid->columns, grid->rows, (double)scan->n_slices}));
  SVE_TRY(find_venc(context, recording->settings, scan));
  SVE_TRY(load(context, recording, scan));
  SVE_TRY(sve_dicom_direct(context, sve_tool_switch(recording->settings, "CheckDirections"), scan));
  recording->n_frames = scan->n_phases;
  recording->times = scan->times;
  for (int64_t t = 0; scan->times && t < scan->n_phases; ++t)
    scan->times[t] /= 1000;
  if (!scan->times && scan->n_phases > 1 && sve_settings_number(recording->settings, "FrameInterval") == 0)
    return sve_warn(context, "assumed frame interval", SVE_NO_FRAME,
                    "The scan has no trigger times, so its phases count 0, 1, 2. Set FrameInterval, in s.");
  return SVE_OK;
}

/* The components are listed in the order of the grid's axes that they are nearest to. */
static sve_status add_notes(sve_context *context, const sve_dicom_scan *scan, sve_data *frame)
{
  int order[3] = {0, 1, 2};
  for (int a = 0; a < 2; ++a)
    for (int b = a + 1; b < 3; ++b) {
      const vec3 axis = scan->stacks[0]->axes[a];
      const int held = order[a];
      if (fabs(vec3_dot(scan->directions[order[b]], axis)) > fabs(vec3_dot(scan->directions[held], axis)))
        order[a] = order[b], order[b] = held;
    }
  double venc[3], axes[9];
  for (int a = 0; a < 3; ++a) {
    const vec3 direction = scan->directions[order[a]];
    venc[a] = scan->venc[order[a]];
    vec3_store(3, vec3_scale(vec3_dot(direction, scan->stacks[0]->axes[a]) < 0 ? -1 : 1, direction), axes, a);
  }
  const double beat = scan->stacks[0]->beat / 1000;
  const sve_note notes[] = {{"VENC", venc[0] * venc[1] * venc[2] > 0 ? 3 : 0, .numbers = venc},
                            {"EncodingAxes", 9, .numbers = axes},
                            {"HeartBeat", beat > 0, .numbers = &beat},
                            {SVE_WORLD_NOTE, 1, .texts = (const char *[]){"LPS"}},
                            {"Directions", 1, .texts = (const char *[]){scan->account}}};
  for (size_t k = 0; k < sizeof notes / sizeof *notes; ++k)
    SVE_TRY(notes[k].count ? sve_data_add_note(context, frame, notes[k]) : SVE_OK);
  return SVE_OK;
}

static sve_status check_range(sve_context *context, const sve_dicom_scan *scan, int64_t index, int64_t count,
                              const double *components)
{
  for (int64_t i = 0; i < 3 * count; ++i)
    if (scan->venc[i % 3] > 0 && fabs(components[i]) > MOST_VELOCITY * scan->venc[i % 3])
      return sve_warn(
          context, "phase range", index,
          "Series %d holds velocities of over twice its VENC. Unless it was unwrapped before, its "
          "scale is wrong, as when the phase is weighted by the magnitude: export it without that.",
          scan->stacks[i % 3]->number);
  return SVE_OK;
}

static sve_status read_dicom(sve_context *context, sve_recording *recording, int64_t index, sve_data *frame)
{
  const sve_dicom_scan *scan = recording->state;
  const sve_dicom_stack *stack = scan->stacks[0];
  sve_geometry *grid = &frame->geometry;
  *grid = (sve_geometry){.counts = {stack->columns, stack->rows, scan->n_slices}};
  for (int a = 0; a < 3; ++a) {
    grid->origin[a] = scan->images[0][0]->position.at[a] / 1000;
    grid->spacing[a] = (a < 2 ? stack->spacing[a] : scan->slice_step) / 1000;
    vec3_store(3, stack->axes[a], grid->axes[a], 0);
  }
  double *velocity = sve_add_doubles(context, frame, "Velocity", 3, SVE_ACTIVE_VECTORS), *magnitude = NULL;
  if (!velocity || (scan->stacks[SVE_MAGNITUDE_STACK] &&
                    !(magnitude = sve_add_doubles(context, frame, "Magnitude", 1, SVE_ACTIVE_SCALARS))))
    return SVE_ERR_MEMORY;
  const int64_t count = sve_geometry_count(grid, SVE_AT_POINTS);
  sve_dicom_read_phase(scan, index, velocity, magnitude);
  SVE_TRY(check_range(context, scan, index, count, velocity));
  /* A component is the projection on its direction, and the directions need not be at right angles. */
  mat3 project;
  for (int k = 0; k < 9; ++k)
    project.columns[k / 3].at[k % 3] = scan->directions[k % 3].at[k / 3];
  const mat3 to_world = mat3_inverse(&project);
  if (!(vec3_norm(to_world.columns[0]) < 10))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The three directions of encoding lie in one plane, so a component is missing.");
  for (int64_t i = 0; i < count; ++i)
    vec3_store(3, mat3_apply(&to_world, vec3_load(3, velocity, i)), velocity, i);
  return add_notes(context, scan, frame);
}

const sve_format sve_dicom_format = {.open = open_dicom, .read = read_dicom};

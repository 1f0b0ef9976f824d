/* PrepareVelocity on a series: one pass finds what needs all frames, and then each is prepared by itself. */
#include "prepare/scan/phases.h"
#include "prepare/velocity.h"

#include <string.h>
#include <sve/prepare.h>

/* Two frames show no variation that is told from noise, and no course in time. */
enum { FEWEST_FRAMES = 3 };
/* In turns. Eddy currents leave about 0.01; a phase that a polynomial misses by as much is not theirs. */
static const double MOST_MISFIT = 0.01;
/* In turns: 0.6% of VENC, at which an offset spoils a stroke volume by about 5%. */
static const double MOST_UNCERTAINTY = 0.003;
/* In turns. No vector is faster by 16 VENC, and the unwrapping's whole numbers hold no more. */
static const double LARGEST_PHASE = 8;

struct sve_preparation {
  sve_pool pool;
  sve_source source;
  sve_settings *settings;
  sve_location location;
  int64_t count;
  double venc[3];
  sve_background background; /* Its offset is a velocity, or NULL. */
  int8_t *turns;
  double mean_offset, largest_offset;
};

static sve_status add_magnitude(sve_context *context, sve_pool *pool, const sve_preparation *self,
                                const sve_data *frame, sve_phases *phases)
{
  sve_array_choice choice = sve_find_magnitude(frame, self->settings, self->location);
  sve_field magnitude;
  if (!*choice.name || !phases->magnitude) {
    phases->magnitude = NULL;
    return SVE_OK;
  }
  SVE_TRY(sve_read_field(context, pool, frame, choice, "Magnitude", SVE_ONE_COMPONENT, &magnitude));
  if (magnitude.location != self->location)
    return sve_fail(context, SVE_ERR_INPUT,
                    "Magnitude and Velocity must both be on points, or both on cells. Convert one of them.");
  for (int64_t i = 0; i < self->count; ++i)
    if (magnitude.values[i] > 0 && isfinite((float)magnitude.values[i]))
      phases->magnitude[i] += magnitude.values[i] / (double)phases->n_frames;
  return SVE_OK;
}

typedef struct {
  sve_pool pool;
  sve_phases phases;
  uint64_t grid;
  bool fits;    /* Whether all frames lie on one grid. */
  bool partial; /* Whether a mask, or the blanking, leaves anything out. */
} reading;

static sve_status add_frame(sve_context *context, sve_pool *pool, sve_preparation *self, int64_t index,
                            const sve_data *frame, reading *all)
{
  sve_phases *phases = &all->phases;
  sve_encoded encoded;
  SVE_TRY(sve_data_check(context, frame));
  SVE_TRY(sve_read_encoded(context, pool, frame, self->settings, &encoded));
  all->fits = sve_geometry_is_grid(&frame->geometry) && encoded.count <= INT32_MAX;
  const uint64_t grid = all->fits ? sve_hash_cells(&frame->geometry) ^ sve_hash_points(&frame->geometry) : 0;
  if (index == 0 && all->fits) {
    all->grid = grid;
    self->location = encoded.location;
    self->count = phases->count = encoded.count;
    memcpy(self->venc, encoded.venc, sizeof self->venc);
    memcpy(phases->size, encoded.lattice.size, sizeof phases->size);
    phases->values = SVE_TAKE(&all->pool, 3 * self->count * phases->n_frames, float);
    phases->fluid = SVE_TAKE(&all->pool, self->count * phases->n_frames, uint8_t);
    phases->magnitude = SVE_TAKE(&all->pool, self->count, double);
    SVE_TRY(sve_pool_check(context, &all->pool));
  }
  all->fits &= grid == all->grid && encoded.location == self->location && encoded.count == self->count;
  for (int c = 0; c < 3; ++c)
    all->fits &= encoded.venc[c] == self->venc[c];
  if (!all->fits)
    return SVE_OK;
  const uint8_t *visible = frame->visible[self->location];
  all->partial |= encoded.lattice.fluid && *sve_settings_text(self->settings, "Mask");
  for (int64_t i = 0, at = index * self->count; i < self->count; ++i, ++at) {
    bool valid = !visible || visible[i];
    for (int c = 0; c < 3; ++c)
      valid &= fabs(encoded.components[3 * i + c]) < LARGEST_PHASE * 2 * self->venc[c];
    for (int c = 0; c < 3; ++c)
      phases->values[3 * at + c] = valid ? (float)(encoded.components[3 * i + c] / (2 * self->venc[c])) : NAN;
    phases->fluid[at] = !encoded.lattice.fluid || encoded.lattice.fluid[i];
  }
  return add_magnitude(context, pool, self, frame, phases);
}

static sve_status read_phases(sve_context *context, sve_preparation *self, reading *all)
{
  const int64_t n = all->phases.n_frames = self->source.n_frames;
  for (int64_t t = 0; t < n && (t == 0 || all->fits); ++t) {
    SVE_TRY(sve_progress(context, "Reading the phases", (double)t / (double)n));
    sve_data frame = {0};
    sve_pool scratch = sve_frame_scratch(context);
    sve_status status = self->source.read(context, self->source.user_data, t, &frame);
    status = status == SVE_OK ? add_frame(context, &scratch, self, t, &frame, all) : status;
    sve_pool_release(&scratch);
    sve_data_release(&frame);
    SVE_TRY(status);
  }
  all->phases.fluid = all->partial ? all->phases.fluid : NULL;
  return SVE_OK;
}

static sve_status judge_background(sve_context *context, const sve_background *found, double period)
{
  if (found->like_flow || found->misfit > MOST_MISFIT)
    return sve_warn(context, "background phase", SVE_NO_FRAME,
                    "What was taken for still tissue looks like a flow, or the polynomial does not fit it. "
                    "Look at StillTissue, and if it lies in the vessel, set BackgroundPhase to Off.");
  if (found->uncertainty > MOST_UNCERTAINTY)
    return sve_warn(
        context, "background phase", SVE_NO_FRAME,
        "The background phase is uncertain by %.2g in the vessels, from only %lld voxels of still "
        "tissue. Choose a lower order in BackgroundPhase, or use the uncropped scan.",
        found->uncertainty * period, (long long)found->n_still);
  return SVE_OK;
}

/* Takes the offset out of the phases, and keeps it as a velocity. */
static sve_status remove_background(sve_context *context, sve_preparation *self, sve_phases *phases)
{
  sve_background found = {.offset = SVE_TAKE(&self->pool, 3 * self->count, double),
                          .still = SVE_TAKE(&self->pool, self->count, uint8_t)};
  SVE_TRY(sve_pool_check(context, &self->pool));
  const int choice = (int)sve_settings_number(self->settings, "BackgroundPhase");
  SVE_TRY(sve_fit_background(context, phases, choice == 1 ? SVE_AUTOMATIC_ORDER : choice - 2, &found));
  if (found.n_still == 0 || ((found.like_flow || found.misfit > MOST_MISFIT) && choice == 1))
    return sve_warn(
        context, "background phase", SVE_NO_FRAME,
        "No background phase was removed: %s. It needs the tissue around the vessel, so use the scan "
        "before it was masked or cropped, or set BackgroundPhase to Off.",
        found.n_still ? "the voxels that vary least do not look like still tissue"
                      : "there is no still tissue");
  for (int64_t t = 0; t < phases->n_frames; ++t)
    for (int64_t k = 0; k < 3 * self->count; ++k)
      phases->values[3 * t * self->count + k] -= (float)found.offset[k];
  for (int64_t i = 0; i < self->count; ++i) {
    for (int c = 0; c < 3; ++c)
      found.offset[3 * i + c] *= 2 * self->venc[c];
    const double size = found.still[i] ? vec3_norm(vec3_load(3, found.offset, i)) : 0;
    self->mean_offset += size / (double)found.n_still;
    self->largest_offset = fmax(self->largest_offset, size);
  }
  const double period = 2 * vec3_norm(vec3_of(self->venc)) / sqrt(3);
  SVE_TRY(judge_background(context, &found, period));
  found.uncertainty *= period;
  self->background = found;
  return SVE_OK;
}

static sve_status survey(sve_context *context, sve_preparation *self, reading *all)
{
  const bool background = sve_tool_switch(self->settings, "BackgroundPhase");
  const bool unwrap =
      sve_tool_switch(self->settings, "UndoAliasing") && sve_tool_switch(self->settings, "UnwrapInTime");
  if (self->source.n_frames < FEWEST_FRAMES && background)
    return sve_warn(context, "background phase", SVE_NO_FRAME,
                    "No background phase was removed: still tissue is found by its variation in time, which "
                    "takes 3 frames or more. Use the whole scan, or set BackgroundPhase to Off.");
  if (self->source.n_frames < FEWEST_FRAMES || !(background || unwrap))
    return SVE_OK;
  SVE_TRY(read_phases(context, self, all));
  if (!all->fits && background)
    return sve_fail(context, SVE_ERR_INPUT,
                    "BackgroundPhase needs all frames on one grid, with one VENC. Apply it to the scan as it "
                    "was read.");
  SVE_TRY(background ? remove_background(context, self, &all->phases) : SVE_OK);
  if (!all->fits || !unwrap)
    return SVE_OK;
  self->turns = SVE_TAKE(&self->pool, 3 * self->count * self->source.n_frames, int8_t);
  SVE_TRY(sve_pool_check(context, &self->pool));
  return sve_unwrap_series(context, &all->phases, self->turns);
}

sve_status sve_preparation_create(sve_context *context, const sve_source *source,
                                  const sve_settings *settings, sve_preparation **preparation)
{
  SVE_BEGIN(preparation);
  SVE_REQUIRE(source && source->read && source->n_frames > 0 && settings);
  SVE_REQUIRE(strcmp(sve_settings_tool(settings), "PrepareVelocity") == 0);
  SVE_TRY(sve_settings_check(context, settings));
  sve_preparation *self = sve_object_create(context, sizeof *self);
  sve_status status = self ? sve_settings_copy(context, settings, &self->settings) : SVE_ERR_MEMORY;
  if (status == SVE_OK) {
    reading all = {0};
    self->source = *source;
    self->source.times =
        source->times ? SVE_COPY(&self->pool, source->times, source->n_frames, double) : NULL;
    status = sve_pool_check(context, &self->pool);
    status = status == SVE_OK ? survey(context, self, &all) : status;
    sve_pool_release(&all.pool);
  }
  return SVE_DELIVER(status, self, preparation, sve_preparation_destroy);
}

void sve_preparation_destroy(sve_preparation *preparation)
{
  if (!preparation)
    return;
  sve_settings_destroy(preparation->settings);
  sve_pool_release(&preparation->pool);
}

static sve_status add_background(sve_context *context, const sve_preparation *self, sve_data *result)
{
  const sve_background *found = &self->background;
  SVE_TRY(sve_copy_array(
      context, (sve_array){"StillTissue", self->location, 1, SVE_UINT8, .values = found->still}, result));
  const struct {
    const char *name;
    double value;
  } notes[] = {{"BackgroundOrder", found->order},
               {"BackgroundTissueShare", (double)found->n_still / (double)found->n_signal},
               {"BackgroundMeanOffset", self->mean_offset},
               {"BackgroundLargestOffset", self->largest_offset},
               {"BackgroundUncertainty", found->uncertainty}};
  for (size_t k = 0; k < sizeof notes / sizeof *notes; ++k)
    SVE_TRY(sve_data_add_note(context, result, (sve_note){notes[k].name, 1, .numbers = &notes[k].value}));
  return SVE_OK;
}

static sve_status add_results(sve_context *context, const sve_preparation *self, int64_t index,
                              const sve_data *frame, sve_data *result)
{
  const sve_phase_fix fix = {self->background.offset,
                             self->turns ? self->turns + 3 * index * self->count : NULL, self->location,
                             self->count};
  SVE_TRY(sve_prepare_frame(context, frame, self->settings, fix, result));
  return fix.offset ? add_background(context, self, result) : SVE_OK;
}

sve_status sve_preparation_apply(sve_context *context, const sve_preparation *preparation, int64_t index,
                                 const sve_data *frame, sve_data *result)
{
  SVE_REQUIRE(preparation && index >= 0 && index < preparation->source.n_frames);
  SVE_TRY(sve_tool_begin(context, frame, preparation->settings, result));
  return sve_tool_end(add_results(context, preparation, index, frame, result), &(sve_pool){0}, result);
}

/* A frame whose arrays are partly views of the input's. */
typedef struct {
  sve_pool pool;
  sve_data input, output;
} joined_frame;

static void release_joined(void *owner)
{
  joined_frame *joined = owner;
  sve_data_release(&joined->output);
  sve_data_release(&joined->input);
  sve_pool_release(&joined->pool);
}

static sve_status join(sve_context *context, const sve_preparation *self, int64_t index, joined_frame *joined)
{
  const sve_data *input = &joined->input;
  SVE_TRY(self->source.read(context, self->source.user_data, index, &joined->input));
  SVE_TRY(sve_data_check(context, input));
  joined->output = (sve_data){.geometry = input->geometry, .visible = {input->visible[0], input->visible[1]}};
  for (int k = 0; k < input->n_arrays; ++k)
    if (input->arrays[k].components > 0 && !sve_data_add_array(context, &joined->output, input->arrays[k]))
      return SVE_ERR_MEMORY;
  for (int k = 0; k < input->n_notes; ++k)
    SVE_TRY(sve_data_add_note(context, &joined->output, input->notes[k]));
  return add_results(context, self, index, input, &joined->output);
}

static sve_status read_prepared(sve_context *context, void *user_data, int64_t index, sve_data *frame)
{
  const sve_preparation *self = user_data;
  SVE_REQUIRE(frame && index >= 0 && index < self->source.n_frames);
  joined_frame *joined = sve_object_create(context, sizeof *joined);
  const sve_status status = joined ? join(context, self, index, joined) : SVE_ERR_MEMORY;
  if (status == SVE_OK) {
    *frame = joined->output;
    frame->owner = joined;
    frame->release = release_joined;
  } else if (joined) {
    release_joined(joined);
  }
  return status;
}

sve_source sve_preparation_source(sve_preparation *preparation)
{
  if (!preparation)
    return (sve_source){0};
  sve_source source = preparation->source;
  source.user_data = preparation;
  source.read = read_prepared;
  return source;
}

/* Warns of a mask whose wall is not where the data has it. */
#include "prepare/segment/wall.h"
#include "series/checks.h"

#include <string.h>

/* Enough to leave an instant at which the wall has no shear, and so seems to lie further in. */
enum { JUDGED_FRAMES = 3 };
/* A mask is judged anew in a frame that is this much faster than any before. */
static const double FASTER = 1.5;
/* In voxels. A thin boundary layer seems to start further out, by up to 0.65 where a scanner also weighs the
 * blood above the tissue. A mask that is one layer of voxels off is so by 0.85 on the whole. */
static const double TOO_WIDE = 0.3, TOO_NARROW = 0.75;
/* Beyond these, a binary mask adds 4% to the scatter of the wall shear. A smooth wall's staircase has a
 * roughness of up to 0.19. */
static const double MOST_ERROR = 0.07, MOST_ROUGHNESS = 0.24;

typedef struct {
  sve_shared shared;
  double speed;
  sve_mask_report report;
} verdict;

/* Makes known what the patches of the wall can reach. */
static void mark_surroundings(const uint8_t *fluid, sve_selection held, sve_scan *scan)
{
  const int64_t nx = scan->size[0];
  for (int64_t k = 0, n; k < held.count; k += n) {
    const int64_t first = sve_selected(held, k), x = first % nx;
    for (n = 1; fluid[first] && x + n < nx && fluid[first + n];)
      ++n;
    if (!fluid[first])
      continue;
    const int64_t low = x > SVE_PATCH_REACH ? x - SVE_PATCH_REACH : 0;
    const int64_t high = x + n + SVE_PATCH_REACH < nx ? x + n + SVE_PATCH_REACH : nx;
    SVE_EACH_NEAR (near, scan, first, SVE_PATCH_REACH)
      if (near.at[0] == 0)
        memset(&scan->known[near.voxel - x + low], 1, (size_t)(high - low));
  }
}

/* The velocity outside the mask is evidence too, so it is read again. */
static sve_status add_frame(sve_call *call, int64_t index, const sve_series_frame *own, int mode,
                            sve_selection near, sve_scan *scan)
{
  for (int64_t k = 0; k < near.count; ++k)
    memset(&sve_scan_modes(scan, sve_selected(near, k))[3 * mode], 0, 3 * sizeof(float));
  sve_series_frame *frame;
  sve_vectors vectors;
  SVE_TRY(sve_get_frame(call, index, &frame));
  if (frame->fingerprint != own->fingerprint)
    return SVE_OK;
  SVE_TRY(sve_find_vectors(call->context, &call->pool, &frame->data,
                           sve_settings_array(call->series->settings, "Velocity"), "Velocity", &vectors));
  double *velocity = SVE_TAKE(&call->pool, near.count * vectors.field.components, double);
  SVE_TRY(sve_call_check(call));
  sve_pick_vectors(&frame->data, &vectors, near, velocity);
  const uint8_t *visible = frame->data.visible[vectors.field.location];
  for (int64_t k = 0; k < near.count; ++k) {
    const int64_t i = sve_selected(near, k);
    const vec3 u = vec3_load(vectors.field.components, velocity, k);
    scan->known[i] &= isfinite((float)vec3_dot(u, u)) && (!visible || visible[i]);
    for (int c = 0; scan->known[i] && c < 3; ++c)
      sve_scan_modes(scan, i)[3 * mode + c] = (float)u.at[c];
  }
  return SVE_OK;
}

static sve_status add_magnitude(sve_call *call, int64_t index, sve_selection near, sve_scan *scan)
{
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(call, index, &frame));
  const sve_array_choice choice =
      sve_find_magnitude(&frame->data, call->series->settings, frame->velocity.location);
  if (!*choice.name)
    return SVE_OK;
  const sve_array *array;
  SVE_TRY(sve_require_array(call->context, &frame->data, choice, "Magnitude", SVE_ONE_COMPONENT, &array));
  double *values = SVE_TAKE(&call->pool, near.count, double);
  SVE_TRY(sve_call_check(call));
  if (!(scan->magnitude = sve_call_reserve(call, scan->count, sizeof(double))))
    return SVE_ERR_MEMORY;
  sve_pick_numbers(&frame->data, array, near, 1, values);
  for (int64_t k = 0; k < near.count; ++k)
    scan->magnitude[sve_selected(near, k)] = values[k];
  return SVE_OK;
}

static sve_status judge(sve_call *call, const sve_series_window *window, bool spread, sve_mask_report *report)
{
  const sve_series_frame *frame = window->frame;
  const uint8_t *fluid = frame->fluid[frame->velocity.location];
  const sve_window *around = &window->values.window;
  const int64_t n_frames = spread ? call->series->source.n_frames : around->count;
  const int n = n_frames < JUDGED_FRAMES ? (int)n_frames : JUDGED_FRAMES;
  sve_scan scan = sve_scan_describe(&frame->data.geometry, frame->velocity.location, n);
  double *level = sve_call_reserve(call, scan.count, sizeof *level);
  if (!level || !(scan.modes = sve_call_reserve(call, scan.count, sizeof(float) * 3 * n)))
    return SVE_ERR_MEMORY;
  scan.known = SVE_TAKE(&call->pool, scan.count, uint8_t);
  SVE_TRY(sve_call_check(call));
  mark_surroundings(fluid, frame->held, &scan);
  const sve_selection near = sve_select(&call->pool, scan.count, scan.known);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(add_magnitude(call, window->index, near, &scan));
  for (int k = 0; k < n; ++k) {
    const int64_t index = spread ? (window->index + k * n_frames / n) % n_frames
                                 : around->frame[n > 1 ? k * (n_frames - 1) / (n - 1) : 0];
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, add_frame(&step, index, frame, k, near, &scan)));
  }
  for (int64_t k = 0; k < near.count; ++k) {
    const int64_t i = sve_selected(near, k);
    const double part = frame->fraction.values ? frame->fraction.values[i] - 0.5 : NAN;
    level[i] = (fluid[i] ? part >= 0 : part < 0) ? part : fluid[i] - 0.5;
  }
  return sve_judge_mask(call->context, &call->pool, &scan, level, report);
}

static sve_status warn(sve_call *call, const sve_series_window *window, bool for_shear,
                       const sve_mask_report *r)
{
  /* In a plane, flow outside the mask is usual: PIV masks are drawn with a margin, or around a region. */
  const bool solid = window->layout->domain->dimension == 3;
  const bool wide = r->sides[0]<-TOO_WIDE, narrow = r->sides[1]> TOO_NARROW && solid;
  if (wide || narrow)
    return sve_warn(
        call->context, "misplaced mask", SVE_NO_FRAME,
        "The mask %s: the data has the wall about %.1f voxels %s it%s. One voxel falsifies a drop by up "
        "to a third, and the wall shear by more. Apply Segment Vessel with this Mask, and use its "
        "FluidFraction.",
        wide && r->sides[1] > TOO_WIDE ? "is shifted"
        : wide                         ? "is too wide"
                                       : "is too narrow",
        fabs(r->sides[!wide]), wide ? "inside" : "outside",
        fabs(r->sides[wide]) < TOO_WIDE || r->sides[0] * r->sides[1] < 0 ? " on one side" : "");
  if (!for_shear || !solid || window->frame->fraction.values ||
      (r->error <= MOST_ERROR && r->roughness <= MOST_ROUGHNESS))
    return SVE_OK;
  return sve_warn(
      call->context, "binary mask", SVE_NO_FRAME,
      "The mask is binary, and %s. The wall's place within its voxels is therefore uncertain, and a "
      "tenth of a voxel changes the shear by a fifth. Apply Segment Vessel with this Mask, and with the "
      "Magnitude if you have it, and use its FluidFraction.",
      r->roughness > MOST_ROUGHNESS ? "its outline is ragged" : "the velocity beside it is noisy");
}

sve_status sve_check_mask(sve_call *call, const sve_series_window *window, double peak_speed)
{
  sve_series *series = call->series;
  const sve_domain *domain = window->layout->domain;
  if (!*sve_settings_text(series->settings, "Mask") || series->team ||
      window->frame->data.geometry.kind != SVE_IMAGE || domain->location != SVE_AT_CELLS)
    return SVE_OK;
  verdict *v = sve_series_kept(series, SVE_KEPT_MASK_CHECK, series->solved_revision);
  if (!v || peak_speed > FASTER * v->speed) {
    if (!(v = sve_call_create(call, sizeof *v, NULL)))
      return SVE_ERR_MEMORY;
    v->speed = peak_speed;
    sve_call step = sve_call_within(call);
    sve_status status = judge(&step, window, peak_speed == 0, &v->report);
    /* The window's frames are at hand, but may all be near such an instant. Only a suspicion is worth others.
     */
    if (status == SVE_OK && peak_speed > 0 && v->report.sides[0] < -TOO_WIDE &&
        series->source.n_frames > window->values.window.count)
      status = judge(&step, window, true, &v->report);
    SVE_TRY(sve_call_end(&step, status));
    sve_series_keep(series, SVE_KEPT_MASK_CHECK, series->solved_revision, v);
  }
  return v->report.judged ? warn(call, window, peak_speed == 0, &v->report) : SVE_OK;
}

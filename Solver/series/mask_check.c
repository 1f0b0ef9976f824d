/* Warns of a mask whose wall is not where the data has it. */
#include "prepare/segment/wall.h"
#include "series/checks.h"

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

/* The velocity outside the mask is evidence too, so it is read again. */
static sve_status add_frame(sve_call *call, int64_t index, const sve_series_frame *own, int mode,
                            sve_scan *scan)
{
  sve_series_frame *frame;
  sve_field velocity;
  SVE_TRY(sve_get_frame(call, index, &frame));
  if (frame->fingerprint != own->fingerprint)
    return SVE_OK;
  SVE_TRY(sve_read_velocity(call->context, &call->pool, &frame->data,
                            sve_settings_array(call->series->settings, "Velocity"), &velocity));
  const uint8_t *visible = frame->data.visible[velocity.location];
  for (int64_t i = 0; i < scan->count; ++i) {
    const vec3 u = vec3_load(velocity.components, velocity.values, i);
    scan->known[i] &= isfinite((float)vec3_dot(u, u)) && (!visible || visible[i]);
    for (int c = 0; scan->known[i] && c < 3; ++c)
      sve_scan_modes(scan, i)[3 * mode + c] = (float)u.at[c];
  }
  return SVE_OK;
}

static sve_status judge(sve_call *call, const sve_series_window *window, bool spread, sve_mask_report *report)
{
  const sve_series_frame *frame = window->frame;
  const sve_location at = frame->velocity.location;
  const sve_window *near = &window->values.window;
  const int64_t n_frames = spread ? call->series->source.n_frames : near->count;
  const int n = n_frames < JUDGED_FRAMES ? (int)n_frames : JUDGED_FRAMES;
  sve_scan scan;
  SVE_TRY(sve_scan_start(call->context, &call->pool, &frame->data.geometry, at, n, &scan));
  for (int k = 0; k < n; ++k) {
    const int64_t index = spread ? (window->index + k * n_frames / n) % n_frames
                                 : near->frame[n > 1 ? k * (n_frames - 1) / (n - 1) : 0];
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, add_frame(&step, index, frame, k, &scan)));
  }
  const sve_array_choice magnitude = sve_find_magnitude(&frame->data, call->series->settings, at);
  sve_field field = {0};
  if (*magnitude.name)
    SVE_TRY(sve_read_field(call->context, &call->pool, &frame->data, magnitude, "Magnitude",
                           SVE_ONE_COMPONENT, &field));
  scan.magnitude = field.values;
  double *level = SVE_TAKE(&call->pool, scan.count, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < scan.count; ++i) {
    const double part = frame->fraction.values ? frame->fraction.values[i] - 0.5 : NAN;
    level[i] = (frame->fluid[at][i] ? part >= 0 : part < 0) ? part : frame->fluid[at][i] - 0.5;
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

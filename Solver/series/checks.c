#include "series/checks.h"

#include "series/noise/noise.h"

#include "data/geometry.h"
#include "flow/across.h"

/* A law is read at a shear rate typical of walls [1/s]: one taken from the data would share its wrong unit.
 */
static const double TYPICAL_SHEAR_RATE = 100;

/* A stagnant corner or a wall on the grid leaves fewer voxels than this at exactly zero; a forgotten mask
 * more. */
static const double MOST_STILL = 0.1;

enum { NOT_SEARCHED = 0, NOT_ALIASED, ALIASED };

typedef struct {
  sve_shared shared;
  sve_domain *domain;
  sve_checker *checker;
  uint8_t *aliasing; /* By frame. */
  /* A frame is first seen as a neighbour, and its report serves again when its own turn comes. */
  struct {
    int64_t frame; /* Plus 1. */
    sve_velocity_report report;
  } recent[SVE_WINDOW_CAPACITY];
} checks;

static void finish(void *object)
{
  sve_checker_destroy(((checks *)object)->checker);
  sve_drop(((checks *)object)->domain);
}

static sve_status get_checks(sve_call *call, const sve_series_window *window, checks **result)
{
  sve_domain *domain = window->layout->domain;
  sve_series *series = call->series;
  checks *c = sve_series_kept(series, SVE_KEPT_CHECKS, series->solved_revision);
  if (!c) {
    if (!(c = sve_call_create(call, sizeof *c, finish)))
      return SVE_ERR_MEMORY;
    c->aliasing = SVE_TAKE(&c->shared.pool, series->source.n_frames, uint8_t);
    SVE_TRY(sve_pool_check(call->context, &c->shared.pool));
    sve_series_keep(series, SVE_KEPT_CHECKS, series->solved_revision, c);
  }
  *result = c;
  if (c->checker && c->domain == domain)
    return SVE_OK;
  sve_checker_destroy(c->checker);
  c->checker = NULL;
  SVE_REPLACE(c->domain, sve_share(domain));
  for (int k = 0; k < SVE_WINDOW_CAPACITY; ++k)
    c->recent[k].frame = 0;
  sve_checker_options options = {.location = domain->location, .axis = window->values.axis};
  for (int axis = 0; axis < domain->dimension; ++axis)
    vec3_store(3, sve_domain_axis(domain, axis), options.axes[axis], 0);
  if (window->frame->data.geometry.kind == SVE_IMAGE)
    sve_image_axes(&window->frame->data.geometry, options.image_axes);
  return sve_checker_create(call->context, domain->mesh, &options, &c->checker);
}

static sve_velocity_report report_of(checks *c, const sve_frame *values, int slot)
{
  const int64_t frame = values->window.frame[slot], place = frame % SVE_WINDOW_CAPACITY;
  if (c->recent[place].frame != frame + 1)
    c->recent[place].report = sve_checker_velocity(c->checker, values->velocity[slot]);
  c->recent[place].frame = frame + 1;
  return c->recent[place].report;
}

/* The neighbours in time count too, since the acceleration takes their jumps. Each frame is named once. */
static sve_status find_aliasing(sve_context *context, checks *c, const sve_frame *values)
{
  int64_t aliased[SVE_WINDOW_CAPACITY];
  int n = 0;
  double limit = 0;
  for (int slot = 0; slot < values->window.count; ++slot) {
    const int64_t frame = values->window.frame[slot];
    if (c->aliasing[frame] != NOT_SEARCHED)
      continue;
    const sve_velocity_report report = report_of(c, values, slot);
    c->aliasing[frame] = report.aliased ? ALIASED : NOT_ALIASED;
    if (!report.aliased)
      continue;
    int place = n++;
    for (; place > 0 && aliased[place - 1] > frame; --place)
      aliased[place] = aliased[place - 1];
    aliased[place] = frame;
    limit = fmax(limit, report.jump_limit);
  }
  return sve_warn_of_aliasing(context, n, aliased, limit);
}

/* `sound` tells whether the frames around this one, and their times, passed. */
static sve_status check_times(sve_call *call, const checks *c, const sve_series_window *window, bool *sound)
{
  const sve_series *series = call->series;
  const sve_frame *values = &window->values;
  const bool counted = sve_number(call, "TimeStep") == 0 && values->window.count > 1 &&
                       sve_times_only_count(series->source.n_frames, series->times);
  const bool repeated = sve_checker_repeats_frame(c->checker, &values->window, values->velocity);
  *sound = !counted && !repeated;
  for (int slot = 0; slot < values->window.count; ++slot)
    *sound &= c->aliasing[values->window.frame[slot]] != ALIASED;
  if (counted)
    SVE_TRY(sve_warn(
        call->context, "counted times", SVE_NO_FRAME,
        "The frame times are %g, %g, ..., which look like file numbers, so the acceleration is likely "
        "wrong. Set TimeStep to the time between frames (to 1 if it is 1).",
        series->times[0], series->times[1]));
  if (repeated)
    SVE_TRY(
        sve_warn(call->context, "repeated frame", window->index,
                 "The last frame repeats the first, so the periodic series holds that instant twice and the "
                 "acceleration there is wrong. Leave out the last frame, or turn Periodic off."));
  return SVE_OK;
}

/* An image's outer voxels may lie on a wall, and do not count. A rank sees too little of the image to tell.
 */
static sve_status check_still_voxels(sve_call *call, const sve_series_window *window)
{
  const sve_geometry *image = &window->frame->data.geometry;
  const sve_field *velocity = &window->frame->velocity;
  if (image->kind != SVE_IMAGE || call->series->team)
    return SVE_OK;
  int64_t n[3], rim[3], n_fluid = 0, n_still = 0;
  for (int a = 0; a < 3; ++a) {
    n[a] = image->counts[a] - (velocity->location == SVE_AT_CELLS && image->counts[a] > 1);
    rim[a] = n[a] > 1;
  }
  const sve_selection held = window->frame->held;
#pragma omp parallel for reduction(+ : n_fluid, n_still) if (held.count > SVE_PARALLEL_GRAIN)
  for (int64_t row = 0; row < n[1] * n[2]; ++row) {
    const int64_t j = row % n[1], k = row / n[1];
    if (j < rim[1] || j >= n[1] - rim[1] || k < rim[2] || k >= n[2] - rim[2])
      continue;
    const int64_t first = sve_place_in(held, 0, row * n[0] + rim[0]);
    for (int64_t place = first, end = sve_place_in(held, first, (row + 1) * n[0] - rim[0]); place < end;
         ++place) {
      const double *u = &window->frame->packed[place * velocity->components];
      n_fluid += !isnan(u[0]);
      n_still += u[0] == 0 && u[1] == 0 && u[velocity->components - 1] == 0;
    }
  }
  if (n_still == n_fluid || (double)n_still <= MOST_STILL * (double)n_fluid)
    return SVE_OK;
  return sve_warn(
      call->context, "still voxels", window->index,
      "Over %.0f%% of the fluid's voxels have a velocity of exactly zero. They count as fluid at rest, "
      "which falsifies the pressure and the drop if they are solid or missing data. Choose a Mask that "
      "leaves them out.",
      100 * MOST_STILL);
}

static double typical_viscosity(const sve_domain *domain, const sve_frame *values)
{
  if (values->fluid.model != SVE_VISCOSITY_FIELD)
    return sve_fluid_viscosity(&values->fluid, TYPICAL_SHEAR_RATE);
  double greatest = 0;
  for (int64_t i = 0; i < domain->n_samples; ++i)
    greatest = fmax(greatest, values->viscosity[i]);
  return greatest;
}

sve_status sve_checked_noise(sve_call *call, const sve_series_window *window, double *deviation)
{
  checks *c;
  SVE_TRY(get_checks(call, window, &c));
  const sve_frame measured = sve_measured_values(window);
  *deviation = report_of(c, &measured, measured.window.current).noise;
  return SVE_OK;
}

sve_status sve_check_window(sve_call *call, const sve_series_window *filtered, sve_data *notes)
{
  sve_series_window measured = *filtered;
  measured.values = sve_measured_values(filtered);
  const sve_series_window *window = &measured;
  sve_context *context = call->context;
  sve_domain *domain = window->layout->domain;
  const sve_frame *values = &window->values;
  checks *c;
  SVE_TRY(get_checks(call, window, &c));
  const sve_geometry_report geometry = sve_checker_geometry(c->checker);
  const double *across = values->across;
  const int now = values->window.current;
  const sve_velocity_report velocity =
      across ? sve_checker_stereo(c->checker, values->velocity[now], across) : report_of(c, values, now);
  const int64_t regions = sve_mesh_region_count(domain->mesh);
  const double density = values->fluid.density, viscosity = typical_viscosity(domain, values);

  SVE_TRY(sve_check_omissions(call, window));
  SVE_TRY(sve_warn_of_scales(context, window->index, geometry.size, velocity.peak_speed, density, viscosity));
  bool sound;
  SVE_TRY(find_aliasing(context, c, values));
  SVE_TRY(check_times(call, c, window, &sound));
  SVE_TRY(sve_warn_of_velocity(context, window, &velocity));
  /* Data with one of the faults above would get further, misleading findings. */
  sound &= !velocity.curable &&
           sve_scales_judge(geometry.size, velocity.peak_speed, density, viscosity) == SVE_SCALES_PLAUSIBLE;
  const sve_force_report force =
      notes ? sve_checker_force(c->checker, values, viscosity, sve_is_round(&values->axis) ? NULL : across)
            : (sve_force_report){0};
  if (notes && !velocity.curable)
    SVE_TRY(sve_warn_of_symmetry(context, window, &geometry, &velocity));
  if (sound)
    SVE_TRY(sve_warn_of_force(context, window->index, &force, velocity.axis == SVE_AXIS_FOUND));
  if (!velocity.drops_out) /* That warning has the same cause and cure. */
    SVE_TRY(check_still_voxels(call, window));
  SVE_TRY(sve_domain_warn_of_cut(context, domain, &window->frame->data.geometry, &window->frame->velocity,
                                 window->index));
  if (notes && sound && !velocity.aliased && velocity.peak_speed > 0)
    SVE_TRY(sve_check_mask(call, window, velocity.peak_speed));
  if (notes && regions > 1)
    SVE_TRY(sve_warn(
        context, "regions", window->index,
        "The fluid falls into %lld separate regions, each with its own pressure level: do not compare "
        "pressures between them. If they should be one, check the mask and MaskThreshold.",
        (long long)regions));
  SVE_TRY(sve_warn_of_thickness(context, window->index, &geometry));

  const struct {
    const char *name;
    double value;
  } figures[] = {{"CheckDivergence", velocity.divergence},
                 {"CheckNoiseDivergence", velocity.noise_divergence},
                 {"CheckCuredDivergence", velocity.cured_divergence},
                 {"CheckNoise", velocity.noise},
                 {"CheckAliasingJumps", (double)velocity.jumps},
                 {"CheckDeadStops", (double)velocity.stops},
                 {"CheckPeakSpeed", velocity.peak_speed},
                 {"CheckSize", geometry.size},
                 {"CheckReynoldsNumber", density * velocity.peak_speed * geometry.size / viscosity},
                 {"CheckRegions", (double)regions},
                 {"CheckThinFraction", geometry.thin_fraction},
                 {"CheckNecks", (double)geometry.necks},
                 {"CheckThroughPlane", force.through_plane},
                 {"CheckTimeError", force.time_error}};
  for (size_t k = 0; notes && k < sizeof figures / sizeof *figures; ++k)
    SVE_TRY(sve_note_number(context, notes, figures[k].name, figures[k].value));
  return SVE_OK;
}

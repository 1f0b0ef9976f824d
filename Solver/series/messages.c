/* What the data checks tell the user. */
#include "series/checks.h"

#include "data/geometry.h"
#include "flow/across.h"

#include <stdio.h>

enum { PHRASE_SIZE = 160 };

static void word_cure(const sve_velocity_report *report, char *cure)
{
  char moved[PHRASE_SIZE] = "", negated[PHRASE_SIZE] = "";
  for (int i = 0; i < 3; ++i) {
    if (report->source[i] != i)
      sve_append(moved, sizeof moved, "%s%c", *moved ? " and " : "", "xyz"[i]);
    if (report->sign[i] < 0)
      sve_append(negated, sizeof negated, "%s%c", *negated ? " and " : "", "xyz"[i]);
  }
  if (!*moved)
    sve_append(cure, PHRASE_SIZE, "Negate the %s component", negated);
  else if (report->source[0] != 0 && report->source[1] != 1 && report->source[2] != 2)
    sve_append(cure, PHRASE_SIZE, "Permute the components");
  else
    sve_append(cure, PHRASE_SIZE, "Swap the %s components", moved);
  if (*moved && *negated)
    sve_append(cure, PHRASE_SIZE, ", then negate %s", negated);
  for (int i = 0; i < 3; ++i)
    sve_append(cure, PHRASE_SIZE, "%s%s%c", i ? ", " : ": (", report->sign[i] < 0 ? "-" : "",
               "uvw"[report->source[i]]);
}

/* Prepare Velocity takes the components along an image's own axes unless it is told otherwise. */
static const char *word_axes(const sve_geometry *geometry, const sve_velocity_report *report)
{
  double axes[3][3];
  sve_image_axes(geometry->kind == SVE_IMAGE ? geometry : &(sve_geometry){0}, axes);
  if (report->cure_in_world)
    return ", with ComponentAxes 'World': these are the world's axes, not the image's";
  return axes[0][0] == 1 && axes[1][1] == 1 && axes[2][2] == 1
             ? ""
             : ", with its default ComponentAxes, 'Voxel': these are the image's own axes";
}

sve_status sve_warn_of_velocity(sve_context *context, const sve_series_window *window,
                                const sve_velocity_report *report)
{
  const int64_t frame = window->index;
  /* Swapped components run into walls too, and would get a second, misleading cure. */
  if (report->drops_out && !(report->divergent && report->curable))
    SVE_TRY(sve_warn(
        context, "dropouts", frame,
        "A fast flow stops dead from one voxel to the next at %lld places: the data has dropouts, or "
        "the fluid reaches beyond it. Each gives a false peak of pressure, and a drop taken there is "
        "wrong. Choose a Mask that leaves out the solid, or apply Prepare Velocity with MendDropouts; "
        "in PIV data, use MedianTest.",
        (long long)report->stops));
  if (!report->divergent)
    return SVE_OK;
  char cause[PHRASE_SIZE], cure[PHRASE_SIZE] = "";
  snprintf(cause, sizeof cause,
           "The velocity's divergence is %ld%% of its gradient, where noise explains %ld%%.",
           lround(100 * report->divergence), lround(100 * report->noise_divergence));
  if (!report->curable)
    return sve_warn(
        context, "divergence", frame,
        "%s No exchange or change of sign among the components cures it. Check the spacing along each "
        "axis, the scale of each component and the mask%s.",
        cause, window->layout->domain->dimension == 2 ? ", and whether the flow crosses the plane" : "");
  word_cure(report, cure);
  return sve_warn(
      context, "divergence", frame,
      "%s %s) in place of (u, v, w) leaves %ld%%. Set that as NewU, NewV and NewW of Prepare Velocity%s. "
      "Then check the direction of the flow, since the reverse of that field does as well.",
      cause, cure, lround(100 * report->cured_divergence), word_axes(&window->frame->data.geometry, report));
}

/* To three digits of `scale`, so that rounding errors read as 0. */
static void word_vector(char *text, const char *before, vec3 vector, double scale)
{
  const double step = pow(10, floor(log10(scale)) - 2);
  for (int i = 0; i < 3; ++i)
    sve_append(text, PHRASE_SIZE, "%s%g%s", i ? ", " : before, round(vector.at[i] / step) * step + 0.0,
               i < 2 ? "" : ")");
}

sve_status sve_warn_of_symmetry(sve_context *context, const sve_series_window *window,
                                const sve_geometry_report *geometry, const sve_velocity_report *report)
{
  if (geometry->wedge_angle > 0)
    return sve_warn(
        context, "wedge", window->index,
        "The mesh is a wedge of %.2g degrees, as for an axisymmetric flow, and under three cells thick. "
        "It is solved in 3D, and so few cells miss the curvature about the axis: viscous pressure drops are "
        "wrong by half or more, and a plane slice gives half of them. Apply Slice through its axis, and set "
        "Symmetry to 'Axisymmetric'.",
        geometry->wedge_angle * 45 / atan(1));
  if (report->axis == SVE_NO_AXIS)
    return SVE_OK;
  if (report->axis == SVE_AXIS_REFUTED)
    return sve_warn(context, "other axis", window->index,
                    "The flow is taken as axisymmetric, but its divergence is that of a plane flow: 0, and "
                    "not -v / r. Set Symmetry to 'None', or check AxisPoint and AxisDirection.");
  const sve_domain *domain = window->layout->domain;
  char axis[PHRASE_SIZE] = "";
  word_vector(axis, "through (", sve_position_to_world(domain, vec3_load(2, report->axis_point, 0)),
              geometry->size / domain->info->frame.scale);
  word_vector(axis, " along (",
              vec3_snap(sve_vector_to_world(domain, vec3_load(2, report->axis_direction, 0))), 1);
  if (sve_is_round(&window->values.axis))
    return sve_warn(context, "other axis", window->index,
                    "The divergence shows another axis than the given one: the line %s. Set AxisPoint and "
                    "AxisDirection to it.",
                    axis);
  const char *harm =
      "Planar data is solved as plane flow, which lacks the viscous force of the third dimension: a "
      "pipe's viscous pressure drop comes out as half of the true one. Set Symmetry to 'Axisymmetric', with "
      "that line as AxisPoint and AxisDirection.";
  if (report->axis == SVE_AXIS_FOUND)
    return sve_warn(
        context, "axisymmetric", window->index,
        "The data is a plane through the axis of an axisymmetric flow: its divergence is -v / r about the "
        "line %s. %s",
        axis, harm);
  return sve_warn(
      context, "axisymmetric", window->index,
      "The data may be a half plane of an axisymmetric flow: opposite a wall it has an edge with no shear "
      "and no flow across it, %s. The data cannot decide this. If it is half of a plane channel, or a film "
      "with a free surface, the result is right; if that edge is a pipe's axis, it is not. %s",
      axis, harm);
}

sve_status sve_warn_of_force(sve_context *context, int64_t frame, const sve_force_report *report, bool swirl)
{
  if (report->crosses_plane && !swirl)
    SVE_TRY(sve_warn(
        context, "through plane", frame,
        "There is strong flow through the plane, and signs that the flow is three-dimensional. Planar data "
        "is solved as 2D flow, without the out-of-plane term w du/dz, which may be %ld%% of the force or "
        "more. "
        "The pressure is as uncertain. Measure a volume, or lay the plane along the flow.",
        lround(100 * report->through_plane)));
  if (!report->too_sparse)
    return SVE_OK;
  return sve_warn(
      context, "sparse frames", frame,
      "The frames are too far apart in time for a time derivative: its error is about %ld%% of the force or "
      "more, beyond what noise explains. Use a shorter time step, with ten frames or more a period. For "
      "snapshots that are unrelated, apply Snapshot Statistics and solve for the mean pressure; for a "
      "steady flow, set TimeScheme to 'Steady', and for weak eddies in a uniform stream to 'Taylor'.",
      lround(100 * report->time_error));
}

sve_status sve_warn_of_aliasing(sve_context *context, int n_frames, const int64_t *frames, double limit)
{
  char list[PHRASE_SIZE] = "";
  for (int k = 0; k < n_frames; ++k)
    sve_append(list, sizeof list, "%s%lld", k ? ", " : "", (long long)frames[k]);
  for (int k = 0; k < n_frames; ++k)
    SVE_TRY(sve_warn_by_text(
        context, "aliasing", frames[k],
        "Jumps that look like aliasing in frame%s %s (the first frame is 0): a velocity "
        "component leaps between about +%.3g and -%.3g m/s from one sample to the next. Apply "
        "Prepare Velocity with UndoAliasing and the scan's VENC; in PIV data, use its MedianTest.",
        n_frames > 1 ? "s" : "", list, limit, limit));
  return SVE_OK;
}

sve_status sve_warn_of_thickness(sve_context *context, int64_t frame, const sve_geometry_report *report)
{
  char where[PHRASE_SIZE] = "A vessel narrows to";
  if (report->necks == 0)
    snprintf(where, sizeof where, "%ld%% of the fluid lies in vessels", lround(100 * report->thin_fraction));
  return !report->too_thin
             ? SVE_OK
             : sve_warn(context, "thickness", frame,
                        "%s under three voxels across, too thin to resolve the flow, so the results "
                        "there are unreliable. Use finer data, or check the mask and MaskThreshold.",
                        where);
}

sve_status sve_warn_of_scales(sve_context *context, int64_t frame, double size, double speed, double density,
                              double viscosity)
{
  static const char *const cures[] = {
      [SVE_SCALES_TOO_LARGE] = "If the coordinates are in mm or cm, set LengthUnit.",
      [SVE_SCALES_TOO_SMALL] = "Check that LengthUnit is the unit of the coordinates.",
      [SVE_SCALES_TOO_FAST] =
          "If the velocity is in cm/s or mm/s, set VelocityUnit; if it is a phase, scale it.",
      [SVE_SCALES_TOO_INVISCID] =
          "Viscosity is the dynamic one, in Pa s: multiply a kinematic viscosity by the density."};
  const char *cure = cures[sve_scales_judge(size, speed, density, viscosity)];
  return !cure ? SVE_OK
               : sve_warn(context, "scales", frame,
                          "The fluid is %.3g m long and reaches %.3g m/s, a Reynolds number of %.3g, which "
                          "suggests a "
                          "wrong unit. %s",
                          size, speed, density * speed * size / viscosity, cure);
}

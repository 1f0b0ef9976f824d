/* Wall shear over the frames of a series, whose wall may change. */
#include "derived/wall/nearest.h"
#include "series/checks.h"
#include "series/derived/wall.h"

/* Womersley flow passes this where its Stokes layer is about 0.6 voxels thick. */
static const double MOST_UNRESOLVED = 0.38;

/* Only a parabola places a wall in a lone frame. It moves a right mask's by fewer voxels than the first,
 * which is a tenth of the shear, and leaves less than the second unresolved. */
static const double MOST_LONE_SHIFT = 0.05, MOST_LONE_UNRESOLVED = 0.05;

typedef struct {
  sve_shared shared;
  sve_wall_shape *shape;
  double *values;
} frame_shear;

/* Keeps the first frame's wall, so that playing a series costs one frame a step. */
typedef struct {
  sve_shared shared;
  sve_series_wall *first, *latest;
  sve_cache on_other_walls; /* The frame_shear of each frame that has another wall, by frame. */
} walls;

static void finish_shear(void *shear)
{
  sve_drop(((frame_shear *)shear)->shape);
}

static void finish(void *object)
{
  walls *w = object;
  sve_cache_clear(&w->on_other_walls);
  sve_drop(w->first);
  sve_drop(w->latest);
}

static sve_status wall_of(sve_call *call, walls *w, const sve_geometry *given, int64_t index,
                          sve_series_wall **result)
{
  sve_series_wall *wall;
  sve_series_frame *frame;
  if (!w->first) {
    SVE_TRY(sve_build_wall(call, 0, given, &wall));
    w->first = sve_share(wall);
  }
  SVE_TRY(sve_get_frame(call, index, &frame));
  const uint64_t key = sve_wall_key(frame);
  wall = key == w->first->key ? w->first : w->latest;
  if (!wall || wall->key != key) {
    SVE_TRY(sve_build_wall(call, index, given, &wall));
    SVE_REPLACE(w->latest, sve_share(wall));
  }
  *result = wall;
  return SVE_OK;
}

static sve_status shear_of(sve_call *call, walls *w, const sve_geometry *given, int64_t index,
                           frame_shear **result)
{
  if ((*result = sve_cache_find(&w->on_other_walls, index)))
    return SVE_OK;
  sve_series_wall *wall;
  SVE_TRY(wall_of(call, w, given, index, &wall));
  frame_shear *shear = *result = sve_call_create(call, sizeof *shear, finish_shear);
  if (!shear)
    return SVE_ERR_MEMORY;
  shear->shape = sve_share(wall->shape);
  shear->values = SVE_TAKE(&shear->shared.pool, 3 * wall->shape->data.geometry.n_points, double);
  SVE_TRY(sve_pool_check(call->context, &shear->shared.pool));
  SVE_TRY(sve_shear_on_wall(call, wall, index, shear->values));
  return wall == w->first ? SVE_OK : sve_cache_add(call->context, &w->on_other_walls, index, shear, 0);
}

/* On another frame's wall the nearest point counts, and a frame with no wall has no shear. */
static sve_status add_to_means(sve_call *call, walls *w, const sve_geometry *given, int64_t index,
                               double weight, const sve_wall_shape *shape, const sve_shear_means *means)
{
  frame_shear *shear;
  SVE_TRY(sve_progress(call->context, "Averaging over time",
                       (double)index / (double)call->series->source.n_frames));
  SVE_TRY(shear_of(call, w, given, index, &shear));
  double *values = shear->values;
  if (shear->shape != shape) {
    const sve_geometry *from = &shear->shape->data.geometry;
    sve_box_tree tree;
    values = SVE_TAKE(&call->pool, 3 * means->n_points, double);
    SVE_TRY(sve_call_check(call));
    SVE_TRY(sve_box_tree_create(call->context, &call->pool, (const vec3 *)from->points, 1, from->n_points,
                                NULL, &tree));
    for (int64_t p = 0; from->n_points > 0 && p < means->n_points; ++p) {
      const int64_t nearest = sve_box_tree_nearest(&tree, vec3_load(3, shape->data.geometry.points, p)).item;
      vec3_store(3, vec3_load(3, shear->values, nearest), values, p);
    }
  }
  sve_shear_means_add(means, weight, values);
  return SVE_OK;
}

static sve_status add_averages(sve_call *call, walls *w, const sve_geometry *given, sve_wall_shape *shape)
{
  static const char *const names[] = {"TAWSS", "OSI", "RRT", "ECAP"};
  if (sve_data_array(&shape->data, "ECAP", SVE_AT_POINTS))
    return SVE_OK;
  const sve_series *series = call->series;
  const int64_t n = shape->data.geometry.n_points;
  double *weights = SVE_TAKE(&call->pool, series->source.n_frames, double),
         *values = SVE_TAKE(&call->pool, 7 * n, double);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_time_shares(call->context, series->source.n_frames, series->seconds,
                          sve_number(call, "Periodic") != 0, weights));
  const sve_shear_means means = {3, n, values + 4 * n, values};
  for (int64_t i = 0; i < series->source.n_frames; ++i) {
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, add_to_means(&step, w, given, i, weights[i], shape, &means)));
  }
  sve_shear_indices(&means, values + n, values + 2 * n, values + 3 * n);
  for (int k = 0; k < 4; ++k)
    SVE_TRY(sve_copy_array(call->context,
                           (sve_array){.name = names[k],
                                       .components = 1,
                                       .values = values + k * n,
                                       .role = k ? SVE_NO_ROLE : SVE_ACTIVE_SCALARS},
                           &shape->data));
  return SVE_OK;
}

sve_status sve_warn_of_thin_layer(sve_call *call, int64_t index, const sve_wall_shape *shape)
{
  if (shape->unresolved > MOST_UNRESOLVED && !sve_shear_from_traction(call))
    SVE_TRY(sve_warn(
        call->context, "thin layer", index,
        "The boundary layer is too thin for the spacing of the data, so the wall shear is likely too low, "
        "by a fifth or far more. Use finer data, or compare only data of one spacing."));
  return SVE_OK;
}

static bool rests_on_lone_frame(const sve_call *call, const sve_series_window *window,
                                const sve_wall_shape *shape)
{
  return call->series->source.n_frames == 1 && window->layout->domain->dimension == 3 &&
         !window->frame->fraction.values && shape->shift != 0 &&
         (fabs(shape->shift) > MOST_LONE_SHIFT || shape->unresolved > MOST_LONE_UNRESOLVED);
}

static sve_status warn(sve_call *call, const walls *w, const sve_geometry *given, int64_t index,
                       const sve_wall_shape *shape)
{
  sve_context *context = call->context;
  sve_series_window window;
  SVE_TRY(sve_get_window(call, index, true, &window));
  const sve_data *data = &window.frame->data;
  const bool fitted = !sve_shear_from_traction(call);
  /* An estimator upstream has made the checks. With a surface, the mask need not be the fluid. */
  if (!sve_data_note(data, "CheckSize") && !given)
    SVE_TRY(sve_check_window(call, &window, NULL));
  if (fitted && !given && sve_number(call, "WallMotion") != SVE_WALL_MOVING)
    SVE_TRY(sve_check_mask(call, &window, 0));
  if (shape->data.geometry.n_points == 0)
    SVE_TRY(sve_warn(
        context, "no wall", index,
        "The flow crosses the whole boundary, so there is no wall. Choose a Mask, or give a WallSurface."));
  if (shape->moving_fraction > 0 && sve_number(call, "WallMotion") == SVE_WALL_MOTION_FOUND && fitted &&
      window.layout->domain->location == SVE_AT_CELLS)
    SVE_TRY(sve_warn(
        context, "moving wall", index,
        "The velocity does not vanish towards %g%% of the wall, which is taken to move with the fluid. If "
        "it is at rest, set WallMotion to 'At Rest'.",
        ceil(100 * shape->moving_fraction)));
  if (shape->moving_fraction > 0 && sve_data_note(data, "Misfit"))
    SVE_TRY(sve_warn(
        context, "projection", index,
        "The velocity is a projection of voxel means, which flattens towards the wall, so its shear is far "
        "too low. Take the shear from the voxel means themselves, or project with NoSlip."));
  SVE_TRY(sve_warn_of_thin_layer(call, index, shape));
  if (fitted && !given && rests_on_lone_frame(call, &window, shape))
    SVE_TRY(sve_warn(context, "lone frame", index,
                     "The wall of this binary mask is placed by the velocity of a single frame, whose "
                     "profile is no parabola "
                     "from the mask's edge. If the flow pulsates, the shear is then off by a tenth to a "
                     "half. Give all frames of "
                     "the cycle, or a fractional mask: Segment Vessel makes one from a Magnitude."));
  if (w->on_other_walls.count > 0)
    SVE_TRY(sve_warn(
        context, "changing wall", SVE_NO_FRAME,
        "The wall changes between frames, so TAWSS, OSI, RRT and ECAP average the shear at its nearest "
        "point in each. For a fixed wall, use one mask."));
  return SVE_OK;
}

static sve_status write_wall(sve_call *call, const sve_geometry *given, int64_t index, sve_data *result)
{
  sve_context *context = call->context;
  uint64_t key = call->series->revision;
  if (given) {
    SVE_TRY(sve_data_check(context, &(sve_data){.geometry = *given}));
    key += sve_hash_cells(given) ^ sve_hash_points(given);
  }
  walls *w = sve_series_kept(call->series, SVE_KEPT_WALLS, key);
  if (!w && !(w = sve_call_create(call, sizeof *w, finish)))
    return SVE_ERR_MEMORY;
  sve_series_keep(call->series, SVE_KEPT_WALLS, key, w);
  frame_shear *shear;
  SVE_TRY(shear_of(call, w, given, index, &shear));
  sve_wall_shape *shape = shear->shape;
  if (given && shape->data.geometry.n_cells == 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "No part of WallSurface lies along the flow. Give it the coordinates and the length unit "
                    "of the velocity data.");
  SVE_TRY(add_averages(call, w, given, shape));
  SVE_TRY(sve_copy_geometry(context, &shape->data.geometry, result));
  for (int k = 0; k < shape->data.n_arrays; ++k)
    SVE_TRY(sve_copy_array(context, shape->data.arrays[k], result));
  SVE_TRY(sve_copy_array(
      context,
      (sve_array){
          .name = "WallShearStress", .components = 3, .values = shear->values, .role = SVE_ACTIVE_VECTORS},
      result));
  SVE_TRY(sve_note_number(context, result, "MovingWallFraction", shape->moving_fraction));
  SVE_TRY(sve_note_number(context, result, "VoxelMeans", shape->voxel_means));
  SVE_TRY(sve_note_number(context, result, "UnresolvedShear", shape->unresolved));
  sve_series_frame *frame;
  sve_series_wall *wall;
  SVE_TRY(sve_get_frame(call, index, &frame));
  if (sve_has_coefficient(call, frame)) {
    SVE_TRY(wall_of(call, w, given, index, &wall));
    SVE_TRY(sve_add_coefficient(call, wall, index, result));
  }
  return warn(call, w, given, index, shape);
}

sve_status sve_series_wall_shear(sve_context *context, sve_series *series, const sve_settings *settings,
                                 const sve_geometry *given, int64_t frame, sve_data *wall)
{
  sve_call call;
  SVE_TRY(sve_begin_derived(context, series, "WallShearStress", settings, frame, wall, &call));
  return sve_end_derived(&call, write_wall(&call, given, frame, wall), wall);
}

/* From a scan to a mesh of the vessel. The mesh has the scan's length unit, and nothing is converted. */
#include "series/scan/voxel_space.h"

#include <string.h>
#include <sve/openings.h>

/* Below this part of the mesh in valid voxels, the smooth continuation shows in the pressure. */
static const double LEAST_COVERAGE = 0.95;

/* Keeps the overlaps and the factor for as long as the frames' voxels and the mesh stay the same. */
typedef struct {
  sve_shared shared;
  sve_domain *vessel;
  sve_voxel_space *space;
  sve_world_grid grid;
  uint64_t factored; /* A hash of the factor's valid voxels; 0 if there is none. */
  uint8_t *walls;    /* NULL while they are sought, or if they do not matter. */
  int n_openings;
  bool whole_voxels;
  double coverage;
} reconstruction;

static void finish(void *object)
{
  sve_drop(((reconstruction *)object)->space);
  sve_drop(((reconstruction *)object)->vessel);
}

static sve_status grid_of(sve_call *call, const sve_series_frame *frame, int dimension, sve_world_grid *grid)
{
  const sve_geometry *image = &frame->data.geometry;
  if (image->kind != SVE_IMAGE)
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "With a Mesh, the Input must be one image of voxel means. Disconnect the Mesh, or swap the two.");
  double axes[3][3];
  sve_image_axes(image, axes);
  *grid = (sve_world_grid){.first_center = vec3_of(image->origin), .normal = -1};
  for (int a = 0; a < 3; ++a) {
    const bool between_points = frame->velocity.location == SVE_AT_CELLS && image->counts[a] > 1;
    grid->counts[a] = image->counts[a] - between_points;
    grid->size.at[a] = fabs(image->spacing[a]);
    grid->axes[a] = vec3_scale(copysign(1, image->spacing[a]), vec3_of(axes[a]));
    grid->first_center = vec3_add(grid->first_center, between_points * grid->size.at[a] / 2, grid->axes[a]);
    grid->normal = dimension == 2 && grid->counts[a] == 1 ? a : grid->normal;
  }
  if (dimension == 2 && grid->normal < 0)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The Mesh is 2D, but the image is 3D. Extract the image's slice in the mesh's plane.");
  return SVE_OK;
}

static double coverage(const reconstruction *r, const uint8_t *valid)
{
  double covered = 0;
  for (int64_t voxel = 0; voxel < sve_voxels_count(r->space->voxels); ++voxel)
    covered += valid[voxel] * sve_voxels_fractions(r->space->voxels)[voxel];
  for (int a = 0; a < 3; ++a)
    covered *= a == r->grid.normal ? 1 : r->grid.size.at[a];
  return covered / sve_domain_volume(r->vessel);
}

/* Readies the factor for a frame, and gives its means. */
static sve_status prepare(sve_call *call, reconstruction *r, int64_t index, double **means)
{
  sve_series_frame *frame;
  sve_world_grid grid;
  SVE_TRY(sve_get_frame(call, index, &frame));
  SVE_TRY(grid_of(call, frame, r->vessel->dimension, &grid));
  if (!r->space || sve_hash(0, &grid, sizeof grid) != sve_hash(0, &r->grid, sizeof grid)) {
    sve_voxel_space *space;
    SVE_TRY(sve_voxel_space_create(call, r->vessel, r->vessel->location, &grid, &space));
    SVE_REPLACE(r->space, sve_share(space));
    r->grid = grid;
    r->factored = 0;
  }
  /* Unless the user gives a mask, the mesh alone tells fluid from solid. */
  sve_field velocity;
  if (call->series->has_own_mask)
    SVE_TRY(sve_whole_velocity(call, frame, &velocity));
  else
    SVE_TRY(sve_read_velocity(call->context, &call->pool, &frame->data,
                              sve_settings_array(call->series->settings, "Velocity"), &velocity));
  const double *u = *means = sve_three_components(&call->pool, &velocity);
  uint8_t *valid = SVE_TAKE(&call->pool, velocity.count, uint8_t);
  SVE_TRY(sve_call_check(call));
  const uint8_t *visible = frame->data.visible[velocity.location];
  for (int64_t voxel = 0; voxel < velocity.count; ++voxel, u += 3)
    valid[voxel] = (!visible || visible[voxel]) && sve_voxels_fractions(r->space->voxels)[voxel] > 0 &&
                   isfinite(u[0] + u[1] + u[2]);
  const uint64_t key = sve_hash(r->walls != NULL, valid, velocity.count) | 1;
  if (key == r->factored)
    return SVE_OK;
  const sve_projection_options options = {.kind = r->walls && r->whole_voxels ? SVE_MEAN_OF_VOXEL
                                                                              : SVE_MEAN_OF_FLUID,
                                          .inexact = true,
                                          .length_scale = sve_number(call, "LengthScale"),
                                          .valid = valid,
                                          .walls = r->walls,
                                          .no_slip = r->walls && sve_number(call, "NoSlip")};
  r->factored = 0;
  SVE_TRY(sve_voxel_space_factor(call->context, r->space, &options));
  r->factored = key;
  r->coverage = coverage(r, valid);
  return SVE_OK;
}

static sve_status add_to_openings(sve_call *call, reconstruction *r, int64_t index, sve_openings *openings)
{
  double *means, misfit, *velocity = SVE_TAKE(&call->pool, 3 * r->vessel->n_samples, double);
  SVE_TRY(prepare(call, r, index, &means));
  SVE_TRY(sve_projection_solve(call->context, r->space->projection, 3, means, velocity, &misfit));
  for (int64_t i = 0; i < r->vessel->n_samples; ++i)
    vec3_store(r->vessel->dimension, sve_vector_to_mesh(r->vessel, vec3_load(3, velocity, i)), velocity, i);
  return sve_openings_add_frame(call->context, openings, velocity);
}

/* The openings are where flow crosses the boundary in a first fit, which knows of no walls. */
static sve_status find_walls(sve_call *call, reconstruction *r)
{
  const int64_t n = sve_mesh_boundary_face_count(r->vessel->mesh);
  int *patches = SVE_TAKE(&call->pool, n, int);
  uint8_t *walls = SVE_TAKE(&r->shared.pool, n, uint8_t);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_pool_check(call->context, &r->shared.pool));
  sve_openings *openings = NULL;
  sve_status status = sve_openings_create(call->context, r->vessel->mesh, r->vessel->location, &openings);
  for (int64_t index = 0; status == SVE_OK && index < call->series->source.n_frames; ++index) {
    sve_call step = sve_call_within(call);
    status = sve_call_end(&step, add_to_openings(&step, r, index, openings));
  }
  if (status == SVE_OK)
    status = sve_openings_label(call->context, openings, NULL, patches, &r->n_openings);
  sve_openings_destroy(openings);
  for (int64_t face = 0; face < n; ++face)
    walls[face] = patches[face] == SVE_WALL;
  r->walls = walls;
  return status;
}

sve_status sve_reconstruct(sve_call *call, const sve_data *mesh, int64_t index, sve_data *result)
{
  sve_series *series = call->series;
  sve_series_frame *frame;
  SVE_TRY(sve_data_check(call->context, mesh));
  SVE_TRY(sve_get_frame(call, index, &frame));
  const bool no_slip = sve_number(call, "NoSlip") != 0;
  const bool whole =
      sve_number(call, "Average") != 0 ||
      (sve_number(call, "UseRecordedSettings") && sve_noted_sampling(&frame->data) == SVE_VOXEL_MEANS);
  const uint64_t parts[] = {sve_hash_cells(&mesh->geometry), sve_hash_points(&mesh->geometry),
                            series->frames_revision, whole, series->has_own_mask};
  uint64_t key =
      SVE_HASH_SETTINGS(sve_hash(0, parts, sizeof parts), series->settings, "NoSlip", "LengthScale");
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at)
    key = sve_hash(key, mesh->visible[at], sve_geometry_count(&mesh->geometry, at));
  reconstruction *r = sve_series_kept(series, SVE_KEPT_RECONSTRUCTION, key);
  if (!r) {
    if (!(r = sve_call_create(call, sizeof *r, finish)))
      return SVE_ERR_MEMORY;
    r->whole_voxels = whole;
    SVE_TRY(
        sve_domain_create(call->context, mesh, (sve_import_options){.location = SVE_AT_POINTS}, &r->vessel));
    if (no_slip && r->vessel->location != SVE_AT_POINTS)
      return sve_fail(
          call->context, SVE_ERR_INPUT,
          "NoSlip needs points on the wall, but the Mesh is a grid of voxels. Give a fitted mesh.");
    if (no_slip || whole)
      SVE_TRY(find_walls(call, r));
    sve_series_keep(series, SVE_KEPT_RECONSTRUCTION, key, r);
  }
  double *means;
  result->geometry = mesh->geometry;
  SVE_TRY(prepare(call, r, index, &means));
  SVE_TRY(sve_add_fit(call, r->space, means, SVE_AT_POINTS, result));
  SVE_TRY(sve_domain_warn(call->context, r->vessel, SVE_NO_FRAME, ""));
  if (r->coverage < LEAST_COVERAGE)
    SVE_TRY(
        sve_warn(call->context, "mesh coverage", index,
                 "Over %.0f%% of the Mesh lies in no valid voxel, and its velocity there is only a smooth "
                 "continuation. Check that image and mesh match, or clip the mesh.",
                 100 * (1 - LEAST_COVERAGE)));
  if (no_slip && r->n_openings < 2)
    SVE_TRY(sve_warn(
        call->context, "no slip", SVE_NO_FRAME,
        "Flow crosses the Mesh's boundary at %d places, and NoSlip stops it everywhere else. Turn NoSlip "
        "off unless that is right.",
        r->n_openings));
  return SVE_OK;
}

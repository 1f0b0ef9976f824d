#include "series/scan/voxel_space.h"

/* In the frame and unit of the mesh. The voxels keep their numbers. */
static sve_voxel_grid grid_in_mesh(const sve_world_grid *world, const sve_domain *domain)
{
  sve_voxel_grid grid = {0};
  vec3 corner = world->first_center;
  for (int a = 0, j = 0; a < 3; ++a)
    if (a != world->normal) {
      corner = vec3_add(corner, -world->size.at[a] / 2, world->axes[a]);
      vec3_store(3, sve_vector_to_mesh(domain, world->axes[a]), grid.axes[j], 0);
      grid.size[j] = world->size.at[a] * domain->info->frame.scale;
      grid.counts[j++] = world->counts[a];
    }
  vec3_store(3, sve_position_to_mesh(domain, corner), grid.origin, 0);
  return grid;
}

static void choose_axes(const sve_domain *domain, sve_world_grid *grid)
{
  const double rounding = 1e-12;
  bool aligned = true;
  for (int a = 0; a < 3; ++a) {
    grid->axes[a] = sve_domain_axis(domain, a);
    aligned &= fabs(grid->axes[a].at[vec3_main_axis(grid->axes[a])]) > 1 - rounding;
  }
  grid->normal = domain->dimension == 3 ? -1 : aligned ? vec3_main_axis(grid->axes[2]) : 2;
  for (int a = 0; aligned && a < 3; ++a)
    grid->axes[a] = (vec3){{a == 0, a == 1, a == 2}};
}

/* Points in the mesh's frame whose hull is the data's: its own, and the rim that voxels add to them. */
static sve_status outline(sve_call *call, const sve_geometry *geometry, const sve_domain *domain, int64_t *n,
                          double **points)
{
  const int d = domain->dimension;
  const double *corners = sve_mesh_positions(domain->mesh, SVE_AT_POINTS);
  const bool centers = !domain->info->needs_point_values, is_image = geometry->kind == SVE_IMAGE;
  const int64_t n_own = domain->counts[SVE_AT_POINTS], step = is_image && n_own > 1 ? n_own - 1 : 1;
  const int64_t n_corners = centers ? sve_mesh_count(domain->mesh, SVE_AT_POINTS) : 0;
  *points = SVE_TAKE(&call->pool, d * (n_corners + 2 * (n_own / step + 1)), double);
  SVE_TRY(sve_call_check(call));
  for (*n = 0; *n < n_corners; ++*n)
    vec3_store(d, vec3_load(d, corners, *n), *points, *n);
  int64_t first[8];
  const int last = sve_mesh_cell_points(domain->mesh, 0, first) - 1;
  const vec3 rim = vec3_scale(centers && (is_image || geometry->voxel_centers) ? 0.5 : 0,
                              vec3_sub(vec3_load(d, corners, first[last]), vec3_load(d, corners, first[0])));
  for (int64_t p = 0; p < n_own; p += step) {
    vec3 x;
    sve_geometry_point(geometry, p, x.at);
    for (int side = -1; side <= 1 && isfinite(vec3_norm(x)); side += 2)
      vec3_store(d, vec3_add(sve_position_to_mesh(domain, x), side, rim), *points, (*n)++);
  }
  return SVE_OK;
}

sve_status sve_fit_world_grid(sve_call *call, const sve_geometry *geometry, const sve_domain *domain,
                              const vec3 *corner, sve_world_grid *grid)
{
  choose_axes(domain, grid);
  for (int a = 0; a < 3; ++a)
    if (a != grid->normal && !(grid->size.at[a] > 0))
      return sve_fail(
          call->context, SVE_ERR_INPUT,
          "VoxelSize is %g along %c. Give a size above 0 along each axis of the data, in its length unit.",
          grid->size.at[a], "xyz"[a]);
  int64_t n;
  double *points;
  SVE_TRY(outline(call, geometry, domain, &n, &points));
  sve_voxel_grid fitted = grid_in_mesh(grid, domain);
  vec3_store(3, corner ? sve_position_to_mesh(domain, *corner) : vec3_load(domain->dimension, points, 0),
             fitted.origin, 0);
  SVE_TRY(sve_voxel_grid_fit(call->context, domain->dimension, n, points, corner != NULL, &fitted));
  grid->first_center = sve_position_to_world(domain, vec3_of(fitted.origin));
  for (int a = 0, j = 0; a < 3; ++a) {
    grid->counts[a] = a == grid->normal ? 1 : fitted.counts[j++];
    if (a == grid->normal)
      grid->size.at[a] = grid->size.at[(a + 1) % 3];
    else
      grid->first_center = vec3_add(grid->first_center, grid->size.at[a] / 2, grid->axes[a]);
  }
  return SVE_OK;
}

static void finish(void *object)
{
  sve_voxel_space *space = object;
  sve_projection_destroy(space->projection);
  sve_voxels_destroy(space->voxels);
  sve_drop(space->domain);
}

sve_status sve_voxel_space_create(sve_call *call, sve_domain *domain, sve_location location,
                                  const sve_world_grid *world, sve_voxel_space **space)
{
  if (!(*space = sve_call_create(call, sizeof **space, finish)))
    return SVE_ERR_MEMORY;
  (*space)->domain = sve_share(domain);
  (*space)->location = location;
  const sve_voxel_grid grid = grid_in_mesh(world, domain);
  return sve_voxels_create(call->context, domain->mesh, location, &grid, &(*space)->voxels);
}

sve_status sve_voxel_space_factor(sve_context *context, sve_voxel_space *space,
                                  const sve_projection_options *options)
{
  sve_projection_destroy(space->projection);
  space->projection = NULL;
  return sve_projection_create(context, space->voxels, options, &space->projection);
}

sve_status sve_add_fit(sve_call *call, const sve_voxel_space *space, const double *means,
                       sve_location location, sve_data *result)
{
  double *velocity = SVE_TAKE(&call->pool, 3 * sve_mesh_count(space->domain->mesh, space->location), double),
         misfit;
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_projection_solve(call->context, space->projection, 3, means, velocity, &misfit));
  const sve_array array = {
      .name = "MeasuredVelocity", .location = location, .components = 3, .role = SVE_ACTIVE_VECTORS};
  SVE_TRY(sve_domain_add_array(call->context, space->domain, array, velocity, result));
  return sve_note_number(call->context, result, "Misfit", misfit);
}

#include "data/domain.h"

#include "data/geometry.h"
#include "mesh/import/cell_fit.h"

/* Files round an image's directions to four digits or more. Beyond this it is sheared, and goes as cells. */
static const double ORTHONORMAL_WITHIN = 5e-4;

static bool describe_grid(sve_pool *pool, const sve_geometry *geometry, sve_import_grid *grid)
{
  if (geometry->kind > SVE_RECTILINEAR)
    return false;
  const bool is_image = geometry->kind == SVE_IMAGE;
  sve_image_axes(is_image ? geometry : &(sve_geometry){0}, grid->axes);
  for (int a = 0; a < 3; ++a) {
    const vec3 axis = vec3_of(grid->axes[a]);
    const double length = vec3_norm(axis);
    for (int i = 0; i < 3; ++i)
      grid->axes[a][i] = axis.at[i] / length;
    for (int other = 0; other <= a; ++other)
      if (!(fabs(sve_dot(3, grid->axes[a], grid->axes[other]) - (other == a)) < ORTHONORMAL_WITHIN))
        return false;
    double *steps = is_image ? SVE_TAKE(pool, geometry->counts[a], double) : NULL;
    for (int64_t i = 0; steps && i < geometry->counts[a]; ++i)
      steps[i] = (double)i * (geometry->spacing[a] * length);
    grid->counts[a] = geometry->counts[a];
    grid->coordinates[a] = is_image ? steps : geometry->coordinates[a];
    grid->origin[a] = is_image ? geometry->origin[a] : 0;
  }
  return true;
}

static sve_status import(sve_context *context, sve_pool *scratch, const sve_data *data,
                         sve_import_options options, sve_import **result)
{
  const sve_geometry *geometry = &data->geometry;
  if (geometry->kind == SVE_TABLE || sve_geometry_count(geometry, SVE_AT_POINTS) == 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The input is empty. Check the reader or the filter before this one.");
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    if (!data->visible[at] || (at == SVE_AT_POINTS && options.location == SVE_AT_CELLS))
      continue;
    const int64_t count = sve_geometry_count(geometry, at);
    uint8_t *flags = SVE_COPY(scratch, data->visible[at], count, uint8_t);
    for (int64_t i = 0; flags && options.fluid[at] && i < count; ++i)
      flags[i] = flags[i] && options.fluid[at][i];
    options.fluid[at] = flags;
  }
  options.voxel_centers = geometry->kind == SVE_IMAGE || geometry->voxel_centers;
  sve_import_grid grid = {0};
  const bool is_grid = describe_grid(scratch, geometry, &grid);
  SVE_TRY(sve_pool_check(context, scratch));
  if (is_grid)
    return sve_import_create_grid(context, &grid, &options, result);
  sve_import_cells cells;
  SVE_TRY(sve_list_parts(context, scratch, geometry, &cells));
  for (int64_t part = 0; part < cells.n_parts; ++part)
    if (cells.part_kind[part] == SVE_PART_SOLID || cells.part_kind[part] == SVE_PART_POLYGON)
      return sve_import_create_cells(context, &cells, &options, result);
  return sve_fail(
      context, SVE_ERR_INPUT,
      "The input has only points or lines, and this needs cells with area or volume. An estimator with the "
      "ResultsOn 'Grid' fits points to an image.");
}

static void finish(void *domain)
{
  sve_import_destroy(((sve_domain *)domain)->import);
}

sve_status sve_domain_create(sve_context *context, const sve_data *data, sve_import_options options,
                             sve_domain **result)
{
  sve_domain *domain = sve_shared_create(context, sizeof *domain, finish);
  sve_pool scratch = {0};
  sve_status status = domain ? import(context, &scratch, data, options, &domain->import) : SVE_ERR_MEMORY;
  sve_pool_release(&scratch);
  if (status == SVE_OK) {
    domain->info = sve_import_describe(domain->import);
    domain->mesh = domain->info->mesh;
    domain->dimension = sve_mesh_dimension(domain->mesh);
    domain->location = domain->info->location;
    domain->n_samples = sve_mesh_count(domain->mesh, domain->location);
    domain->counts[SVE_AT_POINTS] = sve_geometry_count(&data->geometry, SVE_AT_POINTS);
    domain->counts[SVE_AT_CELLS] = sve_geometry_count(&data->geometry, SVE_AT_CELLS);
    domain->joined = data->geometry.joined;
    for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at)
      domain->reached[at] = sve_import_reach(&domain->shared.pool, domain->import, at);
    status = sve_pool_check(context, &domain->shared.pool);
  }
  return SVE_DELIVER(status, domain, result, sve_drop);
}

sve_status sve_domain_warn(sve_context *context, const sve_domain *domain, int64_t frame, const char *prefix)
{
  const sve_import_info *info = domain->info;
  const struct {
    const char *code;
    sve_finding finding;
    const char *cause, *cure;
  } doubts[] = {
      {"degenerate cells", info->degenerate, "Degenerate cells, with no area or volume, were left out",
       "They get the mean result of their points."},
      {"duplicate cells", domain->joined ? (sve_finding){0} : info->duplicate, "Duplicate cells count once",
       "The copies get the same results."},
      {"unjoined cells", info->unjoined,
       "The mesh is not conforming: faces at hanging nodes or overlapping cells act as false walls",
       "The pressure is wrong across them. Join the pieces node to node, or apply Resample To Image."}};
  for (size_t k = 0; k < sizeof doubts / sizeof *doubts; ++k)
    if (doubts[k].finding.count > 0)
      SVE_TRY(sve_warn(context, doubts[k].code, frame, "%s%s (%lld in all; the first is at cell %lld%s). %s",
                       prefix, doubts[k].cause, (long long)doubts[k].finding.count,
                       (long long)doubts[k].finding.first_cell,
                       domain->joined ? ", counting through all blocks" : "", doubts[k].cure));
  if (!info->thin)
    return SVE_OK;
  return sve_warn(context, "one cell thick", frame,
                  "%sThe mesh is one cell thick, but is no straight extrusion between parallel planes. It is "
                  "solved in 3D, where its front and back act as walls and viscous pressure drops come out "
                  "wrong. For plane flow, apply Slice first.",
                  prefix);
}

sve_status sve_domain_warn_of_cut(sve_context *context, const sve_domain *domain,
                                  const sve_geometry *geometry, const sve_field *velocity, int64_t frame)
{
  bool cut = false;
  if (geometry->kind == SVE_CELLS && velocity->location == SVE_AT_CELLS)
    SVE_TRY(sve_import_is_cut(context, domain->import, velocity->components, velocity->values, &cut));
  if (!cut)
    return SVE_OK;
  return sve_warn(
      context, "cut cells", frame,
      "The velocity is cell data that does not fit the centres of its cells. That is what Slice and Clip "
      "leave: each piece keeps the value of its whole cell, so the pressure and the wall shear come out "
      "wrong. Run this filter before the cut, or cut after Cell Data to Point Data, or use Crinkle clip.");
}

sve_status sve_domain_gather(sve_context *context, sve_pool *pool, const sve_domain *domain,
                             const sve_field *field, sve_quantity quantity, sve_location to, double factor,
                             double **values)
{
  if (field->count != domain->counts[field->location])
    return sve_fail(context, SVE_ERR_INPUT,
                    "An array does not fit the mesh. Give every frame the same points and cells.");
  const int d = domain->dimension;
  const int width = quantity == SVE_SCALARS ? field->components : quantity == SVE_VECTOR ? d : d * d;
  *values = SVE_ROOM(pool, sve_mesh_count(domain->mesh, to) * width, double);
  SVE_TRY(sve_pool_check(context, pool));
  return sve_import_gather(context, domain->import, &(sve_import_format){quantity, field->components, factor},
                           field->location, field->values, to, *values);
}

sve_status sve_domain_add_array(sve_context *context, const sve_domain *domain, sve_array array,
                                const double *values, sve_data *data)
{
  double *result = sve_data_add_array(context, data, array);
  if (!result)
    return SVE_ERR_MEMORY;
  /* The scatter wants values at the points even where no cell of the fluid reads them. */
  const bool at_points = sve_domain_place(domain, array.location) == SVE_AT_POINTS;
  const int64_t n_unknown = at_points ? 0 : array.components * sve_mesh_count(domain->mesh, SVE_AT_POINTS);
  sve_pool scratch = sve_frame_scratch(context);
  double *unknown = SVE_TAKE(&scratch, n_unknown, double);
  for (int64_t i = 0; unknown && i < n_unknown; ++i)
    unknown[i] = NAN;
  const sve_import_source source = {.values = {at_points ? values : unknown, at_points ? NULL : values}};
  sve_status status = sve_pool_check(context, &scratch);
  if (status == SVE_OK)
    status =
        sve_import_scatter(context, domain->import, &(sve_import_format){SVE_SCALARS, array.components, 1},
                           &source, array.location, result);
  sve_pool_release(&scratch);
  return status;
}

vec3 sve_vector_to_mesh(const sve_domain *domain, vec3 world)
{
  vec3 mesh = {{0}};
  for (int j = 0; j < domain->dimension; ++j)
    mesh.at[j] = vec3_dot(sve_domain_axis(domain, j), world);
  return mesh;
}

vec3 sve_vector_to_world(const sve_domain *domain, vec3 mesh)
{
  vec3 world = {{0}};
  for (int j = 0; j < domain->dimension; ++j)
    world = vec3_add(world, mesh.at[j], sve_domain_axis(domain, j));
  return world;
}

vec3 sve_position_to_mesh(const sve_domain *domain, vec3 world)
{
  const sve_import_frame *frame = &domain->info->frame;
  return sve_vector_to_mesh(domain, vec3_scale(frame->scale, vec3_sub(world, vec3_of(frame->origin))));
}

vec3 sve_position_to_world(const sve_domain *domain, vec3 mesh)
{
  vec3 world = sve_vector_to_world(domain, mesh);
  for (int i = 0; i < 3; ++i)
    world.at[i] = domain->info->frame.origin[i] + world.at[i] / domain->info->frame.scale;
  return world;
}

bool sve_domain_is_mirrored(const sve_domain *domain)
{
  return vec3_dot(vec3_cross(sve_domain_axis(domain, 0), sve_domain_axis(domain, 1)),
                  sve_domain_axis(domain, 2)) < 0;
}

double sve_domain_volume(const sve_domain *domain)
{
  const double *volumes = sve_mesh_volumes(domain->mesh);
  double sum = 0;
  for (int64_t cell = sve_mesh_count(domain->mesh, SVE_AT_CELLS); cell-- > 0;)
    sum += volumes[cell];
  return sum;
}

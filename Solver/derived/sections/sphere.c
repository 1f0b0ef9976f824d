/* The fluid in a sphere as a section. */
#include "derived/sections/section.h"

#include "derived/interpolation.h"

/* A cell that the sphere's surface crosses is sampled at mirrored pairs of nodes of a Kronecker sequence,
 * which unlike a lattice lines up with no face. */
enum { NODES = 512 };
static const double STRIDE[3] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};

typedef struct {
  const sve_mesh *mesh;
  const double *center;
  double radius;
} sphere;

static bool is_in_cell(const sve_mesh *mesh, int64_t cell, const double *x)
{
  sve_interpolation at;
  sve_interpolate(mesh, SVE_AT_POINTS, cell, x, NULL, &at);
  for (int a = 0; a < at.count; ++a)
    if (at.weight[a] < 0)
      return false;
  return true;
}

/* The volume and centroid of the cell's part in the sphere. */
static double overlap(const sphere *ball, int64_t cell, double centroid[3])
{
  const sve_mesh *mesh = ball->mesh;
  const int d = mesh->dimension;
  const int64_t *points = &mesh->cell_points[cell * mesh->points_per_cell];
  double low[3], size[3], node_volume = 1.0 / NODES, farthest = 0;
  for (int i = 0; i < d; ++i) {
    double least = INFINITY, most = -INFINITY;
    for (int a = 0; a < mesh->points_per_cell; ++a) {
      least = fmin(least, mesh->points[points[a] * d + i]);
      most = fmax(most, mesh->points[points[a] * d + i]);
    }
    low[i] = fmax(least, ball->center[i] - ball->radius);
    size[i] = fmin(most, ball->center[i] + ball->radius) - low[i];
    if (size[i] <= 0)
      return 0;
    node_volume *= size[i];
    centroid[i] = mesh->centers[cell * d + i];
  }
  for (int a = 0; a < mesh->points_per_cell; ++a)
    farthest = fmax(farthest, sve_distance(d, &mesh->points[points[a] * d], ball->center));
  if (farthest <= ball->radius)
    return mesh->volumes[cell];

  int count = 0;
  for (int node = 0; node < NODES; ++node) {
    double x[3];
    for (int i = 0; i < d; ++i)
      x[i] = low[i] + fmod((node + 0.5 - 0.5 * NODES) * STRIDE[i] + NODES + 0.5, 1) * size[i];
    if (sve_distance(d, x, ball->center) > ball->radius || !is_in_cell(mesh, cell, x))
      continue;
    ++count;
    for (int i = 0; i < d; ++i)
      centroid[i] += (x[i] - centroid[i]) / count;
  }
  return count * node_volume;
}

static sve_status build(sve_context *context, const sphere *ball, sve_section_builder *builder)
{
  const sve_mesh *mesh = builder->mesh;
  double *volumes = SVE_TAKE(&builder->scratch, mesh->n_regions, double), centroid[3];
  SVE_TRY(sve_pool_check(context, &builder->scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    volumes[mesh->cell_region[cell]] += overlap(ball, cell, centroid);
  builder->region = sve_index_of_greatest(mesh->n_regions, volumes);
  if (volumes[builder->region] == 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "The sphere holds no fluid. Move it into the flow, or enlarge it.");
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const double volume = mesh->cell_region[cell] == builder->region ? overlap(ball, cell, centroid) : 0;
    if (volume > 0)
      sve_section_add_mean(builder, cell, centroid, volume);
  }
  return SVE_OK;
}

sve_status sve_section_create_sphere(sve_context *context, const sve_mesh *mesh, const double *center,
                                     double radius, sve_section **section)
{
  SVE_BEGIN(section);
  SVE_REQUIRE(mesh && center);
  if (!(radius > 0) || !isfinite(radius) || sve_first_not_finite(mesh->dimension, center) >= 0)
    return sve_fail(context, SVE_ERR_INPUT, "The sphere needs a finite center and a radius above 0.");
  sve_section_builder builder;
  sve_status status = sve_section_begin(context, mesh, &builder);
  if (status == SVE_OK)
    status = build(context, &(sphere){mesh, center, radius}, &builder);
  return sve_section_finish(context, status, &builder, section);
}

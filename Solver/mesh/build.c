#include "mesh/build.h"

#include "base/dense.h"
#include "base/sets.h"
#include "mesh/halo/halo.h"

sve_mesh *sve_mesh_begin(sve_context *context, int dimension, sve_shape shape)
{
  sve_mesh *mesh = sve_object_create(context, sizeof *mesh);
  if (mesh) {
    mesh->dimension = dimension;
    mesh->cell_shape = &sve_shapes[shape][dimension - 2];
    mesh->points_per_cell = mesh->cell_shape->n_points;
    mesh->faces_per_cell = mesh->cell_shape->n_faces;
  }
  return mesh;
}

sve_status sve_mesh_allocate(sve_context *context, sve_mesh *mesh)
{
  sve_pool *pool = &mesh->pool;
  mesh->points = sve_pool_take(pool, mesh->n_points, mesh->dimension * sizeof(double));
  mesh->centers = sve_pool_take(pool, mesh->n_cells, mesh->dimension * sizeof(double));
  mesh->volumes = SVE_TAKE(pool, mesh->n_cells, double);
  mesh->cell_points = sve_pool_take(pool, mesh->n_cells, mesh->points_per_cell * sizeof(int64_t));
  mesh->cell_faces = sve_pool_take(pool, mesh->n_cells, mesh->faces_per_cell * sizeof(int64_t));
  return sve_pool_check(context, pool);
}

sve_status sve_mesh_link_points(sve_context *context, sve_mesh *mesh)
{
  const int64_t n_links = mesh->n_cells * mesh->points_per_cell;
  int64_t *start = mesh->point_start = SVE_TAKE(&mesh->pool, mesh->n_points + 2, int64_t);
  mesh->point_cells = SVE_TAKE(&mesh->pool, n_links, int64_t);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  for (int64_t k = 0; k < n_links; ++k)
    ++start[mesh->cell_points[k] + 2];
  for (int64_t p = 0; p < mesh->n_points; ++p)
    start[p + 2] += start[p + 1];
  for (int64_t k = 0; k < n_links; ++k)
    mesh->point_cells[start[mesh->cell_points[k] + 1]++] = k / mesh->points_per_cell;
  return SVE_OK;
}

static sve_status number_faces(sve_context *context, sve_mesh *mesh)
{
  const int64_t n_sides = mesh->n_cells * mesh->faces_per_cell;
  for (int64_t side = 0; side < n_sides; ++side)
    mesh->n_boundary_faces += mesh->cell_faces[side] < 0;
  mesh->n_faces = (n_sides + mesh->n_boundary_faces) / 2;
  mesh->face_cells = SVE_TAKE(&mesh->pool, 2 * mesh->n_faces, int64_t);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  int64_t next_boundary = 0, next_interior = mesh->n_boundary_faces;
  for (int64_t side = 0; side < n_sides; ++side) {
    const int64_t twin = mesh->cell_faces[side];
    if (twin >= 0 && twin < side) {
      mesh->cell_faces[side] = mesh->cell_faces[twin];
      continue;
    }
    const int64_t face = mesh->cell_faces[side] = twin < 0 ? next_boundary++ : next_interior++;
    mesh->face_cells[2 * face] = side / mesh->faces_per_cell;
    mesh->face_cells[2 * face + 1] = twin < 0 ? -1 : twin / mesh->faces_per_cell;
  }
  return SVE_OK;
}

static void label_regions(sve_mesh *mesh)
{
  int64_t *label = mesh->cell_region;
  sve_sets_start(mesh->n_cells, label);
  for (int64_t face = mesh->n_boundary_faces; face < mesh->n_faces; ++face)
    sve_sets_join(label, mesh->face_cells[2 * face], mesh->face_cells[2 * face + 1]);
  mesh->n_regions = sve_sets_number(mesh->n_cells, label);
}

static void label_points(sve_mesh *mesh)
{
  const int64_t *label = mesh->cell_region;
  for (int64_t p = 0; p < mesh->n_points; ++p) {
    int64_t region = -1;
    for (int64_t k = mesh->point_start[p]; k < mesh->point_start[p + 1]; ++k)
      if (region < 0 || label[mesh->point_cells[k]] < region)
        region = label[mesh->point_cells[k]];
    mesh->point_region[p] = region;
  }
}

sve_status sve_mesh_describe_regions(sve_context *context, sve_mesh *mesh)
{
  label_points(mesh);
  const int d = mesh->dimension;
  mesh->region_volume = SVE_TAKE(&mesh->pool, mesh->n_regions, double);
  mesh->region_diameter = SVE_TAKE(&mesh->pool, mesh->n_regions, double);
  double *centroids = SVE_TAKE(&mesh->pool, d * mesh->n_regions, double);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    mesh->region_volume[mesh->cell_region[cell]] +=
        sve_owns(mesh, SVE_AT_CELLS, cell) ? mesh->volumes[cell] : 0;
  sve_sum_ranks(mesh, mesh->n_regions, mesh->region_volume);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    const int64_t r = mesh->cell_region[cell];
    for (int i = 0; i < d && sve_owns(mesh, SVE_AT_CELLS, cell); ++i)
      centroids[r * d + i] += mesh->volumes[cell] / mesh->region_volume[r] * mesh->centers[cell * d + i];
  }
  sve_sum_ranks(mesh, d * mesh->n_regions, centroids);
  for (int64_t face = 0; face < mesh->n_boundary_faces; ++face) {
    const int64_t cell = mesh->face_cells[2 * face], r = mesh->cell_region[cell];
    for (int a = 0; a < mesh->points_per_cell && sve_owns(mesh, SVE_AT_CELLS, cell); ++a) {
      const double *x = &mesh->points[d * mesh->cell_points[cell * mesh->points_per_cell + a]];
      mesh->region_diameter[r] = fmax(mesh->region_diameter[r], 2 * sve_distance(d, x, &centroids[r * d]));
    }
  }
  sve_max_ranks(mesh, mesh->n_regions, mesh->region_diameter);
  return sve_mesh_find_trust(context, mesh);
}

sve_status sve_mesh_connect(sve_context *context, sve_mesh *mesh)
{
  mesh->cell_region = SVE_TAKE(&mesh->pool, mesh->n_cells, int64_t);
  mesh->point_region = SVE_TAKE(&mesh->pool, mesh->n_points, int64_t);
  SVE_TRY(number_faces(context, mesh));
  label_regions(mesh);
  return sve_mesh_describe_regions(context, mesh);
}

sve_status sve_mesh_deliver(sve_status status, sve_mesh *built, sve_mesh **mesh)
{
  return SVE_DELIVER(status, built, mesh, sve_mesh_destroy);
}

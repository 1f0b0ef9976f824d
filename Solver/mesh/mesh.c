/* Questions to a finished mesh. */
#include "base/dense.h"
#include "mesh/build.h"

void sve_mesh_destroy(sve_mesh *mesh)
{
  if (mesh)
    sve_pool_release(&mesh->pool);
}

int sve_mesh_dimension(const sve_mesh *mesh)
{
  return mesh ? mesh->dimension : 0;
}

bool sve_mesh_is_grid(const sve_mesh *mesh)
{
  return mesh && mesh->grid.cell_at != NULL;
}

int64_t sve_mesh_count(const sve_mesh *mesh, sve_location location)
{
  if (!mesh || (unsigned)location > SVE_AT_CELLS)
    return 0;
  return location == SVE_AT_CELLS ? mesh->n_cells : mesh->n_points;
}

const double *sve_mesh_positions(const sve_mesh *mesh, sve_location location)
{
  if (!mesh || (unsigned)location > SVE_AT_CELLS)
    return NULL;
  return location == SVE_AT_CELLS ? mesh->centers : mesh->points;
}

const int64_t *sve_mesh_grid_indices(const sve_mesh *mesh, sve_location location)
{
  if (!mesh || (unsigned)location > SVE_AT_CELLS)
    return NULL;
  return location == SVE_AT_CELLS ? mesh->grid.cell_index : mesh->grid.point_index;
}

const double *sve_mesh_volumes(const sve_mesh *mesh)
{
  return mesh ? mesh->volumes : NULL;
}

int sve_mesh_cell_points(const sve_mesh *mesh, int64_t cell, int64_t points[8])
{
  if (!mesh || cell < 0 || cell >= mesh->n_cells || !points)
    return 0;
  for (int a = 0; a < mesh->points_per_cell; ++a)
    points[a] = mesh->cell_points[cell * mesh->points_per_cell + a];
  return mesh->points_per_cell;
}

int64_t sve_mesh_region_count(const sve_mesh *mesh)
{
  return mesh ? mesh->n_regions : 0;
}

const int64_t *sve_mesh_regions(const sve_mesh *mesh, sve_location location)
{
  if (!mesh || (unsigned)location > SVE_AT_CELLS)
    return NULL;
  return location == SVE_AT_CELLS ? mesh->cell_region : mesh->point_region;
}

int64_t sve_mesh_boundary_face_count(const sve_mesh *mesh)
{
  return mesh ? mesh->n_boundary_faces : 0;
}

static void swap_points(sve_face *face, int a, int b)
{
  const int64_t point = face->points[a];
  face->points[a] = face->points[b];
  face->points[b] = point;
}

/* In 2D the fluid lies to the left of the way from the first point to the second. */
static void orient_points(const sve_mesh *mesh, sve_face *face)
{
  const int d = mesh->dimension;
  if (face->n_points == 4)
    swap_points(face, 2, 3);
  double edge[2][3] = {{0}, {0, 0, 1}}, normal[3];
  for (int a = 0; a < d - 1; ++a)
    for (int i = 0; i < d; ++i)
      edge[a][i] = mesh->points[d * face->points[a + 1] + i] - mesh->points[d * face->points[0] + i];
  sve_cross(edge[0], edge[1], normal);
  if (sve_dot(d, normal, face->normal) < 0)
    swap_points(face, 0, d - 1);
}

sve_face sve_mesh_face(const sve_mesh *mesh, int64_t face)
{
  if (!mesh || face < 0 || face >= mesh->n_faces)
    return (sve_face){.cell = -1};
  const int d = mesh->dimension;
  sve_face result = {.cell = mesh->face_cells[2 * face]};
  int local = 0;
  while (mesh->cell_faces[result.cell * mesh->faces_per_cell + local] != face)
    ++local;
  for (int a = 0; a < mesh->points_per_cell; ++a)
    if (mesh->cell_shape->face_points[local] >> a & 1)
      result.points[result.n_points++] = mesh->cell_points[result.cell * mesh->points_per_cell + a];
  double areas[18];
  mesh->cell_shape->areas(mesh, result.cell, areas);
  result.area = sqrt(sve_dot(d, &areas[local * d], &areas[local * d]));
  for (int i = 0; i < d; ++i) {
    result.normal[i] = areas[local * d + i] / result.area;
    for (int a = 0; a < result.n_points; ++a)
      result.center[i] += mesh->points[d * result.points[a] + i] / result.n_points;
  }
  orient_points(mesh, &result);
  return result;
}

/* Meshes of pixels and voxels. */
#include "mesh/build.h"

#include "base/kernel.h"

#include <math.h>

void sve_grid_place(const sve_mesh *mesh, int64_t cell, int64_t place[3])
{
  const int64_t index = mesh->grid.cell_index[cell], *counts = mesh->grid.counts;
  place[0] = index % counts[0];
  place[1] = index / counts[0] % counts[1];
  place[2] = index / counts[0] / counts[1];
}

void sve_grid_size(const sve_mesh *mesh, int64_t cell, double size[3])
{
  const int d = mesh->dimension;
  const int64_t *corners = &mesh->cell_points[cell << d];
  size[2] = 1;
  for (int i = 0; i < d; ++i)
    size[i] = mesh->points[d * corners[(1 << d) - 1] + i] - mesh->points[d * corners[0] + i];
}

/* -1 where there is no fluid. */
static int64_t cell_at(const sve_mesh *mesh, const int64_t place[3])
{
  const int64_t *counts = mesh->grid.counts;
  for (int i = 0; i < 3; ++i)
    if (place[i] < 0 || place[i] >= counts[i])
      return -1;
  return mesh->grid.cell_at[place[0] + counts[0] * (place[1] + counts[1] * place[2])];
}

static sve_status copy_axes(sve_context *context, sve_mesh *mesh, const int64_t *counts,
                            const double *const *edges)
{
  double n_corners = 1;
  mesh->grid.counts[2] = 1;
  for (int i = 0; i < mesh->dimension; ++i) {
    if (counts[i] < 1 || !edges[i])
      return sve_fail(context, SVE_ERR_INPUT, "The grid is empty along axis %d. Give it a box.", i);
    n_corners *= (double)counts[i] + 1;
    if (n_corners > 0x1p53)
      return sve_out_of_memory(context, n_corners * sizeof(int64_t));
    for (int64_t k = 0; k < counts[i]; ++k)
      if (!(edges[i][k] < edges[i][k + 1]) || !isfinite(edges[i][k + 1] - edges[i][k]))
        return sve_fail(context, SVE_ERR_INPUT,
                        "Along axis %d the grid goes from %g to %g. Coordinates must be finite and increase.",
                        i, edges[i][k], edges[i][k + 1]);
    mesh->grid.counts[i] = counts[i];
    mesh->grid.edges[i] = SVE_COPY(&mesh->pool, edges[i], counts[i] + 1, double);
  }
  return sve_pool_check(context, &mesh->pool);
}

static sve_status number_cells(sve_context *context, sve_mesh *mesh, const uint8_t *fluid)
{
  const int64_t n_boxes = mesh->grid.counts[0] * mesh->grid.counts[1] * mesh->grid.counts[2];
  mesh->grid.cell_at = SVE_TAKE(&mesh->pool, n_boxes, int64_t);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  for (int64_t box = 0; box < n_boxes; ++box)
    mesh->grid.cell_at[box] = !fluid || fluid[box] ? mesh->n_cells++ : -1;
  if (mesh->n_cells == 0)
    return sve_fail(context, SVE_ERR_INPUT, "The mask is empty: no voxel is fluid. Check the mask.");
  mesh->grid.cell_index = SVE_TAKE(&mesh->pool, mesh->n_cells, int64_t);
  SVE_TRY(sve_pool_check(context, &mesh->pool));
  for (int64_t box = 0; box < n_boxes; ++box)
    if (mesh->grid.cell_at[box] >= 0)
      mesh->grid.cell_index[mesh->grid.cell_at[box]] = box;
  return SVE_OK;
}

static int64_t corner_index(const sve_mesh *mesh, const int64_t place[3], int corner)
{
  const int64_t *counts = mesh->grid.counts;
  return place[0] + (corner & 1) +
         (counts[0] + 1) * (place[1] + (corner >> 1 & 1) + (counts[1] + 1) * (place[2] + (corner >> 2)));
}

static void fill_cell(sve_mesh *mesh, int64_t cell, const int64_t *point_at)
{
  const int d = mesh->dimension;
  int64_t place[3];
  sve_grid_place(mesh, cell, place);
  for (int corner = 0; corner < mesh->points_per_cell; ++corner)
    mesh->cell_points[cell * mesh->points_per_cell + corner] = point_at[corner_index(mesh, place, corner)];
  mesh->volumes[cell] = 1;
  for (int i = 0; i < d; ++i) {
    const double *edge = &mesh->grid.edges[i][place[i]];
    mesh->centers[cell * d + i] = (edge[0] + edge[1]) / 2;
    mesh->volumes[cell] *= edge[1] - edge[0];
    for (int high = 0; high < 2; ++high) {
      int64_t across[3] = {place[0], place[1], place[2]};
      across[i] += 2 * high - 1;
      const int64_t other = cell_at(mesh, across);
      mesh->cell_faces[2 * (cell * d + i) + high] = other < 0 ? -1 : 2 * (other * d + i) + !high;
    }
  }
}

static sve_status fill(sve_context *context, sve_mesh *mesh, sve_pool *scratch)
{
  const int d = mesh->dimension;
  const int64_t *counts = mesh->grid.counts;
  const int64_t n_corners = (counts[0] + 1) * (counts[1] + 1) * (counts[2] + (d == 3));
  int64_t *point_at = SVE_TAKE(scratch, n_corners, int64_t);
  SVE_TRY(sve_pool_check(context, scratch));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    int64_t place[3];
    sve_grid_place(mesh, cell, place);
    for (int corner = 0; corner < mesh->points_per_cell; ++corner)
      point_at[corner_index(mesh, place, corner)] = 1;
  }
  for (int64_t k = 0; k < n_corners; ++k)
    point_at[k] = point_at[k] ? mesh->n_points++ : -1;
  mesh->grid.point_index = SVE_TAKE(&mesh->pool, mesh->n_points, int64_t);
  SVE_TRY(sve_mesh_allocate(context, mesh));
  for (int64_t k = 0; k < n_corners; ++k) {
    if (point_at[k] < 0)
      continue;
    int64_t rest = mesh->grid.point_index[point_at[k]] = k;
    for (int i = 0; i < d; rest /= counts[i++] + 1)
      mesh->points[point_at[k] * d + i] = mesh->grid.edges[i][rest % (counts[i] + 1)];
  }
#pragma omp parallel for if (mesh->n_cells > SVE_PARALLEL_CELLS)
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    fill_cell(mesh, cell, point_at);
  return SVE_OK;
}

static sve_status build(sve_context *context, sve_mesh *mesh, const int64_t *counts,
                        const double *const *edges, const uint8_t *fluid)
{
  SVE_TRY(copy_axes(context, mesh, counts, edges));
  SVE_TRY(number_cells(context, mesh, fluid));
  sve_pool scratch = {0};
  const sve_status status = fill(context, mesh, &scratch);
  sve_pool_release(&scratch);
  SVE_TRY(status);
  SVE_TRY(sve_mesh_link_points(context, mesh));
  return sve_mesh_connect(context, mesh);
}

sve_status sve_mesh_create_grid(sve_context *context, int dimension, const int64_t *counts,
                                const double *const *edges, const uint8_t *fluid, sve_mesh **mesh)
{
  SVE_BEGIN(mesh);
  if ((dimension != 2 && dimension != 3) || !counts || !edges)
    return sve_fail(context, SVE_ERR_INPUT, "A grid needs counts and edges in dimension 2 or 3.");
  sve_mesh *built = sve_mesh_begin(context, dimension, SVE_BOX);
  if (!built)
    return SVE_ERR_MEMORY;
  return sve_mesh_deliver(build(context, built, counts, edges, fluid), built, mesh);
}

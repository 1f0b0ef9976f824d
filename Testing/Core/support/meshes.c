#include "meshes.h"

#include "base/random.h"

#include <math.h>

static double coordinate(const test_block *block, int axis, int64_t k, int64_t draw)
{
  const bool inner = k > 0 && k < block->counts[axis];
  const double shift = inner ? block->jitter * (2 * sve_random_uniform(axis + 1, draw) - 1) : 0;
  return block->low[axis] +
         (block->high[axis] - block->low[axis]) * ((double)k + shift) / (double)block->counts[axis];
}

static sve_status make_boxes(sve_context *context, sve_pool *pool, const test_block *block, sve_mesh **mesh)
{
  const double *edges[3];
  for (int i = 0; i < block->dimension; ++i) {
    double *axis = SVE_TAKE(pool, block->counts[i] + 1, double);
    SVE_TRY(sve_pool_check(context, pool));
    for (int64_t k = 0; k <= block->counts[i]; ++k)
      axis[k] = coordinate(block, i, k, k);
    edges[i] = axis;
  }
  return sve_mesh_create_grid(context, block->dimension, block->counts, edges, block->fluid, mesh);
}

static sve_status make_simplices(sve_context *context, sve_pool *pool, const test_block *block,
                                 sve_mesh **mesh)
{
  static const int paths[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  const int d = block->dimension, n_paths = d == 2 ? 2 : 6;
  int64_t stride[4] = {1}, n_boxes = 1, n_cells = 0;
  for (int i = 0; i < d; ++i) {
    stride[i + 1] = stride[i] * (block->counts[i] + 1);
    n_boxes *= block->counts[i];
  }
  double *points = SVE_TAKE(pool, d * stride[d], double);
  int64_t *cells = SVE_TAKE(pool, (d + 1) * n_paths * n_boxes, int64_t);
  SVE_TRY(sve_pool_check(context, pool));
  for (int64_t p = 0; p < stride[d]; ++p)
    for (int i = 0; i < d; ++i)
      points[p * d + i] = coordinate(block, i, p % stride[i + 1] / stride[i], p);
  for (int64_t box = 0; box < n_boxes; ++box) {
    int64_t first = 0, rest = box;
    for (int i = 0; i < d; rest /= block->counts[i++])
      first += rest % block->counts[i] * stride[i];
    for (int path = 0; path < n_paths && (!block->fluid || block->fluid[box]); ++path) {
      int64_t *cell = &cells[(d + 1) * n_cells++];
      cell[0] = first;
      for (int a = 0; a < d; ++a)
        cell[a + 1] = cell[a] + stride[paths[path][a]];
    }
  }
  return sve_mesh_create_simplices(context, d, stride[d], points, n_cells, cells, mesh);
}

sve_status block_mesh(sve_context *context, const test_block *block, sve_mesh **mesh)
{
  sve_pool pool = {0};
  *mesh = NULL;
  const sve_status status =
      (block->shape == SVE_BOX ? make_boxes : make_simplices)(context, &pool, block, mesh);
  sve_pool_release(&pool);
  return status;
}

double *sample_field(sve_pool *pool, const sve_mesh *mesh, sve_location location, int width, test_field field,
                     const void *parameters)
{
  const int64_t n = sve_mesh_count(mesh, location);
  double *values = SVE_TAKE(pool, n * width, double);
  for (int64_t k = 0; values && k < n; ++k) {
    double x[3] = {0}, value[9] = {0};
    for (int i = 0; i < mesh->dimension; ++i)
      x[i] = sve_mesh_positions(mesh, location)[k * mesh->dimension + i];
    field(x, parameters, value);
    for (int c = 0; c < width; ++c)
      values[k * width + c] = value[c];
  }
  return values;
}

double level_free_error(const sve_mesh *mesh, sve_location location, const double *values,
                        const double *exact)
{
  const int64_t n = sve_mesh_count(mesh, location), *regions = sve_mesh_regions(mesh, location);
  double error = 0, norm = 0;
  for (int64_t region = 0; region < mesh->n_regions; ++region) {
    double total = 0, mean_error = 0, mean_exact = 0;
    for (int pass = 0; pass < 2; ++pass)
      for (int64_t k = 0; k < n; ++k) {
        if (regions[k] != region)
          continue;
        const double weight = location == SVE_AT_CELLS ? mesh->volumes[k] : 1;
        if (pass == 0) {
          total += weight;
          mean_error += weight * (values[k] - exact[k]);
          mean_exact += weight * exact[k];
        } else {
          error += weight * pow(values[k] - exact[k] - mean_error / total, 2);
          norm += weight * pow(exact[k] - mean_exact / total, 2);
        }
      }
  }
  return sqrt(error / norm);
}

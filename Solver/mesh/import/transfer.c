/* Values between the user's entries in world axes and the mesh's entries in its frame. */
#include "mesh/import/import.h"
#include "mesh/import/product.h"

static const int symmetric_pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

static void add_term(sve_conversion *c, int out, int in, double weight)
{
  if (weight == 0)
    return;
  c->input[out][c->n_terms[out]] = in;
  c->weight[out][c->n_terms[out]++] = c->factor * weight;
}

/* The part of world component k that mesh component (a, b) of a tensor makes, and the other way round. */
static double tensor_weight(const sve_import_frame *frame, int components, int k, int a, int b, bool to_mesh)
{
  const int i = components == 6 ? symmetric_pairs[k][0] : k / 3;
  const int j = components == 6 ? symmetric_pairs[k][1] : k % 3;
  const double direct = frame->axes[a][i] * frame->axes[b][j];
  return to_mesh && components == 6 && i != j ? direct + frame->axes[a][j] * frame->axes[b][i] : direct;
}

static sve_status check_format(sve_context *context, const sve_import *import,
                               const sve_import_format *format)
{
  const int n = format->components;
  if (format->quantity == SVE_VECTOR && n != 2 && n != 3)
    return sve_fail(context, SVE_ERR_INPUT, "The array has %d components. Choose a vector of 2 or 3.", n);
  if (format->quantity == SVE_TENSOR && n != 6 && n != 9)
    return sve_fail(context, SVE_ERR_INPUT, "The array has %d components. Choose a tensor of 6 or 9.", n);
  if (n < 1)
    return sve_fail(context, SVE_ERR_INPUT, "The array has no components. Choose another.");
  const vec3 normal = vec3_of(import->info.frame.axes[2]);
  if (format->quantity == SVE_VECTOR && n == 2 && import->mesh->dimension == 2 &&
      fabs(normal.at[vec3_main_axis(normal)]) < 1 - 1e-6)
    return sve_fail(
        context, SVE_ERR_INPUT,
        "Two components do not define a vector in a tilted plane. Give all three, in world axes.");
  return SVE_OK;
}

static sve_conversion convert(const sve_import *import, const sve_import_format *format, bool to_mesh)
{
  const int d = import->mesh->dimension, n_world = format->components;
  if (format->quantity == SVE_SCALARS)
    return (sve_conversion){.n_in = n_world, .factor = format->factor};
  const sve_import_frame *frame = &import->info.frame;
  const bool vector = format->quantity == SVE_VECTOR;
  const int n_mesh = vector ? d : d * d;
  const int skipped = n_world == 2 && d == 2 ? vec3_main_axis(vec3_of(frame->axes[2])) : 3;
  sve_conversion c = {
      .n_in = to_mesh ? n_world : n_mesh, .n_out = to_mesh ? n_mesh : n_world, .factor = format->factor};
  for (int m = 0; m < n_mesh; ++m)
    for (int k = 0; k < n_world; ++k)
      add_term(&c, to_mesh ? m : k, to_mesh ? k : m,
               vector ? frame->axes[m][k + (k >= skipped)]
                      : tensor_weight(frame, n_world, k, m / d, m % d, to_mesh));
  return c;
}

static sve_status average_corners(sve_context *context, sve_import *import)
{
  const sve_mesh *mesh = import->mesh;
  const int n = mesh->points_per_cell;
  sve_sparse *map = &import->points_to_cells;
  SVE_TRY(sve_map_open(context, &import->pool, mesh->n_cells, mesh->n_points, n * mesh->n_cells, map));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    for (int a = 0; a < n; ++a)
      sve_map_push(map, mesh->cell_points[cell * n + a], 1);
    sve_map_end_mean(map);
  }
  return SVE_OK;
}

static sve_status gather(sve_context *context, sve_pool *scratch, sve_import *import, const sve_conversion *c,
                         sve_location from, const double *values, sve_location to, double *result)
{
  import->pool.refused_bytes = 0; /* An earlier call may have run out of memory. */
  const sve_location reached = import->dual ? SVE_AT_CELLS : from;
  sve_runs *first = &import->gather[from];
  if (!first->heads.start)
    SVE_TRY(sve_runs_reverse(context, &import->pool, &import->scatter[from], import->mesh->n_cells, first));
  const sve_product source = {*first, INT64_MAX, .values = {values}};
  if (reached == to) {
    sve_apply_product(c, &source, result);
    return SVE_OK;
  }
  const sve_conversion copy = {.n_in = c->n_out ? c->n_out : c->n_in, .factor = 1};
  double *halfway = SVE_TAKE(scratch, first->n_rows * copy.n_in, double);
  SVE_TRY(sve_pool_check(context, scratch));
  sve_apply_product(c, &source, halfway);
  sve_cell_fit *fit = NULL;
  if (to == SVE_AT_POINTS) {
    SVE_TRY(sve_choose_cell_fit(context, import, copy.n_in, c->n_out ? halfway : NULL, &fit, NULL));
    SVE_TRY(sve_cell_fit_to_points(context, import, fit));
  } else if (!import->points_to_cells.start)
    SVE_TRY(average_corners(context, import));
  sve_apply_product(&copy,
                    &(sve_product){sve_rows_as_runs(fit ? &fit->to_points : &import->points_to_cells),
                                   INT64_MAX, .values = {halfway}},
                    result);
  return SVE_OK;
}

sve_status sve_import_gather(sve_context *context, sve_import *import, const sve_import_format *format,
                             sve_location from, const double *values, sve_location to, double *result)
{
  SVE_REQUIRE(import && format && (unsigned)format->quantity <= SVE_TENSOR && values && result);
  SVE_REQUIRE((unsigned)from <= SVE_AT_CELLS && (unsigned)to <= SVE_AT_CELLS);
  SVE_TRY(check_format(context, import, format));
  const sve_conversion c = convert(import, format, true);
  sve_pool scratch = {0};
  const sve_status status = gather(context, &scratch, import, &c, from, values, to, result);
  sve_pool_release(&scratch);
  return status;
}

bool sve_import_only_copies(const sve_import *import, const sve_import_format *format, sve_location from,
                            sve_location to)
{
  const sve_sparse *map = &import->gather[from].heads;
  const sve_conversion c = convert(import, format, true);
  bool copies = to == (import->dual ? SVE_AT_CELLS : from) && map->n_rows == 1 && map->start[1] == 1 &&
                map->column[0] == 0 && map->value[0] == 1 && c.n_out == c.n_in;
  for (int k = 0; copies && k < c.n_out; ++k)
    copies = c.n_terms[k] == 1 && c.input[k][0] == k && c.weight[k][0] == 1;
  return copies;
}

static bool reaches(const sve_sparse *map, int64_t row)
{
  return map->start[row] < map->start[row + 1] && !isnan(map->value[map->start[row]]);
}

sve_selection sve_import_reach(sve_pool *pool, const sve_import *import, sve_location location)
{
  const sve_runs *map = &import->scatter[location];
  int64_t count = 0;
  for (int64_t run = 0; run < map->heads.n_rows; ++run)
    count += reaches(&map->heads, run) ? sve_run_start(map, run + 1) - sve_run_start(map, run) : 0;
  int64_t *entries = count < map->n_rows ? SVE_TAKE(pool, count, int64_t) : NULL;
  for (int64_t run = 0, k = 0; entries && k < count; ++run)
    for (int64_t row = sve_run_start(map, run);
         reaches(&map->heads, run) && row < sve_run_start(map, run + 1);)
      entries[k++] = row++;
  return (sve_selection){count, entries};
}

sve_status sve_import_scatter(sve_context *context, const sve_import *import, const sve_import_format *format,
                              const sve_import_source *source, sve_location to, double *result)
{
  return sve_import_scatter_some(context, import, format, source, to, (sve_selection){0}, result);
}

sve_status sve_import_scatter_some(sve_context *context, const sve_import *import,
                                   const sve_import_format *format, const sve_import_source *source,
                                   sve_location to, sve_selection rows, double *result)
{
  SVE_REQUIRE(import && format && (unsigned)format->quantity <= SVE_TENSOR && source && result);
  SVE_REQUIRE((unsigned)to <= SVE_AT_CELLS);
  SVE_TRY(check_format(context, import, format));
  const bool normal = format->quantity == SVE_TENSOR && import->mesh->dimension == 2 &&
                      (source->normal[SVE_AT_CELLS] || source->normal[SVE_AT_POINTS]);
  sve_product from = {import->scatter[to], .n_first = import->mesh->n_cells, .has_normal = normal,
                      .rows = rows};
  for (int side = 0; side < (import->dual ? 1 : 2); ++side) {
    const sve_location location = side == 0 ? SVE_AT_CELLS : SVE_AT_POINTS;
    from.values[side] = source->values[location];
    from.normal[side] = normal ? source->normal[location] : NULL;
    const bool read = import->dual || side == 1 || to == SVE_AT_CELLS;
    if (read && (!from.values[side] || (normal && !from.normal[side])))
      return sve_fail(context, SVE_ERR_INPUT, "Give the result at the mesh's %s too.",
                      side ? "points" : "cells");
  }
  sve_conversion c = convert(import, format, false);
  for (int k = 0; normal && k < c.n_out; ++k)
    add_term(&c, k, c.n_in,
             source->normal_factor * tensor_weight(&import->info.frame, c.n_out, k, 2, 2, false));
  sve_apply_product(&c, &from, result);
  return SVE_OK;
}

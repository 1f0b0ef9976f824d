/* Values between the user's entries in world axes and the mesh's entries in its frame. */
#include "base/kernel.h"
#include "mesh/import/import.h"

/* Each of n_out components as a sum of a few of the n_in. With n_out = 0, all n_in are scaled by `factor`.
 * Input n_in stands for the out-of-plane entry of a 2D tensor. */
typedef struct {
  int n_in, n_out;
  double factor;
  bool picks; /* No component has more than one term. */
  int n_terms[9], input[9][10];
  double weight[9][10];
} conversion;

static const int symmetric_pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

static void add_term(conversion *c, int out, int in, double weight)
{
  if (weight == 0)
    return;
  c->picks = c->picks && c->n_terms[out] == 0;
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

static conversion convert(const sve_import *import, const sve_import_format *format, bool to_mesh)
{
  const int d = import->mesh->dimension, n_world = format->components;
  if (format->quantity == SVE_SCALARS)
    return (conversion){.n_in = n_world, .factor = format->factor};
  const sve_import_frame *frame = &import->info.frame;
  const bool vector = format->quantity == SVE_VECTOR;
  const int n_mesh = vector ? d : d * d;
  const int skipped = n_world == 2 && d == 2 ? vec3_main_axis(vec3_of(frame->axes[2])) : 3;
  conversion c = {.n_in = to_mesh ? n_world : n_mesh,
                  .n_out = to_mesh ? n_mesh : n_world,
                  .factor = format->factor,
                  .picks = true};
  for (int m = 0; m < n_mesh; ++m)
    for (int k = 0; k < n_world; ++k)
      add_term(&c, to_mesh ? m : k, to_mesh ? k : m,
               vector ? frame->axes[m][k + (k >= skipped)]
                      : tensor_weight(frame, n_world, k, m / d, m % d, to_mesh));
  return c;
}

/* Columns from n_first on lie in the second of each pair of arrays. */
typedef struct {
  int64_t n_first;
  const double *values[2], *normal[2];
} columns;

SVE_SPECIALISED void accumulate(const columns *from, int width, int64_t column, double weight, double *sum)
{
  const int side = column >= from->n_first;
  const int64_t entry = column - side * from->n_first;
  for (int k = 0; k < width; ++k)
    sum[k] += weight * from->values[side][entry * width + k];
  if (from->normal[side])
    sum[width] += weight * from->normal[side][entry];
}

static inline void apply_row(const sve_sparse *map, int64_t row, const conversion *c, const columns *from,
                             double *out)
{
  const int64_t first = map->start[row], end = map->start[row + 1];
  if (first == end) {
    for (int k = 0; k < (c->n_out ? c->n_out : c->n_in); ++k)
      out[k] = NAN;
  } else if (c->n_out == 0) {
    for (int k = 0; k < c->n_in; ++k)
      out[k] = 0;
    for (int64_t e = first; e < end; ++e)
      accumulate(from, c->n_in, map->column[e], c->factor * map->value[e], out);
  } else {
    double sum[10] = {0};
    for (int64_t e = first; e < end; ++e)
      accumulate(from, c->n_in, map->column[e], map->value[e], sum);
    for (int k = 0; k < c->n_out; ++k) {
      double value = 0 * map->value[first]; /* NaN in a row that is marked so. */
      for (int t = 0; t < c->n_terms[k]; ++t)
        value += c->weight[k][t] * sum[c->input[k][t]];
      out[k] = value;
    }
  }
}

/* The common case: components are only picked and scaled. Entry n_in + 1 of the sums stays zero. */
SVE_SPECIALISED void pick_rows(const int n_in, const int n_out, const sve_sparse *map, sve_range rows,
                               const conversion *c, columns from, double *restrict result)
{
  int input[9];
  double weight[9];
  SVE_EACH (k, n_out) {
    input[k] = c->n_out == 0 ? k : c->n_terms[k] ? c->input[k][0] : n_in + 1;
    weight[k] = c->n_out == 0 ? c->factor : c->weight[k][0];
  }
  for (int64_t row = rows.begin; row < rows.end; ++row) {
    const int64_t first = map->start[row], end = map->start[row + 1];
    const double blank =
        first == end ? NAN : 0 * map->value[first]; /* NaN also in a row that is marked so. */
    double sum[11], picked[11];
    SVE_EACH (k, n_in + 2)
      sum[k] = blank;
    for (int64_t e = first; e < end; ++e)
      accumulate(&from, n_in, map->column[e], map->value[e], sum);
    SVE_EACH (k, n_in + 2)
      picked[k] = sum[k];
    SVE_EACH (k, n_out)
      result[row * n_out + k] = weight[k] * picked[input[k]];
  }
}

static void apply_rows(const sve_sparse *map, sve_range rows, const conversion *c, const columns *from,
                       double *result)
{
  const int width = c->n_out ? c->n_out : c->n_in;
#define PICK_IF(inputs, outputs)                                                                             \
  if ((c->picks || c->n_out == 0) && c->n_in == (inputs) && width == (outputs)) {                            \
    pick_rows(inputs, outputs, map, rows, c, *from, result);                                                 \
    return;                                                                                                  \
  }
  PICK_IF(1, 1);
  PICK_IF(2, 3);
  PICK_IF(3, 2);
  PICK_IF(3, 3);
  PICK_IF(4, 6);
  PICK_IF(4, 9);
  PICK_IF(9, 6);
  PICK_IF(9, 9);

  for (int64_t row = rows.begin; row < rows.end; ++row)
    apply_row(map, row, c, from, &result[row * width]);
}

static void apply(const sve_sparse *map, const conversion *c, const columns *from, double *result)
{
#pragma omp parallel if (map->n_rows > SVE_PARALLEL_GRAIN / 2)
  apply_rows(map, sve_thread_range(map->n_rows), c, from, result);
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

static sve_status gather(sve_context *context, sve_pool *scratch, sve_import *import, const conversion *c,
                         sve_location from, const double *values, sve_location to, double *result)
{
  import->pool.refused_bytes = 0; /* An earlier call may have run out of memory. */
  const sve_location reached = import->dual ? SVE_AT_CELLS : from;
  sve_sparse *first = &import->gather[from];
  if (!first->start)
    SVE_TRY(sve_map_reverse(context, &import->pool, &import->scatter[from], import->mesh->n_cells, first));
  const columns source = {INT64_MAX, {values}, {0}};
  if (reached == to) {
    apply(first, c, &source, result);
    return SVE_OK;
  }
  const sve_sparse *second = to == SVE_AT_POINTS ? &import->cells_to_points : &import->points_to_cells;
  if (!second->start)
    SVE_TRY(to == SVE_AT_POINTS ? sve_import_fit_cells(context, scratch, import)
                                : average_corners(context, import));
  const conversion copy = {.n_in = c->n_out ? c->n_out : c->n_in, .factor = 1};
  double *halfway = SVE_TAKE(scratch, first->n_rows * copy.n_in, double);
  SVE_TRY(sve_pool_check(context, scratch));
  apply(first, c, &source, halfway);
  apply(second, &copy, &(columns){INT64_MAX, {halfway}, {0}}, result);
  return SVE_OK;
}

sve_status sve_import_gather(sve_context *context, sve_import *import, const sve_import_format *format,
                             sve_location from, const double *values, sve_location to, double *result)
{
  SVE_TRY(check_format(context, import, format));
  const conversion c = convert(import, format, true);
  sve_pool scratch = {0};
  const sve_status status = gather(context, &scratch, import, &c, from, values, to, result);
  sve_pool_release(&scratch);
  return status;
}

sve_status sve_import_scatter(sve_context *context, const sve_import *import, const sve_import_format *format,
                              const sve_import_source *source, sve_location to, double *result)
{
  SVE_TRY(check_format(context, import, format));
  const bool normal = format->quantity == SVE_TENSOR && import->mesh->dimension == 2 &&
                      (source->normal[SVE_AT_CELLS] || source->normal[SVE_AT_POINTS]);
  columns from = {.n_first = import->mesh->n_cells};
  for (int side = 0; side < (import->dual ? 1 : 2); ++side) {
    const sve_location location = side == 0 ? SVE_AT_CELLS : SVE_AT_POINTS;
    from.values[side] = source->values[location];
    from.normal[side] = normal ? source->normal[location] : NULL;
    const bool read = import->dual || side == 1 || to == SVE_AT_CELLS;
    if (read && (!from.values[side] || (normal && !from.normal[side])))
      return sve_fail(context, SVE_ERR_INPUT, "Give the result at the mesh's %s too.",
                      side ? "points" : "cells");
  }
  conversion c = convert(import, format, false);
  for (int k = 0; normal && k < c.n_out; ++k)
    add_term(&c, k, c.n_in,
             source->normal_factor * tensor_weight(&import->info.frame, c.n_out, k, 2, 2, false));
  apply(&import->scatter[to], &c, &from, result);
  return SVE_OK;
}

/* Values between the user's entries in world axes and the mesh's entries in its frame. */
#include "base/kernel.h"
#include "mesh/import/import.h"
#include "mesh/import/reach.h"

enum { TILE = SVE_LONGEST_RUN, MOST_ENTRIES = 4 };

/* Each of n_out components as a sum of a few of the n_in. With n_out = 0, all n_in are scaled by `factor`.
 * Input n_in stands for the out-of-plane entry of a 2D tensor. */
typedef struct {
  int n_in, n_out;
  double factor;
  int n_terms[9], input[9][10];
  double weight[9][10];
} conversion;

static const int symmetric_pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

static void add_term(conversion *c, int out, int in, double weight)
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

static conversion convert(const sve_import *import, const sve_import_format *format, bool to_mesh)
{
  const int d = import->mesh->dimension, n_world = format->components;
  if (format->quantity == SVE_SCALARS)
    return (conversion){.n_in = n_world, .factor = format->factor};
  const sve_import_frame *frame = &import->info.frame;
  const bool vector = format->quantity == SVE_VECTOR;
  const int n_mesh = vector ? d : d * d;
  const int skipped = n_world == 2 && d == 2 ? vec3_main_axis(vec3_of(frame->axes[2])) : 3;
  conversion c = {
      .n_in = to_mesh ? n_world : n_mesh, .n_out = to_mesh ? n_mesh : n_world, .factor = format->factor};
  for (int m = 0; m < n_mesh; ++m)
    for (int k = 0; k < n_world; ++k)
      add_term(&c, to_mesh ? m : k, to_mesh ? k : m,
               vector ? frame->axes[m][k + (k >= skipped)]
                      : tensor_weight(frame, n_world, k, m / d, m % d, to_mesh));
  return c;
}

/* A map and what it is applied to. Columns from n_first on lie in the second of each pair of arrays. */
typedef struct {
  const sve_sparse *map;
  const uint8_t *runs; /* NULL if they are not known. */
  int64_t n_first;
  const double *values[2], *normal[2];
  bool has_normal;
  sve_selection rows; /* The only ones to compute, if it has entries. */
} product;

/* Adds n = 1 or 4 entries of the map to the sums, which they start if they are the first. */
SVE_SPECIALISED void sum_entries(const int n, const bool first, int width, int count, const product *p,
                                 const double *const values[2], int64_t entry, double factor,
                                 double *restrict sums)
{
  const double *x[MOST_ENTRIES];
  double weights[MOST_ENTRIES];
  SVE_EACH (e, MOST_ENTRIES) {
    const int64_t column = p->map->column[entry + e % n];
    const int side = column >= p->n_first;
    x[e] = values[side] + (column - side * p->n_first) * width;
    weights[e] = factor * p->map->value[entry + e % n];
  }
  if (count > width)
    sve_prefetch(x[MOST_ENTRIES - 1], 2 * TILE * width, count);
  for (int k = 0; k < count; ++k) {
    double sum = weights[0] * x[0][k];
    if (n == MOST_ENTRIES)
      sum += weights[1] * x[1][k] + weights[2] * x[2][k] + weights[3] * x[3][k];
    sums[k] = first ? sum : sums[k] + sum;
  }
}

/* The rows of a run read and write neighbours in memory, so they are summed as one wide row. */
SVE_SPECIALISED void sum_run(int width, int length, const product *p, const double *const values[2],
                             int64_t row, double factor, double *sums)
{
  const int count = length * width;
  const int64_t first = p->map->start[row], end = p->map->start[row + 1];
  for (int k = 0; first == end && k < count; ++k)
    sums[k] = NAN;
  int64_t e = first;
#define SUM_ENTRIES(n)                                                                                       \
  (e == first ? sum_entries(n, true, width, count, p, values, e, factor, sums)                               \
              : sum_entries(n, false, width, count, p, values, e, factor, sums))
  for (; length > 1 && e + MOST_ENTRIES <= end; e += MOST_ENTRIES)
    SUM_ENTRIES(MOST_ENTRIES);
  for (; e < end; ++e)
    SUM_ENTRIES(1);
}

/* `blanks`, if given, get 0 for each row, or NaN for one that is empty or marked so. */
SVE_SPECIALISED void sum_rows(const int width, const product *p, const double *const values[2], int64_t first,
                              int count, double factor, double *sums, double *blanks)
{
  for (int r = 0, length; r < count; r += length) {
    const int64_t row = first + r, entry = p->map->start[row];
    length = !p->runs ? 1 : p->runs[row] < count - r ? p->runs[row] : count - r;
    if (length == 1)
      sum_run(width, 1, p, values, row, factor, sums + r * width);
    else
      sum_run(width, length, p, values, row, factor, sums + r * width);
    const double blank = entry == p->map->start[row + 1] ? NAN : 0 * p->map->value[entry];
    for (int k = r; blanks && k < r + length; ++k)
      blanks[k] = blank;
  }
}

SVE_CLONED void sum_tile(int width, const product *p, const double *const values[2], int64_t first, int count,
                         double factor, double *sums, double *blanks)
{
#define SUM_ROWS(n) sum_rows(n, p, values, first, count, factor, sums, blanks)
  width == 1   ? SUM_ROWS(1)
  : width == 2 ? SUM_ROWS(2)
  : width == 3 ? SUM_ROWS(3)
  : width == 4 ? SUM_ROWS(4)
  : width == 9 ? SUM_ROWS(9)
               : SUM_ROWS(width);
}

/* Rows of the product, before their components are converted. */
typedef struct {
  int count;
  double sums[9 * TILE], normals[TILE], blanks[TILE];
} tile;

static void convert_rows(const conversion *c, const tile *rows, double *restrict result)
{
  for (int k = 0; k < c->n_out; ++k) {
    for (int r = 0; c->n_terms[k] == 0 && r < rows->count; ++r)
      result[r * c->n_out + k] = rows->blanks[r];
    for (int t = 0; t < c->n_terms[k]; ++t) {
      const bool normal = c->input[k][t] == c->n_in;
      const double *x = normal ? rows->normals : rows->sums + c->input[k][t];
      for (int r = 0; r < rows->count; ++r)
        result[r * c->n_out + k] =
            (t > 0 ? result[r * c->n_out + k] : 0) + c->weight[k][t] * x[normal ? r : r * c->n_in];
    }
  }
}

/* Where the mesh has the world's axes, each component is one input or none. */
enum { NONE = -1, N_LAYOUTS = 7 };
static const struct layout {
  int n_in, n_out, input[9];
} layouts[N_LAYOUTS] = {{2, 3, {0, 1, NONE}},
                        {3, 2, {0, 1}},
                        {3, 3, {0, 1, 2}},
                        {4, 6, {0, 3, NONE, 1, NONE, NONE}},
                        {4, 9, {0, 1, NONE, 2, 3, NONE, NONE, NONE, 4}},
                        {9, 6, {0, 4, 8, 1, 5, 2}},
                        {9, 9, {0, 1, 2, 3, 4, 5, 6, 7, 8}}};

/* The conversion's place among the layouts, or NONE. */
static int find_layout(const conversion *c)
{
  for (int l = 0; l < N_LAYOUTS; ++l) {
    bool same = layouts[l].n_in == c->n_in && layouts[l].n_out == c->n_out;
    for (int k = 0; same && k < c->n_out; ++k)
      same = c->n_terms[k] <= 1 && layouts[l].input[k] == (c->n_terms[k] ? c->input[k][0] : NONE);
    if (same)
      return l;
  }
  return NONE;
}

SVE_SPECIALISED void pick_rows(const struct layout *layout, const conversion *c, const tile *restrict rows,
                               double *restrict result)
{
  double weights[9];
  SVE_EACH (k, layout->n_out)
    weights[k] = c->weight[k][0];
  for (int r = 0; r < rows->count; ++r) {
    sve_prefetch(result, (r + TILE) * layout->n_out, layout->n_out);
    SVE_EACH (k, layout->n_out) {
      const int input = layout->input[k];
      result[r * layout->n_out + k] =
          input == NONE ? rows->blanks[r]
                        : weights[k] * (input == layout->n_in ? rows->normals[r]
                                                              : rows->sums[r * layout->n_in + input]);
    }
  }
}

static void convert_tile(const conversion *c, int layout, const product *p, int64_t first, int count,
                         double *result)
{
  tile rows;
  rows.count = count;
  sum_tile(c->n_in, p, p->values, first, count, 1, rows.sums, rows.blanks);
  if (p->has_normal)
    sum_tile(1, p, p->normal, first, count, 1, rows.normals, NULL);
  SVE_EACH (l, N_LAYOUTS) /* Unrolled, so that each layout is a constant. */
    if (l == layout)
      pick_rows(&layouts[l], c, &rows, result);
  if (layout == NONE)
    convert_rows(c, &rows, result);
}

/* Runs skip most of the map, in steps that the processor does not follow by itself. */
static void prefetch_map(const product *p, int64_t row)
{
  if (row + 4 * TILE >= p->map->n_rows)
    return;
  const int64_t entry = p->map->start[row + 2 * TILE];
  __builtin_prefetch(&p->map->start[row + 4 * TILE]);
  __builtin_prefetch(&p->map->column[entry]);
  __builtin_prefetch(&p->map->value[entry]);
}

static void apply(const conversion *c, const product *p, double *result)
{
  const int64_t *rows = p->rows.entries, n = rows ? p->rows.count : p->map->n_rows;
  const int layout = find_layout(c);
#pragma omp parallel for schedule(dynamic, 64) if (n > SVE_PARALLEL_GRAIN / 2)
  for (int64_t first = 0; first < n; first += TILE) {
    const int64_t end = n - first < TILE ? n : first + TILE;
    for (int64_t k = first, count; k < end; k += count) {
      const int64_t row = rows ? rows[k] : k;
      for (count = rows ? 1 : end - k; k + count < end && rows[k + count] == row + count;)
        ++count;
      prefetch_map(p, row);
      if (c->n_out == 0)
        sum_tile(c->n_in, p, p->values, row, (int)count, c->factor, result + k * c->n_in, NULL);
      else
        convert_tile(c, layout, p, row, (int)count, result + k * c->n_out);
    }
  }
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
  const product source = {first, from == SVE_AT_POINTS ? import->gather_runs : NULL, INT64_MAX,
                          .values = {values}};
  if (reached == to) {
    apply(c, &source, result);
    return SVE_OK;
  }
  const conversion copy = {.n_in = c->n_out ? c->n_out : c->n_in, .factor = 1};
  double *halfway = SVE_TAKE(scratch, first->n_rows * copy.n_in, double);
  SVE_TRY(sve_pool_check(context, scratch));
  apply(c, &source, halfway);
  sve_cell_fit *fit = NULL;
  if (to == SVE_AT_POINTS) {
    SVE_TRY(sve_choose_cell_fit(context, import, copy.n_in, c->n_out ? halfway : NULL, &fit, NULL));
    SVE_TRY(sve_cell_fit_to_points(context, import, fit));
  } else if (!import->points_to_cells.start)
    SVE_TRY(average_corners(context, import));
  apply(&copy,
        &(product){fit ? &fit->to_points : &import->points_to_cells, NULL, INT64_MAX, .values = {halfway}},
        result);
  return SVE_OK;
}

sve_status sve_import_gather(sve_context *context, sve_import *import, const sve_import_format *format,
                             sve_location from, const double *values, sve_location to, double *result)
{
  SVE_REQUIRE(import && format && (unsigned)format->quantity <= SVE_TENSOR && values && result);
  SVE_REQUIRE((unsigned)from <= SVE_AT_CELLS && (unsigned)to <= SVE_AT_CELLS);
  SVE_TRY(check_format(context, import, format));
  const conversion c = convert(import, format, true);
  sve_pool scratch = {0};
  const sve_status status = gather(context, &scratch, import, &c, from, values, to, result);
  sve_pool_release(&scratch);
  return status;
}

static bool reaches(const sve_sparse *map, int64_t row)
{
  return map->start[row] < map->start[row + 1] && !isnan(map->value[map->start[row]]);
}

sve_selection sve_import_reach(sve_pool *pool, const sve_import *import, sve_location location)
{
  const sve_sparse *map = &import->scatter[location];
  const uint8_t *runs = import->scatter_runs[location];
  int64_t count = 0;
  for (int64_t row = 0; row < map->n_rows; row += runs[row])
    count += reaches(map, row) ? runs[row] : 0;
  int64_t *entries = count < map->n_rows ? SVE_TAKE(pool, count, int64_t) : NULL;
  for (int64_t row = 0, k = 0; entries && k < count; row += runs[row])
    for (int r = 0; r < runs[row] && reaches(map, row); ++r)
      entries[k++] = row + r;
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
  product from = {&import->scatter[to], import->scatter_runs[to], .n_first = import->mesh->n_cells,
                  .has_normal = normal, .rows = rows};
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
  apply(&c, &from, result);
  return SVE_OK;
}

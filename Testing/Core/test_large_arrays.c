/* Large arrays are written by several threads, in tiles and past the caches. Each number must still reach its
 * place, whatever the array's length and alignment, and none may land beside it. */
#include "common/binary.h"
#include "data/selection.h"
#include "support/check.h"

#include <math.h>
#include <sve/import.h>

enum { LONG = 301, WIDE = 151, N = LONG * WIDE, GUARD = -7 };

/* `offset` numbers into a block that holds GUARD. */
static double *guarded(sve_pool *pool, int64_t count, int offset)
{
  double *values = SVE_TAKE(pool, count + 4, double);
  for (int64_t k = 0; k < count + 4; ++k)
    values[k] = GUARD;
  return values + 1 + offset;
}

static void check_guards(const double *values, int64_t count)
{
  CHECK(values[-1] == GUARD && values[count] == GUARD);
}

static void tensors_reach_the_image(sve_context *context, int offset)
{
  sve_pool pool = {0};
  double x[LONG], z = 0, *plane = SVE_TAKE(&pool, 4LL * N, double), *normal = SVE_TAKE(&pool, N, double);
  for (int i = 0; i < LONG; ++i)
    x[i] = i;
  for (int k = 0; k < 4 * N; ++k)
    plane[k] = k;
  for (int p = 0; p < N; ++p)
    normal[p] = -p;
  const sve_import_grid grid = {
      .counts = {LONG, WIDE, 1}, .coordinates = {x, x, &z}, .axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  const sve_import_options options = {.location = SVE_AT_POINTS, .voxel_centers = true};
  const sve_import_source source = {
      .values[SVE_AT_CELLS] = plane, .normal[SVE_AT_CELLS] = normal, .normal_factor = 1};
  sve_import *import;
  double *tensors = guarded(&pool, 9LL * N, offset);
  CHECK_OK(sve_import_create_grid(context, &grid, &options, &import));
  CHECK_OK(sve_import_scatter(context, import, &(sve_import_format){SVE_TENSOR, 9, 2}, &source, SVE_AT_POINTS,
                              tensors));
  for (int p = 0; p < N; ++p) {
    const double expected[9] = {4 * p, 4 * p + 1, 0, 4 * p + 2, 4 * p + 3, 0, 0, 0, -p};
    for (int k = 0; k < 9; ++k)
      CHECK(tensors[9 * p + k] == 2 * expected[k]);
  }
  check_guards(tensors, 9LL * N);
  sve_import_destroy(import);
  sve_pool_release(&pool);
}

static void the_solid_is_nan(int offset)
{
  enum { WIDTH = 9, PERIOD = 101, FLUID = 4 };
  sve_pool pool = {0};
  uint8_t *fluid = SVE_TAKE(&pool, N, uint8_t);
  for (int p = 0; p < N; ++p)
    fluid[p] = p % PERIOD < FLUID;
  const sve_selection on = sve_select(&pool, N, fluid);
  double *packed = SVE_TAKE(&pool, on.count * WIDTH, double),
         *all = guarded(&pool, (int64_t)N * WIDTH, offset);
  for (int64_t place = 0; place < on.count; ++place)
    for (int c = 0; c < WIDTH; ++c)
      packed[place * WIDTH + c] = (double)(on.entries[place] * WIDTH + c);
  sve_move_values(WIDTH, 3, (sve_values){on, SVE_FLOAT64, packed},
                  (sve_values){{.count = N}, SVE_FLOAT64, all});
  for (int k = 0; k < N * WIDTH; ++k)
    CHECK(fluid[k / WIDTH] ? all[k] == 3 * k : isnan(all[k]));
  check_guards(all, (int64_t)N * WIDTH);
  sve_pool_release(&pool);
}

/* A file whose axes run in this order, fastest first, and whose y axis may run backwards. */
static void grids_are_turned(const int order[3], bool backwards)
{
  enum { NX = 37, NY = 70, NZ = 33, COUNT = NX * NY * NZ, STRIDE = 3 };
  const int64_t counts[3] = {NX, NY, NZ};
  int64_t steps[3];
  for (int64_t j = 0, step = 1; j < 3; step *= counts[order[j++]])
    steps[order[j]] = step;
  sve_pool pool = {0};
  float *first = SVE_TAKE(&pool, COUNT, float) + (backwards ? (NY - 1) * steps[1] : 0);
  steps[1] *= backwards ? -1 : 1;
  for (int k = 0; k < COUNT; ++k)
    first[k % NX * steps[0] + k / NX % NY * steps[1] + k / NX / NY * steps[2]] = (float)k;
  double *values = guarded(&pool, (int64_t)COUNT * STRIDE, 0);
  sve_gather_grid(counts, SVE_FLOAT32, first, steps, STRIDE, values);
  for (int k = 0; k < COUNT * STRIDE; ++k)
    CHECK(values[k] == (k % STRIDE ? GUARD : k / STRIDE)); /* NOLINT(bugprone-integer-division) */
  check_guards(values, (int64_t)COUNT * STRIDE);
  sve_pool_release(&pool);
}

int main(void)
{
  static const int orders[6][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int offset = 0; offset < 2; ++offset) {
    tensors_reach_the_image(context, offset);
    the_solid_is_nan(offset);
  }
  for (int k = 0; k < 12; ++k)
    grids_are_turned(orders[k / 2], k % 2);
  sve_context_destroy(context);
  return 0;
}

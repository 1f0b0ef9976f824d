/* Each method for the Stokes problem, in closed vessels that are up to a thousand times as long as wide. */
#include "support/check.h"
#include "support/meshes.h"

#include "estimators/taylor_hood/stokes.h"

#include <math.h>

typedef const sve_stokes_method *method;
enum { WIDTH = 4 };

static sve_context *context;

/* Under the force -(1 + field) e_axis the fluid rests, and p = (1 + field) x_axis. The last field is empty.
 */
static int axis_of(const sve_mesh *mesh, int field)
{
  return field % mesh->dimension;
}

static void add_weight(const void *unused, const sve_th_space *space, int width, double *load)
{
  CHECK(!unused && width == WIDTH);
  const sve_mesh *mesh = space->mesh;
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    for (int a = 0; a < sve_th_shape_count(space, cell); ++a) {
      const int64_t node = sve_th_cell_unknowns(&space->velocity, cell)[a];
      for (int field = 0; field < WIDTH - 1 && node < space->n_free; ++field)
        load[(node * mesh->dimension + axis_of(mesh, field)) * WIDTH + field] -=
            (1 + field) * mesh->volumes[cell] * space->basis.mean[a];
    }
}

static double pressure_error(const sve_th_space *space, const double *pressure, int field)
{
  const sve_mesh *mesh = space->mesh;
  double low = INFINITY, high = -INFINITY;
  for (int64_t k = 0; k < mesh->n_cells * mesh->points_per_cell; ++k) {
    const double x = mesh->points[mesh->cell_points[k] * mesh->dimension + axis_of(mesh, field)];
    const double error = pressure[space->pressure.of_cell[k] * WIDTH + field] - (1 + field) % WIDTH * x;
    CHECK(isfinite(error));
    low = fmin(low, error);
    high = fmax(high, error);
  }
  return high - low;
}

static sve_stokes_method failing;

static sve_status fail(sve_context *own, sve_stokes *stokes, int width, bool with_velocity, double *block)
{
  SVE_TRY(sve_stokes_multigrid.solve(own, stokes, width, !with_velocity, block));
  return sve_fail(own, SVE_ERR_CONVERGENCE, "It has spoilt the block.");
}

/* With no method, the multigrid fails and its stand-in must take over. */
static sve_status run(method chosen, const sve_mesh *mesh, double length, sve_pool *own, sve_stokes *stokes)
{
  const double *block;
  SVE_TRY(sve_th_space_create(context, own, mesh, &stokes->space));
  SVE_TRY(sve_stokes_use(context, chosen ? chosen : &sve_stokes_multigrid, stokes));
  if (!chosen) {
    failing = sve_stokes_multigrid;
    failing.solve = fail;
    stokes->method = &failing;
    stokes->has_stand_in = true;
  }
  SVE_TRY(sve_stokes_solve(context, stokes, WIDTH, add_weight, NULL, true, &block));
  const int64_t split = mesh->dimension * stokes->space.n_free * WIDTH;
  for (int field = 0; field < WIDTH; ++field)
    CHECK_BELOW(pressure_error(&stokes->space, block + split, field), 10 * SOLVED * length);
  for (int64_t k = 0; k < split; ++k)
    CHECK_BELOW(fabs(block[k]), 10 * SOLVED);
  return SVE_OK;
}

typedef struct {
  method chosen;
  const sve_mesh *mesh;
  double length;
} job;

static sve_status run_job(sve_context *unused, void *data)
{
  (void)unused;
  const job *j = data;
  sve_pool own = {0};
  sve_stokes *stokes = SVE_TAKE(&own, 1, sve_stokes);
  const sve_status status =
      stokes ? run(j->chosen, j->mesh, j->length, &own, stokes) : sve_pool_check(context, &own);
  if (stokes)
    sve_stokes_release(stokes);
  sve_pool_release(&own);
  return status;
}

/* Of unit width. */
static void test_vessel(int dimension, sve_shape shape, int64_t along, int64_t across, double length)
{
  sve_mesh *mesh = NULL;
  const test_block block = {dimension, shape,          {along, across, across},
                            {0},       {length, 1, 1}, .jitter = shape == SVE_SIMPLEX ? 0.2 : 0};
  CHECK_OK(block_mesh(context, &block, &mesh));
  const method methods[] = {&sve_stokes_coupled, &sve_stokes_schur, &sve_stokes_multigrid, NULL};
  for (int k = 0; k < (across > 1 ? 4 : 2); ++k) /* One cell across leaves no coarse level. */
    if (length > 1)
      CHECK_OK(run_job(context, &(job){methods[k], mesh, length}));
    else if (k == (across > 1 ? 2 : 1)) /* test_baselines.c has the first method. */
      check_every_allocation(context, run_job, &(job){methods[k], mesh, length});
  sve_mesh_destroy(mesh);
}

int main(void)
{
  CHECK(sve_context_create(&context) == SVE_OK);
  for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape) {
    test_vessel(2, shape, 500, 2, 1000);
    test_vessel(2, shape, 20, 12, 2);
    test_vessel(3, shape, 100, 1, 100);
    test_vessel(3, shape, 20, 3, 20);
  }
  test_vessel(2, SVE_BOX, 7, 7, 1);
  test_vessel(2, SVE_BOX, 2, 1, 1);
  sve_context_destroy(context);
  return 0;
}

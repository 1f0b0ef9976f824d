/* Tracks through a series: the search for neighbours, the pressure, and lack of memory. */
#include "base/random.h"
#include "base/report.h"
#include "mesh/import/tree.h"
#include "support/check.h"

#include <sve/series.h>

enum { N = 40, N_FRAMES = 3 };
static const double PUSH = 2, TIMES[N_FRAMES] = {0, 0.01, 0.02};

static void test_nearest(void)
{
  enum { COUNT = 300, WANTED = 17 };
  sve_tree_point points[COUNT] = {0};
  for (int k = 0; k < 3 * COUNT; ++k)
    points[k / 3].x.at[k % 3] = sve_random_uniform(1, k);
  sve_tree_build(COUNT, points);
  for (int k = 0; k < 20; ++k) {
    const vec3 x = {{0.1 * k - 0.5, 0.3, sve_random_uniform(2, k)}};
    sve_neighbour nearest[WANTED];
    CHECK(sve_tree_nearest(COUNT, points, x, WANTED, nearest) == WANTED);
    int nearer = 0;
    for (int i = 0; i < COUNT; ++i)
      nearer += vec3_norm(vec3_sub(points[i].x, x)) < sqrt(nearest[0].squared) + 1e-12;
    CHECK(nearer == WANTED);
  }
}

/* Particles in a plane that all speed up along x, so p = -rho PUSH x. */
static sve_status read_tracks(sve_context *context, void *unused, int64_t index, sve_data *frame)
{
  (void)unused;
  double *x = sve_data_take(context, frame, N, 3 * sizeof *x);
  frame->geometry = (sve_geometry){.kind = SVE_CELLS, .n_points = N, .points = x};
  double *u = sve_data_add_array(context, frame, (sve_array){.name = "Velocity", .components = 2});
  double *ids = sve_data_add_array(context, frame, (sve_array){.name = "trackID", .components = 1});
  if (!x || !u || !ids) {
    sve_data_release(frame);
    return SVE_ERR_MEMORY;
  }
  for (int64_t i = 0; i < N; ++i) {
    x[3 * i] = 0.1 * sve_random_uniform(3, i) + PUSH * TIMES[index] * TIMES[index] / 2;
    x[3 * i + 1] = 0.1 * sve_random_uniform(4, i);
    u[2 * i] = PUSH * TIMES[index];
    ids[i] = (double)i;
  }
  return SVE_OK;
}

static sve_status run(sve_context *context, sve_settings *settings, sve_series **series)
{
  const sve_source source = {N_FRAMES, TIMES, NULL, read_tracks, 0};
  SVE_TRY(sve_settings_set(context, settings, "GridSpacing", "0.02"));
  SVE_TRY(sve_settings_set(context, settings, "FitSmoothing", "0.01,0.01"));
  SVE_TRY(sve_settings_set(context, settings, "FitCoupling", "10,10"));
  SVE_TRY(sve_settings_set(context, settings, "FitNeighbours", "20,20"));
  SVE_TRY(sve_series_create(context, &source, settings, series));
  double pressure[N];
  sve_geometry geometry;
  SVE_TRY(sve_series_result(context, *series, 1, "RecoveredPressure", SVE_AT_POINTS, pressure));
  SVE_TRY(sve_series_geometry(context, *series, 1, &geometry));
  for (int64_t i = 1; i < N; ++i)
    CHECK(fabs(pressure[i] - pressure[0] + 1000 * PUSH * (geometry.points[3 * i] - geometry.points[0])) <
          0.01);
  return SVE_OK;
}

static sve_status solve_tracks(sve_context *context, void *unused)
{
  (void)unused;
  sve_settings *settings;
  sve_series *series = NULL;
  SVE_TRY(sve_settings_create(context, "StressVelocityEstimator", &settings));
  const sve_status status = run(context, settings, &series);
  sve_series_destroy(series);
  sve_settings_destroy(settings);
  return status;
}

int main(void)
{
  sve_context *context;
  if (sve_context_create(&context) != SVE_OK)
    return 1;
  test_nearest();
  CHECK_OK(solve_tracks(context, NULL));
  check_every_allocation(context, solve_tracks, NULL);
  sve_context_destroy(context);
  return 0;
}

/* Means over planes and spheres, and loads on walls, against closed forms. */
#include "base/dense.h"
#include "support/check.h"
#include "support/meshes.h"

#include <sve/loads.h>
#include <sve/section.h>

#include <string.h>

enum { SIDE = 8 };

static void uniform_flow(const double x[3], const void *dimension, double *u)
{
  (void)x;
  for (int i = 0; i < *(const int *)dimension; ++i)
    u[i] = i == 0;
}

/* At rest under gravity along -y, with rho g = 1. */
static void hydrostatic_stress(const double x[3], const void *dimension, double *stress)
{
  const int d = *(const int *)dimension;
  for (int k = 0; k < d * d; ++k)
    stress[k] = k % (d + 1) == 0 ? x[1] - 20 : 0;
}

static void check_center(const sve_mesh *mesh, sve_section *section, const double *expected, double tolerance)
{
  for (sve_location location = SVE_AT_POINTS; location <= SVE_AT_CELLS; ++location) {
    double center[3];
    sve_section_mean(section, location, mesh->dimension, sve_mesh_positions(mesh, location), center);
    CHECK_BELOW(sve_distance(mesh->dimension, center, expected), tolerance);
  }
  sve_section_destroy(section);
}

/* A block of side 8 about a hole, 2 < x < 5 and 3 < y, z < 5. */
static sve_mesh *holed_block(sve_context *context, int d, sve_shape shape)
{
  uint8_t fluid[SIDE][SIDE][SIDE];
  memset(fluid, 1, sizeof fluid);
  for (int z = d == 2 ? 0 : 3; z < 5; ++z)
    for (int y = 3; y < 5; ++y)
      memset(&fluid[z][y][2], 0, 3);
  sve_mesh *mesh;
  CHECK_OK(block_mesh(
      context,
      &(test_block){
          d, shape, {SIDE, SIDE, d == 2 ? 1 : SIDE}, {0, 0, 0}, {SIDE, SIDE, SIDE}, 0, (uint8_t *)fluid},
      &mesh));
  return mesh;
}

static void test_sections(sve_context *context, const sve_mesh *mesh, sve_pool *pool)
{
  const int d = mesh->dimension;
  sve_section *section;
  /* On the boundary from either side, along faces, and oblique. */
  const double planes[][2][3] = {
      {{0, 4, 4}, {1, 0, 0}}, {{8, 4, 4}, {3, 0, 0}}, {{1, 4, 4}, {1, 0, 0}}, {{6.5, 4, 4}, {1, 0.2, 0.1}}};
  for (int k = 0; k < 4; ++k) {
    CHECK_OK(sve_section_create_plane(context, mesh, planes[k][0], planes[k][1], &section));
    for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at)
      CHECK_NEAR(sve_section_flow_rate(section, at, sample_field(pool, mesh, at, d, uniform_flow, &d)),
                 pow(SIDE, d - 1), 1e-9);
    check_center(mesh, section, planes[k][0], 1e-9);
  }
  if (d == 2) { /* The hole parts the cut in two. */
    CHECK_OK(sve_section_create_plane(context, mesh, (double[]){3.3, 4.4}, planes[0][1], &section));
    check_center(mesh, section, (double[]){3.3, 6.5}, 1e-9);
  }
  const double center[3] = {6.3, 6.1, 2.2}, far[3] = {30, 0, 0}, zero[3] = {0};
  for (int k = 0; k < 2; ++k) {
    const double radius = k ? 1.4 : 0.01;
    CHECK_OK(sve_section_create_sphere(context, mesh, center, radius, &section));
    check_center(mesh, section, center, 0.003 * radius);
  }
  CHECK_FAILS(sve_section_create_plane(context, mesh, far, far, &section), SVE_ERR_INPUT, "does not cut");
  CHECK_FAILS(sve_section_create_plane(context, mesh, center, zero, &section), SVE_ERR_INPUT, "normal");
  CHECK_FAILS(sve_section_create_sphere(context, mesh, far, 1, &section), SVE_ERR_INPUT, "no fluid");
  CHECK_FAILS(sve_section_create_sphere(context, mesh, center, 0, &section), SVE_ERR_INPUT, "radius");
}

/* Archimedes: the weight of the displaced fluid, acting at its centroid (3.5, 4, 4). */
static void test_buoyancy(sve_context *context, const sve_mesh *mesh, sve_pool *pool)
{
  const int d = mesh->dimension;
  const double volume = d == 2 ? 6 : 12, center[3] = {1, 2, 3};
  sve_bodies *bodies;
  CHECK_OK(sve_bodies_create(context, mesh, NULL, &bodies));
  CHECK(sve_bodies_count(bodies) == 2);
  double centroid[3];
  CHECK_NEAR(sve_bodies_area(bodies, 0, centroid), d == 2 ? 10 : 32, 1e-12);
  CHECK_NEAR(centroid[0], 3.5, 1e-12);
  for (sve_location at = SVE_AT_POINTS; at <= SVE_AT_CELLS; ++at) {
    sve_load pressure[2], viscous[2];
    CHECK_OK(sve_bodies_loads(context, bodies, at,
                              sample_field(pool, mesh, at, d * d, hydrostatic_stress, &d), center, pressure,
                              viscous));
    CHECK_BELOW(sve_distance(3, pressure[0].force, (double[]){0, volume, 0}), 1e-9);
    CHECK_BELOW(sve_distance(3, pressure[0].moment, (double[]){d == 2 ? 0 : -volume, 0, 2.5 * volume}), 1e-9);
    CHECK_BELOW(sve_dot(3, viscous[0].force, viscous[0].force), 1e-18);
  }
  sve_bodies_destroy(bodies);
}

static sve_status create_all(sve_context *context, void *mesh)
{
  const double point[3] = {1.5, 1.5, 1.5}, stress[4 * SIDE * SIDE] = {0};
  sve_section *section;
  SVE_TRY(sve_section_create_plane(context, mesh, point, point, &section));
  sve_section_destroy(section);
  SVE_TRY(sve_section_create_sphere(context, mesh, point, 1, &section));
  sve_section_destroy(section);
  sve_bodies *bodies;
  sve_load pressure[2], viscous[2];
  SVE_TRY(sve_bodies_create(context, mesh, NULL, &bodies));
  const sve_status status = sve_bodies_loads(context, bodies, SVE_AT_CELLS, stress, point, pressure, viscous);
  sve_bodies_destroy(bodies);
  return status;
}

int main(void)
{
  sve_context *context;
  CHECK(sve_context_create(&context) == SVE_OK);
  for (int d = 2; d <= 3; ++d)
    for (sve_shape shape = SVE_SIMPLEX; shape <= SVE_BOX; ++shape) {
      sve_pool pool = {0};
      sve_mesh *mesh = holed_block(context, d, shape);
      test_sections(context, mesh, &pool);
      test_buoyancy(context, mesh, &pool);
      if (d == 2 && shape == SVE_BOX)
        check_every_allocation(context, create_all, mesh);
      sve_mesh_destroy(mesh);
      sve_pool_release(&pool);
    }
  sve_context_destroy(context);
  return 0;
}

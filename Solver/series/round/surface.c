/* Loads and shear on a surface of revolution. */
#include "series/round/round.h"

#include "derived/bodies.h"
#include "derived/interpolation.h"
#include "derived/wall/stencils.h"

static const double CLOSED_WITHIN =
    1e-3; /* The area that faces one way along the axis, net, over all of it. */

typedef struct {
  double span[2];
  double area, facing, place; /* The integrals of 1, of n . axis, and of the distance along the axis. */
  double thrust[2], torque;
} ring_sums;

typedef struct {
  const sve_mesh *mesh;
  sve_symmetry_axis axis;
  sve_location location;
  const double *stress;
  bool *taken;
} integrand;

/* By Gauss's two nodes. Over a ring all cancels but the force along the axis and the moment about it. */
static void add_face(const integrand *of, const sve_face *face, ring_sums *sums)
{
  const double *along = of->axis.direction;
  for (int a = 0; a < 2; ++a) {
    const vec3 center = vec3_of(face->center);
    const vec3 x =
        vec3_add(center, 1 / sqrt(3), vec3_sub(vec3_load(2, of->mesh->points, face->points[a]), center));
    const double r = sve_radius(&of->axis, x.at), area = face->area / 2 * sve_ring_length(r, sums->span);
    sve_interpolation at;
    sve_interpolate(of->mesh, of->location, face->cell, x.at, of->taken, &at);
    double pressure = 0, pull[3] = {0};
    for (int s = 0; s < at.count; ++s) {
      const double *stress = &of->stress[9 * at.sample[s]];
      pressure -= at.weight[s] * sve_trace(3, stress) / 3;
      for (int i = 0; i < 3; ++i)
        pull[i] -= at.weight[s] * sve_dot(2, &stress[3 * i], face->normal);
    }
    const double facing = sve_dot(2, face->normal, along);
    sums->area += area;
    sums->facing += area * facing;
    sums->place += area * (sve_dot(2, x.at, along) - sve_dot(2, of->axis.point, along));
    sums->thrust[0] += area * pressure * facing;
    sums->thrust[1] += area * (sve_dot(2, pull, along) - pressure * facing);
    sums->torque += area * r * pull[2];
  }
}

sve_status sve_round_loads(sve_call *call, const sve_domain *domain, const sve_bodies *bodies,
                           sve_location location, const double *stress, sve_round_load *loads)
{
  const sve_mesh *mesh = domain->mesh;
  integrand of = {.mesh = mesh,
                  .location = location,
                  .stress = stress,
                  .taken = SVE_TAKE(&call->pool, mesh->n_cells, bool)};
  ring_sums *sums = SVE_TAKE(&call->pool, sve_bodies_count(bodies), ring_sums);
  SVE_TRY(sve_call_check(call));
  SVE_TRY(sve_get_axis(call, domain, &of.axis));

  for (int pass = 0; pass < 2; ++pass)
    for (int64_t f = 0; f < mesh->n_boundary_faces; ++f) {
      if (sve_body_of_face(bodies, f) < 0)
        continue;
      ring_sums *own = &sums[sve_body_of_face(bodies, f)];
      const sve_face face = sve_mesh_face(mesh, f);
      for (int a = 0; pass == 0 && a < 2; ++a) {
        const double r = sve_radius(&of.axis, &mesh->points[2 * face.points[a]]);
        own->span[0] = fmin(own->span[0], r);
        own->span[1] = fmax(own->span[1], r);
      }
      if (pass == 1)
        add_face(&of, &face, own);
    }
  const vec3 along = vec3_load(2, of.axis.direction, 0), world = sve_vector_to_world(domain, along);
  for (int64_t body = 0; body < sve_bodies_count(bodies); ++body) {
    const ring_sums *own = &sums[body];
    sve_round_load *load = &loads[body];
    load->area = own->area;
    load->is_closed = fabs(own->facing) < CLOSED_WITHIN * own->area;
    load->centroid = sve_position_to_world(
        domain, vec3_add(vec3_load(2, of.axis.point, 0), own->place / own->area, along));
    const vec3 arm =
        vec3_scale(call->series->unit.length,
                   vec3_sub(load->centroid, sve_settings_vector(call->series->settings, "MomentCenter")));
    for (int part = 0; part < 2; ++part) {
      load->forces[part] = vec3_scale(own->thrust[part], world);
      load->moments[part] = vec3_add(vec3_cross(arm, load->forces[part]), part ? own->torque : 0, world);
    }
  }
  return SVE_OK;
}

sve_status sve_fit_swirl(sve_call *call, const sve_series_frame *frame, const sve_wall_options *options,
                         sve_series_wall *wall)
{
  const sve_domain *domain = wall->domain;
  const double *swirl = NULL;
  SVE_TRY(sve_get_axis(call, domain, &wall->axis));
  if (sve_is_round(&wall->axis))
    SVE_TRY(sve_get_across(call, frame, domain, &swirl));
  if (!swirl || options->surface) /* Which parts of a given surface count depends on the velocity. */
    return SVE_OK;
  double *vectors = SVE_TAKE(&call->pool, 2 * domain->n_samples, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t k = 0; k < 2 * domain->n_samples; ++k)
    vectors[k] = swirl[k / 2] * wall->axis.direction[k % 2];
  return sve_wall_create(call->context, domain->mesh, options, 1, (const double *[]){vectors},
                         &wall->swirl_fit);
}

/* The tangential part of -factor * stress n. */
static void store_pull(const sve_wall_layout *layout, int64_t p, double factor, const double *stress,
                       double *shear)
{
  const vec3 normal = vec3_load(2, layout->normals, p);
  vec3 pull;
  for (int i = 0; i < 3; ++i)
    pull.at[i] = -factor * sve_dot(3, &stress[3 * i], normal.at);
  vec3_store(3, vec3_add(pull, -vec3_dot(pull, normal), normal), shear, p);
}

sve_status sve_round_shear(sve_call *call, const sve_series_wall *wall, const sve_series_window *window,
                           const double *velocity, double *shear)
{
  const sve_frame *values = &window->values;
  const sve_wall *swirl_fit = wall->swirl_fit ? wall->swirl_fit : wall->fit;
  const sve_wall_layout layout = sve_wall_get_layout(wall->fit), spinning = sve_wall_get_layout(swirl_fit);
  const double outward[2] = {-wall->axis.direction[1], wall->axis.direction[0]};
  for (int64_t p = 0; p < layout.surface.n_points; ++p) {
    double g[4], u[2], w = 0, slope[2] = {0};
    sve_wall_field(wall->fit, p, 2, velocity, u, g);
    if (values->across)
      sve_wall_field(swirl_fit, p, 1, values->across, &w, slope);
    const double r = sve_radius(&wall->axis, &layout.surface.points[2 * p]);
    const double spin = spinning.moving[p] && r != 0 ? w / r : 0;
    const double twist[2] = {slope[0] - spin * outward[0], slope[1] - spin * outward[1]};
    const double hoop = layout.moving[p] ? -2 * (g[0] + g[3]) : 0;
    const double strain[9] = {2 * g[0], g[1] + g[2], twist[0], g[1] + g[2], 2 * g[3],
                              twist[1], twist[0],    twist[1], hoop};
    const double mu = values->fluid.model == SVE_VISCOSITY_FIELD
                          ? sve_wall_viscosity(wall->fit, p, values->viscosity)
                          : sve_fluid_viscosity(&values->fluid, sqrt(sve_dot(9, strain, strain) / 2));
    if (!(isfinite(mu) && mu > 0))
      return sve_fail(
          call->context, SVE_ERR_INPUT,
          "At the wall the viscosity is not positive. Correct it, or leave that part out of the fluid.");
    store_pull(&layout, p, mu, strain, shear);
  }
  return SVE_OK;
}

sve_status sve_round_traction(sve_call *call, const sve_series_wall *wall, const sve_field *stress,
                              double unit, double *shear)
{
  const sve_wall_layout layout = sve_wall_get_layout(wall->fit);
  double *tensors, at_wall[9];
  SVE_TRY(sve_gather_full_tensor(call, wall->domain, stress, wall->domain->location, unit, &tensors));
  for (int64_t p = 0; p < layout.surface.n_points; ++p) {
    sve_wall_field(wall->fit, p, 9, tensors, at_wall, NULL);
    store_pull(&layout, p, 1, at_wall, shear);
  }
  return SVE_OK;
}

/* From the fluid's motion to the forces and stresses on it. */
#include "base/dense.h"
#include "base/fours.h"
#include "flow/across.h"
#include "flow/kinematics.h"
#include "flow/time_weights.h"
#include "flow/voxels/viscous.h"
#include "flow/voxels/windows.h"
#include "mesh/halo/halo.h"

#include <inttypes.h>

static sve_status check_field(sve_context *context, const sve_flow *flow, const char *name, int width,
                              const double *values)
{
  const int d = flow->mesh->dimension;
  const int64_t *regions = sve_mesh_regions(flow->mesh, flow->location);
  const int64_t n = values ? width * sve_mesh_count(flow->mesh, flow->location) : 0;
  for (int64_t k = sve_first_not_finite(n, values); k >= 0 && k < n; ++k)
    if (!isfinite(values[k]) && regions[k / width] >= 0) {
      const double *x = &sve_mesh_positions(flow->mesh, flow->location)[k / width * d];
      return sve_fail(
          context, SVE_ERR_INPUT,
          "The %s is not finite in the fluid, at (%g, %g, %g). Fill it in, or mask that place out.", name,
          x[0], x[1], d == 3 ? x[2] : 0);
    }
  return SVE_OK;
}

static sve_status check_viscosity_field(sve_context *context, const sve_flow *flow, const double *viscosity)
{
  if (!viscosity)
    return sve_fail(context, SVE_ERR_INPUT, "The viscosity field is missing. Give one, or choose a law.");
  const int64_t *regions = sve_mesh_regions(flow->mesh, flow->location);
  for (int64_t k = 0; k < sve_mesh_count(flow->mesh, flow->location); ++k)
    if (regions[k] >= 0 && !(viscosity[k] > 0 && isfinite(viscosity[k])))
      return sve_fail(context, SVE_ERR_INPUT,
                      "The viscosity field holds %g in the fluid. It must be positive and finite.",
                      viscosity[k]);
  return SVE_OK;
}

static sve_status check_frame(sve_context *context, const sve_flow *flow, const sve_frame *frame)
{
  const int d = flow->mesh->dimension;
  const sve_window *window = &frame->window;
  SVE_TRY(sve_window_check(context, window));
  SVE_TRY(sve_fluid_check(context, &frame->fluid));
  for (int slot = 0; slot < window->count || slot == 0; ++slot) {
    const bool needed = slot == window->current || sve_window_is_unsteady(window);
    if (needed && (!frame->velocity[slot] || (frame->position[window->current] && !frame->position[slot])))
      return sve_fail(context, SVE_ERR_INPUT, "The %s is missing in slot %d of the window.",
                      frame->velocity[slot] ? "position" : "velocity", slot);
  }
  if (sve_first_not_finite(d, frame->gravity) >= 0)
    return sve_fail(context, SVE_ERR_INPUT, "The gravity is not finite. Give zero for none.");
  if (window->scheme == SVE_TIME_TAYLOR && sve_first_not_finite(d, frame->convection) >= 0)
    return sve_fail(context, SVE_ERR_INPUT, "The convection velocity is not finite. Give a velocity.");
  const sve_symmetry_axis *axis = &frame->axis;
  if (d != 2 && (sve_is_round(axis) || frame->across))
    return sve_fail(context, SVE_ERR_INPUT, "An axis or a component across the plane needs a 2D mesh.");
  if (sve_is_round(axis) && !(fabs(hypot(axis->direction[0], axis->direction[1]) - 1) < 1e-6 &&
                              sve_first_not_finite(2, axis->point) < 0))
    return sve_fail(context, SVE_ERR_INPUT, "The axis needs a finite point, and a direction of unit length.");
  if ((unsigned)frame->denoise > SVE_DENOISE_OFF)
    return sve_fail(context, SVE_ERR_INPUT, "Denoise %d is unknown.", (int)frame->denoise);
  if (!(frame->window_width >= 0 && frame->noise.deviation >= 0 && frame->noise.width >= 0 &&
        frame->rate_noise >= 0 &&
        isfinite(frame->window_width + frame->noise.deviation + frame->noise.width + frame->rate_noise)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "The windows' width and the noise must be finite, and 0 or more.");
  if (frame->fluid.model == SVE_VISCOSITY_FIELD)
    SVE_TRY(check_viscosity_field(context, flow, frame->viscosity));
  SVE_TRY(check_field(context, flow, "velocity", d, frame->velocity[window->current]));
  SVE_TRY(check_field(context, flow, "velocity", 1, frame->across));
  SVE_TRY(check_field(context, flow, "Reynolds stress", 3, frame->covariance_across));
  SVE_TRY(check_field(context, flow, "acceleration", d, frame->acceleration));
  SVE_TRY(check_field(context, flow, "body force", d, frame->body_force));
  return check_field(context, flow, "Reynolds stress", d * d, frame->covariance);
}

/* What the third dimension of a plane adds to the square of the shear rate. */
static double across_rate(const sve_terms *terms, int64_t cell)
{
  const sve_across *across = terms->across ? &terms->across[cell] : NULL;
  return across ? sve_dot(2, across->shear, across->shear) + 2 * across->stretch * across->stretch : 0;
}

/* What the loop over the cells reads of a frame. */
typedef struct {
  sve_fluid fluid;
  double gravity[3];
  const double *body_force;
} loading;

static double viscosity_by_law(const sve_terms *terms, const sve_fluid *fluid, int64_t cell)
{
  const int d = terms->flow->mesh->dimension;
  const double *g = &terms->gradient[cell * d * d];
  double square = 0;
  for (int i = 0; i < d; ++i)
    for (int j = 0; j < d; ++j)
      square += pow(g[i * d + j] + g[j * d + i], 2);
  return sve_fluid_viscosity(fluid, sqrt(square / 2 + across_rate(terms, cell)));
}

/* Counts in each lane the cells whose viscosity is not positive, or whose terms are not finite. */
SVE_KERNEL void load_cells(int d, const sve_terms *terms, const loading *load, sve_four *faults,
                           sve_entries cells)
{
  const sve_four zero = {0};
  sve_four g[9], stress[9], force[3], body[3] = {{0}}, viscosity = zero + load->fluid.viscosity, dilation,
                                      sum = zero;
  if (load->fluid.model != SVE_NEWTONIAN)
    sve_gather(1, terms->viscosity, cells, &viscosity);
  if (load->body_force)
    sve_gather(d, load->body_force, cells, body);
  sve_gather(d * d, terms->gradient, cells, g);
  sve_gather(d, terms->force, cells, force);
  sve_gather(1, terms->dilation, cells, &dilation);
  dilation *= viscosity;
  SVE_EACH (k, d * d)
    sum += stress[k] = viscosity * (g[k] + g[k % d * d + k / d]);
  SVE_EACH (i, d)
    sum += force[i] = load->fluid.density * (force[i] - load->gravity[i]) - body[i];
  sve_scatter(1, &viscosity, cells, terms->viscosity);
  sve_scatter(1, &dilation, cells, terms->dilation);
  sve_scatter(d * d, stress, cells, terms->viscous_stress);
  sve_scatter(d, force, cells, terms->force);
  sve_four faulty = 1 - SVE_WHERE(viscosity + 0 * sum > 0, zero + 1);
  sve_clear_spare(cells, &faulty);
  *faults += faulty;
}

/* Returns how many are at fault. */
SVE_CLONED int64_t load_range(const sve_terms *terms, loading load, sve_range cells)
{
  const bool by_law = load.fluid.model != SVE_NEWTONIAN && load.fluid.model != SVE_VISCOSITY_FIELD;
  for (int64_t cell = cells.begin; by_law && cell < cells.end; ++cell)
    terms->viscosity[cell] = viscosity_by_law(terms, &load.fluid, cell);
  sve_four faults = {0};
  SVE_BY_FOURS_IN(terms->flow->mesh->dimension, cells, load_cells, terms, &load, &faults);
  return (int64_t)SVE_SUM_OF_LANES(faults);
}

static sve_status load_reynolds_stress(sve_context *context, sve_terms *terms, const sve_frame *frame)
{
  const int width = terms->flow->mesh->dimension * terms->flow->mesh->dimension;
  const int64_t count = terms->flow->mesh->n_cells * width;
  terms->reynolds = NULL;
  if (!frame->covariance)
    return SVE_OK;
  if (!terms->reynolds_storage)
    terms->reynolds_storage = SVE_TAKE(&terms->pool, count, double);
  if (!terms->reynolds_storage)
    return sve_out_of_memory(context, (double)count * sizeof(double));
  terms->reynolds = terms->reynolds_storage;
  sve_flow_cell_means(terms->flow, width, frame->covariance, terms->reynolds);
  for (int64_t k = 0; k < count; ++k)
    terms->reynolds[k] *= frame->fluid.density;
  return SVE_OK;
}

/* In the halo's outer layers the stencils are cut short. */
static void share_terms(const sve_terms *terms)
{
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  sve_fill_halo(mesh, SVE_AT_CELLS, d, terms->velocity);
  sve_fill_halo(mesh, SVE_AT_CELLS, d * d, terms->gradient);
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, terms->viscosity);
  sve_fill_halo(mesh, SVE_AT_CELLS, 1, terms->dilation);
  sve_fill_halo(mesh, SVE_AT_CELLS, d, terms->force);
  sve_fill_halo(mesh, SVE_AT_CELLS, d * d, terms->viscous_stress);
  sve_fill_halo(mesh, SVE_AT_CELLS, d * d, terms->reynolds);
}

static sve_status evaluate(sve_context *context, sve_pool *scratch, sve_terms *terms, const sve_frame *frame)
{
  const sve_mesh *mesh = terms->flow->mesh;
  SVE_TRY(check_frame(context, terms->flow, frame));
  SVE_TRY(sve_kinematics_evaluate(context, scratch, terms, frame));
  SVE_TRY(sve_across_motion(context, scratch, terms, frame));
  if (frame->acceleration)
    sve_flow_cell_means(terms->flow, mesh->dimension, frame->acceleration, terms->force);
  SVE_TRY(load_reynolds_stress(context, terms, frame));
  double *body_force = frame->body_force ? SVE_TAKE(scratch, mesh->n_cells * mesh->dimension, double) : NULL;
  SVE_TRY(sve_pool_check(context, scratch));
  if (body_force)
    sve_flow_cell_means(terms->flow, mesh->dimension, frame->body_force, body_force);
  if (frame->fluid.model == SVE_VISCOSITY_FIELD)
    sve_flow_cell_means(terms->flow, 1, frame->viscosity, terms->viscosity);
  terms->density = frame->fluid.density;
  int64_t faults = 0;
  const loading load = {frame->fluid, {frame->gravity[0], frame->gravity[1], frame->gravity[2]}, body_force};
#pragma omp parallel reduction(+ : faults) if (mesh->n_cells > SVE_PARALLEL_CELLS)
  faults += load_range(terms, load, sve_thread_range(mesh->n_cells));
  if (faults > 0)
    return sve_fail(context, SVE_ERR_INPUT,
                    "In %" PRId64 " cells the forces overflow or the viscosity is not positive. Check the "
                    "velocity for fill values, and the viscosity law's parameters.",
                    faults);
  SVE_TRY(sve_across_forces(context, scratch, terms, frame));
  share_terms(terms);
  if (terms->flow->voxels) {
    SVE_TRY(sve_voxel_viscous_terms(context, scratch, terms, frame->plain));
    SVE_TRY(sve_voxel_window_stress(context, scratch, terms, frame));
  }
  return sve_roll_call(context, mesh);
}

sve_status sve_terms_evaluate(sve_context *context, sve_terms *terms, const sve_frame *frame)
{
  if (!terms || !frame)
    return sve_fail(context, SVE_ERR_INPUT, "Evaluating needs both terms and a frame.");
  sve_pool scratch = sve_frame_scratch(context);
  const sve_status status = evaluate(context, &scratch, terms, frame);
  sve_pool_release(&scratch);
  terms->evaluated = status == SVE_OK;
  return status;
}

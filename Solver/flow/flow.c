/* The life of flows and terms, and reading terms out. */
#include "base/dense.h"
#include "base/kernel.h"
#include "flow/across.h"
#include "flow/nodal.h"
#include "mesh/halo/halo.h"

#include <string.h>

static sve_status prepare(sve_context *context, sve_flow *flow, const sve_flow_options *options)
{
  SVE_TRY(sve_progress(context, "Preparing gradients", 0));
  SVE_TRY(sve_recovery_create(context, &flow->pool, flow->mesh, &flow->recovery));
  const bool means = options->sampling == SVE_SAMPLING_FOUND ? options->fluid_fraction != NULL
                                                             : options->sampling == SVE_VOXEL_MEANS;
  if (sve_mesh_is_grid(flow->mesh) && flow->location == SVE_AT_CELLS)
    return sve_stencils_create(context, &flow->pool, flow->mesh, means, &flow->voxels);
  return sve_nodal_prepare(context, flow);
}

sve_status sve_flow_create(sve_context *context, const sve_mesh *mesh, const sve_flow_options *options,
                           sve_flow **flow)
{
  SVE_BEGIN(flow);
  const sve_flow_options chosen = options ? *options : (sve_flow_options){0};
  if (!mesh || (unsigned)chosen.location > SVE_AT_CELLS)
    return sve_fail(context, SVE_ERR_INPUT, "A flow needs a mesh, and samples at its points or cells.");
  if ((unsigned)chosen.sampling > SVE_FLUID_MEANS)
    return sve_fail(context, SVE_ERR_INPUT, "Sampling %d is unknown.", (int)chosen.sampling);
  sve_flow *built = sve_object_create(context, sizeof *built);
  if (!built)
    return SVE_ERR_MEMORY;
  built->mesh = mesh;
  built->location = chosen.location;
  const sve_status status = prepare(context, built, &chosen);
  return SVE_DELIVER(status, built, flow, sve_flow_destroy);
}

void sve_flow_destroy(sve_flow *flow)
{
  if (flow)
    sve_pool_release(&flow->pool);
}

void sve_flow_recover(const sve_flow *flow, int width, const double *cells, double *points)
{
  sve_recover(&flow->recovery, width, cells, points);
  sve_fill_halo(flow->mesh, SVE_AT_POINTS, width, points);
}

sve_status sve_terms_create(sve_context *context, const sve_flow *flow, sve_terms **terms)
{
  SVE_BEGIN(terms);
  if (!flow)
    return sve_fail(context, SVE_ERR_INPUT, "Terms need a flow. Make one with sve_flow_create().");
  sve_terms *built = sve_object_create(context, sizeof *built);
  if (!built)
    return SVE_ERR_MEMORY;
  const int64_t d = flow->mesh->dimension, n = flow->mesh->n_cells;
  sve_pool *pool = &built->pool;
  built->flow = flow;
  built->velocity = SVE_TAKE(pool, n * d, double);
  built->gradient = SVE_TAKE(pool, n * d * d, double);
  built->viscosity = SVE_TAKE(pool, n, double);
  built->dilation = SVE_TAKE(pool, n, double);
  built->force = SVE_TAKE(pool, n * d, double);
  built->viscous_stress = SVE_TAKE(pool, n * d * d, double);
  if (flow->voxels) {
    built->viscous_force = SVE_TAKE(pool, n * d, double);
    built->viscous_moment = SVE_TAKE(pool, n * d * d, double);
  } else {
    built->point_velocity = SVE_TAKE(pool, flow->mesh->n_points * d, double);
  }
  const sve_status status = sve_pool_check(context, pool);
  return SVE_DELIVER(status, built, terms, sve_terms_destroy);
}

void sve_terms_destroy(sve_terms *terms)
{
  if (terms)
    sve_pool_release(&terms->pool);
}

SVE_KERNEL double cell_divergence(int d, const sve_terms *terms, int64_t cell)
{
  return sve_trace(d, &terms->gradient[cell * d * d]) +
         (d == 2 && terms->across && sve_is_round(&terms->axis) ? terms->across[cell].stretch : 0);
}

SVE_KERNEL void find_divergence(int d, const sve_terms *terms, sve_location location, sve_range range,
                                double *restrict values)
{
  for (int64_t cell = range.begin; location == SVE_AT_CELLS && cell < range.end; ++cell)
    values[cell] = cell_divergence(d, terms, cell);
  for (int64_t point = range.begin; location == SVE_AT_POINTS && point < range.end; ++point) {
    const sve_recovery_patch patch = sve_patch_at(&terms->flow->recovery, point);
    double sum = 0;
    for (int64_t k = 0; k < patch.count; ++k)
      sum += patch.weights[k] * cell_divergence(d, terms, patch.cells[k]);
    values[point] = sum;
  }
}

static void get_divergence(const sve_terms *terms, sve_location location, double *values)
{
  const int64_t n = sve_mesh_count(terms->flow->mesh, location);
#pragma omp parallel if (n > SVE_PARALLEL_CELLS)
  SVE_IN_DIMENSION(terms->flow->mesh->dimension, find_divergence, terms, location, sve_thread_range(n),
                   values);
}

static void copy_values(int64_t count, const double *from, double *to)
{
#pragma omp parallel if (count > SVE_PARALLEL_GRAIN)
  {
    const sve_range range = sve_thread_range(count);
    memcpy(to + range.begin, from + range.begin, (size_t)(range.end - range.begin) * sizeof *to);
  }
}

void sve_terms_get(const sve_terms *terms, sve_term term, sve_location location, double *values)
{
  if (!terms || (unsigned)term > SVE_TERM_VISCOSITY || (unsigned)location > SVE_AT_CELLS || !values)
    return;
  const sve_mesh *mesh = terms->flow->mesh;
  const int d = mesh->dimension;
  const struct {
    const double *cells;
    int width;
  } sources[] = {[SVE_TERM_FORCE] = {terms->force, d},
                 [SVE_TERM_VISCOUS_STRESS] = {terms->viscous_stress, d * d},
                 [SVE_TERM_VELOCITY] = {terms->velocity, d},
                 [SVE_TERM_GRADIENT] = {terms->gradient, d * d},
                 [SVE_TERM_VISCOSITY] = {terms->viscosity, 1}};
  if (term == SVE_TERM_DIVERGENCE)
    get_divergence(terms, location, values);
  else if (location == SVE_AT_CELLS)
    copy_values(mesh->n_cells * sources[term].width, sources[term].cells, values);
  else if (term == SVE_TERM_VELOCITY && terms->point_velocity)
    for (int64_t p = 0; p < mesh->n_points; ++p)
      for (int64_t k = p * d; k < (p + 1) * d; ++k)
        values[k] = mesh->point_region[p] < 0 ? NAN : terms->point_velocity[k];
  else
    sve_recover(&terms->flow->recovery, sources[term].width, sources[term].cells, values);
  for (int i = 0; term == SVE_TERM_VELOCITY && i < d; ++i)
    for (int64_t k = 0; terms->convection[i] != 0 && k < sve_mesh_count(mesh, location); ++k)
      values[k * d + i] += terms->convection[i];
}

int64_t sve_terms_borrowed_rates(const sve_terms *terms)
{
  return terms ? terms->borrowed_rates : 0;
}

sve_noise_model sve_terms_noise(const sve_terms *terms)
{
  return terms ? terms->noise.model : (sve_noise_model){0};
}

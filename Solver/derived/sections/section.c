#include "derived/sections/section.h"

#include "derived/interpolation.h"

struct sve_section {
  sve_pool pool;
  double measure;
  int64_t region;
  bool has_flow;
  sve_sparse mean[2], flow[2]; /* One row each, by location. */
};

sve_status sve_section_begin(sve_context *context, const sve_mesh *mesh, sve_section_builder *builder)
{
  *builder = (sve_section_builder){.mesh = mesh};
  builder->taken = SVE_TAKE(&builder->scratch, mesh->n_cells, bool);
  return sve_pool_check(context, &builder->scratch);
}

void sve_section_add_mean(sve_section_builder *builder, int64_t cell, const double *x, double measure)
{
  builder->measure += measure;
  for (sve_location location = SVE_AT_POINTS; location <= SVE_AT_CELLS; ++location) {
    sve_interpolation at;
    sve_interpolate(builder->mesh, location, cell, x, builder->taken, &at);
    for (int s = 0; s < at.count; ++s)
      sve_triplets_add(&builder->mean[location], 0, at.sample[s], measure * at.weight[s]);
  }
}

void sve_section_add_flow(sve_section_builder *builder, sve_location location, int64_t cell, const double *x,
                          double area, const double *normal)
{
  const int d = builder->mesh->dimension;
  sve_interpolation at;
  sve_interpolate(builder->mesh, location, cell, x, builder->taken, &at);
  builder->has_flow = true;
  for (int s = 0; s < at.count; ++s)
    for (int i = 0; i < d; ++i)
      if (at.weight[s] * normal[i] != 0)
        sve_triplets_add(&builder->flow[location], 0, at.sample[s] * d + i, area * normal[i] * at.weight[s]);
}

static sve_status compress(sve_context *context, sve_section_builder *builder, sve_section *section)
{
  section->measure = builder->measure;
  section->region = builder->region;
  section->has_flow = builder->has_flow;
  for (sve_location location = SVE_AT_POINTS; location <= SVE_AT_CELLS; ++location) {
    const int64_t n = sve_mesh_count(builder->mesh, location);
    SVE_TRY(sve_triplets_compress(context, &section->pool, &builder->mean[location], 1, n,
                                  &section->mean[location]));
    SVE_TRY(sve_triplets_compress(context, &section->pool, &builder->flow[location], 1,
                                  n * builder->mesh->dimension, &section->flow[location]));
  }
  return SVE_OK;
}

sve_status sve_section_take(sve_context *context, sve_section_builder *builder, sve_section **section)
{
  *section = sve_object_create(context, sizeof **section);
  const sve_status status = *section ? compress(context, builder, *section) : SVE_ERR_MEMORY;
  builder->measure = 0;
  builder->has_flow = false;
  return SVE_DELIVER(status, *section, section, sve_section_destroy);
}

sve_status sve_section_finish(sve_context *context, sve_status status, sve_section_builder *builder,
                              sve_section **section)
{
  if (section)
    *section = NULL;
  if (section && status == SVE_OK)
    status = sve_section_take(context, builder, section);
  for (int location = 0; location < 2; ++location) {
    sve_triplets_release(&builder->mean[location]);
    sve_triplets_release(&builder->flow[location]);
  }
  sve_pool_release(&builder->scratch);
  return status;
}

int64_t sve_index_of_greatest(int64_t n, const double *values)
{
  int64_t best = 0;
  for (int64_t i = 1; i < n; ++i)
    if (values[i] > values[best])
      best = i;
  return best;
}

void sve_section_destroy(sve_section *section)
{
  if (section)
    sve_pool_release(&section->pool);
}

int64_t sve_section_region(const sve_section *section)
{
  return section ? section->region : -1;
}

void sve_section_mean(const sve_section *section, sve_location location, int width, const double *values,
                      double *mean)
{
  if (!section || (unsigned)location > SVE_AT_CELLS || width < 1 || !values || !mean)
    return;
  sve_sparse_apply(&section->mean[location], width, values, mean);
  for (int i = 0; i < width; ++i)
    mean[i] /= section->measure;
}

const sve_sparse *sve_section_weights(const sve_section *section, sve_location location, bool of_flow)
{
  return !of_flow ? &section->mean[location] : section->has_flow ? &section->flow[location] : NULL;
}

double sve_section_flow_rate(const sve_section *section, sve_location location, const double *velocity)
{
  if (!section || (unsigned)location > SVE_AT_CELLS || !velocity)
    return NAN;
  double rate = NAN;
  if (section->has_flow)
    sve_sparse_apply(&section->flow[location], 1, velocity, &rate);
  return rate;
}

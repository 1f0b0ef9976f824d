/* Joins each rank's domain to the others', with the choices that would be made for the whole. */
#include "series/series.h"

#include <string.h>
#include <sve/estimator.h>
#include <sve/parallel.h>

typedef struct {
  sve_team team;
  sve_partition partition;
} ranks_team;

static const sve_partition *partition_of(const sve_team *team)
{
  return &((const ranks_team *)team)->partition;
}

static sve_status reduce(sve_context *context, const sve_team *team, bool maximum, int count, double *values)
{
  const sve_ranks *ranks = &partition_of(team)->ranks;
  return ranks->reduce(ranks->user_data, maximum, count, values)
             ? SVE_OK
             : sve_fail(context, SVE_ERR_CANCELLED, "Another rank has failed.");
}

static const double *owners(const sve_team *team, sve_location location)
{
  return partition_of(team)->owners(partition_of(team)->ranks.user_data, location);
}

/* Sums the ranks' hashes in pieces that doubles hold exactly. */
static sve_status combine(sve_context *context, const sve_team *team, uint64_t *hash)
{
  const uint64_t own = sve_hash(*hash, &team->rank, sizeof team->rank);
  double halves[] = {(double)(own >> 32), (double)(uint32_t)own};
  SVE_TRY(reduce(context, team, false, 2, halves));
  *hash = sve_hash(partition_of(team)->key, halves, sizeof halves);
  return SVE_OK;
}

/* The same kind of mesh, the same axes to 1e-5, and the same plane to a hundredth of a cell. */
static sve_status check_same_frame(sve_context *context, const sve_team *team, const sve_domain *domain)
{
  enum { N = 14 };
  const double axes_within = 1e-5, plane_within = 1e-2;
  const sve_import_frame *frame = &domain->info->frame;
  double cell = pow(sve_mesh_volumes(domain->mesh)[0], 1.0 / domain->dimension) / frame->scale;
  SVE_TRY(reduce(context, team, true, 1, &cell));
  double values[2 * N] = {domain->dimension, sve_mesh_is_grid(domain->mesh), domain->location,
                          domain->info->needs_point_values,
                          axes_within / plane_within * sve_dot(3, frame->origin, frame->axes[2]) / cell};
  memcpy(values + N - 9, frame->axes, sizeof frame->axes);
  for (int k = 0; k < N; ++k)
    values[N + k] = -values[k];
  SVE_TRY(reduce(context, team, true, 2 * N, values));
  for (int k = 0; k < N; ++k)
    if (!(values[k] + values[N + k] < axes_within))
      return sve_fail(context, SVE_ERR_UNSUPPORTED,
                      "the ranks' parts of it lie in different planes or on different lattices");
  return SVE_OK;
}

static sve_status join(sve_call *call, const sve_team *team, const sve_domain *domain)
{
  const sve_location location = domain->info->needs_point_values ? SVE_AT_CELLS : SVE_AT_POINTS;
  const sve_field given = {location, 2, domain->counts[location], (double *)owners(team, location)};
  double *pairs;
  SVE_TRY(
      sve_domain_gather(call->context, &call->pool, domain, &given, SVE_SCALARS, SVE_AT_CELLS, 1, &pairs));
  const int64_t n = sve_mesh_count(domain->mesh, SVE_AT_CELLS);
  int *ranks = SVE_TAKE(&call->pool, n, int);
  double *order = SVE_TAKE(&call->pool, n, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t cell = 0; cell < n; ++cell) {
    ranks[cell] = (int)lround(pairs[2 * cell]);
    order[cell] = pairs[2 * cell + 1];
  }
  /* Nothing else has seen this mesh yet. */
  const sve_status status =
      sve_mesh_distribute(call->context, (sve_mesh *)domain->mesh, &partition_of(team)->ranks, ranks, order);
  return status != SVE_ERR_INPUT ? status
                                 : sve_fail(call->context, SVE_ERR_UNSUPPORTED,
                                            "the ranks' parts of its mesh do not fit together");
}

static sve_status build(sve_context *context, const sve_data *data, sve_import_options options,
                        sve_domain **domain)
{
  sve_drop(*domain);
  return sve_domain_create(context, data, options, domain) == SVE_OK
             ? SVE_OK
             : sve_fail(context, SVE_ERR_UNSUPPORTED, "a rank's part of it has no fluid, or faulty cells");
}

/* A part can be flat, or a lattice, where the whole is not. */
static sve_status import(sve_call *call, const sve_team *team, const sve_data *data,
                         sve_import_options options, sve_domain **domain)
{
  SVE_TRY(build(call->context, data, options, domain));
  double any = (*domain)->info->wedge.angle > 0;
  SVE_TRY(reduce(call->context, team, true, 1, &any));
  if (any > 0)
    return sve_fail(call->context, SVE_ERR_UNSUPPORTED, "a wedge needs all the data in one place");
  any = (*domain)->dimension == 3;
  SVE_TRY(reduce(call->context, team, true, 1, &any));
  options.never_flatten = any > 0;
  if (options.never_flatten && (*domain)->dimension == 2)
    SVE_TRY(build(call->context, data, options, domain));
  any = !sve_mesh_is_grid((*domain)->mesh);
  SVE_TRY(reduce(call->context, team, true, 1, &any));
  options.never_lattice = any > 0;
  if (options.never_lattice && sve_mesh_is_grid((*domain)->mesh))
    SVE_TRY(build(call->context, data, options, domain));
  SVE_TRY(check_same_frame(call->context, team, *domain));
  return join(call, team, *domain);
}

sve_status sve_settings_check_distributed(sve_context *context, const sve_settings *settings)
{
  SVE_TRY(sve_settings_check(context, settings));
  if (strcmp(sve_settings_tool(settings), "StressVelocityEstimator") != 0)
    return sve_fail(context, SVE_ERR_UNSUPPORTED, "its method needs all the data in one place");
  const char *option =
      sve_settings_number(settings, "Reference") == SVE_BERNOULLI          ? "the Reference 'Bernoulli'"
      : sve_settings_number(settings, "Symmetry") != 0                     ? "Symmetry"
      : sve_settings_number(settings, "Reference") >= SVE_OUTLET_MEAN      ? "a Reference on the outlet"
      : sve_settings_number(settings, "ResultsOn") != 0                    ? "ResultsOn"
      : sve_settings_number(settings, "LinearSolver") == SVE_SOLVER_DIRECT ? "the LinearSolver 'Direct'"
      : sve_settings_number(settings, "NoiseLevel") > 0                    ? "NoiseLevel"
      : sve_settings_number(settings, "EstimateNoise") > 0                 ? "EstimateNoise"
      : vec3_norm(sve_settings_vector(settings, "VoxelSize")) > 0          ? "VoxelSize"
                                                                           : NULL;
  return option ? sve_fail(context, SVE_ERR_UNSUPPORTED, "%s needs all the data in one place", option)
                : SVE_OK;
}

sve_status sve_series_distribute(sve_context *context, sve_series *series, const sve_partition *partition)
{
  if (!series || (partition && !(partition->owners && partition->ranks.reduce && partition->ranks.swap)))
    return sve_fail(context, SVE_ERR_INPUT,
                    "Distributing needs a series, and a partition with its callbacks.");
  if (partition ? series->team && partition_of(series->team)->key == partition->key : !series->team)
    return SVE_OK;
  sve_series_forget(series);
  SVE_REPLACE(series->team, NULL);
  ranks_team *made = partition ? sve_shared_create(context, sizeof *made, NULL) : NULL;
  if (!made)
    return partition ? SVE_ERR_MEMORY : SVE_OK;
  *made =
      (ranks_team){{made->team.shared, partition->ranks.rank, reduce, owners, combine, import}, *partition};
  series->team = &made->team;
  return SVE_OK;
}

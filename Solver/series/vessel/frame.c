/* The vessel in one frame: its lumen with the partial voxels of the wall, its cuts, and the flow through
 * them.
 */
#include "series/vessel/vessel.h"

/* A voxel with less fluid carries more noise than flow. */
static const double LEAST_FRACTION = 0.02;
enum { MOST_HOSTS = 26 };

static void finish(void *object)
{
  sve_vessel_frame *at = object;
  sve_drop(at->wall);
  sve_drop(at->domain);
}

/* The cells nearest to a box: those across its faces, or else its edges, or else its corners. */
static int find_hosts(const sve_mesh *mesh, const int64_t place[3], int64_t hosts[MOST_HOSTS])
{
  const int64_t *counts = mesh->grid.counts;
  int n = 0;
  for (int steps = 1; n == 0 && steps <= 3; ++steps)
    for (int k = 0; k < 27; ++k) {
      const int offset[3] = {k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
      bool valid = (offset[0] != 0) + (offset[1] != 0) + (offset[2] != 0) == steps;
      int64_t box = 0;
      for (int j = 2; j >= 0; --j) {
        valid &= place[j] + offset[j] >= 0 && place[j] + offset[j] < counts[j];
        box = box * counts[j] + place[j] + offset[j];
      }
      if (valid && mesh->grid.cell_at[box] >= 0)
        hosts[n++] = mesh->grid.cell_at[box];
    }
  return n;
}

/* With no room for links, it only counts them. */
static void link_rim(const sve_series_frame *frame, const sve_field *fraction, sve_vessel_frame *at,
                     double *shares)
{
  const sve_mesh *mesh = at->domain->mesh;
  const int64_t *counts = mesh->grid.counts;
  const uint8_t *visible = frame->data.visible[fraction->location];
  at->n_links = 0;
  for (int64_t entry = 0; entry < fraction->count; ++entry) {
    const int64_t box = at->domain->info->boxes[entry];
    const double part = fmin(fraction->values[entry], 1);
    if (box < 0 || !(fraction->values[entry] >= LEAST_FRACTION) || (visible && !visible[entry]))
      continue;
    const int64_t cell = mesh->grid.cell_at[box];
    if (cell >= 0) {
      shares[cell] += at->links ? part - 1 : 0;
      at->fractions[cell] = part;
      continue;
    }
    const int64_t place[3] = {box % counts[0], box / counts[0] % counts[1], box / counts[0] / counts[1]};
    int64_t hosts[MOST_HOSTS];
    const int n = find_hosts(mesh, place, hosts);
    double volume = 1;
    for (int j = 0; j < mesh->dimension; ++j)
      volume *= mesh->grid.edges[j][place[j] + 1] - mesh->grid.edges[j][place[j]];
    for (int k = 0; at->links && k < n; ++k) {
      const double weight = volume / mesh->volumes[hosts[k]] / n;
      shares[hosts[k]] += weight * part;
      at->links[at->n_links + k] = (sve_rim_link){entry, hosts[k], at->fluid_means ? weight * part : weight};
    }
    at->n_links += n;
  }
}

static sve_status build(sve_call *call, const sve_series_frame *frame, sve_vessel_frame *at)
{
  sve_pool *pool = &at->shared.pool;
  const sve_mesh *mesh = at->domain->mesh;
  double *shares = SVE_TAKE(pool, mesh->n_cells, double);
  at->fractions = SVE_TAKE(pool, mesh->n_cells, double);
  SVE_TRY(sve_pool_check(call->context, pool));
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell)
    shares[cell] = at->fractions[cell] = 1;
  sve_field fraction = frame->fraction;
  const sve_array_choice mask = sve_settings_array(call->series->settings, "Mask");
  at->fluid_means =
      sve_noted_sampling(&frame->data) == SVE_FLUID_MEANS && *mask.name && !sve_number(call, "InvertMask");
  if (at->fluid_means)
    SVE_TRY(
        sve_read_field(call->context, &call->pool, &frame->data, mask, "Mask", SVE_ONE_COMPONENT, &fraction));
  if (fraction.values && fraction.location == frame->velocity.location && at->domain->info->boxes &&
      at->domain->location == SVE_AT_CELLS) {
    link_rim(frame, &fraction, at, shares);
    at->links = SVE_TAKE(pool, at->n_links, sve_rim_link);
    SVE_TRY(sve_pool_check(call->context, pool));
    link_rim(frame, &fraction, at, shares);
  }
  return sve_lumen_create(call->context, pool, mesh, shares, &at->lumen);
}

sve_status sve_enter_frame(sve_call *call, sve_vessel *vessel, int64_t index)
{
  sve_series_frame *frame;
  sve_layout *layout;
  SVE_TRY(sve_get_layout(call, index, &frame, &layout));
  const uint64_t key = sve_wall_key(frame);
  if (vessel->latest && vessel->latest->key == key)
    return SVE_OK;
  sve_vessel_frame *at = sve_call_create(call, sizeof *at, finish);
  if (!at)
    return SVE_ERR_MEMORY;
  at->key = key;
  at->domain = sve_share(layout->domain);
  SVE_REPLACE(vessel->latest, sve_share(at));
  return build(call, frame, at);
}

sve_status sve_cut_frame(sve_call *call, sve_vessel *vessel, int64_t index, bool weigh)
{
  SVE_TRY(sve_enter_frame(call, vessel, index));
  sve_vessel_frame *at = vessel->latest;
  if (at->cuts)
    return SVE_OK;
  sve_pool *pool = &at->shared.pool;
  const int n = sve_cut_count(vessel), n_stations = vessel->line.n_stations;
  at->line = vessel->line;
  sve_station *stations = at->line.stations = SVE_TAKE(pool, n, sve_station);
  at->cuts = SVE_TAKE(pool, n, sve_cut);
  SVE_TRY(sve_pool_check(call->context, pool));
  for (int k = 0; k < n; ++k) {
    sve_station *to = &stations[k];
    *to = k < n_stations ? vessel->line.stations[k] : vessel->sections[k - n_stations];
    to->x = sve_position_to_mesh(at->domain, sve_position_to_world(vessel->domain, to->x));
    to->tangent = vec3_unit_or(
        sve_vector_to_mesh(at->domain, sve_vector_to_world(vessel->domain, to->tangent)), to->tangent);
  }
  sve_lumen_claim(&at->lumen, stations, 0, n_stations);
  for (int k = 0; k < n; ++k) {
    SVE_TRY(sve_cut_lumen(call->context, pool, &at->lumen, &at->line, &stations[k], &at->cuts[k]));
    if (weigh || at->domain->location == SVE_AT_POINTS)
      SVE_TRY(sve_weigh_cut(call->context, pool, &at->lumen, at->domain->location, &at->cuts[k]));
  }
  return SVE_OK;
}

/* Means over whole voxels, with the flow of the rim added to its hosts. */
static sve_status add_rim(sve_call *call, const sve_vessel_frame *at, int64_t index, const double **velocity)
{
  const sve_domain *domain = at->domain;
  const int d = domain->dimension;
  sve_series_frame *frame;
  sve_field raw;
  SVE_TRY(sve_get_frame(call, index, &frame));
  SVE_TRY(sve_read_velocity(call->context, &call->pool, &frame->data,
                            sve_settings_array(call->series->settings, "Velocity"), &raw));
  double *sum = SVE_COPY(&call->pool, *velocity, d * domain->n_samples, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t k = 0; at->fluid_means && k < d * domain->n_samples; ++k)
    sum[k] *= at->fractions[k / d];
  /* Two components are those along the world's axes in the plane. */
  const int lacking = raw.components == 3 ? 3 : d == 3 ? 2 : vec3_main_axis(sve_domain_axis(domain, 2));
  for (const sve_rim_link *link = at->links; link < at->links + at->n_links; ++link) {
    vec3 u = {{0}};
    for (int c = 0; c < raw.components; ++c)
      u.at[c + (c >= lacking)] = raw.values[link->entry * raw.components + c];
    if (isfinite(vec3_norm(u)))
      vec3_store(d,
                 vec3_add(vec3_load(d, sum, link->cell), link->weight * call->series->unit.speed,
                          sve_vector_to_mesh(domain, u)),
                 sum, link->cell);
  }
  *velocity = sum;
  return SVE_OK;
}

sve_status sve_measure_cuts(sve_call *call, const sve_vessel *vessel, int64_t index, double *flows)
{
  const sve_vessel_frame *at = vessel->latest;
  const double *velocity;
  SVE_TRY(sve_get_velocity(call, index, index, &velocity));
  if (at->links)
    SVE_TRY(add_rim(call, at, index, &velocity));
  for (int k = 0; k < sve_cut_count(vessel); ++k)
    flows[k] = sve_cut_flow(&at->cuts[k], at->domain->dimension, at->domain->location, velocity,
                            at->line.stations[k].tangent);
  return SVE_OK;
}

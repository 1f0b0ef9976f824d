/* What the sections, and the vessel as a whole, show in each frame. */
#include "series/vessel/vessel.h"

#include <string.h>
#include <sve/spread.h>

/* A call for one frame, and all that it works on. */
typedef struct {
  sve_call *call;
  sve_vessel *vessel;
  sve_vessel_measures *measures;
  int64_t index;
} turn;

static const sve_cut *cut_of(const sve_vessel *vessel, int section)
{
  return &vessel->latest->cuts[vessel->line.n_stations + section];
}

/* The greatest of many noisy voxels is too great, so each is averaged with those up and down the stream. */
static double speed_in_cell(const sve_mesh *mesh, const double *velocity, int64_t cell, vec3 tangent)
{
  vec3 sum = vec3_load(mesh->dimension, velocity, cell);
  double total = 1;
  for (int a = 0; a < mesh->faces_per_cell; ++a) {
    const int64_t next = sve_mesh_neighbour(mesh, cell, a);
    if (next < 0)
      continue;
    const double cosine =
        vec3_dot(tangent, vec3_unit(vec3_sub(sve_cell_center(mesh, next), sve_cell_center(mesh, cell))));
    sum = vec3_add(sum, cosine * cosine, vec3_load(mesh->dimension, velocity, next));
    total += cosine * cosine;
  }
  return vec3_norm(sum) / total;
}

static double peak_speed(const sve_domain *domain, const sve_cut *cut, const double *velocity, vec3 tangent)
{
  double peak = NAN;
  for (int64_t k = 0; domain->location == SVE_AT_CELLS && k < cut->n_pieces; ++k)
    peak = fmax(peak, speed_in_cell(domain->mesh, velocity, cut->pieces[k].cell, tangent));
  for (int64_t k = 0; domain->location == SVE_AT_POINTS && k < cut->n_weights; ++k)
    peak = fmax(peak, vec3_norm(vec3_load(domain->dimension, velocity, cut->samples[k])));
  return peak;
}

static sve_status measure_flow(turn t)
{
  const sve_vessel *vessel = t.vessel;
  const sve_vessel_frame *at = vessel->latest;
  const double *velocity, diameters = sve_number(t.call, "FlowAveraging");
  double *flows = &t.measures->flows[t.index * sve_cut_count(vessel)];
  SVE_TRY(sve_measure_cuts(t.call, vessel, t.index, flows));
  SVE_TRY(sve_get_velocity(t.call, t.index, t.index, &velocity));
  for (int s = 0; s < vessel->n_sections; ++s) {
    const sve_section_curves *curves = &t.measures->sections[s];
    const sve_station *place = &at->line.stations[vessel->line.n_stations + s];
    const sve_cut *cut = cut_of(vessel, s);
    const double mean = diameters > 0 ? sve_average_flow(vessel, flows, place, diameters) : NAN;
    curves->flow[t.index] = isnan(mean) ? flows[vessel->line.n_stations + s] : mean;
    curves->area[t.index] = sve_steady_area(&at->lumen, &at->line, at->cuts, place, cut);
    curves->speed[t.index] = peak_speed(at->domain, cut, velocity, place->tangent);
    if (cut->area == 0 || vec3_distance(cut->center, place->x) > place->radius)
      SVE_TRY(sve_warn(t.call->context, "moving vessel", t.index,
                       "The vessel moves away from the section '%s', which stays where the first frame has "
                       "it. Its values are in doubt. Use one mask, or frames in which the vessel stays put.",
                       vessel->names[s]));
  }
  return SVE_OK;
}

/* In Pa, on the velocity's samples. */
static sve_status read_pressure(turn t, sve_array_choice choice, int allowed, int *components,
                                double **values)
{
  const sve_domain *domain = t.vessel->latest->domain;
  sve_field field;
  double unit;
  SVE_TRY(sve_read_result(t.call, t.index, choice, "Pressure", allowed, &field, &unit));
  *components = field.components;
  return sve_domain_gather(t.call->context, &t.call->pool, domain, &field, SVE_SCALARS, domain->location,
                           unit, values);
}

/* Pressures in two regions have no common level. */
static bool is_joined_to_first(const sve_vessel *vessel, int section)
{
  const sve_branch *branches = vessel->line.branches;
  return branches[vessel->sections[section].branch].region == branches[vessel->sections->branch].region;
}

static sve_status measure_deviations(turn t, sve_array_choice choice)
{
  int n;
  double *samples;
  SVE_TRY(read_pressure(t, choice, SVE_ANY_COMPONENTS, &n, &samples));
  for (int s = 0; s < t.vessel->n_sections; ++s) {
    sve_spread spread = {1, 0, &(double){0}, &(double){0}};
    for (int c = 0; c < n && is_joined_to_first(t.vessel, s); ++c)
      sve_spread_add(&spread, &(double){sve_cut_mean(cut_of(t.vessel, 0), samples, n, c) -
                                        sve_cut_mean(cut_of(t.vessel, s), samples, n, c)});
    sve_spread_deviation(&spread, &t.measures->sections[s].deviation[t.index]);
  }
  return SVE_OK;
}

static sve_status measure_pressure(turn t)
{
  const sve_vessel *vessel = t.vessel;
  sve_series_frame *frame;
  SVE_TRY(sve_get_frame(t.call, t.index, &frame));
  const sve_array_choice given = sve_settings_array(t.call->series->settings, "Pressure");
  const sve_array_choice estimated = {"RecoveredPressure", frame->velocity.location},
                         samples = {"PressureNoiseSamples", frame->velocity.location};
  const sve_array_choice choice = *given.name ? given : estimated;
  if (t.index == 0) {
    t.measures->has_pressure = *given.name || sve_has_result(t.call, frame, estimated, &(sve_array){0});
    t.measures->has_deviations = t.measures->has_pressure && strcmp(choice.name, estimated.name) == 0 &&
                                 sve_has_result(t.call, frame, samples, &(sve_array){0});
  }
  if (!t.measures->has_pressure)
    return SVE_OK;
  double *field, *means = &t.measures->pressures[t.index * sve_cut_count(vessel)];
  SVE_TRY(read_pressure(t, choice, SVE_ONE_COMPONENT, &(int){0}, &field));
  for (int k = 0; k < sve_cut_count(vessel); ++k)
    means[k] = sve_cut_mean(&vessel->latest->cuts[k], field, 1, 0);
  means += vessel->line.n_stations;
  for (int s = 0; s < vessel->n_sections; ++s) {
    t.measures->sections[s].pressure[t.index] = means[s];
    t.measures->sections[s].drop[t.index] = is_joined_to_first(vessel, s) ? means[0] - means[s] : NAN;
    if (!isfinite(means[s]) && cut_of(vessel, s)->area > 0)
      return sve_fail(t.call->context, SVE_ERR_INPUT,
                      "At time %g the pressure '%s' is not finite in the section '%s'. Choose a Mask that "
                      "leaves out where it is not.",
                      sve_series_time(t.call->series, t.index), choice.name, vessel->names[s]);
    if (!is_joined_to_first(vessel, s))
      SVE_TRY(sve_warn(t.call->context, "disconnected section", SVE_NO_FRAME,
                       "The sections '%s' and '%s' lie in disconnected regions, whose pressures have no "
                       "common level. The drop to any such section is NaN.",
                       vessel->names[0], vessel->names[s]));
  }
  return t.measures->has_deviations ? measure_deviations(t, samples) : SVE_OK;
}

/* The mean size of the shear over the points of the wall in a band along the section's rim. */
static void average_shear(turn t, int s, const double *shear)
{
  const sve_vessel_frame *at = t.vessel->latest;
  const sve_geometry *wall = &at->wall->shape->data.geometry;
  const sve_station *place = &at->line.stations[at->line.n_stations + s];
  const vec3 center = sve_position_to_world(at->domain, place->x);
  const vec3 normal = sve_vector_to_world(at->domain, place->tangent);
  const double band =
      fmax(place->radius / 4, sve_size_near(&at->lumen, place->x)) / t.call->series->unit.length;
  const int n = t.measures->n_sectors;
  double sums[SVE_MOST_SECTORS] = {0}, weights[SVE_MOST_SECTORS] = {0}, mean = 0, n_found = 0;
  for (int64_t p = 0; p < wall->n_points; ++p) {
    const vec3 x = vec3_load(3, wall->points, p);
    const double weight = 1.5 - fabs(vec3_dot(vec3_sub(x, center), normal)) / band;
    if (weight <= 0 ||
        !sve_is_own_cell(&at->lumen, &at->line, place,
                         sve_box_tree_nearest(&at->lumen.centers, sve_position_to_mesh(at->domain, x)).item))
      continue;
    const int sector = sve_sector_of(t.vessel, s, n, vec3_sub(x, center));
    sums[sector] += weight * vec3_norm(vec3_load(3, shear, p)) * t.call->series->unit.pressure;
    weights[sector] += weight;
  }
  for (int k = 0; k < n; ++k) {
    t.measures->sections[s].sector_shears[k][t.index] = weights[k] > 0 ? sums[k] / weights[k] : NAN;
    mean += weights[k] > 0 ? (sums[k] / weights[k] - mean) / ++n_found : 0;
  }
  t.measures->sections[s].shear[t.index] = n_found > 0 ? mean : NAN;
}

static sve_status measure_shear(turn t)
{
  sve_vessel_frame *at = t.vessel->latest;
  if (!at->wall) {
    sve_series_wall *wall;
    SVE_TRY(sve_build_wall(t.call, t.index, NULL, &wall));
    at->wall = sve_share(wall);
    SVE_TRY(sve_warn_of_thin_layer(t.call, SVE_NO_FRAME, wall->shape));
  }
  double *shear = SVE_TAKE(&t.call->pool, 3 * at->wall->shape->data.geometry.n_points, double);
  SVE_TRY(sve_call_check(t.call));
  SVE_TRY(sve_shear_on_wall(t.call, at->wall, t.index, shear));
  for (int s = 0; s < t.vessel->n_sections; ++s)
    average_shear(t, s, shear);
  return SVE_OK;
}

/* The integrals of rho |u|^2 / 2 and of tau_v : grad u. */
static sve_status integrate(turn t, const sve_series_window *window, sve_terms *terms)
{
  const sve_vessel_frame *at = t.vessel->latest;
  const sve_mesh *mesh = at->domain->mesh;
  const int d = mesh->dimension;
  double *u = SVE_TAKE(&t.call->pool, d * mesh->n_cells, double);
  double *gradient = SVE_TAKE(&t.call->pool, mesh->n_cells * d * d, double);
  double *stress = SVE_TAKE(&t.call->pool, mesh->n_cells * d * d, double);
  SVE_TRY(sve_call_check(t.call));
  SVE_TRY(sve_terms_evaluate(t.call->context, terms, &window->values));
  sve_terms_get(terms, SVE_TERM_VELOCITY, SVE_AT_CELLS, u);
  sve_terms_get(terms, SVE_TERM_GRADIENT, SVE_AT_CELLS, gradient);
  sve_terms_get(terms, SVE_TERM_VISCOUS_STRESS, SVE_AT_CELLS, stress);
  for (int64_t cell = 0; cell < mesh->n_cells; ++cell) {
    /* The fluid of a partial voxel is faster than the voxel's mean. */
    const double part = at->fluid_means ? at->fractions[cell] : 1 / fmax(at->fractions[cell], 0.5);
    t.measures->energy[t.index] += window->values.fluid.density / 2 * sve_dot(d, &u[cell * d], &u[cell * d]) *
                                   part * mesh->volumes[cell];
    t.measures->loss[t.index] += sve_dot(d * d, &stress[cell * d * d], &gradient[cell * d * d]) *
                                 at->lumen.shares[cell] * mesh->volumes[cell];
  }
  return SVE_OK;
}

static sve_status measure_energy(turn t)
{
  sve_series_window window;
  const sve_flow *flow;
  sve_terms *terms;
  SVE_TRY(sve_get_window(t.call, t.index, true, &window));
  SVE_TRY(sve_get_flow(t.call, &window, &flow));
  SVE_TRY(sve_terms_create(t.call->context, flow, &terms));
  const sve_status status = integrate(t, &window, terms);
  sve_terms_destroy(terms);
  return status;
}

static sve_status measure_frame(turn t)
{
  SVE_TRY(
      sve_progress(t.call->context, "Sections", (double)t.index / (double)t.call->series->source.n_frames));
  SVE_TRY(sve_cut_frame(t.call, t.vessel, t.index, true));
  SVE_TRY(measure_flow(t));
  SVE_TRY(measure_pressure(t));
  SVE_TRY(measure_energy(t));
  return t.measures->n_sectors > 0 ? measure_shear(t) : SVE_OK;
}

sve_status sve_measure_vessel(sve_call *call, sve_vessel *vessel, sve_vessel_measures *measures)
{
  sve_pool *pool = &call->pool;
  const int64_t n = call->series->source.n_frames;
  const int n_sectors = (int)sve_number(call, "Sectors");
  *measures =
      (sve_vessel_measures){.n_sectors = n_sectors > 2 && vessel->domain->dimension == 2 ? 2 : n_sectors,
                            .sections = SVE_TAKE(pool, vessel->n_sections, sve_section_curves),
                            .energy = SVE_TAKE(pool, n, double),
                            .loss = SVE_TAKE(pool, n, double),
                            .flows = SVE_TAKE(pool, n * sve_cut_count(vessel), double),
                            .pressures = SVE_TAKE(pool, n * sve_cut_count(vessel), double)};
  for (int s = 0; measures->sections && s < vessel->n_sections; ++s) {
    sve_section_curves *c = &measures->sections[s];
    double **curves[] = {&c->area, &c->flow, &c->speed, &c->pressure, &c->drop, &c->deviation, &c->shear};
    for (size_t k = 0; k < sizeof curves / sizeof *curves; ++k)
      *curves[k] = SVE_TAKE(pool, n, double);
    for (int k = 0; k < measures->n_sectors; ++k)
      c->sector_shears[k] = SVE_TAKE(pool, n, double);
  }
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < n; ++i) {
    sve_call step = sve_call_within(call);
    SVE_TRY(sve_call_end(&step, measure_frame((turn){&step, vessel, measures, i})));
  }
  return sve_check_balance(call, vessel, measures);
}

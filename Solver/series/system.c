/* The estimators that a series can run, and their factor and pressure level. */
#include "series/derived/derived.h"
#include "series/estimation.h"
#include "series/stream.h"
#include "settings/settings.h"

#include <string.h>
#include <sve/baselines.h>

static sve_status create_stress(sve_call *call, const sve_mesh *mesh, sve_stress_options options,
                                sve_estimator **estimator)
{
  options.formulation = (sve_formulation)sve_number(call, "Formulation");
  options.length_scale = sve_number(call, "LengthScale") * call->series->unit.length;
  return sve_estimator_create_stress(call->context, mesh, &options, estimator);
}

static sve_status create_poisson(sve_call *call, const sve_mesh *mesh, sve_stress_options common,
                                 sve_estimator **estimator)
{
  const sve_poisson_options options = {.inviscid = !sve_number(call, "ViscousTerm"),
                                       .drop_outer_cells = sve_number(call, "DropOuterCells") != 0,
                                       .solver = common.solver};
  return sve_estimator_create_poisson(call->context, mesh, &options, estimator);
}

static sve_status create_stokes(sve_call *call, const sve_mesh *mesh, sve_stress_options common,
                                sve_estimator **estimator)
{
  return sve_estimator_create_stokes(call->context, mesh, &common.solver, estimator);
}

static const struct method {
  const char *tool;
  bool with_stress;
  /* `common` has the solver and the traction faces. */
  sve_status (*create)(sve_call *call, const sve_mesh *mesh, sve_stress_options common,
                       sve_estimator **estimator);
  const char *options[3]; /* The settings that `create` reads, up to NULL. */
} methods[] = {{"StressVelocityEstimator", true, create_stress, {"Formulation", "LengthScale"}},
               {"PressurePoissonEstimator", false, create_poisson, {"ViscousTerm", "DropOuterCells"}},
               {"StokesEstimator", false, create_stokes, {NULL}}};

static const struct method *method_of(const sve_series *series)
{
  for (size_t k = 0; series && k < sizeof methods / sizeof *methods; ++k)
    if (strcmp(methods[k].tool, sve_settings_tool(series->settings)) == 0)
      return &methods[k];
  return NULL;
}

bool sve_is_estimator(const sve_series *series)
{
  return series && sve_tool_is_estimator(sve_settings_tool(series->settings));
}

bool sve_recovers_stress(const sve_series *series)
{
  return method_of(series) && method_of(series)->with_stress;
}

typedef struct {
  sve_shared shared;
  sve_domain *domain;
  sve_estimator *estimator;
} factor;

static void finish(void *object)
{
  sve_estimator_destroy(((factor *)object)->estimator);
  sve_drop(((factor *)object)->domain);
}

static sve_status find_outlet(sve_call *call, int64_t index, int64_t *n_faces, const int64_t **result)
{
  sve_patches *patches;
  SVE_TRY(sve_get_patches(call, index, &patches));
  int64_t *faces = SVE_TAKE(&call->pool, patches->n_faces, int64_t);
  SVE_TRY(sve_call_check(call));
  for (int64_t face = 0; face < patches->n_faces; ++face)
    if (patches->ids[face] == SVE_OUTLET)
      faces[(*n_faces)++] = face;
  *result = faces;
  return *n_faces > 0
             ? SVE_OK
             : sve_fail(call->context, SVE_ERR_INPUT,
                        "The Reference needs an outlet, but no flow leaves the fluid through an opening. Use "
                        "'Zero Mean' or 'Point'.");
}

uint64_t sve_level_place(const sve_series *series)
{
  return SVE_HASH_SETTINGS(0, series->settings, "Reference", "ReferencePoint", "FreeStreamVelocity") | 1;
}

sve_status sve_get_level(sve_call *call, const sve_series_window *window, sve_system *system)
{
  const sve_series *series = call->series;
  const sve_domain *domain = window->layout->domain;
  const int reference = (int)sve_number(call, "Reference");
  sve_reference *level = &system->level;
  *level = (sve_reference){.kind = reference == SVE_AT_POINT      ? SVE_REFERENCE_POINT
                                   : reference == SVE_OUTLET_MEAN ? SVE_REFERENCE_FACES
                                                                  : SVE_ZERO_MEAN,
                           .pressure = sve_number(call, "ReferencePressure") * series->unit.pressure};
  vec3_store(3, sve_position_to_mesh(domain, sve_settings_vector(series->settings, "ReferencePoint")),
             level->point, 0);
  system->place = sve_level_place(series);
  SVE_TRY(sve_get_stream_options(call, window, system));
  return reference == SVE_OUTLET_MEAN ? find_outlet(call, window->index, &level->n_faces, &level->faces)
                                      : SVE_OK;
}

sve_status sve_get_system(sve_call *call, const sve_series_window *window, int64_t n_solves,
                          sve_system *system)
{
  sve_series *series = call->series;
  sve_domain *domain = window->layout->domain;
  const struct method *method = method_of(series);
  const int reference = (int)sve_number(call, "Reference");
  SVE_TRY(sve_get_level(call, window, system));
  sve_stress_options common = {.solver = {(sve_solver_kind)sve_number(call, "LinearSolver"), n_solves}};
  if (reference == SVE_OUTLET_TRACTION && !method->with_stress)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The Reference 'Outlet Traction' needs an estimator of stress. Use 'Outlet Mean'.");
  if (reference == SVE_OUTLET_TRACTION)
    SVE_TRY(find_outlet(call, window->index, &common.n_traction_faces, &common.traction_faces));

  /* The factor holds its domain, so no other can take that address. */
  const uint64_t faces =
      sve_hash((uintptr_t)domain, common.traction_faces, common.n_traction_faces * sizeof(int64_t));
  const uint64_t key = sve_hash_settings(faces + common.solver.kind, series->settings, method->options);
  factor *kept = sve_series_kept(series, SVE_KEPT_FACTOR, key);
  if (!kept) {
    if (!(kept = sve_call_create(call, sizeof *kept, finish)))
      return SVE_ERR_MEMORY;
    kept->domain = sve_share(domain);
    SVE_TRY(method->create(call, domain->mesh, common, &kept->estimator));
    sve_series_keep(series, SVE_KEPT_FACTOR, key, kept);
    ++series->factorizations;
  }
  system->estimator = kept->estimator;
  return SVE_OK;
}

/* The axis and the component across the plane, on their way to the flow terms and back. */
#include "series/round/round.h"

/* How far the axis may leave the data's plane: as a sine, and as a part of the fluid's size. */
static const double OFF_PLANE = 0.02;
/* A component across the plane that is under this part of the speed everywhere is rounding. */
static const double LEAST_ACROSS = 1e-3;

static const int PAIRS[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};

static sve_status check_axis(sve_call *call, const sve_domain *domain, vec3 point, vec3 direction)
{
  if (domain->dimension != 2)
    return sve_fail(call->context, SVE_ERR_INPUT,
                    "The Symmetry 'Axisymmetric' takes a plane through the axis, but this is a volume. Set "
                    "Symmetry to 'None', or apply Slice.");
  const vec3 normal = sve_domain_axis(domain, 2);
  if (!(fabs(vec3_dot(normal, direction)) < OFF_PLANE * vec3_norm(direction)))
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The AxisDirection (%g, %g, %g) is no direction in the data's plane, whose normal is (%.3g, "
        "%.3g, %.3g). Give that of the axis.",
        direction.at[0], direction.at[1], direction.at[2], normal.at[0], normal.at[1], normal.at[2]);
  double size = 0;
  for (int64_t region = 0; region < domain->mesh->n_regions; ++region)
    size = fmax(size, domain->mesh->region_diameter[region] / domain->info->frame.scale);
  /* The plane's height is arbitrary in most files, so the default point says nothing of it. */
  const double height = vec3_dot(normal, vec3_sub(point, vec3_of(domain->info->frame.origin)));
  if (vec3_dot(normal, point) != 0 && fabs(height) > OFF_PLANE * size)
    return sve_fail(
        call->context, SVE_ERR_INPUT,
        "The AxisPoint lies %g off the data's plane, which must pass through the axis. Give a point "
        "in that plane.",
        fabs(height));
  return SVE_OK;
}

sve_status sve_get_axis(sve_call *call, const sve_domain *domain, sve_symmetry_axis *axis)
{
  const sve_settings *settings = call->series->settings;
  vec3 point = vec3_of(domain->info->wedge.point), direction = vec3_of(domain->info->wedge.direction);
  *axis = (sve_symmetry_axis){0};
  if (domain->info->wedge.angle == 0) {
    if (sve_number(call, "Symmetry") == 0)
      return SVE_OK;
    point = sve_settings_vector(settings, "AxisPoint");
    direction = sve_settings_vector(settings, "AxisDirection");
    SVE_TRY(check_axis(call, domain, point, direction));
  }
  vec3_store(2, sve_position_to_mesh(domain, point), axis->point, 0);
  vec3_store(2, vec3_unit(sve_vector_to_mesh(domain, direction)), axis->direction, 0);
  return SVE_OK;
}

sve_status sve_refuse_round(sve_call *call, const sve_domain *domain)
{
  sve_symmetry_axis axis;
  SVE_TRY(sve_get_axis(call, domain, &axis));
  if (!sve_is_round(&axis))
    return SVE_OK;
  return sve_fail(
      call->context, SVE_ERR_INPUT,
      "%s does not take the meridian plane of an axisymmetric flow. PressureDrop, WallShearStress and "
      "SurfaceLoads do.",
      sve_settings_tool(call->series->settings));
}

sve_status sve_get_across(sve_call *call, const sve_series_frame *frame, const sve_domain *domain,
                          const double **across)
{
  const sve_field *velocity = &frame->velocity;
  const vec3 normal = sve_domain_axis(domain, 2);
  *across = NULL;
  if (domain->dimension != 2 || velocity->components != 3)
    return SVE_OK;
  double crosses = 0, *samples;
#pragma omp parallel for reduction(max : crosses) if (frame->held.count > SVE_PARALLEL_GRAIN)
  for (int64_t i = 0; i < frame->held.count; ++i) {
    const vec3 u = vec3_load(3, frame->packed, i);
    if (pow(vec3_dot(u, normal), 2) > LEAST_ACROSS * LEAST_ACROSS * vec3_dot(u, u))
      crosses = 1;
  }
  SVE_TRY(sve_greatest(call, &crosses));
  if (!crosses)
    return SVE_OK;
  double *w = SVE_TAKE(&call->pool, frame->held.count, double);
  SVE_TRY(sve_call_check(call));
  for (int64_t i = 0; i < frame->held.count; ++i)
    w[i] = vec3_dot(vec3_load(3, frame->packed, i), normal);
  SVE_TRY(sve_gather_held(call, &call->pool, domain, frame->held, frame, 1, w, &samples));
  *across = samples;
  return SVE_OK;
}

/* The part of the world's component k of 6 or 9 in the mesh's component m of 9, and the other way round. */
static double turn(const sve_domain *domain, int components, int k, int m, bool to_mesh)
{
  const int i = components == 6 ? PAIRS[k][0] : k / 3, j = components == 6 ? PAIRS[k][1] : k % 3;
  const double *a = domain->info->frame.axes[m / 3], *b = domain->info->frame.axes[m % 3];
  return a[i] * b[j] + (to_mesh && components == 6 && i != j ? a[j] * b[i] : 0);
}

sve_status sve_gather_full_tensor(sve_call *call, const sve_domain *domain, const sve_field *field,
                                  sve_location location, double factor, double **tensors)
{
  const int n = field->components;
  const int64_t count = sve_mesh_count(domain->mesh, location);
  double *world;
  *tensors = SVE_TAKE(&call->pool, 9 * count, double);
  SVE_TRY(
      sve_domain_gather(call->context, &call->pool, domain, field, SVE_SCALARS, location, factor, &world));
  for (int k = 0; k < 9 * n; ++k) {
    const double weight = turn(domain, n, k / 9, k % 9, true);
    for (int64_t i = 0; weight != 0 && i < count; ++i)
      (*tensors)[9 * i + k % 9] += weight * world[n * i + k / 9];
  }
  return SVE_OK;
}

/* Leaves NULL if the variance across the plane was not measured. */
static sve_status get_covariance_across(sve_call *call, sve_series_window *window)
{
  const sve_domain *domain = window->layout->domain;
  sve_field field;
  double *tensors;
  SVE_TRY(sve_read_field(call->context, &call->pool, &window->frame->data,
                         sve_settings_array(call->series->settings, "ReynoldsStress"), "ReynoldsStress",
                         SVE_TENSOR_COMPONENTS, &field));
  SVE_TRY(sve_gather_full_tensor(call, domain, &field, domain->location, pow(call->series->unit.speed, 2),
                                 &tensors));
  for (int64_t i = 0; i < domain->n_samples; ++i) {
    const vec3 row = vec3_load(3, tensors, 3 * i + 2);
    if (row.at[2] > LEAST_ACROSS * (tensors[9 * i] + tensors[9 * i + 4]))
      window->values.covariance_across = tensors;
    vec3_store(3, row, tensors, i);
  }
  return SVE_OK;
}

sve_status sve_set_across(sve_call *call, bool alone, sve_series_window *window)
{
  sve_frame *values = &window->values;
  SVE_TRY(sve_get_axis(call, window->layout->domain, &values->axis));
  SVE_TRY(sve_get_across(call, window->frame, window->layout->domain, &values->across));
  if (alone || !sve_is_round(&values->axis))
    return SVE_OK;
  const double sideways = sqrt(pow(sve_radial(&values->axis, values->gravity), 2) +
                               pow(vec3_dot(sve_settings_vector(call->series->settings, "Gravity"),
                                            sve_domain_axis(window->layout->domain, 2)),
                                   2));
  if (sideways > OFF_PLANE * vec3_norm(vec3_of(values->gravity)))
    SVE_TRY(sve_warn(
        call->context, "gravity off axis", SVE_NO_FRAME,
        "Gravity does not lie along the axis. The pressure holds for this plane alone, and drops and "
        "loads take it for the whole ring. Leave Gravity out: it adds only the hydrostatic pressure."));
  return values->covariance ? get_covariance_across(call, window) : SVE_OK;
}

sve_status sve_report_across(sve_call *call, const sve_series_window *window, sve_solution *solution)
{
  const sve_domain *domain = window->layout->domain;
  const sve_wedge *wedge = &domain->info->wedge;
  if (solution->terms->across && !sve_is_round(&window->values.axis))
    return sve_note_number(call->context, &solution->extras, "RealDivergence",
                           solution->terms->real_divergence);
  if (wedge->angle == 0)
    return SVE_OK;
  const double degrees = wedge->angle * 45 / atan(1);
  SVE_TRY(sve_note_number(call->context, &solution->extras, "WedgeAngle", degrees));
  SVE_TRY(sve_data_add_note(call->context, &solution->extras,
                            (sve_note){"WedgeAxisPoint", 3, wedge->point, NULL}));
  SVE_TRY(sve_data_add_note(call->context, &solution->extras,
                            (sve_note){"WedgeAxisDirection", 3, wedge->direction, NULL}));
  if (sve_number(call, "Symmetry") != 0)
    return SVE_OK;
  return sve_warn(
      call->context, "flattened wedge", window->index,
      "The mesh is a wedge of %.2g degrees, so it is solved as the meridian plane of an axisymmetric "
      "flow. Flow rates and loads are those of the whole turn. Set Symmetry to 'Axisymmetric' to "
      "confirm this.",
      degrees);
}

sve_status sve_add_across_stress(sve_call *call, const sve_solution *solution, bool recovered,
                                 sve_location location, sve_selection on, double *values)
{
  const sve_domain *domain = solution->layout->domain;
  if (!solution->terms->across)
    return SVE_OK;
  const int n = recovered ? 9 : 6;
  double *cells = SVE_TAKE(&call->pool, n * domain->mesh->n_cells, double);
  double *points = SVE_TAKE(&call->pool, n * sve_solved_count(domain, SVE_AT_POINTS), double);
  double *added = SVE_TAKE(&call->pool, n * on.count, double), weights[9][9];
  SVE_TRY(sve_call_check(call));
  for (int k = 0; k < 9 * n; ++k)
    weights[k / 9][k % 9] = turn(domain, n, k / 9, k % 9, false);
  for (int64_t cell = 0; cell < domain->mesh->n_cells; ++cell) {
    double stress[9];
    sve_across_stress(solution->terms, cell, recovered, stress);
    for (int k = 0; k < n; ++k)
      cells[n * cell + k] = sve_dot(9, weights[k], stress);
  }
  if (domain->info->needs_point_values)
    sve_recover(&solution->flow->recovery, n, cells, points);
  SVE_TRY(sve_import_scatter_some(call->context, domain->import,
                                  &(sve_import_format){SVE_SCALARS, n, 1 / call->series->unit.pressure},
                                  &(sve_import_source){.values = {points, cells}}, location, on, added));
  for (int64_t k = 0; k < n * on.count; ++k)
    values[k] += added[k];
  return SVE_OK;
}

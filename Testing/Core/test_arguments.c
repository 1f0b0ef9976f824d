/* Every public function, with each of its arguments wrong in turn, and last with all of them right. */
#include "support/check.h"

#include <sve/baselines.h>
#include <sve/checks.h>
#include <sve/compare.h>
#include <sve/import.h>
#include <sve/lattice.h>
#include <sve/loads.h>
#include <sve/measurement.h>
#include <sve/openings.h>
#include <sve/parallel.h>
#include <sve/prepare.h>
#include <sve/ranks.h>
#include <sve/readers.h>
#include <sve/reference.h>
#include <sve/reference_flow.h>
#include <sve/section.h>
#include <sve/segment.h>
#include <sve/series.h>
#include <sve/spread.h>
#include <sve/statistics.h>
#include <sve/units.h>
#include <sve/wall.h>
#include <sve/workup.h>

#include <math.h>
#include <stdio.h>

static int seen, target;

static bool is_next(void)
{
  return ++seen == target;
}

#define OR(right, wrong) (is_next() ? (wrong) : (right))
#define P(...) OR((__VA_ARGS__), NULL)
#define E(value) OR((int)(value), 99)
#define EACH_FAULT(call) for (target = 1; seen = 0, (call), seen >= target; ++target)
/* The claim holds if, and only if, an argument is wrong. */
#define ON_FAULT(claim)                                                                                      \
  do {                                                                                                       \
    bool holds;                                                                                              \
    EACH_FAULT(holds = (claim)) CHECK(holds);                                                                \
    CHECK(!holds);                                                                                           \
  } while (0)
#define REFUSES(function, ...)                                                                               \
  do {                                                                                                       \
    sve_status status;                                                                                       \
    EACH_FAULT(status = function(context, __VA_ARGS__)) CHECK_FAILS(status, SVE_ERR_INPUT, "");              \
    CHECK_OK(status);                                                                                        \
  } while (0)
#define GIVES(...)                                                                                           \
  do {                                                                                                       \
    sve_data given = {0};                                                                                    \
    REFUSES(__VA_ARGS__, P(&given));                                                                         \
    sve_data_release(&given);                                                                                \
  } while (0)
#define SURVIVES(call) EACH_FAULT(call) continue

enum { N = 8, CELLS = N * N, ROOM = 16 * CELLS };
static const double lines[N + 1] = {0, 1, 2, 3, 4, 5, 6, 7, 8}, middle[3] = {4.1, 4.1}, along[3] = {1};
static const sve_fluid water = {.density = 1, .viscosity = 1};
static const double *const edges[] = {lines, lines};
static double velocity[ROOM], in[ROOM], out[ROOM], more[ROOM];
static const double *const frames[SVE_WINDOW_CAPACITY] = {velocity, velocity, velocity};
static int patches[4 * N], n_openings;

static sve_mesh *test_mesh(sve_context *context)
{
  sve_mesh *mesh;
  const double corners[] = {0, 0, 1, 0, 0, 1};
  int64_t numbers[8] = {0, 1, 2};
  const int64_t counts[] = {N, N};
  REFUSES(sve_mesh_create_simplices, E(2), OR(3, -1), P(corners), OR(1, -1), P(numbers), P(&mesh));
  sve_mesh_destroy(mesh);
  REFUSES(sve_mesh_create_grid, E(2), P(counts), P(edges), NULL, P(&mesh));
  CHECK_FAILS(sve_mesh_distribute(context, mesh, NULL, NULL, NULL), SVE_ERR_INPUT, "");
  ON_FAULT(!sve_mesh_dimension(P(mesh)));
  ON_FAULT(!sve_mesh_is_grid(P(mesh)));
  ON_FAULT(!sve_mesh_count(P(mesh), E(SVE_AT_CELLS)));
  ON_FAULT(!sve_mesh_positions(P(mesh), E(SVE_AT_CELLS)));
  ON_FAULT(!sve_mesh_grid_indices(P(mesh), E(SVE_AT_CELLS)));
  ON_FAULT(!sve_mesh_volumes(P(mesh)));
  ON_FAULT(!sve_mesh_cell_points(P(mesh), OR(0, CELLS) + OR(0, -1), P(numbers)));
  ON_FAULT(!sve_mesh_region_count(P(mesh)));
  ON_FAULT(!sve_mesh_regions(P(mesh), E(SVE_AT_CELLS)));
  ON_FAULT(!sve_mesh_boundary_face_count(P(mesh)));
  ON_FAULT(sve_mesh_face(P(mesh), OR(0, ROOM) + OR(0, -1)).cell < 0);
  for (int cell = 0; cell < CELLS; ++cell) {
    const double y = sve_mesh_positions(mesh, SVE_AT_CELLS)[2 * cell + 1];
    velocity[2 * cell] = y * (N - y);
  }
  return mesh;
}

static void test_import(sve_context *context)
{
  sve_import *import;
  const double points[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
  const int64_t numbers[] = {0, 1, 2}, loop[] = {0, 3};
  const uint8_t kind[] = {SVE_PART_POLYGON};
  REFUSES(sve_import_create_cells,
          P(&(sve_import_cells){.n_points = OR(3, -1),
                                .n_cells = OR(1, -1),
                                .n_parts = OR(1, -1),
                                .points = P(points),
                                .part_cell = P(numbers),
                                .part_kind = P(kind),
                                .part_start = P(numbers),
                                .loop_start = P(loop),
                                .loop_points = P(numbers),
                                .n_blends = OR(0, 1)}),
          P(&(sve_import_options){.location = E(SVE_AT_POINTS)}), P(&import));
  sve_import_destroy(import);
  const sve_import_grid grid = {
      .counts = {3, 3, 1}, .coordinates = {lines, lines, lines}, .axes = {{1}, {0, 1}, {0, 0, 1}}};
  REFUSES(sve_import_create_grid, P(&grid), P(&(sve_import_options){0}), P(&import));
  ON_FAULT(!sve_import_describe(P(import)));
  const sve_import_format format = {.components = 1, .factor = 1};
  const sve_import_source source = {.values = {in, in}};
  REFUSES(sve_import_gather, P(import), P(&format), E(SVE_AT_POINTS), P(in), E(SVE_AT_POINTS), P(out));
  REFUSES(sve_import_scatter, P(import), P(&format), P(&source), E(SVE_AT_POINTS), P(out));
  sve_import_destroy(import);
}

static void test_boundary(sve_context *context, const sve_mesh *mesh)
{
  sve_openings *openings;
  REFUSES(sve_openings_create, P(mesh), E(SVE_AT_CELLS), P(&openings));
  REFUSES(sve_openings_add_frame, P(openings), P(velocity));
  REFUSES(sve_openings_label, P(openings), NULL, P(patches), P(&n_openings));
  sve_openings_destroy(openings);

  sve_section *section;
  REFUSES(sve_section_create_patch, P(mesh), P(patches), E(SVE_INLET), P(&section));
  sve_section_destroy(section);
  REFUSES(sve_section_create_sphere, P(mesh), P(middle), OR(2, -1), P(&section));
  sve_section_destroy(section);
  REFUSES(sve_section_create_plane, P(mesh), P(middle), P(along), P(&section));
  ON_FAULT(sve_section_region(P(section)) < 0);
  SURVIVES(sve_section_mean(P(section), E(SVE_AT_CELLS), OR(1, -1), P(in), P(out)));
  ON_FAULT(isnan(sve_section_flow_rate(P(section), E(SVE_AT_CELLS), P(velocity))));
  sve_section_destroy(section);

  sve_bodies *bodies;
  sve_load loads[4];
  REFUSES(sve_bodies_create, P(mesh), patches, P(&bodies));
  ON_FAULT(!sve_bodies_count(P(bodies)));
  ON_FAULT(isnan(sve_bodies_area(P(bodies), OR(0, 2) + OR(0, -1), P(out))));
  SURVIVES(sve_bodies_is_cut_off(P(bodies), E(0)));
  REFUSES(sve_bodies_loads, P(bodies), E(SVE_AT_CELLS), P(in), P(middle), P(loads), P(loads + 2));
  sve_bodies_destroy(bodies);

  sve_wall *wall;
  const double floor[] = {1, 0, 7, 0};
  const int64_t line[] = {0, 1};
  REFUSES(sve_wall_create, P(mesh),
          &(sve_wall_options){.location = E(SVE_AT_CELLS),
                              .surface = &(sve_wall_surface){2, 1, P(floor), P(line)}},
          OR(1, 4) - OR(0, 1), P(frames), P(&wall));
  ON_FAULT(!sve_wall_get_layout(P(wall)).normals);
  REFUSES(sve_wall_shear, P(wall), P(&water), P(velocity), NULL, P(out));
  SURVIVES(sve_wall_traction(P(wall), P(in), P(out)));
  sve_wall_destroy(wall);
}

static void test_estimators(sve_context *context, const sve_mesh *mesh)
{
  sve_flow *flow;
  sve_terms *terms;
  sve_frame frame = {.velocity = {velocity, velocity, velocity}, .fluid = water};
  REFUSES(sve_window_select, E(SVE_TIME_CENTRAL), OR(3, -1), P(lines), true, E(0), P(&frame.window));
  REFUSES(sve_flow_create, P(mesh), &(sve_flow_options){.location = E(SVE_AT_CELLS)}, P(&flow));
  REFUSES(sve_terms_create, P(flow), P(&terms));
  CHECK_OK(sve_window_select(context, SVE_TIME_BDF1, 2, lines, false, 1, &frame.window));
  REFUSES(sve_terms_evaluate, P(terms), P(&frame));
  SURVIVES(sve_terms_get(P(terms), E(SVE_TERM_FORCE), E(SVE_AT_CELLS), P(out)));
  SURVIVES(sve_terms_borrowed_rates(P(terms)));
  SURVIVES(sve_terms_noise(P(terms)));

  sve_estimator *estimator;
  REFUSES(sve_estimator_create_poisson, P(mesh), &(sve_poisson_options){.solver.kind = E(0)}, P(&estimator));
  sve_estimator_destroy(estimator);
  REFUSES(sve_estimator_create_stokes, P(mesh), &(sve_solver_options){.kind = E(0)}, P(&estimator));
  sve_estimator_destroy(estimator);
  REFUSES(sve_estimator_create_stress, P(mesh),
          &(sve_stress_options){.formulation = E(0), .solver.kind = E(0), .n_traction_faces = E(0)},
          P(&estimator));
  const sve_result result = {.cells.pressure = out};
  REFUSES(sve_estimator_solve, P(estimator), &(sve_reference){.kind = E(0)}, OR(1, -1),
          P((const sve_terms *[]){P(terms)}), P(&result));
  sve_estimator_destroy(estimator);
  sve_virtual_work *work;
  REFUSES(sve_virtual_work_create, P(mesh), P(patches), E(n_openings), &(sve_solver_options){.kind = E(0)},
          P(&work));
  REFUSES(sve_virtual_work_drops, P(work), P(terms), P(out));
  sve_virtual_work_destroy(work);
  sve_terms_destroy(terms);
  sve_flow_destroy(flow);

  sve_checker *checker;
  REFUSES(sve_checker_create, P(mesh), &(sve_checker_options){.location = E(SVE_AT_CELLS)}, P(&checker));
  ON_FAULT(sve_checker_geometry(P(checker)).size == 0);
  ON_FAULT(sve_checker_velocity(P(checker), P(velocity)).peak_speed == 0);
  ON_FAULT(sve_checker_stereo(P(checker), P(velocity), NULL).peak_speed == 0);
  SURVIVES(sve_checker_force(
      P(checker), P(&(sve_frame){.window.current = E(0), .velocity = {P(velocity)}, .fluid.density = 1}), 1,
      velocity));
  SURVIVES(sve_checker_repeats_frame(P(checker), P(&(sve_window){.count = E(3)}), P(frames)));
  sve_checker_destroy(checker);
}

static void test_measurement(sve_context *context, const sve_mesh *mesh)
{
  sve_voxel_grid grid = {.size = {2, 2}};
  sve_voxels *voxels;
  sve_projection *projection;
  REFUSES(sve_voxel_grid_fit, E(2), OR(4, -1), P(lines), false, P(&grid));
  REFUSES(sve_voxels_create, P(mesh), E(SVE_AT_POINTS), P(&grid), P(&voxels));
  ON_FAULT(!sve_voxels_count(P(voxels)));
  ON_FAULT(!sve_voxels_fractions(P(voxels)));
  SURVIVES(sve_voxels_average(P(voxels), E(SVE_MEAN_OF_FLUID), OR(1, -1), P(in), P(out)));
  REFUSES(sve_projection_create, P(voxels), &(sve_projection_options){.kind = E(0)}, P(&projection));
  REFUSES(sve_projection_solve, P(projection), OR(1, -1), P(in), P(out), P(more));
  sve_projection_destroy(projection);
  sve_voxels_destroy(voxels);
  REFUSES(sve_compare_fields, P(mesh), E(SVE_AT_CELLS), E(1), E(SVE_LEVEL_MEAN), P(in), P(in), P(out),
          P(&(sve_comparison){0}));

  const sve_lattice lattice = {.size = {N, N, 1}};
  const double ones[] = {1, 1, 1}, axes[12] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  REFUSES(sve_axis_fit, OR(1, -1), P(in), P(&(sve_axis){0}));
  REFUSES(sve_lattice_reject_outliers, P(&lattice), OR(2, -1), OR(0, -1), P(in));
  REFUSES(sve_lattice_mend_dropouts, P(&lattice), P(axes), P(in));
  REFUSES(sve_lattice_fill_holes, P(&lattice), OR(1, -1), P(in));
  REFUSES(sve_lattice_unwrap, P(&lattice), P(ones), P(in));
  REFUSES(sve_lattice_enclosed_fraction, P(&lattice), OR(2, -1), P(in), P(out));
  REFUSES(sve_lattice_resample, P(&lattice), P(&lattice), P(axes), P(in), P(out));
}

static sve_status idle(sve_context *context, void *user_data, int64_t index)
{
  (void)context, (void)user_data, (void)index;
  return SVE_OK;
}

static void test_formulas(sve_context *context)
{
  int64_t count = 0;
  REFUSES(sve_context_run_jobs, OR(2, -1), P(idle), NULL, P(&count));
  SURVIVES(sve_context_set_progress(P(context), NULL, NULL));
  SURVIVES(sve_context_warning(P(context), OR(0, -1)));
  SURVIVES(sve_context_clear_warnings(P(context)));
  SURVIVES(sve_context_fail(P(context), SVE_ERR_INPUT, P(sve_status_string(E(SVE_OK)))));
  SURVIVES(sve_prepare_array(P(out), OR(sizeof out, 0)));
  REFUSES(sve_fluid_check, P(&water));
  ON_FAULT(isnan(sve_fluid_viscosity(P(&water), 1)));
  ON_FAULT(isnan(sve_noise_deviation(E(SVE_NOISE_PAPER), 1, 1)));
  SURVIVES(sve_noise_add(1, 0, 0, 0, OR(1, -1), P(out)));
  ON_FAULT(!sve_noise_model_figure(P(&(sve_noise_model){.measured = true}), E(0)).name);
  ON_FAULT(!sve_times_only_count(OR(3, -1), P(lines)));
  SURVIVES(sve_time_snap(OR(3, -1), P(lines), 1));
  REFUSES(sve_time_shares, OR(3, -1), P(lines), false, P(out));

#define CHANNEL                                                                                              \
  P(&(sve_reference_flow){.kind = E(0), .dimension = E(2), .viscosity = 1, .length = 1, .speed = 1})
  REFUSES(sve_reference_flow_check, CHANNEL);
  SURVIVES(sve_reference_flow_axes(CHANNEL, P(out)));
  ON_FAULT(isnan(sve_reference_flow_at(CHANNEL, P(in), 0).pressure));
  ON_FAULT(isnan(sve_reference_flow_wall_distance(CHANNEL, P(in))));
  ON_FAULT(isnan(sve_reference_flow_mean(CHANNEL, P(in), P(middle), 0, P(out)).pressure));

  SURVIVES(sve_spread_add(P(&(sve_spread){1, 0, P(out), P(more)}), P(in)));
  SURVIVES(sve_spread_deviation(P(&(sve_spread){1, 2, out, P(more)}), P(out)));
  SURVIVES(sve_shear_means_add(P(&(sve_shear_means){2, 1, P(out), P(more)}), 1, P(in)));
  SURVIVES(sve_shear_indices(P(&(sve_shear_means){2, 1, P(in), P(in)}), P(out), P(more), P(more + 1)));
  SURVIVES(sve_snapshot_statistics_add(P(&(sve_snapshot_statistics){1, P(&count), P(out), P(more)}), P(in)));
}

static sve_settings *settings_of(sve_context *context, const char *tool)
{
  sve_settings *settings;
  REFUSES(sve_settings_create, P(tool), P(&settings));
  return settings;
}

static void test_settings(sve_context *context, const sve_data *frame)
{
  sve_settings *settings = settings_of(context, "StokesEstimator"), *copy;
  ON_FAULT(!sve_tool_name(E(0) + OR(0, -1)));
  ON_FAULT(!sve_tool_setting(P("FluidMask"), E(0) + OR(0, -1)));
  ON_FAULT(!sve_unit_size(E(SVE_LENGTH), P("mm")));
  REFUSES(sve_settings_set, P(settings), P("Seed"), P("1"));
  REFUSES(sve_settings_set_numbers, P(settings), P("Gravity"), E(3), P(lines));
  REFUSES(sve_settings_set_array, P(settings), P("Mask"), "Mask", E(SVE_AT_CELLS));
  REFUSES(sve_settings_copy, P(settings), P(&copy));
  ON_FAULT(!sve_settings_equal(P(settings), P(copy)));
  ON_FAULT(!sve_settings_tool(P(settings)));
  ON_FAULT(!sve_settings_describe(P(settings), P("Seed")));
  ON_FAULT(!sve_settings_is_set(P(settings), P("Seed")));
  ON_FAULT(sve_settings_number(P(settings), P("Seed")) != 1);
  ON_FAULT(!*sve_settings_text(P(settings), P("Mask")));
  ON_FAULT(sve_settings_location(P(settings), P("Mask")) != SVE_AT_CELLS);
  SURVIVES(sve_settings_count(P(settings), P("Gravity")));
  SURVIVES(sve_settings_unset(P(settings), P("Seed")));
  REFUSES(sve_settings_check, P(settings));
  REFUSES(sve_settings_apply_preset, P(settings));
  REFUSES(sve_settings_inherit, P(settings), P(frame));
  REFUSES(sve_settings_warn_of_record, P(settings), P(frame));
  GIVES(sve_settings_record, P(settings));
  sve_settings_destroy(copy);
  sve_settings_destroy(settings);
}

static void test_data(sve_context *context, const sve_data *frame)
{
  sve_data data = {.geometry = frame->geometry};
  ON_FAULT(!sve_geometry_count(P(&frame->geometry), E(SVE_AT_CELLS)));
  SURVIVES(sve_geometry_point(P(&frame->geometry), OR(0, -1), P(out)));
  ON_FAULT(!sve_number_size(E(SVE_INT8)));
  ON_FAULT(!sve_data_array(P(frame), P("Velocity"), E(SVE_AT_POINTS)));
  ON_FAULT(!sve_data_note(P(frame), P("SVE_Density")));
  SURVIVES(sve_data_read(P(frame), P(sve_data_array(frame, "Velocity", SVE_AT_POINTS)), P(out)));
  ON_FAULT(!sve_data_take(context, P(&data), OR(1, -1), 1));
  ON_FAULT(!sve_data_add_array(
      context, P(&data),
      (sve_array){.name = P("Mask"), .location = E(0), .components = OR(1, 0), .type = E(0)}));
  REFUSES(sve_data_add_note, P(&data),
          (sve_note){.name = P("Note"), .count = OR(1, -1), .numbers = P(lines)});
  SURVIVES(sve_data_release(P(&data)));
}

static sve_status read_frame(sve_context *context, void *frame, int64_t index, sve_data *view)
{
  (void)context, (void)index;
  *view = *(sve_data *)frame;
  view->release = NULL;
  return SVE_OK;
}

static void test_series(sve_context *context, sve_data *frame)
{
  sve_series *series;
  sve_source source = {.n_frames = 2, .user_data = frame, .read = read_frame};
  REFUSES(sve_series_create, &(sve_source){.n_frames = OR(2, -1), .user_data = frame, .read = P(read_frame)},
          NULL, P(&series));
  REFUSES(sve_series_update, P(series), P(&source), NULL, E(0));
  REFUSES(sve_series_distribute, P(series), OR(NULL, &(sve_partition){0}));
  REFUSES(sve_settings_check_distributed, P(sve_series_settings(series)));
  ON_FAULT(!sve_series_frame_count(P(series)));
  ON_FAULT(isnan(sve_series_time(P(series), E(0))));
  ON_FAULT(!sve_series_settings(P(series)));
  ON_FAULT(!sve_series_describe_result(P(series), E(0) + OR(0, -1), P(&(sve_array){0})));
  ON_FAULT(!sve_series_outdates(P("RecoveredPressure")));
  CHECK(!sve_series_drops_input(NULL, "Divergence"));
  ON_FAULT(!sve_series_drops_input(series, P("RecoveredPressure")));
  ON_FAULT(!sve_series_output(P(series)).n_frames);
  REFUSES(sve_series_geometry, P(series), E(0), P(&(sve_geometry){0}));
  REFUSES(sve_series_result, P(series), E(0) + OR(0, -1), P("RecoveredPressure"), E(SVE_AT_POINTS), P(out));
  REFUSES(sve_series_result_at, P(series), E(0), P("RecoveredPressure"), E(SVE_AT_POINTS), OR(2, -1),
          ((const int64_t[]){OR(1, -1), OR(3, 1)}), E(SVE_FLOAT32), P(out));
  ON_FAULT(!sve_series_factorizations(P(series)));
  ON_FAULT(!sve_series_solves(P(series)));
  GIVES(sve_series_notes, P(series), E(0));
  GIVES(sve_series_patches, P(series), NULL, NULL, E(0));
  GIVES(sve_series_drops, P(series), NULL, NULL);
  GIVES(sve_series_virtual_work, P(series), NULL, NULL);
  GIVES(sve_series_loads, P(series), NULL, NULL);
  GIVES(sve_series_control_volume_loads, P(series), NULL);
  GIVES(sve_series_wall_shear, P(series), NULL, NULL, E(0));
  sve_series_destroy(series);

  sve_settings *settings = settings_of(context, "SnapshotStatistics");
  CHECK_OK(sve_series_create(context, &source, settings, &series));
  GIVES(sve_series_statistics, P(series));
  GIVES(sve_data_find_fluid, P(frame), settings);
  sve_series_destroy(series);
  sve_settings_destroy(settings);
  settings = settings_of(context, "VoxelMeasurement");
  CHECK_OK(sve_settings_set(context, settings, "VoxelSize", "0.005 0.005 0.005"));
  CHECK_OK(sve_series_create(context, &source, settings, &series));
  REFUSES(sve_series_measurement_grid, P(series), P(&(sve_geometry){0}));
  GIVES(sve_series_measure, P(series), NULL, E(0));
  sve_series_destroy(series);
  sve_settings_destroy(settings);

  sve_recording *recording;
  const char *path = "arguments.vti";
  CHECK_FAILS(sve_export(context, NULL, &source), SVE_ERR_INPUT, "");
  CHECK_FAILS(sve_export(context, "arguments.mat", NULL), SVE_ERR_INPUT, "");
  CHECK(!sve_export_suffix(-1) && !*sve_array_unit(NULL, NULL));
  CHECK_FAILS(sve_write_series(context, NULL, &source, NULL), SVE_ERR_INPUT, "");
  CHECK_FAILS(sve_write_series(context, "arguments.pvd", NULL, NULL), SVE_ERR_INPUT, "");
  CHECK_FAILS(sve_write_image(context, "arguments.nrrd", &source, NULL), SVE_ERR_INPUT, "");
  CHECK_FAILS(sve_write_image(context, "arguments.nrrd", NULL, "u"), SVE_ERR_INPUT, "");
  CHECK_FAILS(sve_write_image(context, NULL, &source, "u"), SVE_ERR_INPUT, "");
  sve_workup *workup;
  settings = settings_of(context, "StokesEstimator");
  REFUSES(sve_workup_create, P(&source), NULL, NULL, P(settings), P(&workup));
  ON_FAULT(!sve_workup_source(P(workup)).n_frames);
  sve_workup_destroy(workup);
  sve_settings_destroy(settings);
  REFUSES(sve_check_grid_size, P(lines + 1));
  REFUSES(sve_write_data, P(path), P(frame));
  ON_FAULT(!sve_reader_for(P(path)));
  SURVIVES(sve_is_piv_file(P(path)));
  REFUSES(sve_recording_open, OR(1, -1), P((const char *[]){P(path)}), NULL, P(&recording));
  ON_FAULT(!sve_recording_source(P(recording)).n_frames);
  ON_FAULT(!sve_recording_file(P(recording), E(0) + OR(0, -1)));
  sve_recording_destroy(recording);
  remove(path);
}

static void test_frames(sve_context *context)
{
  sve_settings *tools[] = {settings_of(context, "ReferenceFlow"), settings_of(context, "PrepareVelocity"),
                           settings_of(context, "FluidMask"), settings_of(context, "CompareFields")};
  sve_data frame = {0}, norms = {0};
  CHECK_OK(sve_settings_set(context, tools[0], "Resolution", "8"));
  CHECK_OK(sve_settings_set(context, tools[2], "SourceMask", "Fluid"));
  CHECK_OK(sve_settings_set(context, tools[3], "Field", "Fluid"));
  CHECK_OK(sve_settings_set(context, tools[3], "ReferenceField", "ExactPressure"));
  REFUSES(sve_reference_describe, tools[0], P(&(sve_reference_plan){0}));
  REFUSES(sve_reference_frame, tools[0], 0, P(&frame));
  double *fluid = sve_data_add_array(context, &frame, (sve_array){.name = "Fluid", .components = 1});
  fluid[0] = 1;
  GIVES(sve_prepare_velocity, P(&frame), tools[1]);
  sve_preparation *preparation;
  const sve_source still = {.n_frames = 1, .user_data = &frame, .read = read_frame};
  REFUSES(sve_preparation_create, P(&still), P(tools[1]), P(&preparation));
  SURVIVES(sve_preparation_source(P(preparation)));
  GIVES(sve_preparation_apply, P(preparation), 0, P(&frame));
  sve_preparation_destroy(preparation);
  sve_settings *segmenting = settings_of(context, "SegmentVessel");
  sve_data vessel = {0};
  REFUSES(sve_segment_vessel, P(&still), P(segmenting), P(&vessel));
  GIVES(sve_segment_velocity, P(&frame), P(&vessel), P(segmenting));
  sve_data_release(&vessel);
  sve_settings_destroy(segmenting);
  REFUSES(sve_prepare_choose_velocity, P(&frame), P(tools[1]));
  GIVES(sve_prepare_mask, P(&frame), P(&frame), tools[2]);
  GIVES(sve_compare_data, P(&frame), P(&frame), tools[3], NULL, P(&norms));
  test_settings(context, &frame);
  test_data(context, &frame);
  test_series(context, &frame);
  sve_data_release(&norms);
  sve_data_release(&frame);
  for (int k = 0; k < 4; ++k)
    sve_settings_destroy(tools[k]);
}

int main(void)
{
  sve_context *contexts[2] = {NULL, NULL};
  ON_FAULT(sve_context_create(P(contexts)) == SVE_ERR_INPUT);
  for (int k = 0; k < 2; ++k) {
    sve_mesh *mesh = test_mesh(contexts[k]);
    test_import(contexts[k]);
    test_boundary(contexts[k], mesh);
    test_estimators(contexts[k], mesh);
    test_measurement(contexts[k], mesh);
    test_formulas(contexts[k]);
    test_frames(contexts[k]);
    sve_release_threads();
    sve_mesh_destroy(mesh);
  }
  sve_context_destroy(contexts[0]);
  return 0;
}

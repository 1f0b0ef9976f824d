/* The tools, each with the rows that it has. */
#include "settings/settings.h"
#include "settings/table.h"

#include <string.h>

enum { MOST_PARTS = 14 };

#define DERIVED sve_data_rows, sve_inheriting_rows, sve_cache_rows
#define MOMENTUM                                                                                             \
  sve_data_rows, sve_standalone_rows, sve_cache_rows, sve_symmetry_rows, sve_fluid_rows, sve_dynamics_rows
#define ESTIMATOR(results)                                                                                   \
  MOMENTUM, sve_acceleration_rows, sve_point_rows, sve_estimator_rows, results, sve_output_rows

static const struct {
  const char *name;
  const sve_setting *parts[MOST_PARTS];
  bool is_estimator;
} tools[] = {
    {"StressVelocityEstimator", {ESTIMATOR(sve_stress_result_rows), sve_stress_rows}, true},
    {"PressurePoissonEstimator", {ESTIMATOR(sve_pressure_result_rows), sve_poisson_rows}, true},
    {"StokesEstimator", {ESTIMATOR(sve_pressure_result_rows)}, true},
    {"VirtualWorkEnergyEstimator", .parts = {MOMENTUM, sve_opening_rows}},
    {"BoundaryPatches", .parts = {DERIVED, sve_opening_rows}},
    {"PressureDrop", .parts = {DERIVED, sve_symmetry_rows, sve_opening_rows, sve_drop_rows}},
    {"SurfaceLoads", .parts = {DERIVED, sve_symmetry_rows, sve_opening_rows, sve_load_rows}},
    {"ControlVolumeLoads",
     .parts = {DERIVED, sve_fluid_rows, sve_dynamics_rows, sve_acceleration_rows, sve_control_volume_rows}},
    {"WallShearStress",
     .parts = {DERIVED, sve_symmetry_rows, sve_fluid_rows, sve_denoise_rows, sve_wall_rows}},
    {"CenterLine", .parts = {DERIVED}},
    {"VesselSections", .parts = {DERIVED, sve_fluid_rows, sve_section_rows, sve_denoise_rows, sve_wall_rows}},
    {"SnapshotStatistics", .parts = {DERIVED, sve_snapshot_rows, sve_bin_rows}},
    {"VoxelMeasurement", .parts = {DERIVED, sve_measurement_rows}},
    {"CompareFields", .parts = {sve_comparison_rows}},
    {"PrepareVelocity",
     .parts = {sve_preparation_rows, sve_hole_rows, sve_dropout_rows, sve_median_off_rows, sve_outlier_rows}},
    {"FluidMask", .parts = {sve_mask_rows}},
    {"SegmentVessel", .parts = {sve_segment_rows}},
    {"ReferenceFlow", .parts = {sve_reference_flow_rows}},
    {"PIVReader",
     .parts = {sve_piv_rows, sve_calibration_rows, sve_flip_rows, sve_hole_rows, sve_median_on_rows,
               sve_outlier_rows, sve_column_rows, sve_track_rows, sve_track_window_rows}},
    {"FlowNIfTIReader", .parts = {sve_scan_rows, sve_nifti_rows, sve_interval_rows}},
    {"FlowNRRDReader", .parts = {sve_scan_rows, sve_nrrd_rows, sve_interval_rows}},
    {"FlowDICOMReader", .parts = {sve_dicom_rows}},
    {"FlowHDF5Reader", .parts = {sve_hdf5_rows, sve_interval_rows, sve_track_window_rows}},
    {"FlowMATLABReader",
     .parts = {sve_matlab_rows, sve_variable_rows, sve_calibration_rows, sve_interval_rows}},
    {"FlowNetCDFReader", .parts = {sve_variable_rows, sve_calibration_rows, sve_interval_rows}},
    {"VTKXMLReader", .parts = {sve_interval_rows}},
    {"VTKLegacyReader", .parts = {sve_interval_rows, sve_calibration_rows}},
};

const char *sve_tool_name(int index)
{
  return index >= 0 && index < (int)(sizeof tools / sizeof *tools) ? tools[index].name : NULL;
}

bool sve_tool_is_estimator(const char *tool)
{
  for (int t = 0; sve_tool_name(t); ++t)
    if (strcmp(tools[t].name, tool) == 0)
      return tools[t].is_estimator;
  return false;
}

const sve_setting *sve_tool_setting(const char *tool, int index)
{
  for (int t = 0; tool && index >= 0 && sve_tool_name(t); ++t)
    if (strcmp(tools[t].name, tool) == 0)
      for (int p = 0; p < MOST_PARTS && tools[t].parts[p]; ++p)
        for (const sve_setting *row = tools[t].parts[p]; row->name; ++row)
          if (index-- == 0)
            return row;
  return NULL;
}

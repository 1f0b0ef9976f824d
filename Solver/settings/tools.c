/* The tools, each with the rows that it has. */
#include "settings/table.h"

#include <string.h>

enum { MOST_PARTS = 12 };

#define DERIVED sve_data_rows, sve_inheriting_rows, sve_cache_rows
#define MOMENTUM                                                                                             \
  sve_data_rows, sve_standalone_rows, sve_cache_rows, sve_symmetry_rows, sve_fluid_rows, sve_dynamics_rows
#define ESTIMATOR MOMENTUM, sve_acceleration_rows, sve_point_rows, sve_estimator_rows

static const struct {
  const char *name;
  const sve_setting *parts[MOST_PARTS];
} tools[] = {
    {"StressVelocityEstimator", {ESTIMATOR, sve_stress_rows}},
    {"PressurePoissonEstimator", {ESTIMATOR, sve_poisson_rows}},
    {"StokesEstimator", {ESTIMATOR}},
    {"VirtualWorkEnergyEstimator", {MOMENTUM, sve_opening_rows}},
    {"BoundaryPatches", {DERIVED, sve_opening_rows}},
    {"PressureDrop", {DERIVED, sve_symmetry_rows, sve_opening_rows, sve_drop_rows}},
    {"SurfaceLoads", {DERIVED, sve_symmetry_rows, sve_opening_rows, sve_load_rows}},
    {"ControlVolumeLoads",
     {DERIVED, sve_fluid_rows, sve_dynamics_rows, sve_acceleration_rows, sve_control_volume_rows}},
    {"WallShearStress", {DERIVED, sve_symmetry_rows, sve_fluid_rows, sve_denoise_rows, sve_wall_rows}},
    {"CenterLine", {DERIVED}},
    {"VesselSections", {DERIVED, sve_fluid_rows, sve_section_rows, sve_denoise_rows, sve_wall_rows}},
    {"SnapshotStatistics", {DERIVED, sve_snapshot_rows, sve_bin_rows}},
    {"VoxelMeasurement", {DERIVED, sve_measurement_rows}},
    {"CompareFields", {sve_comparison_rows}},
    {"PrepareVelocity",
     {sve_preparation_rows, sve_hole_rows, sve_dropout_rows, sve_median_off_rows, sve_outlier_rows}},
    {"FluidMask", {sve_mask_rows}},
    {"SegmentVessel", {sve_segment_rows}},
    {"ReferenceFlow", {sve_reference_flow_rows}},
    {"PIVReader",
     {sve_piv_rows, sve_calibration_rows, sve_flip_rows, sve_hole_rows, sve_median_on_rows, sve_outlier_rows,
      sve_column_rows, sve_track_rows, sve_track_window_rows}},
    {"FlowNIfTIReader", {sve_scan_rows, sve_nifti_rows, sve_interval_rows}},
    {"FlowNRRDReader", {sve_scan_rows, sve_nrrd_rows, sve_interval_rows}},
    {"FlowDICOMReader", {sve_dicom_rows}},
    {"FlowHDF5Reader", {sve_hdf5_rows, sve_interval_rows, sve_track_window_rows}},
    {"FlowMATLABReader", {sve_matlab_rows, sve_variable_rows, sve_calibration_rows, sve_interval_rows}},
    {"FlowNetCDFReader", {sve_variable_rows, sve_calibration_rows, sve_interval_rows}},
    {"VTKXMLReader", {sve_interval_rows}},
    {"VTKLegacyReader", {sve_interval_rows, sve_calibration_rows}},
};

const char *sve_tool_name(int index)
{
  return index >= 0 && index < (int)(sizeof tools / sizeof *tools) ? tools[index].name : NULL;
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

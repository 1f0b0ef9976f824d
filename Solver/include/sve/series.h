/* A recording, from its frames to its results: the whole job, and all that the doors call.
 *
 * A series has the settings of one tool. It reads frames as it needs them, converts units, and keeps recent
 * frames, their geometry, the factor and recent results within the setting CacheSize. Results are on the
 * user's own points and cells, in world axes and the user's units, and NaN outside the fluid. Doubts about
 * the data become warnings in the context. A failure leaves the series usable, but after a failed update
 * only another update is. */
#ifndef SVE_SERIES_H
#define SVE_SERIES_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_series sve_series;

/** Both arguments are copied; the source's `user_data` must serve until the series is destroyed or updated.
 * @param[in] source   NULL leaves the series empty until sve_series_update().
 * @param[in] settings Of a tool that takes velocity. NULL: the defaults of "StressVelocityEstimator". */
sve_status sve_series_create(sve_context *context, const sve_source *source, const sve_settings *settings,
                             sve_series **series);
void sve_series_destroy(sve_series *series);

/** Takes another source or other settings of the same tool, and keeps all that they leave valid.
 * @param[in] frame The one to read first, which tells the velocity's array and the record. */
sve_status sve_series_update(sve_context *context, sve_series *series, const sve_source *source,
                             const sve_settings *settings, int64_t frame);

int64_t sve_series_frame_count(const sve_series *series);

/** A frame's time in the time unit, with TimeStep applied. */
double sve_series_time(const sve_series *series, int64_t frame);

/** The geometry of a frame's results, by the setting ResultsOn, which tells their sizes. Its pointers hold
 * until the next call. */
sve_status sve_series_geometry(sve_context *context, sve_series *series, int64_t frame,
                               sve_geometry *geometry);

/** The settings in use: those given, completed from the data's record, with the velocity found. */
const sve_settings *sve_series_settings(const sve_series *series);

/** How often the series has set up and factored a system. */
int64_t sve_series_factorizations(const sve_series *series);

/** How many frames it has solved, noisy copies included. */
int64_t sve_series_solves(const sve_series *series);

/* The next five are for the series of an estimator. The last three solve the frame unless its solution is
 * kept. Frames that are asked for in order are solved in blocks, which is faster. */

/** Describes result `index` of the setting Results, with no values; false beyond the last. Each name comes
 * once for each location that has it. */
bool sve_series_describe_result(const sve_series *series, int index, sve_array *result);

/** Whether an input's array of this name belongs to an earlier pressure, and must not stay beside the new
 * one. */
bool sve_series_outdates(const char *name);

/** The same for this series, where it also holds for a result that Results leaves out, but for the velocity.
 */
bool sve_series_drops_input(const sve_series *series, const char *name);

/** Writes a result such as "RecoveredPressure", packed and of the described type, to the caller's array.
 * It also gives one that Results leaves out, for which it may solve again. */
sve_status sve_series_result(sve_context *context, sve_series *series, int64_t frame, const char *name,
                             sve_location location, void *values);

/** The same at `count` entries of the input, whatever the ResultPrecision and the ResultsOn 'Fluid'.
 * @param[in] entries Rising; NULL for the first `count`. With the ResultsOn 'Grid' they are that image's.
 * @param[in] type    SVE_FLOAT64 or SVE_FLOAT32. */
sve_status sve_series_result_at(sve_context *context, sve_series *series, int64_t frame, const char *name,
                                sve_location location, int64_t count, const int64_t *entries,
                                sve_number_type type, void *values);

/** Adds the frame's notes: the record of the settings, the figures of the data checks, and the noise. */
sve_status sve_series_notes(sve_context *context, sve_series *series, int64_t frame, sve_data *notes);

/** A source whose frames are those of an estimator's series with all its results and notes, to write or to
 * feed to another series. It serves as long as `series` stays as it is. */
sve_source sve_series_output(sve_series *series);

/* Derived results. Each is that of the tool named, with the same arrays or columns, in data that starts as
 * {0} and that the caller releases. `series` is either that tool's own, on frames that hold what it needs,
 * and `settings` is NULL; or it is an estimator's, and `settings` is that tool's or NULL for the defaults. */

/** A user's division of the boundary, in place of the flow's: a surface, or in 2D a curve, whose cells
 * or whose points carry the setting LabelArray. */
typedef sve_data sve_labelled_surface;

/** "BoundaryPatches": the fluid's surface in one frame. `labels` may be NULL, here and below. */
sve_status sve_series_patches(sve_context *context, sve_series *series, const sve_settings *settings,
                              const sve_labelled_surface *labels, int64_t frame, sve_data *surface);

/** "PressureDrop": a row for each frame. */
sve_status sve_series_drops(sve_context *context, sve_series *series, const sve_settings *settings,
                            const sve_labelled_surface *labels, sve_data *table);

/** "VirtualWorkEnergyEstimator": a row for each frame. It needs no estimate. */
sve_status sve_series_virtual_work(sve_context *context, sve_series *series, const sve_settings *settings,
                                   const sve_labelled_surface *labels, sve_data *table);

/** "SurfaceLoads": a row for each frame and body. */
sve_status sve_series_loads(sve_context *context, sve_series *series, const sve_settings *settings,
                            const sve_labelled_surface *labels, sve_data *table);

/** "ControlVolumeLoads": a row for each frame. */
sve_status sve_series_control_volume_loads(sve_context *context, sve_series *series,
                                           const sve_settings *settings, sve_data *table);

/** "WallShearStress": the wall of one frame, with its shear and the averages over all frames.
 * @param[in] given The wall as triangles, or in 2D as lines, that share their points; NULL finds it. */
sve_status sve_series_wall_shear(sve_context *context, sve_series *series, const sve_settings *settings,
                                 const sve_geometry *given, int64_t frame, sve_data *wall);

/** "SnapshotStatistics", on its own series: arrays for the first frame's geometry, and their record. */
sve_status sve_series_statistics(sve_context *context, sve_series *series, sve_data *statistics);

/** "VoxelMeasurement", on its own series: arrays and notes for the geometry that `result` takes, which is a
 * new image, a copy of the frame's, or a view of the mesh's.
 * @param[in] mesh The vessel on which to reconstruct a scan; NULL to simulate one. */
sve_status sve_series_measure(sve_context *context, sve_series *series, const sve_data *mesh, int64_t frame,
                              sve_data *result);

/** The image that it gives for the Output 'Voxel Means'. */
sve_status sve_series_measurement_grid(sve_context *context, sve_series *series, sve_geometry *image);

/** Which entries of one frame are fluid by these settings: adds the array "Fluid", of SVE_UINT8, where the
 * velocity lies. */
sve_status sve_data_find_fluid(sve_context *context, const sve_data *frame, const sve_settings *settings,
                               sve_data *fluid);

#ifdef __cplusplus
}
#endif
#endif

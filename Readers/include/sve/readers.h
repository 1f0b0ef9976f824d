/* Files to frames, and results to files. File names are UTF-8. */
#ifndef SVE_READERS_H
#define SVE_READERS_H

#include <sve/settings.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_recording sve_recording;

/** The most points, and the most cells, of a frame in any format. */
enum { SVE_MOST_POINTS = 2000000000 };

/** Refuses a header that announces more than SVE_MOST_POINTS, or none, along three axes. */
sve_status sve_check_grid_size(sve_context *context, const double counts[3]);

/** The tool that reads a file or a folder of DICOM files, such as "PIVReader"; NULL if none does. */
const char *sve_reader_for(const char *path);

/** Whether the start of a text file is plainly PIV on a grid, rather than a table that a viewer's own readers
 * may be meant for. */
bool sve_is_piv_file(const char *path);

/** Opens one file, a folder of DICOM files, the files of a series in any order, or the files of a velocity's
 * components.
 * @param[in] settings Of a reader; copied. NULL: the defaults of sve_reader_for() the first file. */
sve_status sve_recording_open(sve_context *context, int n_paths, const char *const *paths,
                              const sve_settings *settings, sve_recording **recording);
void sve_recording_destroy(sve_recording *recording);

/** The check that sve_recording_open() gives every series, for frames that the caller reads. Files whose
 * numbers have a gap need stored times that rise, or an interval, with which they get a warning.
 * @param[in]  frame_files The file of each frame, in order; may be NULL.
 * @param[in]  stored      The files' own times; may be NULL. They are passed on also if they do not rise.
 * @param[in]  interval    The time for the usual step of the numbers, which overrules them; 0 for none.
 * @param[out] times       One for each frame; with neither of the two, 0, 1, 2. */
sve_status sve_check_series(sve_context *context, int64_t n_frames, const char *const *frame_files,
                            const double *stored, double interval, double *times);

/** The frames, which may outlive the recording; the source may not. */
sve_source sve_recording_source(sve_recording *recording);

/** Every file that the recording reads; NULL beyond the last. */
const char *sve_recording_file(const sve_recording *recording, int64_t index);

/** Writes a grid or linear cells as VTK XML of the type that the name ends in (.vti, .vtr, .vts, .vtp or
 * .vtu), or a table as .csv. A note with a text for each row takes the place of the column of its name. */
sve_status sve_write_data(sve_context *context, const char *path, const sve_data *data);

/** Writes NAME.pvd, and a file for each frame in the folder NAME beside it.
 * @param[in] suffix Of the frames, such as ".vtu"; NULL for the geometry's own. */
sve_status sve_write_series(sve_context *context, const char *path, const sve_source *source,
                            const char *suffix);

/** Writes one array of an image's frames as NIfTI (.nii, .nii.gz) or NRRD (.nrrd): float32, in mm and s. The
 * units are those of the frames' record, or else m and s. */
sve_status sve_write_image(sve_context *context, const char *path, const sve_source *source,
                           const char *array);

/** Writes all frames to one file for another program, with units: CSV, Tecplot, MATLAB or NetCDF, as the name
 * ends. A table is a source of one frame. After a failure an earlier file is as it was. */
sve_status sve_export(sve_context *context, const char *path, const sve_source *source);

/** The endings that it knows, such as ".mat"; NULL beyond the last. */
const char *sve_export_suffix(int index);

/** The unit of a result or of the velocity, by the data's record; "" if that does not tell. It lives as long
 * as the data. */
const char *sve_array_unit(const sve_data *data, const char *name);

#ifdef __cplusplus
}
#endif
#endif

/* The data checks of one frame, as warnings and figures. */
#ifndef SVE_SERIES_CHECKS_H
#define SVE_SERIES_CHECKS_H

#include "series/window.h"

#include <sve/checks.h>

/* Adds the figures to `notes`, unless that is NULL: the caller then wants no word on pressure levels either.
 */
sve_status sve_check_window(sve_call *call, const sve_series_window *window, sve_data *notes);

/* The deviation of the velocity's noise as the checks find it, on any cells. */
sve_status sve_checked_noise(sve_call *call, const sve_series_window *window, double *deviation);

/* mask_check.c: whether a mask on an image has its wall where the data has. `peak_speed` is that of the
 * window's frame, or 0 for wall shear, which takes frames from the whole series and asks more of the mask. */
sve_status sve_check_mask(sve_call *call, const sve_series_window *window, double peak_speed);

/* messages.c: the cause and the cure. Each is silent if all is well. */
sve_status sve_warn_of_scales(sve_context *context, int64_t frame, double size, double speed, double density,
                              double viscosity);
sve_status sve_warn_of_velocity(sve_context *context, const sve_series_window *window,
                                const sve_velocity_report *report);
sve_status sve_warn_of_symmetry(sve_context *context, const sve_series_window *window,
                                const sve_geometry_report *geometry, const sve_velocity_report *report);
/* With `swirl`, the component across the plane goes round an axis, of which there is a warning already. */
sve_status sve_warn_of_force(sve_context *context, int64_t frame, const sve_force_report *report, bool swirl);
sve_status sve_warn_of_aliasing(sve_context *context, int n_frames, const int64_t *frames, double limit);
sve_status sve_warn_of_thickness(sve_context *context, int64_t frame, const sve_geometry_report *report);

/* omissions.c: a mask that is there or is needed and is not set, and a cycle that is not whole. */
sve_status sve_check_omissions(sve_call *call, const sve_series_window *window);

#endif

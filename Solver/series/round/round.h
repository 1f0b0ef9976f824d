/* Planar data as the meridian plane of an axisymmetric flow, and the third component of any plane. */
#ifndef SVE_SERIES_ROUND_ROUND_H
#define SVE_SERIES_ROUND_ROUND_H

#include "flow/across.h"
#include "series/derived/wall.h"
#include "series/estimation.h"

#include <sve/loads.h>

/* axis.c. In the mesh: a wedge's own, or that of the settings. All zero if the flow has none. */
sve_status sve_get_axis(sve_call *call, const sve_domain *domain, sve_symmetry_axis *axis);
/* For a tool that knows plane flow and volumes only. */
sve_status sve_refuse_round(sve_call *call, const sve_domain *domain);
/* The samples of the component that crosses a plane. NULL in 3D, or if there is none. */
sve_status sve_get_across(sve_call *call, const sve_series_frame *frame, const sve_domain *domain,
                          const double **across);
/* Gives the window its axis, and what crosses the plane. */
sve_status sve_set_across(sve_call *call, bool alone, sve_series_window *window);
/* Adds the notes on both to the solution, and tells of a wedge. */
sve_status sve_report_across(sve_call *call, const sve_series_window *window, sve_solution *solution);
/* Adds what the third dimension gives to a stress, on some of the user's entries and in the user's unit. */
sve_status sve_add_across_stress(sve_call *call, const sve_solution *solution, bool recovered,
                                 sve_location location, sve_selection on, double *values);

/* rings.c: a point of the plane stands for a ring. Where the data lies on both sides of the axis, each side
 * stands for half of it. `span` holds the least and the greatest signed radius. */
double sve_ring_length(double radius, const double span[2]);
/* sve_section_mean() and sve_section_flow_rate(), and the fluid's volume: by true measure, if there is an
 * axis. */
sve_status sve_true_mean(sve_call *call, const sve_domain *domain, const sve_section *section,
                         sve_location location, int width, const double *values, double *mean);
sve_status sve_true_flow_rate(sve_call *call, const sve_domain *domain, const sve_section *section,
                              const double *velocity, double *rate);
sve_status sve_true_volume(sve_call *call, const sve_domain *domain, double *volume);
/* The patches' ids, with -1 for the faces on the axis, which are no wall. */
sve_status sve_get_true_walls(sve_call *call, const sve_domain *domain, const sve_patches *patches,
                              const int **ids);

/* surface.c: what acts on a surface of revolution. Loads take the stress as sve_gather_full_tensor() gives
 * it.
 */
typedef struct {
  double area;
  bool is_closed;
  vec3 centroid;              /* This and the loads are in the world. */
  vec3 forces[2], moments[2]; /* Of the pressure, and of the rest. */
} sve_round_load;

sve_status sve_round_loads(sve_call *call, const sve_domain *domain, const sve_bodies *bodies,
                           sve_location location, const double *stress, sve_round_load *loads);
/* Gives the wall a fit of its own for the swirl, if there is any: a wall may spin, yet rest in the plane. */
sve_status sve_fit_swirl(sve_call *call, const sve_series_frame *frame, const sve_wall_options *options,
                         sve_series_wall *wall);
/* Three components for each point of the wall, in the mesh's axes and in Pa. */
sve_status sve_round_shear(sve_call *call, const sve_series_wall *wall, const sve_series_window *window,
                           const double *velocity, double *shear);
sve_status sve_round_traction(sve_call *call, const sve_series_wall *wall, const sve_field *stress,
                              double unit, double *shear);

/* A 3 * 3 tensor in the mesh's axes for each of its cells or points, from the user's 6 or 9 components. */
sve_status sve_gather_full_tensor(sve_call *call, const sve_domain *domain, const sve_field *field,
                                  sve_location location, double factor, double **tensors);

#endif

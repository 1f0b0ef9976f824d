/* The stream that carries a flow, or passes a body: the TimeScheme 'Taylor' and the Reference 'Bernoulli'. */
#ifndef SVE_SERIES_STREAM_H
#define SVE_SERIES_STREAM_H

#include "series/estimation.h"

/* Completes a window of the scheme 'Taylor', once it has its velocity. */
sve_status sve_set_convection(sve_call *call, sve_series_window *window);

sve_status sve_get_stream_options(sve_call *call, const sve_series_window *window, sve_system *system);

/* Adds the notes on both to the solution, and warns. */
sve_status sve_report_streams(sve_call *call, const sve_series_window *window, sve_solution *solution);

/* On the user's entries. */
sve_status sve_scatter_coefficient(sve_call *call, const sve_solution *solution, sve_location location,
                                   double *values);

#endif

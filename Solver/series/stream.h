/* The stream that carries a flow, or passes a body: the TimeScheme 'Taylor' and the Reference 'Bernoulli'. */
#ifndef SVE_SERIES_STREAM_H
#define SVE_SERIES_STREAM_H

#include "series/estimation.h"

/* Completes a window of the scheme 'Taylor', once it has its velocity. */
sve_status sve_set_convection(sve_call *call, sve_series_window *window);

sve_status sve_get_stream_options(sve_call *call, const sve_series_window *window, sve_system *system);

/* Adds its note to the solution, and warns. */
sve_status sve_report_convection(sve_call *call, int64_t index, sve_solution *solution);

/* These two do nothing with another Reference. */
sve_status sve_note_free_stream(sve_call *call, const sve_solution *solution, sve_data *notes);
sve_status sve_warn_of_free_stream(sve_call *call, int64_t index, const sve_solution *solution);

/* In place, from the user's unit. */
void sve_pressure_to_coefficient(const sve_call *call, const sve_solution *solution, int64_t count,
                                 double *values);

#endif

/* Solves the frames of an estimator's series. */
#ifndef SVE_SERIES_ESTIMATION_H
#define SVE_SERIES_ESTIMATION_H

#include "derived/free_stream.h"
#include "series/window.h"

#include <sve/estimator.h>

/* The most frames that are solved at once. Wider blocks are no faster. */
enum { SVE_WIDEST_BLOCK = 24 };

/* system.c */
typedef struct {
  sve_estimator *estimator; /* Kept by the series. */
  sve_reference level;
  bool by_free_stream;
  sve_free_stream_options stream;
  uint64_t place; /* A hash of what says where the level is taken. */
} sve_system;

bool sve_is_estimator(const sve_series *series);
bool sve_recovers_stress(const sve_series *series);

/* All but the estimator. */
sve_status sve_get_level(sve_call *call, const sve_series_window *window, sve_system *system);
uint64_t sve_level_place(const sve_series *series);

/* Factors unless it has done so for this domain and these options. `n_solves` is how many are expected. */
sve_status sve_get_system(sve_call *call, const sve_series_window *window, int64_t n_solves,
                          sve_system *system);

/* solution.c: what has been found for one frame, on the mesh and in SI. Its buffers serve frame after frame.
 */
typedef struct {
  sve_shared shared;
  sve_layout *layout;
  const sve_flow *flow;
  sve_terms *terms;
  sve_result result;
  sve_free_stream stream; /* With the Reference 'Bernoulli'. */
  struct {
    uint64_t place; /* As in sve_system; 0 if the level is not known. */
    double pressure;
  } level;
  unsigned holds;          /* As sve_solution_create() took it. */
  sve_series_frame *frame; /* With the correction, to add that to. */
  bool filtered;           /* The terms' velocity is not the frame's own. */
  sve_warnings warnings;
  sve_data extras; /* The notes, and the memory of the error bars. */
  struct {
    double *deviation[2];
    float *samples[2]; /* Only where the velocity lies. */
  } noise;             /* On the entries that the domain reaches. */
} sve_solution;

/* What a solution holds beside the pressure. */
enum { SVE_HOLDS_STRESS = 1, SVE_HOLDS_CORRECTION = 2 };

/* Lent to the call. */
sve_status sve_solution_create(sve_call *call, const sve_series_window *window, unsigned holds,
                               sve_solution **solution);
void sve_solution_reset(sve_solution *solution);

/* How many of a mesh's cells or points get results, and roughly what a solution holds with its terms. */
int64_t sve_solved_count(const sve_domain *domain, sve_location location);
double sve_solution_bytes(const sve_domain *domain, unsigned holds);

sve_status sve_solve_block(sve_call *call, const sve_system *system, int count, sve_solution *const *block);

/* Brings a solution to the level of the present settings, with no solve. */
sve_status sve_level_again(sve_call *call, int64_t index, sve_solution *solution);

/* On some of the user's entries, and in a unit of that size. */
sve_status sve_scatter_pressure(sve_call *call, const sve_solution *solution, sve_location location,
                                sve_selection on, double unit, double *values);

/* estimation.c. It is lent to the call, and its warnings are repeated. */
sve_status sve_get_solution(sve_call *call, int64_t index, sve_solution **solution);

/* uncertainty.c: adds the error bars to a solution of that window. */
sve_status sve_propagate_noise(sve_call *call, const sve_system *system, const sve_series_window *window,
                               sve_solution *solution);

#endif

/* What the derived results have in common. */
#ifndef SVE_SERIES_DERIVED_DERIVED_H
#define SVE_SERIES_DERIVED_DERIVED_H

#include "series/window.h"

#include <sve/section.h>

/* output.c. Begins a call on the tool's own series, which is `series` or one that derives from it. */
sve_status sve_begin_derived(sve_context *context, sve_series *series, const char *tool,
                             const sve_settings *settings, int64_t frame, const void *result, sve_call *call);
/* After a failure it leaves no partial result. */
sve_status sve_end_derived(sve_call *call, sve_status status, sve_data *result);

/* An array of the frame, or a result of the estimator that the series derives from. `unit` is the size in Pa
 * of its unit: the recorded one for an estimator's result, else PressureUnit. */
bool sve_has_result(const sve_call *call, const sve_series_frame *frame, sve_array_choice choice,
                    sve_array *found);
sve_status sve_read_result(sve_call *call, int64_t index, sve_array_choice choice, const char *setting,
                           int allowed, sve_field *field, double *unit);

/* loads.c. A moment is a cross product, so a mirror turns it round. */
vec3 sve_moment_to_world(const sve_domain *domain, const double *moment);

/* In the world. The size tells bodies with one centre apart. */
typedef struct {
  vec3 center;
  double size;
} sve_place;

/* patches.c: the division of one domain's boundary, found from all frames. Where the mask changes, an opening
 * keeps the id that it has in the first frame, so an id may have no faces. */
typedef struct {
  sve_shared shared;
  uint64_t fingerprint;
  int64_t n_faces;
  int *ids; /* SVE_WALL, SVE_INLET, SVE_OUTLET, ... */
  int n_openings;
  sve_place *places; /* Of the openings. */
} sve_patches;

/* Lent to the call. */
sve_status sve_get_patches(sve_call *call, int64_t index, sve_patches **patches);

/* places.c. Pairs places with known ones, nearest first: ids[k] is the known one, or else a new number from
 * n_known up. Adds those to `*n_ids`. */
sve_status sve_match_places(sve_call *call, int n, const sve_place *places, int n_known,
                            const sve_place *known, int *ids, int *n_ids);

/* labels.c: the labels of call->labels, and for each boundary face a number of 0 or more for that of the
 * nearest cell; -1 if it is one of WallLabels, or if the surface does not pass by the face. */
sve_status sve_read_labels(sve_call *call, sve_field *labels);
sve_status sve_transfer_labels(sve_call *call, const sve_domain *domain, int64_t **labels);

enum { SVE_BETWEEN_OPENINGS = 0, SVE_BETWEEN_PLANES, SVE_BETWEEN_SPHERES };

/* sections.c: the places of a pressure drop, the first of them upstream. */
typedef struct {
  sve_shared shared;
  sve_domain *domain;
  int count;
  sve_section **places; /* NULL for an opening that this frame lacks. */
} sve_sections;

/* Makes those of the frame, unless `*kept`, which the caller drops, lie on its domain. They are the openings,
 * unless the setting Between says otherwise. Fails unless a drop can be taken between the first two, and
 * warns of the others. */
sve_status sve_update_sections(sve_call *call, int64_t index, const sve_domain *domain, sve_sections **kept);

/* Whether it lies in the first one's region, so that their pressures have a common level. */
bool sve_is_connected(const sve_sections *sections, int k);

/* drop_table.c: a row for each frame. Entries that a row lacks become NaN. */
typedef struct {
  int count;
  double *values;
} sve_run;

typedef struct {
  sve_run drops, deviations, flow_rates; /* An entry for each section, or none. */
  double volume;                         /* Of the fluid, where there are flow rates. */
} sve_drop_row;

/* The flow into the first section and out of the others, in the memory of `table_call`. */
sve_status sve_measure_flow(sve_call *call, sve_call *table_call, int64_t index, const sve_sections *sections,
                            sve_drop_row *row);
sve_status sve_write_drops(sve_call *call, const sve_drop_row *rows, sve_data *table);

#endif

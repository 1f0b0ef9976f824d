/* The series as its own files see it. All that goes to the earlier stages is in SI. */
#ifndef SVE_SERIES_SERIES_H
#define SVE_SERIES_SERIES_H

#include "data/domain.h"
#include "data/geometry.h"
#include "series/cache.h"

#include <sve/flow.h>
#include <sve/series.h>

/* The choices of the setting Reference. */
enum { SVE_MEAN_ZERO = 0, SVE_AT_POINT, SVE_OUTLET_MEAN, SVE_OUTLET_TRACTION, SVE_BERNOULLI };

/* The fluid of a frame. Frames that have the same mask share it. */
typedef struct {
  sve_shared shared;
  uint8_t *flags[2];
  sve_selection entries;
  sve_field fraction;
} sve_fluid_set;

/* One time step of the user's data, with its velocity and its fluid picked out. */
typedef struct {
  sve_shared shared;
  sve_data data;      /* A digest's has no arrays. */
  sve_field velocity; /* In the user's unit; NaN outside the fluid. No values if it has `held.entries`. */
  sve_selection held; /* The entries that may be fluid, if those are the lesser part of a grid; else all. */
  double *packed;     /* The velocity there. */
  sve_fluid_set *set; /* Holds the next two, and `held`. */
  uint8_t *fluid[2];  /* By location: where the velocity lies, and on cells if the mask does. */
  sve_field fraction; /* The fluid's share of each entry, if the mask tells it; else no values. */
  uint64_t cells, points; /* Hashes of the geometry. */
  uint64_t fingerprint;   /* Frames that agree in it have the same domain. */
  double *samples;        /* The velocity on that domain, once it has been asked for. */
} sve_series_frame;

/* What the frames of one fingerprint have in common. */
typedef struct {
  sve_shared shared;
  sve_domain *domain;
  sve_flow *flows[2]; /* For point samples and for voxel means; made on first use. */
} sve_layout;

typedef struct sve_call sve_call;

/* What a series asks of the layer that spreads it over several ranks. All but `owners` are collective.
 * Whatever decides whether a rank takes such a step must be the same on all, so the caches go by fingerprints
 * and costs that the ranks have agreed on. */
typedef struct sve_team {
  sve_shared shared;
  int rank;
  sve_status (*reduce)(sve_context *, const struct sve_team *, bool maximum, int count, double *values);
  const double *(*owners)(const struct sve_team *, sve_location);
  sve_status (*combine)(sve_context *, const struct sve_team *, uint64_t *hash);
  sve_status (*import)(sve_call *, const struct sve_team *, const sve_data *, sve_import_options,
                       sve_domain **);
} sve_team;

/* What each part of the work keeps between calls. Only that part knows its type. */
typedef enum {
  SVE_KEPT_PROJECTION = 0,
  SVE_KEPT_GRIDDED,
  SVE_KEPT_CHECKS,
  SVE_KEPT_MASK_CHECK,
  SVE_KEPT_ESTIMATION,
  SVE_KEPT_FACTOR,
  SVE_KEPT_TERM,
  SVE_KEPT_PATCHES,
  SVE_KEPT_TEST_FIELDS,
  SVE_KEPT_WALLS,
  SVE_KEPT_SCANNER,
  SVE_KEPT_RECONSTRUCTION,
  SVE_KEPT_FLUID_ALONE,
  SVE_KEPT_MASK,
  SVE_N_KEPT
} sve_kept;

struct sve_series {
  sve_shared shared;
  bool ready;
  sve_source source;
  sve_settings *settings;
  bool has_own_mask;     /* The user's, not the record's. */
  bool scattered;        /* Its frames are points without cells: see points/points.h. */
  sve_location location; /* Of the velocity in the frame that was read first. */
  struct {
    double length, speed, time, pressure;
  } unit;                   /* The size of each in SI. */
  double *times, *seconds;  /* As the data has them, and by TimeStep and TimeUnit. */
  uint64_t origin;          /* A hash of all that the frames depend on. */
  uint64_t frames_revision; /* Counts its changes, */
  uint64_t solved_revision; /* this also those of the times and of the settings that a solve reads, */
  uint64_t revision;        /* and this those of any setting. */
  int64_t factorizations, solves;
  bool comes_back;        /* It has had to solve a frame a second time. */
  unsigned listed, asked; /* A bit for each sve_result_kind in Results, and each that a caller has taken. */
  sve_cache frames, digests, layouts;
  int frames_in_use; /* By a filter in time, which the cache then keeps whatever its size. */
  int frames_ahead;  /* And these, which a block has read before their turn. */
  struct {
    void *object;
    uint64_t key;
  } kept[SVE_N_KEPT];
  sve_team *team;
  sve_series *estimator; /* The series that this one derives from, and belongs to; or NULL. */
  sve_cache derived;     /* Those that derive from this one, by tool. */
  sve_pool spare;        /* Large blocks of frames that have gone, for the next ones. */
};

/* A piece of work on a series. What it takes from its pool, and what it is lent, lives until it ends. */
struct sve_call {
  sve_context *context;
  sve_series *series;
  const sve_labelled_surface *labels;
  sve_pool pool;
  sve_cache held;
};

/* For a public function. Fails unless the series is ready and has the frame, and `result` is not NULL. */
sve_status sve_call_begin(sve_context *context, sve_series *series, int64_t frame, const void *result,
                          sve_call *call);
/* For one turn of a loop over frames. */
sve_call sve_call_within(const sve_call *call);
sve_status sve_call_end(sve_call *call, sve_status status);

/* A new shared object that the call holds, and a further share of one. */
void *sve_call_create(sve_call *call, size_t size, void (*finish)(void *));
sve_status sve_call_hold(sve_call *call, void *object);

/* Memory for all of a grid, of which only a small part will be written and read. It is not zeroed, so the
 * other pages cost nothing. NULL, with the message set, if there is none. */
void *sve_call_reserve(sve_call *call, int64_t count, size_t size);

static inline sve_status sve_call_check(sve_call *call)
{
  return sve_pool_check(call->context, &call->pool);
}

/* What is kept under that key. If the key differs, it is dropped, and the result is NULL. */
void *sve_series_kept(sve_series *series, sve_kept part, uint64_t key);
void sve_series_keep(sve_series *series, sve_kept part, uint64_t key, void *object);
void sve_series_forget(sve_series *series);

/* The greatest of the ranks' values, for choices that all must make alike. */
sve_status sve_greatest(sve_call *call, double *value);

static inline double sve_number(const sve_call *call, const char *setting)
{
  return sve_settings_number(call->series->settings, setting);
}

static inline vec3 sve_settings_vector(const sve_settings *settings, const char *setting)
{
  return vec3_of(sve_settings_numbers(settings, setting));
}

static inline sve_array_choice sve_settings_array(const sve_settings *settings, const char *setting)
{
  return (sve_array_choice){sve_settings_text(settings, setting), sve_settings_location(settings, setting)};
}

/* The values of the settings named, up to NULL, as a key. */
uint64_t sve_hash_settings(uint64_t seed, const sve_settings *settings, const char *const *names);
#define SVE_HASH_SETTINGS(seed, settings, ...)                                                               \
  sve_hash_settings(seed, settings, (const char *const[]){__VA_ARGS__, NULL})

/* Whether a cache keeps something of so many bytes for every frame. If not, it keeps only what is at work: a
 * loop would never meet the older frames again. */
bool sve_keeps_all(const sve_series *series, double bytes, double budget);

/* The part of CacheSize that is left to results [bytes]. */
double sve_result_budget(const sve_series *series);

/* frames.c. All that these give is lent to the call. */
sve_status sve_read_frame(sve_call *call, int64_t index, sve_series_frame **frame);
/* Keeps a frame of which only the data is set. */
sve_status sve_admit_frame(sve_call *call, int64_t index, sve_series_frame *frame);
sve_status sve_get_frame(sve_call *call, int64_t index, sve_series_frame **frame);
/* The frame, or if it is mostly solid and the estimator reads no further array, its digest: all but the
 * arrays. */
sve_status sve_get_digest(sve_call *call, int64_t index, sve_series_frame **frame);
/* The frame is as that gives it. */
sve_status sve_get_layout(sve_call *call, int64_t index, sve_series_frame **frame, sve_layout **layout);
bool sve_has_voxel_means(const sve_series_frame *frame, const sve_domain *domain);

/* fluid.c: sets the velocity, the fluid and the fraction. The frame must drop its `set` when it ends. */
sve_status sve_pick_fluid(sve_call *call, const sve_settings *settings, const sve_team *team,
                          sve_series_frame *frame);

/* The frame's velocity with values on all entries. */
sve_status sve_whole_velocity(sve_call *call, const sve_series_frame *frame, sve_field *velocity);

/* The only reader and writer of the note that says what the velocity beside a FluidFraction is a mean of. */
sve_sampling sve_noted_sampling(const sve_data *data);
sve_status sve_note_sampling(sve_context *context, sve_data *data, sve_sampling sampling);

sve_status sve_note_number(sve_context *context, sve_data *data, const char *name, double value);

#endif

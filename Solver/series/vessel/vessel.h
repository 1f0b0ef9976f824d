/* A vessel over the frames of a series. Its line is found in the first frame, and stays where it is. */
#ifndef SVE_SERIES_VESSEL_VESSEL_H
#define SVE_SERIES_VESSEL_VESSEL_H

#include "derived/vessel/vessel.h"
#include "series/derived/wall.h"

/* A voxel of the wall that is too little fluid to be a cell hands its flow to the cells beside it. */
typedef struct {
  int64_t entry, cell;
  double weight;
} sve_rim_link;

/* What the frames of one sve_wall_key() have in common. */
typedef struct {
  sve_shared shared;
  uint64_t key;
  sve_domain *domain;
  sve_lumen lumen;
  double *fractions; /* Of each cell that is fluid. */
  bool fluid_means;  /* The velocity is a mean over that part alone. */
  int64_t n_links;
  sve_rim_link *links;
  sve_line line; /* The vessel's, in this mesh's frame. Its sections follow its stations. */
  sve_cut *cuts; /* For both. */
  sve_series_wall *wall;
} sve_vessel_frame;

typedef struct {
  sve_domain *domain; /* The first frame's. */
  sve_line line;      /* Each branch runs along its net flow, and `along` is the distance from the inlet. */
  bool *clear;        /* For each station, as its cut. */
  bool *on_main_path; /* For each branch. */
  double *shares;     /* Of the duration, for each frame. */
  int n_sections;
  sve_station *sections;
  const char **names;
  sve_vessel_frame *latest;
} sve_vessel;

/* frame.c. Each sets vessel->latest to that of a frame; the second also cuts it, with weights if asked. */
sve_status sve_enter_frame(sve_call *call, sve_vessel *vessel, int64_t index);
sve_status sve_cut_frame(sve_call *call, sve_vessel *vessel, int64_t index, bool weigh);
/* The flow through each of its cuts. */
sve_status sve_measure_cuts(sve_call *call, const sve_vessel *vessel, int64_t index, double *flows);

/* course.c. The vessel starts as {0}, lives in the call's pool, and is released whatever the status. */
sve_status sve_trace_vessel(sve_call *call, sve_vessel *vessel);
void sve_release_vessel(sve_vessel *vessel);

/* The mean of the stations' `flows` over the clear ones in a stretch of so many diameters around a place,
 * moved along so as to fit the branch. NaN if there are none. */
double sve_average_flow(const sve_vessel *vessel, const double *flows, const sve_station *at,
                        double diameters);

/* places.c */
sve_status sve_place_sections(sve_call *call, sve_vessel *vessel);
/* From 0, for an offset from a section's center in the world. */
int sve_sector_of(const sve_vessel *vessel, int section, int n_sectors, vec3 offset);

/* measure.c. All is in SI, and each curve has a value for each frame. */
enum { SVE_MOST_SECTORS = 36 };
typedef struct {
  double *area, *flow, *speed, *pressure, *drop, *deviation, *shear, *sector_shears[SVE_MOST_SECTORS];
} sve_section_curves;

typedef struct {
  bool has_pressure, has_deviations;
  int n_sectors;
  sve_section_curves *sections;
  double *energy, *loss;
  double *flows, *pressures; /* For each frame, those of all the cuts. */
  double *imbalances;        /* The worst that each branch has a part in. */
} sve_vessel_measures;

sve_status sve_measure_vessel(sve_call *call, sve_vessel *vessel, sve_vessel_measures *measures);

/* balance.c: sets the imbalances. */
sve_status sve_check_balance(sve_call *call, const sve_vessel *vessel, sve_vessel_measures *measures);

/* shapes.c */
sve_status sve_write_planes(sve_call *call, sve_vessel *vessel, const sve_vessel_measures *measures,
                            sve_data *planes);

static inline int sve_cut_count(const sve_vessel *vessel)
{
  return vessel->line.n_stations + vessel->n_sections;
}

static inline double sve_time_mean(const sve_call *call, const sve_vessel *vessel, const double *curve)
{
  double mean = 0;
  for (int64_t i = 0; i < call->series->source.n_frames; ++i)
    mean += vessel->shares[i] * curve[i];
  return mean;
}

#endif

/* What the frames have shown of the flow through each boundary face. */
#ifndef SVE_DERIVED_OPENINGS_H
#define SVE_DERIVED_OPENINGS_H

#include "derived/boundary.h"

#include <sve/openings.h>

enum { SVE_PROBE_DEPTH = 5 };

/* Sums of squares over the frames. All but `own` are smoothed along the boundary first. */
typedef struct {
  double own;     /* u . n at the face. */
  double outer;   /* The same, smoothed. */
  double inner;   /* u . n two cells further in. */
  double through; /* The lesser of the two, and 0 if their signs differ: flow that reaches the face. */
  double speed;   /* The greater of |u| at the two places. */
} sve_evidence;

typedef struct sve_flux_frame {
  struct sve_flux_frame *next;
  double flux[]; /* Out of each face. */
} sve_flux_frame;

struct sve_openings {
  sve_pool pool;
  const sve_mesh *mesh;
  sve_location location;
  sve_boundary boundary;
  int64_t (*probes)[SVE_PROBE_DEPTH]; /* The cells behind each face, layer by layer. */
  bool *on_crease;                    /* For each point. */
  double *samples, *work, *roughness;

  int64_t n_frames;
  sve_flux_frame *first, *last;
  sve_evidence *evidence;
  double *agreement; /* For each link, the sum of the products of its faces' through-flow. */
  double noise;      /* Sum of the frames' variances of one velocity component. */
  double energy;     /* Sum of the frames' means of |u|^2 over the fluid. */
};

/* A set of faces that may be an opening. */
typedef struct {
  int64_t n_faces;
  double area;
  double flow, mean_outflow; /* Means over the frames of |Q| and Q. */
  double rms_flow;
  double speed; /* Integral of the root mean square speed. */
} sve_candidate;

/* Measures sets 0 .. n_sets - 1, where `set` has each face's, or -1. `work` has n_sets entries. */
void sve_measure_candidates(const sve_openings *openings, const int64_t *set, int64_t n_sets,
                            sve_candidate *candidates, double *work);
/* Writes each set's outflow in one frame. */
void sve_sum_flux(const sve_openings *openings, const sve_flux_frame *frame, const int64_t *set,
                  int64_t n_sets, double *outflow);
/* Whether a candidate's flow is more than noise makes. */
bool sve_is_significant(const sve_openings *openings, const sve_candidate *candidate);

/* Gives the faces of each opening one number below n_faces, and walls -1. */
sve_status sve_detect_openings(sve_context *context, const sve_openings *openings, int64_t *set);

#endif

/* The flow terms as the estimators see them. */
#ifndef SVE_FLOW_TERMS_H
#define SVE_FLOW_TERMS_H

#include "base/dense.h"
#include "base/sparse.h"
#include "conditioning/noise.h"
#include "elements/point_slopes.h"

#include <sve/flow.h>

struct sve_flow {
  sve_pool pool;
  const sve_mesh *mesh;
  sve_location location;
  sve_recovery recovery;   /* Cell means to points. */
  double *hat_gradients;   /* On simplices: of the hat functions of each cell's points 1 to d. */
  sve_point_slopes slopes; /* On simplices, like the next three. */
  double *root_weights;    /* See sve_simplex_roughness(). 0 in ghost cells, and where regions touch. */
  double rooted_trust;     /* The sum of trust over the other cells. */
  struct {
    int64_t count, *cells;
  } irregular;          /* Thin cells, and those where regions touch. */
  sve_stencils *voxels; /* For cell samples on a grid, else NULL. */
};

/* A cell of a plane, and its third dimension: see across.h. */
typedef struct {
  double velocity, stretch;           /* w and s. */
  double shear[2], curl[2];           /* grad w, less and plus w / r along r. */
  double force[2], force_of_slope[2]; /* The viscous forces taken from f; the latter is -2 s grad mu. */
  double reynolds[3];
} sve_across;

/* Arrays are cell means unless they say otherwise. */
struct sve_terms {
  sve_pool pool;
  const sve_flow *flow;
  bool evaluated;
  double density;
  double *velocity;       /* d, of the current frame. */
  double *gradient;       /* d * d, du_i/dx_j. */
  double *viscosity;      /* 1. */
  double *force;          /* d, f. */
  double *viscous_stress; /* d * d, tau_v. */
  double *reynolds;       /* d * d, rho R, so that div(tau_v - rho R - p I) = f; NULL for zero. */
  double *viscous_moment; /* d * d, the mean of tau_v,ij^d (x - x_K)_j with no sum, as RT0 holds tau_v; or
                             NULL. */
  double *point_velocity; /* d at each point; NULL for cell samples on a grid. */
  double *dilation;       /* 1, mu times the divergence that the correction z is to cancel. */
  double *viscous_force;  /* d, div tau_v by differences; NULL where the samples give none. */
  double *doubt;          /* 1, from 0 to 1: how far the frames fail to resolve du/dt; NULL for zero. */
  sve_noise noise;
  double window_width; /* In voxels, as used; 0 for none. */
  int64_t borrowed_rates;
  double *reynolds_storage; /* Taken when a frame first has a covariance. */
  double *doubt_storage;    /* And this, when one first has doubt. */
  double convection[3];     /* The velocities above are relative to this. */
  sve_symmetry_axis axis;
  sve_across *across, *across_storage; /* The first is NULL in 3D and in plane flow. */
  double real_divergence; /* In a stereo plane, the part of the smooth divergence that counts as -dw/dz. */
};

/* mu s: half of the viscous stress across a plane, and what the trace of that in it lacks. */
static inline double sve_terms_stretching(const sve_terms *terms, int64_t cell)
{
  return terms->across ? terms->viscosity[cell] * terms->across[cell].stretch : 0;
}

/* From cell means to the points, on every rank. */
void sve_flow_recover(const sve_flow *flow, int width, const double *cells, double *points);

/* Sets the noise model, once the terms hold the velocity. */
static inline void sve_terms_find_noise(sve_terms *terms, const sve_frame *frame, sve_roughness roughness)
{
  terms->noise = sve_noise_find(terms->flow->mesh, terms->velocity, roughness, &frame->noise, frame->denoise,
                                frame->adapt_like ? &frame->adapt_like->noise : NULL);
}

#endif

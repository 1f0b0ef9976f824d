/* Nested boxes round a body, on whose surfaces the balance of momentum gives its load. In 2D they are
 * rectangles. All is in the mesh's axes and units, but for what is said to be in the box's coordinates. */
#ifndef SVE_DERIVED_CONTOURS_CONTOURS_H
#define SVE_DERIVED_CONTOURS_CONTOURS_H

#include "base/sparse.h"
#include "base/vector.h"
#include "mesh/mesh.h"

/* The places x whose coordinates s_j = offset_j + x . duals[j] lie within `limits`, for j < d. */
typedef struct {
  vec3 duals[3], offset;
  box3 limits;
} sve_control_box;

static inline vec3 sve_box_coordinates(const sve_control_box *box, vec3 x)
{
  vec3 s = box->offset;
  for (int j = 0; j < 3; ++j)
    s.at[j] += vec3_dot(x, box->duals[j]);
  return s;
}

/* survey.c: what a box holds. The boxes are in its coordinates. */
typedef struct {
  box3 body;      /* Round the closed holes in the fluid; empty if there are none. */
  box3 obstacles; /* Round all that the contours must not shrink into; empty if there is none. */
  double step;    /* The size of a typical cell, in its coordinates. */
  bool leaves_data, is_empty, cuts_body;
} sve_box_survey;

sve_status sve_survey_box(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                          const sve_control_box *box, sve_box_survey *survey);
box3 sve_cell_extent(const sve_mesh *mesh, const sve_control_box *box, int64_t cell);

/* contours.c. Each contour has the same nodes, which lie on the surface of a lattice. */
typedef struct {
  int count; /* The first is the box itself. */
  int64_t n_nodes;
  int64_t (*neighbours)[6]; /* Of each node, down and up each axis; -1 for none. */
  double *weights;          /* Of each contour in the mean. */
  vec3 center;              /* Of the innermost. */
  /* For each contour and node: */
  vec3 *arms;        /* from the centre; */
  vec3 *areas;       /* its part of the surface, times the outward normal; */
  double *volumes;   /* its part of the shell between the contours, in the mean over them; */
  sve_sparse sample; /* its value from the cells'. The row is empty in a gap. */
  double *core;      /* For each cell: its volume within the innermost contour. */
  /* The solid within that contour: its volume, and the integral of the arm over it. */
  double solid_volume;
  vec3 solid_moment;
} sve_contours;

/* They span `depth`, from 0 to 1, of the way from the box to the obstacles. */
sve_status sve_contours_create(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                               const sve_control_box *box, const sve_box_survey *survey, double depth,
                               sve_contours *contours);

/* balance.c. A cell's state is these numbers, with three components a vector also in 2D. */
enum {
  SVE_STATE_VELOCITY = 0,
  SVE_STATE_RATE = 3,       /* du/dt at a fixed place. */
  SVE_STATE_BODY_FORCE = 6, /* Without gravity. */
  SVE_STATE_STRESS = 9,     /* By rows, without the hydrostatic pressure. NaN where it is not known. */
  SVE_STATE_SIZE = 18
};

typedef struct {
  vec3 force, moment; /* About the contours' centre. */
  double scatter;     /* The root mean square of the distance of a contour's force from the mean. */
  double gap;         /* The part of the outermost contour that was bridged, */
  int64_t widest_gap; /* and the most nodes in one piece of it. */
} sve_balance;

sve_status sve_contours_balance(sve_context *context, const sve_mesh *mesh, const sve_contours *contours,
                                double density, vec3 gravity, const double *states, sve_balance *balance);

#endif

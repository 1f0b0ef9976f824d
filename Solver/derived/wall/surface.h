/* A wall as segments or triangles in sheets: smooth, oriented pieces that share no point. */
#ifndef SVE_DERIVED_WALL_SURFACE_H
#define SVE_DERIVED_WALL_SURFACE_H

#include "base/sparse.h"
#include "base/vector.h"
#include "mesh/mesh.h"

#include <sve/wall.h>

typedef struct {
  int dimension; /* Also the number of a face's corners. */
  int64_t n_points, n_faces, n_sheets;
  vec3 *points, *normals;
  int64_t *faces;
  int64_t *sheet;         /* Of each point. */
  int64_t *source;        /* Each point's index in what the surface was made from. */
  sve_sparse point_faces; /* Only its pattern is used. */
} sve_surface;

/* Loose faces, which become a surface. */
typedef struct {
  int dimension;
  int64_t n_points, n_faces;
  const double *points;
  int64_t *faces;  /* Changed in place. */
  const int *kind; /* Neighbours of one kind form a sheet; NULL: those with no crease between them. */
  bool oriented;   /* If not, each sheet takes the side of its first face. */
} sve_faces;

/* Of unit length; zero for a face without area. */
vec3 sve_faces_normal(const sve_faces *faces, int64_t face);
sve_status sve_surface_create(sve_context *context, sve_pool *pool, const sve_faces *faces,
                              sve_surface *surface);
/* Out of the fluid, and as long as the face is large, up to a factor. */
vec3 sve_surface_face_normal(const sve_surface *surface, int64_t face);
/* Replaces each point's `width` values by their mean over its faces' corners, `rounds` times. */
void sve_surface_smooth(const sve_surface *surface, int width, int rounds, double *values, double *scratch);

/* The wall part of the mesh's boundary. A grid's staircase is made smooth. */
sve_status sve_surface_from_mesh(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                 const sve_wall_options *options, sve_surface *surface);
/* Moves the points of a staircase onto the smooth wall that it stands for. `origin` has the mesh's boundary
 * face for each face. */
sve_status sve_surface_round_off(sve_context *context, sve_pool *scratch, const sve_mesh *mesh,
                                 const double *fluid_fraction, const int64_t *origin, sve_surface *surface);
/* The parts of the user's surface that are wall, facing away from the flow. `seeds` gets the sample nearest
 * to each point. */
sve_status sve_surface_from_user(sve_context *context, sve_pool *pool, const sve_mesh *mesh,
                                 const sve_wall_options *options, int n_frames, const double *const *velocity,
                                 sve_surface *surface, int64_t **seeds);

#endif

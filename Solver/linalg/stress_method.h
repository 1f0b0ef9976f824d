/* A way to solve the stress system. Each is one file, named in the list of stress_system.c, which chooses
 * among them by their predicted cost and hands them blocks of frames with no traction left to impose. */
#ifndef SVE_LINALG_STRESS_METHOD_H
#define SVE_LINALG_STRESS_METHOD_H

#include "linalg/dissection.h"
#include "linalg/stress_system.h"

typedef struct {
  const sve_mesh *mesh;
  double *length_scales; /* For each region. */
  bool *essential;       /* For each boundary face: sigma n = 0 there. */
  bool *floating;        /* For each region: it has no essential face, so sigma = I is in the kernel. */
  double tolerance;      /* What an iteration leaves of the residual. */
  double slowdown;       /* Of plain sweeps by the worst simplex; 1 if all are regular. */
} sve_stress_problem;

static inline double sve_length_squared(const sve_stress_problem *problem, int64_t cell)
{
  const double length = problem->length_scales[problem->mesh->cell_region[cell]];
  return length * length;
}

static inline bool sve_is_in_place(const sve_stress_load *load, const sve_stress_solution *solution)
{
  return load->stress == solution->stress;
}

/* Frames that are solved as one block, of a width that holds them. */
typedef struct {
  int n_frames, width;
  const sve_stress_load *loads;
  const sve_stress_solution *solutions;
} sve_frames;

typedef struct {
  double seconds;     /* To set up and to solve all frames; infinite if the method does not apply. */
  double bytes;       /* At the peak of the set-up. */
  double frame_bytes; /* More, for each frame of a block. */
} sve_stress_cost;

typedef struct {
  bool iterative;
  bool factors; /* It needs the dissection of the faces. */
  int most_frames;
  size_t size; /* Of its state, which starts zeroed, with the pool that owns it as its first member. */
  sve_stress_cost (*predict)(const sve_stress_problem *problem, const sve_dissection *faces, double n_frames);
  /* `problem` outlives the state; `faces` and `scratch` do not. */
  sve_status (*set_up)(sve_context *context, void *state, sve_pool *scratch,
                       const sve_stress_problem *problem, const sve_dissection *faces);
  sve_status (*solve)(sve_context *context, void *state, int n_frames, const sve_stress_load *loads,
                      const sve_stress_solution *solutions);
  void (*release)(void *state);              /* All but its pool, also after a failed set-up. */
  bool (*works_in_place)(const void *state); /* NULL for never. An iteration may have no state yet. */
} sve_stress_method;

extern const sve_stress_method sve_stress_direct, sve_stress_scalar_factor, sve_stress_face_multigrid,
    sve_stress_vertex_multigrid, sve_stress_voxel_multigrid;

/* sve_stress_system_create() with a choice among `methods`, which ends with NULL. */
sve_status sve_stress_system_create_with(sve_context *context, const sve_mesh *mesh,
                                         const double *length_scales, int64_t n_essential_faces,
                                         const int64_t *essential_faces, const sve_solver_options *options,
                                         double tolerance, const sve_stress_method *const *methods,
                                         sve_stress_system **system);

#endif

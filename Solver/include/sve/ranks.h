/* One mesh over several processes. Each rank builds an ordinary mesh of its own cells and of a halo around
 * them, and joins it to the others'. Flow terms, the data checks and the stress estimator then treat the
 * whole; nothing else does. Every rank must make the same calls in the same order, and finds its results on
 * its own cells and their points. Traction faces and reference faces are not supported. */
#ifndef SVE_RANKS_H
#define SVE_RANKS_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_backend sve_backend;

/** In the library sve_petsc, which exists if PETSc was found. Nothing else depends on PETSc or MPI. */
const sve_backend *sve_petsc_backend(void);

/** The callbacks are collective. A call that fails on one rank returns at once, and its caller must then make
 * them give false on the other ranks, whose calls end with SVE_ERR_CANCELLED. */
typedef struct {
  int rank, size;
  void *user_data;
  /** Replaces the values by their sums or maxima over the ranks. */
  bool (*reduce)(void *user_data, bool maximum, int64_t count, double *values);
  /** Bytes send_start[r] .. send_start[r + 1] - 1 go to rank r; those from it are placed likewise. */
  bool (*swap)(void *user_data, const int64_t *send_start, const char *send, const int64_t *receive_start,
               char *receive);
  const sve_backend *backend;
  void *communicator; /**< The address of the MPI_Comm of these ranks. */
} sve_ranks;

/** Layers of cells, counted through their corners, that the halo needs. */
enum { SVE_HALO_LAYERS = 4 };

/** Joins a new mesh to those of the other ranks, whose axes must be the same. Copies of a cell are matched
 * by position: SVE_ERR_INPUT if the pieces do not fit. After a failure the mesh can only be destroyed.
 * @param[in] owners For each cell, the rank that it belongs to.
 * @param[in] order  For each cell, a number that rises as its index in the whole mesh would. */
sve_status sve_mesh_distribute(sve_context *context, sve_mesh *mesh, const sve_ranks *ranks,
                               const int *owners, const double *order);

#ifdef __cplusplus
}
#endif
#endif

/* The stress system of linalg/stress_system.h on a distributed mesh, with no essential faces. */
#ifndef SVE_LINALG_DISTRIBUTED_STRESS_H
#define SVE_LINALG_DISTRIBUTED_STRESS_H

#include "linalg/stress_system.h"

typedef struct sve_distributed_stress sve_distributed_stress;

/* `length_scales` must outlive the system, which must be destroyed after a failure too. */
sve_status sve_distributed_stress_create(sve_context *context, const sve_mesh *mesh, double *length_scales,
                                         sve_distributed_stress **system);
void sve_distributed_stress_destroy(sve_distributed_stress *system);
/* The loads must be right on the cells beside this rank's own too. The solutions are, in all the halo. */
sve_status sve_distributed_stress_solve(sve_context *context, sve_distributed_stress *self, int64_t n_frames,
                                        const sve_stress_load *loads, const sve_stress_solution *solutions);

#endif

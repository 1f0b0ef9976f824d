/* Sections: the places between which a pressure drop is taken. Means are exact for linear fields, whether
 * these are sampled at points or at cells. */
#ifndef SVE_SECTION_H
#define SVE_SECTION_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sve_section sve_section;

/** The boundary faces whose entry in `patches` is `patch`; 0 marks walls, as sve_openings_label() has it.
 * Flow counts out of the fluid. Voxels at a cut are often part empty, so theirs is taken a little way in. */
sve_status sve_section_create_patch(sve_context *context, const sve_mesh *mesh, const int *patches, int patch,
                                    sve_section **section);
/** Of the connected cuts that a plane makes, the one nearest `origin`. Flow counts along `normal`. */
sve_status sve_section_create_plane(sve_context *context, const sve_mesh *mesh, const double *origin,
                                    const double *normal, sve_section **section);
/** The fluid inside a sphere, in the region that fills most of it. It has no flow rate. */
sve_status sve_section_create_sphere(sve_context *context, const sve_mesh *mesh, const double *center,
                                     double radius, sve_section **section);
void sve_section_destroy(sve_section *section);

/** The region that holds the section, or -1 if it lies in several. Pressures of two regions have no common
 * level. */
int64_t sve_section_region(const sve_section *section);
/** Writes the mean, by area or volume, of each of a field's `width` components. */
void sve_section_mean(const sve_section *section, sve_location location, int width, const double *values,
                      double *mean);
/** The integral of u . n [length^d/time]; NaN for a sphere. */
double sve_section_flow_rate(const sve_section *section, sve_location location, const double *velocity);

#ifdef __cplusplus
}
#endif
#endif

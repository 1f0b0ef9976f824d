/* Sums over space, to compare two fields, and over time, for the statistics of turbulence. */
#ifndef SVE_STATISTICS_H
#define SVE_STATISTICS_H

#include <sve/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The constant that is taken out of both fields in each region before they are compared. */
typedef enum {
  SVE_LEVEL_NONE = 0,
  SVE_LEVEL_MEAN,     /**< Each component's mean. */
  SVE_LEVEL_ISOTROPIC /**< Of a tensor of 9 components, or of 6 with the diagonal first: the mean of tr / 3.
                       */
} sve_level;

/** Of one region. A tensor of 6 components counts those off the diagonal twice. */
typedef struct {
  double volume;
  double offset;         /**< The level of the first component's difference, which was taken out. */
  double rms_difference; /**< The L2 norm over the root of the volume; exact for fields linear in a cell. */
  double rms_reference;
  double max_difference; /**< The largest magnitude at a sample. */
} sve_comparison;

/** Compares fields of 1 to 9 finite components at the mesh's points or cells.
 * @param[out] difference values - reference - level; NaN at unused points.
 * @param[out] regions    An entry for each region. */
sve_status sve_compare_fields(sve_context *context, const sve_mesh *mesh, sve_location location, int width,
                              sve_level level, const double *values, const double *reference,
                              double *difference, sve_comparison *regions);

/** The caller's arrays for n sites, all zero before the first snapshot. */
typedef struct {
  int64_t n;
  int64_t *count;     /**< Valid vectors so far. */
  double *mean;       /**< 3 components. */
  double *covariance; /**< The mean of u'u' as XX YY ZZ XY YZ XZ: divided by the count, not by one less. */
} sve_snapshot_statistics;

/** Takes in a snapshot of n vectors of 3 components. Those that are not finite are skipped. */
void sve_snapshot_statistics_add(const sve_snapshot_statistics *statistics, const double *velocity);

#ifdef __cplusplus
}
#endif
#endif

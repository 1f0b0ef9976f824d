/* Weighted least-squares polynomial fits, as stencils. */
#ifndef SVE_BASE_FIT_H
#define SVE_BASE_FIT_H

#include <stdbool.h>

enum { SVE_FIT_MAX_SAMPLES = 384, SVE_FIT_MAX_TERMS = 20 };

/* Terms of a polynomial of degree 0 to 3, in the order 1; x, y, z; xx, xy, xz, yy, yz, zz; xxx, xxy, ... */
int sve_fit_term_count(int dimension, int degree);

/* Fits a polynomial about the origin to n samples at `offsets` (d each) with `weights`: its coefficient t
 * is the sum over s of stencil[t * n + s] * value[s]. Terms that the samples cannot tell apart from those
 * of lower degree are dropped, and get zero rows.
 * Returns the highest degree up to which every term was kept, so for which the fit is exact. */
int sve_fit_stencil(int dimension, int degree, int n, const double *offsets, const double *weights,
                    double *stencil);

#endif

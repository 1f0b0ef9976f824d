/* Weighted least-squares polynomial fits, as stencils. */
#ifndef SVE_BASE_FIT_H
#define SVE_BASE_FIT_H

#include <stdbool.h>

/* The number of samples is not limited; SVE_FIT_MAX_SAMPLES is a size for the callers' buffers. */
enum { SVE_FIT_MAX_SAMPLES = 384, SVE_FIT_MAX_TERMS = 20 };

/* Terms of a polynomial of degree 0 to 3, in the order 1; x, y, z; xx, xy, xz, yy, yz, zz; xxx, xxy, ... */
int sve_fit_term_count(int dimension, int degree);
void sve_fit_terms(int dimension, int degree, const double *x, double *terms);

/* Fits a polynomial about the origin to n samples at `offsets` (d each) with `weights`: its coefficient t
 * is the sum over s of stencil[t * n + s] * value[s]. Combinations of terms that the samples cannot tell
 * apart from those of lower degree are dropped, and come out as zero.
 * Returns the highest degree up to which every term was kept, so for which the fit is exact. */
int sve_fit_stencil(int dimension, int degree, int n, const double *offsets, const double *weights,
                    double *stencil);

/* The middle step of that fit: inverts the sum of weight * terms * terms^T. Returns the same. */
int sve_fit_invert(int dimension, int degree, double gram[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS],
                   double inverse[SVE_FIT_MAX_TERMS][SVE_FIT_MAX_TERMS]);

#endif

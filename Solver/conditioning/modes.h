/* A run of frames as a sum of orthonormal polynomials in time. Smooth motion lies in the first few, while
 * noise that is new in each frame lies in all alike. */
#ifndef SVE_CONDITIONING_MODES_H
#define SVE_CONDITIONING_MODES_H

#include <stdbool.h>
#include <stdint.h>

/* More frames gain little, and each is held in memory. Fewer leave no modes that hold only noise. */
enum { SVE_MOST_MODES = 17, SVE_LEAST_MODES = 7 };

typedef struct {
  int count;
  double time[SVE_MOST_MODES];
  double value[SVE_MOST_MODES][SVE_MOST_MODES]; /* By degree, then by frame. */
} sve_modes;

sve_modes sve_modes_create(int count, const double *times);

/* The variance in a mode of unit noise whose correlation over k frames is correlation^k. */
double sve_mode_variance(const sve_modes *modes, int mode, double correlation);

/* The amplitudes, d for each mode, of one sample of the frames. A NULL frame or a NaN is a gap, and is
 * bridged by a line. Returns the gaps as bits; if they are half the frames, the amplitudes are NaN. */
unsigned sve_modes_expand(const sve_modes *modes, int d, const double *const *frames, int64_t sample,
                          double *amplitudes);

/* Fills the gaps anew, with the values that leave the least for a filter of these gains to remove. */
void sve_modes_refill(const sve_modes *modes, int d, unsigned gaps, const double *gains, double *amplitudes);

/* Overwrites the lower triangle of a symmetric matrix, which may be singular, with its Cholesky factor. */
void sve_small_cholesky(int n, double *matrix);

#endif

/* A run of frames as a sum of orthonormal polynomials in time. Smooth motion lies in the first few, while
 * noise that is new in each frame lies in all alike. */
#ifndef SVE_CONDITIONING_MODES_H
#define SVE_CONDITIONING_MODES_H

#include <stdbool.h>
#include <stdint.h>

/* More frames gain little, and each is held in memory. Fewer leave no modes that hold only noise. */
enum { SVE_MOST_MODES = 17, SVE_LEAST_MODES = 7 };
/* So many samples of all frames and modes stay in the fastest cache. */
enum { SVE_MODE_TILE = 32 };

typedef struct {
  int count;
  double time[SVE_MOST_MODES];
  double value[SVE_MOST_MODES][SVE_MOST_MODES]; /* By degree, then by frame. */
} sve_modes;

sve_modes sve_modes_create(int count, const double *times);

/* The variance in a mode of unit noise whose correlation over k frames is correlation^k. */
double sve_mode_variance(const sve_modes *modes, int mode, double correlation);

/* The amplitudes of the frames' samples `first` to `end` - 1: d for each, and mode k from amplitudes[k *
 * stride] on. A NULL frame or a NaN is a gap, and is bridged by a line. Each sample's `gaps` are given as
 * bits; if they are half the frames, its amplitudes are NaN. */
void sve_modes_expand(const sve_modes *modes, int d, const double *const *frames, int64_t first, int64_t end,
                      int64_t stride, double *amplitudes, unsigned *gaps);

/* result = the sum of weights[a * stride] times fields[a], over the n numbers from `first` on. */
void sve_combine_fields(int count, const double *weights, int stride, const double *const *fields,
                        int64_t first, int64_t n, double *result);

/* Fills the gaps anew, with the values that leave the least for a filter of these gains to remove. */
void sve_modes_refill(const sve_modes *modes, int d, unsigned gaps, const double *gains, double *amplitudes);

/* Overwrites the lower triangle of a symmetric matrix, which may be singular, with its Cholesky factor. */
void sve_small_cholesky(int n, double *matrix);

#endif

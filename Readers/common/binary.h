/* Numbers as bytes: their order, their layout and their compression. */
#ifndef SVE_READERS_BINARY_H
#define SVE_READERS_BINARY_H

#include "base/pool.h"

#include <stdio.h>
#include <sve/data.h>

/* Deflate spends at least 2 bits on a run of at most 258 bytes. */
enum { SVE_BEST_COMPRESSION = 1032 };

static inline bool sve_is_big_endian(void)
{
  const uint16_t one = 1;
  return *(const uint8_t *)&one == 0;
}

void sve_swap_bytes(void *numbers, int64_t count, size_t size);
void sve_store_number(double value, sve_number_type type, void *numbers, int64_t index);

/* Copies numbers that lie `steps` numbers apart along a grid's axes to every `stride`th place of `values`,
 * with the first index running fastest. */
void sve_gather_grid(const int64_t counts[3], sve_number_type type, const void *numbers,
                     const int64_t steps[3], int stride, double *values);

/* SVE_ERR_UNSUPPORTED in a build without zlib. */
sve_status sve_need_zlib(sve_context *context);
/* A zlib stream that holds exactly `size` bytes. */
sve_status sve_inflate(sve_context *context, const void *packed, int64_t packed_size, void *bytes,
                       int64_t size);
/* The first `size` bytes of the gzip stream at the file's position. Unless `head_only`, reads on to its
 * checksum. */
sve_status sve_inflate_file(sve_context *context, FILE *file, bool head_only, void *bytes, int64_t size);

#endif

/* Data sets that h5py has compressed with LZF. HDF5 knows that filter only once it is registered for the
 * whole process, so their chunks are read raw and unpacked here. */
#include "hdf5/sets.h"

#include <string.h>

/* A byte below 32 is followed by that many bytes and one more. Any other holds in its top three bits the
 * length of a copy less 2, to which the next byte is added if they are all set. Its low five bits and the
 * byte after give the distance back, less 1. Returns the size of the result; 0 if the data is damaged. */
static size_t unpack_lzf(const uint8_t *in, size_t size, uint8_t *out, size_t room)
{
  size_t n = 0;
  for (const uint8_t *end = in + size; in < end;) {
    const uint8_t control = *in++;
    size_t length = control >> 5;
    if (length == 0) {
      length = control + 1U;
      if (length > (size_t)(end - in) || length > room - n)
        return 0;
      memcpy(out + n, in, length);
      in += length, n += length;
      continue;
    }
    if (end - in < 1 + (length == 7))
      return 0;
    length += 2 + (length == 7 ? *in++ : 0);
    const size_t back = ((size_t)(control & 31) << 8 | *in++) + 1;
    if (back > n || length > room - n)
      return 0;
    for (; length > 0; --length, ++n)
      out[n] = out[n - back];
  }
  return n;
}

/* The last four bytes are Fletcher's two sums over the big-endian pairs of the others. */
static bool has_checksum(const uint8_t *bytes, size_t size)
{
  enum { MODULUS = 65535 };
  uint32_t sum = 0, sum_of_sums = 0;
  const uint8_t *stored = bytes + size - 4;
  for (; bytes < stored; bytes += 2) {
    sum = (sum + (bytes[0] << 8 | (bytes + 1 < stored ? bytes[1] : 0))) % MODULUS;
    sum_of_sums = (sum_of_sums + sum) % MODULUS;
  }
  return sum == (uint32_t)(stored[0] | stored[1] << 8) % MODULUS &&
         sum_of_sums == (uint32_t)(stored[2] | stored[3] << 8) % MODULUS;
}

H5Z_filter_t sve_hdf5_filter(hid_t properties, int index)
{
  return H5Pget_filter2(properties, index, NULL, NULL, NULL, 0, NULL, NULL);
}

typedef struct {
  hid_t set, type, properties;
  size_t count, room; /* The numbers of a chunk, and the bytes of each buffer. */
  uint8_t *buffers[2];
} chunks;

/* The chunk that starts at `offset`, as doubles; NULL if it is damaged. */
static const double *read_chunk(const chunks *from, const hsize_t *offset)
{
  uint8_t *in = from->buffers[0], *out = from->buffers[1];
  const size_t width = H5Tget_size(from->type);
  hsize_t size = 0;
  haddr_t address;
  uint32_t skipped = 0;
  if (H5Dget_chunk_info_by_coord(from->set, offset, &skipped, &address, &size) < 0 || size > from->room)
    return NULL;
  if (size == 0) { /* It was never written. */
    double *values = (double *)in, fill = 0;
    H5Pget_fill_value(from->properties, H5T_NATIVE_DOUBLE, &fill);
    for (size_t i = 0; i < from->count; ++i)
      values[i] = fill;
    return values;
  }
  if (H5Dread_chunk(from->set, H5P_DEFAULT, offset, &skipped, in) < 0)
    return NULL;
  for (int k = H5Pget_nfilters(from->properties) - 1; k >= 0; --k) {
    const H5Z_filter_t filter = sve_hdf5_filter(from->properties, k);
    if (skipped >> k & 1)
      continue;
    if (filter == H5Z_FILTER_FLETCHER32 && size >= 4 && has_checksum(in, size)) {
      size -= 4;
      continue;
    }
    if (filter == SVE_LZF_FILTER)
      size = unpack_lzf(in, size, out, from->room);
    else if (filter == H5Z_FILTER_SHUFFLE && size == from->count * width) /* All first bytes come first. */
      for (size_t byte = 0; byte < width; ++byte)
        for (size_t i = 0; i < from->count; ++i)
          out[i * width + byte] = in[byte * from->count + i];
    else
      return NULL;
    uint8_t *spent = in;
    in = out, out = spent;
  }
  return size == from->count * width &&
                 H5Tconvert(from->type, H5T_NATIVE_DOUBLE, from->count, in, NULL, H5P_DEFAULT) >= 0
             ? (const double *)in
             : NULL;
}

static hsize_t least(hsize_t a, hsize_t b)
{
  return a < b ? a : b;
}

/* Copies what a chunk of the shape `n` at `at` has of the block. */
static void copy_chunk(const double *chunk, const hsize_t n[SVE_HDF5_AXES], const hsize_t at[SVE_HDF5_AXES],
                       hsize_t first, const hsize_t count[SVE_HDF5_AXES], double *values)
{
  for (hsize_t t = at[0] > first ? at[0] : first; t < least(at[0] + n[0], first + count[0]); ++t)
    for (hsize_t i = at[1]; i < least(at[1] + n[1], count[1]); ++i)
      for (hsize_t j = at[2]; j < least(at[2] + n[2], count[2]); ++j)
        memcpy(&values[(((t - first) * count[1] + i) * count[2] + j) * count[3] + at[3]],
               &chunk[(((t - at[0]) * n[1] + i - at[1]) * n[2] + j - at[2]) * n[3]],
               least(n[3], count[3] - at[3]) * sizeof *values);
}

bool sve_hdf5_read_lzf(sve_pool *scratch, hid_t set, hid_t properties, int rank, hsize_t first,
                       const hsize_t count[SVE_HDF5_AXES], double *values)
{
  enum { CHECKSUM = 4 };
  hsize_t n[SVE_HDF5_AXES] = {1, 1, 1, 1}, at[SVE_HDF5_AXES];
  const int lead = SVE_HDF5_AXES - rank;
  chunks from = {.set = set, .type = H5Dget_type(set), .properties = properties};
  bool sound = H5Pget_chunk(properties, rank, n + lead) == rank && H5Tget_size(from.type) <= sizeof(double);
  from.count = n[0] * n[1] * n[2] * n[3];
  from.room = from.count * sizeof(double) + CHECKSUM;
  for (int k = 0; k < 2; ++k)
    sound = sound && from.count > 0 && (from.buffers[k] = SVE_TAKE(scratch, (int64_t)from.room, uint8_t));
  for (at[0] = sound ? first / n[0] * n[0] : 0; sound && at[0] < first + count[0]; at[0] += n[0])
    for (at[1] = 0; sound && at[1] < count[1]; at[1] += n[1])
      for (at[2] = 0; sound && at[2] < count[2]; at[2] += n[2])
        for (at[3] = 0; sound && at[3] < count[3]; at[3] += n[3]) {
          const double *chunk = read_chunk(&from, at + lead);
          if ((sound = chunk != NULL))
            copy_chunk(chunk, n, at, first, count, values);
        }
  H5Tclose(from.type);
  return sound;
}

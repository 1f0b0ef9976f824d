/* All that the reader asks of GDCM, which is C++. No exception leaves these calls. */
#ifndef SVE_READERS_DICOM_GDCM_H
#define SVE_READERS_DICOM_GDCM_H

#include <stdbool.h>
#include <stdint.h>
#include <sve/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The value of an element, with its numbers in the machine's byte order. */
typedef struct {
  const char *bytes; /* NULL if the element is absent or empty. */
  int64_t size;
  char vr[3]; /* "UN" if the file does not state it. */
} sve_dicom_value;

/* An element by its tag, perhaps within the first item of a sequence, and of another in that. A private
 * tag is written as it usually is, and is found in whichever block its creator has. */
typedef struct {
  uint32_t tags[3];
  const char *creator;
} sve_dicom_path;

typedef struct {
  int columns, rows, frames, bits_allocated, bits_stored;
  bool is_signed;
} sve_dicom_layout;

typedef struct sve_dicom_file sve_dicom_file;

/* These fail with SVE_ERR_FILE or SVE_ERR_MEMORY, and leave the message to the caller. */
sve_status sve_dicom_parse(const char *bytes, int64_t size, sve_dicom_file **file);
/* Writes the stored values of all frames. */
sve_status sve_dicom_decode(const sve_dicom_file *file, const sve_dicom_layout *layout, char *pixels);
void sve_dicom_close(sve_dicom_file *file);

/* The items of the per-frame functional groups; 0 in a classic image. */
int64_t sve_dicom_described_frames(const sve_dicom_file *file);
/* Looks in the frame's functional groups, then in the shared ones, then in the file's own elements. */
sve_dicom_value sve_dicom_find(sve_dicom_file *file, int64_t frame, const sve_dicom_path *path);

#ifdef __cplusplus
}
#endif
#endif

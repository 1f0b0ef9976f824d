/* The elements that the reader uses, as numbers and texts. None of them tells who the patient is. */
#ifndef SVE_READERS_DICOM_HEADER_H
#define SVE_READERS_DICOM_HEADER_H

#include "dicom/gdcm.h"

typedef enum {
  DICOM_STUDY,
  DICOM_SERIES,
  DICOM_INSTANCE,
  DICOM_SERIES_NUMBER,
  DICOM_INSTANCE_NUMBER,
  DICOM_MODALITY,
  DICOM_MANUFACTURER,
  DICOM_IMAGE_TYPE,
  DICOM_COMPLEX_COMPONENT,
  DICOM_SEQUENCE_NAME,
  DICOM_DESCRIPTION,
  DICOM_SAMPLES,
  DICOM_FRAMES,
  DICOM_ROWS,
  DICOM_COLUMNS,
  DICOM_BITS_ALLOCATED,
  DICOM_BITS_STORED,
  DICOM_SIGNED,
  DICOM_POSITION,
  DICOM_ORIENTATION,
  DICOM_PIXEL_SPACING,
  DICOM_THICKNESS,
  DICOM_STACK_POSITION,
  DICOM_TRIGGER_TIME,
  DICOM_TEMPORAL_POSITION,
  DICOM_PHASES,
  DICOM_BEAT,
  DICOM_HEART_RATE,
  DICOM_GATING,
  DICOM_SLOPE,
  DICOM_INTERCEPT,
  DICOM_RESCALE_TYPE,
  DICOM_REAL_SLOPE,
  DICOM_REAL_INTERCEPT,
  DICOM_REAL_UNIT,
  DICOM_DIRECTION,
  DICOM_VENC_MINIMUM,
  DICOM_VENC_MAXIMUM,
  SIEMENS_FLOW,
  SIEMENS_CSA,
  PHILIPS_VELOCITY,
  PHILIPS_DIRECTION,
  PHILIPS_IMAGE_TYPE,
  GE_ROLE,
  GE_VENC,
  GE_SCALE
} sve_dicom_field;

/* One frame of a file. */
typedef struct {
  sve_dicom_file *file;
  int64_t frame;
} sve_dicom_header;

enum { SVE_DICOM_TEXT_SIZE = 128 };

sve_dicom_value sve_dicom_get(sve_dicom_header header, sve_dicom_field field);
/* In capitals, with no padding; empty if it is absent. Returns `text`. */
char *sve_dicom_text(sve_dicom_header header, sve_dicom_field field, char text[SVE_DICOM_TEXT_SIZE]);
/* Whether there are `count` finite numbers. */
bool sve_dicom_numbers(sve_dicom_header header, sve_dicom_field field, int count, double *numbers);
double sve_dicom_number(sve_dicom_header header, sve_dicom_field field, double if_absent);

#endif

/* From files to images, from images to stacks, and from four stacks to a scan. Lengths are in mm and times
 * in ms until a frame is made. Messages name series by their numbers, since the names of files and series
 * often hold the patient's. */
#ifndef SVE_READERS_DICOM_H
#define SVE_READERS_DICOM_H

#include "base/pool.h"
#include "base/vector.h"
#include "common/files.h"
#include "dicom/header.h"

#include <sve/settings.h>

/* How the direction of a velocity image is known. */
typedef enum {
  SVE_UNSTATED,
  SVE_STATED,       /* By the standard's attribute. */
  SVE_SLAB_AXIS,    /* The slab's axis that is nearest to `direction`, a patient's axis. */
  SVE_THROUGH,      /* The slab's normal. */
  SVE_PATIENT_AXIS, /* `direction`, or else as SVE_SLAB_AXIS. */
} sve_dicom_naming;

/* What an image shows. */
typedef struct {
  enum { SVE_OTHER_IMAGE, SVE_MAGNITUDE_IMAGE, SVE_VELOCITY_IMAGE } role;
  sve_dicom_naming naming;
  vec3 direction;
  const char *convention;
  double venc; /* m/s; 0 if it is not stated. */
  /* From a stored value to m/s, or to shares of VENC if `relative`. The slope is 0 if that is not stated. */
  double slope, intercept;
  bool relative, derived;
} sve_dicom_meaning;

typedef struct sve_dicom_image {
  struct sve_dicom_image *next;
  struct sve_dicom_stored {
    const char *path;
    sve_dicom_layout layout;
    const char *pixels; /* Once they are decoded. */
  } * file;
  int64_t frame;
  uint64_t instance;
  vec3 position;
  double height;        /* Along the normal. */
  double time;          /* NaN if there is none. */
  double order, number; /* Its temporal position and its own number, which stand in for the time. */
  double slope, intercept;
  int stack_position;
} sve_dicom_image;

/* The images of one series that show one thing, on parallel planes. */
typedef struct sve_dicom_stack {
  struct sve_dicom_stack *next;
  uint64_t study, series;
  int number; /* The series'. */
  sve_dicom_meaning meaning;
  int columns, rows, stated_phases;
  vec3 axes[3];
  double spacing[3], beat, lowest, highest;
  bool whole_beat, opened, taken;
  int64_t count;
  sve_dicom_image *images;
} sve_dicom_stack;

typedef struct {
  sve_pool *pool;
  sve_dicom_stack *stacks;
  uint64_t study; /* That of the opened file, and the only one to list; or 0. */
  int64_t n_files, n_damaged;
} sve_dicom_catalog;

enum { SVE_MAGNITUDE_STACK = 3 };

typedef struct {
  const sve_dicom_stack *stacks[4]; /* Three components, and the magnitude or NULL. */
  int64_t n_slices, n_phases;
  sve_dicom_image **images[4]; /* Slice after slice, each with its phases in order. */
  double *times;               /* NULL if the files have none. */
  double slice_step, venc[3];
  vec3 directions[3];
  char account[SVE_MESSAGE_SIZE]; /* Of how the directions were found. */
} sve_dicom_scan;

/* Inflates a deflated file, and fails with SVE_ERR_FILE, and no message, unless every element ends within
 * what holds it. GDCM ends the process over some files that fail this. */
sve_status sve_dicom_check(sve_context *context, sve_pool *pool, sve_bytes *bytes);

sve_dicom_meaning sve_dicom_interpret(sve_dicom_header header, const sve_dicom_layout *layout);

/* Adds the images of a file that are magnitude or velocity, and marks their stacks if it was `opened`. */
sve_status sve_dicom_add_file(sve_context *context, sve_dicom_catalog *catalog, const char *path,
                              bool opened);
sve_status sve_dicom_load_pixels(sve_context *context, sve_pool *pool, struct sve_dicom_stored *file);
/* Whether two stacks are of one study, with images of the same size and orientation. */
bool sve_dicom_parallel(const sve_dicom_stack *a, const sve_dicom_stack *b);

/* Whether the stacks beside those of the opened file hold three components and a magnitude. */
bool sve_dicom_has_all(const sve_dicom_catalog *catalog);
/* Sets the stacks of the scan with that series number, or with the opened file, or else of the largest. */
sve_status sve_dicom_choose(sve_context *context, sve_dicom_catalog *catalog, int number,
                            sve_dicom_scan *scan);
/* Sets the counts, images, times and slice step, or names what is missing. */
sve_status sve_dicom_arrange(sve_context *context, sve_pool *pool, sve_dicom_scan *scan);
/* Sets the directions and their account. The pixels must be loaded. */
sve_status sve_dicom_direct(sve_context *context, bool by_divergence, sve_dicom_scan *scan);

/* The three components as they were encoded, in m/s, and any magnitude, of one phase. */
void sve_dicom_read_phase(const sve_dicom_scan *scan, int64_t phase, double *components, double *magnitude);

#endif

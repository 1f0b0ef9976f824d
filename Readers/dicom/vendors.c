/* What an image shows: by the standard's attributes, or else by the conventions of a maker, whose sources
 * docs/filters/FlowDICOMReader.md names. */
#include "common/numbers.h"
#include "dicom/dicom.h"

#include <string.h>

static const double PI = 3.14159265358979323846;
static const double SIEMENS_PHASE_OF_VENC = 4096;

/* Whether `word` is one of the parts of `text` between any of `marks`. */
static bool has_word(const char *text, const char *word, const char *marks)
{
  for (size_t n; *text; text += n + (text[n] != 0))
    if ((n = strcspn(text, marks)) == strlen(word) && strncmp(text, word, n) == 0)
      return true;
  return false;
}

/* In m/s; 0 for what is no speed. */
static double speed_unit(const char *name)
{
  return !strcmp(name, "CM/S") || !strcmp(name, "CM/SEC") ? 0.01
         : !strcmp(name, "MM/S")                          ? 0.001
                                                          : !strcmp(name, "M/S");
}

static void name_axis(sve_dicom_meaning *meaning, sve_dicom_naming naming, int axis)
{
  meaning->naming = naming;
  meaning->direction = (vec3){{axis == 0, axis == 1, axis == 2}};
}

/* The one axis of the patient that a text names; -1 if there is none, or several. */
static int axis_in(const char *text)
{
  static const char *const words[] = {"RL", "AP", "FH", "LR", "HF", "SI"}; /* PA is an artery. */
  static const int axes[] = {0, 1, 2, 0, 2, 2};
  int axis = -1;
  for (int k = 0; k < 6; ++k)
    if (has_word(text, words[k], " _-.()")) {
      if (axis >= 0 && axis != axes[k])
        return -1;
      axis = axes[k];
    }
  return axis;
}

/* Such as V150_THROUGH and V150_INPLANE_AP, or FL3D1_V150IN and FL3D1_V150AP. */
static bool read_siemens_code(const char *text, sve_dicom_meaning *meaning)
{
  for (const char *v = strchr(text, 'V'); v; v = strchr(v + 1, 'V')) {
    double venc;
    const char *rest = v[1] >= '0' && v[1] <= '9' ? sve_scan_number(v + 1, &venc) : NULL;
    const bool through = rest && (!strcmp(rest, "IN") || !strcmp(rest, "_THROUGH"));
    if (!through && !(rest && axis_in(rest) >= 0))
      continue;
    name_axis(meaning, through ? SVE_THROUGH : SVE_SLAB_AXIS, axis_in(rest));
    meaning->venc = venc / 100;
    meaning->convention = "Siemens' convention";
    return true;
  }
  return false;
}

/* The first value of an entry of Siemens' CSA header: 84 bytes describe the entry, and 16 the value. */
static char *read_csa(sve_dicom_value csa, const char *name, char text[SVE_DICOM_TEXT_SIZE])
{
  enum { BEFORE_VALUE = 84 + 16, LONGEST = 32 };
  memset(text, 0, SVE_DICOM_TEXT_SIZE);
  for (int64_t at = 0; at + BEFORE_VALUE < csa.size; at += 4)
    if (csa.bytes[at] == name[0] && memcmp(csa.bytes + at, name, strlen(name) + 1) == 0) {
      for (int64_t k = 0, i = at + BEFORE_VALUE; k < LONGEST && i < csa.size && csa.bytes[i] > ' '; ++k, ++i)
        text[k] = (char)(csa.bytes[i] >= 'a' ? csa.bytes[i] - 'a' + 'A' : csa.bytes[i]);
      break;
    }
  return text;
}

static bool read_siemens(sve_dicom_header header, sve_dicom_meaning *meaning)
{
  char text[SVE_DICOM_TEXT_SIZE];
  const sve_dicom_value csa = sve_dicom_get(header, SIEMENS_CSA);
  if (read_siemens_code(sve_dicom_text(header, SIEMENS_FLOW, text), meaning) ||
      read_siemens_code(read_csa(csa, "FlowEncodingDirectionString", text), meaning) ||
      read_siemens_code(sve_dicom_text(header, DICOM_SEQUENCE_NAME, text), meaning))
    return true;
  double venc;
  if (sve_scan_number(read_csa(csa, "FlowVenc", text), &venc) && venc > 0)
    meaning->venc = venc / 100;
  return false;
}

static void read_philips(sve_dicom_header header, sve_dicom_meaning *meaning)
{
  vec3 venc, direction;
  if (!sve_dicom_numbers(header, PHILIPS_VELOCITY, 3, venc.at) || vec3_norm(venc) == 0)
    return;
  const bool directed =
      sve_dicom_numbers(header, PHILIPS_DIRECTION, 3, direction.at) && vec3_norm(direction) > 0;
  const int axis = vec3_main_axis(directed ? direction : venc);
  const double largest = fabs(venc.at[vec3_main_axis(venc)]);
  meaning->venc = (venc.at[axis] != 0 ? fabs(venc.at[axis]) : largest) / 100;
  meaning->convention = "Philips' convention";
  if (directed || largest == vec3_norm(venc))
    name_axis(meaning, SVE_PATIENT_AXIS, axis);
}

/* GE's flag is 2 for the magnitude, 3 to 5 for the components, and 6 more in oblique scans. */
static bool read_ge(sve_dicom_header header, sve_dicom_meaning *meaning)
{
  const double stated = sve_dicom_number(header, GE_ROLE, 0), flag = stated >= 8 ? stated - 6 : stated;
  if (flag < 2 || flag > 7)
    return false;
  const double venc = sve_dicom_number(header, GE_VENC, 0) / 1000,
               scale = sve_dicom_number(header, GE_SCALE, 0);
  meaning->role = flag == 2               ? SVE_MAGNITUDE_IMAGE
                  : flag <= 5 && venc > 0 ? SVE_VELOCITY_IMAGE
                                          : SVE_OTHER_IMAGE;
  if (meaning->role == SVE_VELOCITY_IMAGE) {
    name_axis(meaning, SVE_PATIENT_AXIS, (int)flag - 3);
    meaning->convention = "GE's convention";
    meaning->venc = venc;
    const double unit = scale > 0 ? venc / (PI * scale) : 0.001;
    meaning->slope *= unit;
    meaning->intercept *= unit;
  }
  return true;
}

static void read_standard(sve_dicom_header header, sve_dicom_meaning *meaning)
{
  vec3 direction;
  if (sve_dicom_numbers(header, DICOM_DIRECTION, 3, direction.at) && vec3_norm(direction) > 0) {
    meaning->naming = SVE_STATED;
    meaning->direction = vec3_unit(direction);
    meaning->convention = "the standard's attributes";
  }
  const double venc = fmax(fabs(sve_dicom_number(header, DICOM_VENC_MINIMUM, 0)),
                           fabs(sve_dicom_number(header, DICOM_VENC_MAXIMUM, 0)));
  meaning->venc = venc > 0 ? venc / 100 : meaning->venc;
}

/* Turns the rescaling into one to velocity. With no unit, the range about zero stands for -VENC to VENC. */
static void scale_velocity(sve_dicom_header header, const sve_dicom_layout *layout, bool siemens,
                           sve_dicom_meaning *meaning)
{
  char text[SVE_DICOM_TEXT_SIZE];
  double unit = speed_unit(sve_dicom_text(header, DICOM_REAL_UNIT, text));
  if (unit > 0 && sve_dicom_number(header, DICOM_REAL_SLOPE, 0) != 0) {
    meaning->slope = sve_dicom_number(header, DICOM_REAL_SLOPE, 0);
    meaning->intercept = sve_dicom_number(header, DICOM_REAL_INTERCEPT, 0);
  } else if ((unit = speed_unit(sve_dicom_text(header, DICOM_RESCALE_TYPE, text))) == 0) {
    meaning->relative = true;
    if (!layout->is_signed && meaning->intercept == 0 && layout->bits_stored < layout->bits_allocated)
      meaning->intercept = -meaning->slope * ldexp(1, layout->bits_stored - 1);
    unit = meaning->intercept < 0         ? -1 / meaning->intercept
           : siemens && layout->is_signed ? 1 / SIEMENS_PHASE_OF_VENC
                                          : 0;
  }
  meaning->slope *= unit;
  meaning->intercept *= unit;
}

static int find_role(sve_dicom_header header, const char *type, bool encoded)
{
  static const char *const phases[] = {"P", "PHASE", "VELOCITY", "VELOCITY MAP", "PHASE MAP"};
  /* Angiograms, which share the scan's geometry, and the like. */
  static const char *const others[] = {"MAG", "MSUM", "M_PCA",     "MIP",
                                       "R",   "I",    "LOCALIZER", "PROJECTION IMAGE"};
  char part[SVE_DICOM_TEXT_SIZE], philips[SVE_DICOM_TEXT_SIZE];
  sve_dicom_text(header, DICOM_COMPLEX_COMPONENT, part);
  if (!strcmp(part, "REAL") || !strcmp(part, "IMAGINARY"))
    return has_word(type, "VELOCITY", "\\") ? SVE_VELOCITY_IMAGE : SVE_OTHER_IMAGE;
  bool phase = !strcmp(part, "PHASE") || !strcmp(sve_dicom_text(header, PHILIPS_IMAGE_TYPE, philips), "P");
  for (size_t k = 0; k < sizeof phases / sizeof *phases; ++k)
    phase |= strcmp(part, "MAGNITUDE") != 0 && has_word(type, phases[k], "\\");
  for (size_t k = 0; !phase && k < sizeof others / sizeof *others; ++k)
    if (has_word(type, others[k], "\\"))
      return SVE_OTHER_IMAGE;
  const bool magnitude = !strcmp(part, "MAGNITUDE") || has_word(type, "M", "\\");
  return phase || (encoded && !magnitude) ? SVE_VELOCITY_IMAGE : SVE_MAGNITUDE_IMAGE;
}

sve_dicom_meaning sve_dicom_interpret(sve_dicom_header header, const sve_dicom_layout *layout)
{
  char type[SVE_DICOM_TEXT_SIZE], text[SVE_DICOM_TEXT_SIZE];
  sve_dicom_text(header, DICOM_IMAGE_TYPE, type);
  sve_dicom_meaning plain = {.slope = sve_dicom_number(header, DICOM_SLOPE, 1),
                             .intercept = sve_dicom_number(header, DICOM_INTERCEPT, 0),
                             .derived = has_word(type, "DERIVED", "\\")};
  if (read_ge(header, &plain))
    return plain;
  sve_dicom_meaning flow = plain;
  const bool coded = read_siemens(header, &flow);
  plain.role = flow.role = find_role(header, type, coded);
  if (flow.role != SVE_VELOCITY_IMAGE)
    return plain;
  read_philips(header, &flow);
  read_standard(header, &flow);
  const int axis = axis_in(sve_dicom_text(header, DICOM_DESCRIPTION, text));
  if (flow.naming == SVE_UNSTATED && axis >= 0) {
    name_axis(&flow, SVE_PATIENT_AXIS, axis);
    flow.convention = "the series' descriptions";
  }
  scale_velocity(header, layout, coded || strstr(sve_dicom_text(header, DICOM_MANUFACTURER, text), "SIEMENS"),
                 &flow);
  return flow;
}

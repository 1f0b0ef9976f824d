#include "dicom/header.h"

#include "common/numbers.h"

#include <math.h>
#include <string.h>

/* clang-format off */
#define TAG(vr, ...) {#vr, {{__VA_ARGS__}, NULL}}
#define PRIVATE(vr, creator, ...) {#vr, {{__VA_ARGS__}, creator}}
/* clang-format on */

/* The places of each field, that of enhanced images first, with the VR for files that state none. */
static const struct {
  char vr[3];
  sve_dicom_path path;
} places[][3] = {
    [DICOM_STUDY] = {TAG(UI, 0x0020000d)},
    [DICOM_SERIES] = {TAG(UI, 0x0020000e)},
    [DICOM_INSTANCE] = {TAG(UI, 0x00080018)},
    [DICOM_SERIES_NUMBER] = {TAG(IS, 0x00200011)},
    [DICOM_INSTANCE_NUMBER] = {TAG(IS, 0x00200013)},
    [DICOM_MODALITY] = {TAG(CS, 0x00080060)},
    [DICOM_MANUFACTURER] = {TAG(LO, 0x00080070)},
    [DICOM_IMAGE_TYPE] = {TAG(CS, 0x00189226, 0x00089007), TAG(CS, 0x00080008)},
    [DICOM_COMPLEX_COMPONENT] = {TAG(CS, 0x00189226, 0x00089208), TAG(CS, 0x00089208)},
    [DICOM_SEQUENCE_NAME] = {TAG(SH, 0x00180024), TAG(SH, 0x00189005)},
    [DICOM_DESCRIPTION] = {TAG(LO, 0x0008103e)},
    [DICOM_SAMPLES] = {TAG(US, 0x00280002)},
    [DICOM_FRAMES] = {TAG(IS, 0x00280008)},
    [DICOM_ROWS] = {TAG(US, 0x00280010)},
    [DICOM_COLUMNS] = {TAG(US, 0x00280011)},
    [DICOM_BITS_ALLOCATED] = {TAG(US, 0x00280100)},
    [DICOM_BITS_STORED] = {TAG(US, 0x00280101)},
    [DICOM_SIGNED] = {TAG(US, 0x00280103)},
    [DICOM_POSITION] = {TAG(DS, 0x00209113, 0x00200032), TAG(DS, 0x00200032)},
    [DICOM_ORIENTATION] = {TAG(DS, 0x00209116, 0x00200037), TAG(DS, 0x00200037)},
    [DICOM_PIXEL_SPACING] = {TAG(DS, 0x00289110, 0x00280030), TAG(DS, 0x00280030)},
    [DICOM_THICKNESS] = {TAG(DS, 0x00289110, 0x00180050), TAG(DS, 0x00180050)},
    [DICOM_STACK_POSITION] = {TAG(UL, 0x00209111, 0x00209057)},
    [DICOM_TRIGGER_TIME] = {TAG(FD, 0x00189118, 0x00209153), TAG(DS, 0x00181060)},
    [DICOM_TEMPORAL_POSITION] = {TAG(UL, 0x00209111, 0x00209128), TAG(IS, 0x00200100)},
    [DICOM_PHASES] = {TAG(IS, 0x00181090), PRIVATE(SL, "Philips Imaging DD 001", 0x20011017)},
    [DICOM_BEAT] = {TAG(FD, 0x00189118, 0x00209251), TAG(IS, 0x00181062)},
    [DICOM_HEART_RATE] = {TAG(IS, 0x00181088)},
    [DICOM_GATING] = {TAG(CS, 0x00189037)},
    [DICOM_SLOPE] = {TAG(DS, 0x00289145, 0x00281053), TAG(DS, 0x00281053)},
    [DICOM_INTERCEPT] = {TAG(DS, 0x00289145, 0x00281052), TAG(DS, 0x00281052)},
    [DICOM_RESCALE_TYPE] = {TAG(LO, 0x00289145, 0x00281054), TAG(LO, 0x00281054)},
    [DICOM_REAL_SLOPE] = {TAG(FD, 0x00409096, 0x00409225)},
    [DICOM_REAL_INTERCEPT] = {TAG(FD, 0x00409096, 0x00409224)},
    [DICOM_REAL_UNIT] = {TAG(SH, 0x00409096, 0x004008ea, 0x00080100)},
    [DICOM_DIRECTION] = {TAG(FD, 0x00189197, 0x00189090), TAG(FD, 0x00189090)},
    [DICOM_VENC_MINIMUM] = {TAG(FD, 0x00189197, 0x00189091), TAG(FD, 0x00189091)},
    [DICOM_VENC_MAXIMUM] = {TAG(FD, 0x00189197, 0x00189217), TAG(FD, 0x00189217)},
    [SIEMENS_FLOW] = {PRIVATE(SH, "SIEMENS MR HEADER", 0x00511014),
                      PRIVATE(SH, "SIEMENS MR SDI 02", 0x00211129),
                      PRIVATE(SH, "SIEMENS MR SDI 02", 0x002111fe, 0x00211129)},
    [SIEMENS_CSA] = {PRIVATE(OB, "SIEMENS CSA HEADER", 0x00291010)},
    [PHILIPS_VELOCITY] = {PRIVATE(FL, "Philips Imaging DD 001", 0x2001101a)},
    [PHILIPS_DIRECTION] = {PRIVATE(FD, "Philips MR Imaging DD 005", 0x2005140f, 0x00189090)},
    [PHILIPS_IMAGE_TYPE] = {PRIVATE(CS, "Philips MR Imaging DD 001", 0x20051011)},
    [GE_ROLE] = {PRIVATE(SS, "GEMS_PARM_01", 0x00431030)},
    [GE_VENC] = {PRIVATE(SS, "GEMS_ACQU_01", 0x001910cc)},
    [GE_SCALE] = {PRIVATE(DS, "GEMS_ACQU_01", 0x001910e2)},
};

sve_dicom_value sve_dicom_get(sve_dicom_header header, sve_dicom_field field)
{
  for (int k = 0; k < 3 && places[field][k].path.tags[0]; ++k) {
    sve_dicom_value value = sve_dicom_find(header.file, header.frame, &places[field][k].path);
    if (strcmp(value.vr, "UN") == 0)
      memcpy(value.vr, places[field][k].vr, 2);
    if (value.bytes)
      return value;
  }
  return (sve_dicom_value){0};
}

static char *text_of(sve_dicom_value value, char text[SVE_DICOM_TEXT_SIZE])
{
  int n = 0;
  for (int64_t k = 0; k < value.size && value.bytes[k] && n < SVE_DICOM_TEXT_SIZE - 1; ++k) {
    const char c = value.bytes[k];
    if (n > 0 || c != ' ')
      text[n++] = (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
  }
  while (n > 0 && text[n - 1] == ' ')
    --n;
  text[n] = 0;
  return text;
}

char *sve_dicom_text(sve_dicom_header header, sve_dicom_field field, char text[SVE_DICOM_TEXT_SIZE])
{
  return text_of(sve_dicom_get(header, field), text);
}

/* The number at `index` of a binary value; NaN beyond its end. False for a VR of text. */
static bool read_binary(sve_dicom_value value, int index, double *number)
{
  static const char names[][3] = {"FD", "FL", "UL", "SL", "US", "SS"};
  static const int64_t sizes[] = {8, 4, 4, 4, 2, 2};
  for (int k = 0; k < 6; ++k)
    if (strcmp(value.vr, names[k]) == 0) {
      union {
        double fd;
        float fl;
        uint32_t ul;
        int32_t sl;
        uint16_t us;
        int16_t ss;
      } x = {0};
      const bool within = (index + 1) * sizes[k] <= value.size;
      if (within)
        memcpy(&x, value.bytes + index * sizes[k], sizes[k]);
      *number = within ? (double[]){x.fd, x.fl, x.ul, x.sl, x.us, x.ss}[k] : NAN;
      return true;
    }
  return false;
}

bool sve_dicom_numbers(sve_dicom_header header, sve_dicom_field field, int count, double *numbers)
{
  const sve_dicom_value value = sve_dicom_get(header, field);
  char text[SVE_DICOM_TEXT_SIZE];
  const char *at = text_of(value, text);
  for (int k = 0; k < count; ++k) {
    if (!read_binary(value, k, &numbers[k]))
      at = sve_scan_number(at + strspn(at, " \\"), &numbers[k]);
    if (!at || !isfinite(numbers[k]))
      return false;
  }
  return true;
}

double sve_dicom_number(sve_dicom_header header, sve_dicom_field field, double if_absent)
{
  double number;
  return sve_dicom_numbers(header, field, 1, &number) ? number : if_absent;
}

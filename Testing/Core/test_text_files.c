/* test_text_files [COUNT [SEED]]: damages files of each text layout at random. Each must be read into a
 * consistent frame, or refused with a message, which for a table names a line; a sanitizer's finding fails
 * too. */
#include "base/random.h"
#include "support/check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sve/readers.h>

#define COUNT(list) (sizeof(list) / sizeof *(list))

static const char *const path = "damaged_text_file.txt";
#define VTK "# vtk DataFile Version 3.0\na\n"

/* With a separator, 5 x 4 rows follow the header. */
static const struct {
  const char *header, *separator, *row_end;
} layouts[] = {
    {"TITLE=\"a\" VARIABLES=\"X pixel\", \"Y pixel\", \"U pixel\", \"V pixel\", \"CHC\", DATASETAUXDATA "
     "MicrosecondsPerDeltaT=\"20.0\" ZONE I=5, J=4, F=POINT\n",
     ", ", ", 1\n"},
    {"#DaVis 8.1.6 2D-vector 32 4 5 \"position\" \"mm\" \"position\" \"mm\" \"velocity\" \"m/s\"\n", "\t",
     "\n"},
    {"#DaVis 10.1 2C vector field 4 4 5 \"x [mm]\";\"y [mm]\";\"Vx [m/s]\";\"Vy [m/s]\"\n", "\t", "\n"},
    {"# x y u v flags mask\n", " ", " 0 0\n"},
    {"PIVlab\r\nFRAME: 1, conversion factor xy (px -> m): 0.5, conversion factor uv (px/frame -> m/s): 2\r\n"
     "x [m] y [m] u [m/s] v [m/s] Vector type [-]\r\n",
     " ", " 1\r\n"},
    {">>*HEADER*<<\nGridSize:{Width=5, Height=4}\nTimeStamp:#1, 0.5 s\n>>*DATA*<<\n"
     "x (mm)[mm],y (mm)[mm],U[m/s],V[m/s],Status\n",
     ",", ",\"Valid\"\n"},
    {"x;y;u;v\nmm;mm;m/s;m/s\n", ";", "\r"},
    {"", " ", " -0.5 1\n"},
    {"# var 5: 'flag' - 0=Disabled, 3=ValidData\nVARIABLES = x, y, u, v, flag\nZONE I=5, J=4\n", " ", " 3\n"},
    {"\"Points:0\",\"Points:1\",\"U[i] (m/s)\",\"U[j] (m/s)\",Time\n", ",", ",0.5\n"},
    {"t,x,y,u,v\n0,0,0,1,2\n0,1,0,1,2\n0,0,1,1,2\n0,1,1,1,2\n2,0,0,1,2\n2,1,0,1,2\n2,0,1,1,2\n2,1,1,1,2\n",
     NULL, NULL},
    {"VARIABLES = x, y, u, v\nZONE T=\"a\" I=2 J=2 F=POINT SOLUTIONTIME=0\n0 0 1 2 1 0.3\n1 2 0.2 1 2*1 1.4 "
     "1.5 3 4\n"
     "ZONE I=2 J=2 VARSHARELIST=([1-2]=1) PASSIVEVARLIST=[4] SOLUTIONTIME=1\n4*0.5\n",
     NULL, NULL},
    {VTK "ASCII\nDATASET UNSTRUCTURED_GRID\nFIELD f 1\nTIME 1 1 double\n2\nPOINTS 3 float\n0 0 0 1 0 0 0 1 "
         "0\nCELLS 1 4\n"
         "3 0 1 2\nCELL_TYPES 1\n5\nPOINT_DATA 3\nSCALARS a%20b int 1\nLOOKUP_TABLE default\n1 2 3\n",
     NULL, NULL},
    {VTK
     "BINARY\nDATASET RECTILINEAR_GRID\nDIMENSIONS 2 1 1\nX_COORDINATES 2 char\nab\nY_COORDINATES 1 char\na\n"
     "Z_COORDINATES 1 short\nab\nCELL_DATA 1\nFIELD f 1\nvtkGhostType 1 1 "
     "unsigned_char\na\nMETADATA\nCOMPONENT_NAMES\n\n\n",
     NULL, NULL},
    {"VARIABLES = x, y, u, v\nZONE I=2, J=2, DATAPACKING=BLOCK\n0 1 0 1 0 0\n1 1 1 2 3 4 5 6 7 8\n", NULL,
     NULL}};

/* Separated by bars. */
static const char tokens[] =
    "\n|\r|\t| |,|;|\"|#|=|[|)|-|.|0|1e308|1e-320|1e99|99999999999|nan|-1.#IND|inf|ZONE I=|"
    " F=BLOCK |VARIABLES=|#DaVis |\xFF\xFE|\xE2\x88\x92|\xF0|x|z|/s|Valid|, |9*|";

typedef struct {
  size_t n;
  char at[16384];
} bytes;

static size_t below(size_t limit, uint64_t *state)
{
  *state = sve_random_stream(*state, 0);
  return (size_t)(*state % limit);
}

static size_t at_most(size_t value, size_t limit)
{
  return value < limit ? value : limit;
}

static void make_sample(size_t layout, bytes *file)
{
  const char *s = layouts[layout].separator;
  file->n = (size_t)sprintf(file->at, "%s", layouts[layout].header);
  for (int j = 0; s && j < 4; ++j)
    for (int i = 0; i < 5; ++i)
      file->n += (size_t)sprintf(file->at + file->n, "%g%s%g%s%g%s%g%s", 0.31 * i, s, -0.31 * j, s, j + 0.5,
                                 s, 0.25 * i, layouts[layout].row_end);
}

static void replace(bytes *file, size_t at, size_t length, const char *text, size_t text_length)
{
  length = at_most(length, file->n - at);
  memmove(file->at + at + text_length, file->at + at + length, file->n - at - length);
  memcpy(file->at + at, text, text_length);
  file->n += text_length - length;
}

static void damage(bytes *file, const bytes *other, uint64_t *random)
{
  const size_t at = below(below(3, random) ? file->n : at_most(file->n, 200), random);
  const size_t length = below(below(4, random) ? 4 : 200, random), from = below(other->n, random);
  const char old = file->at[at], *token = tokens + below(sizeof tokens - 1, random);
  switch (below(8, random)) {
  case 0:
    file->at[at] = (char)below(256, random);
    break;
  case 1:
    replace(file, at, length, "", 0);
    break;
  case 2:
    replace(file, at, 0, other->at + from, at_most(10 * length, other->n - from));
    break;
  case 3:
    file->n = at;
    break;
  case 4:
    for (size_t k = 0; k < file->n; ++k)
      file->at[k] = (char)(file->at[k] == old ? other->at[from] : file->at[k]);
    break;
  default:
    while (token > tokens && token[-1] != '|')
      --token;
    replace(file, at, length % 4, token, strcspn(token, "|"));
  }
}

static void widen_to_utf16(bytes *file)
{
  for (size_t k = file->n; k-- > 0;) {
    file->at[2 * k] = file->at[k];
    file->at[2 * k + 1] = 0;
  }
  file->n *= 2;
}

static void save(const bytes *file)
{
  FILE *stream = fopen(path, "wb");
  CHECK(stream && fwrite(file->at, 1, file->n, stream) == file->n && fclose(stream) == 0);
}

/* A vector is NaN exactly where its status says so, and every point has a place. */
static void check_frame(const sve_data *frame)
{
  const sve_array *velocity = sve_data_array(frame, "Velocity", SVE_AT_POINTS),
                  *status = sve_data_array(frame, "VectorStatus", SVE_AT_POINTS);
  const int64_t n = sve_geometry_count(&frame->geometry, SVE_AT_POINTS);
  CHECK(velocity && status && n >= 4);
  for (int64_t k = 0; velocity && status && k < n; ++k) {
    const double *u = (const double *)velocity->values + 3 * k;
    double x[3];
    sve_geometry_point(&frame->geometry, k, x);
    CHECK(isfinite(x[0] + x[1] + x[2]));
    CHECK(isfinite(u[0] + u[1] + u[2]) == (((const uint8_t *)status->values)[k] != 4));
  }
}

static sve_status read_file(sve_context *context, void *settings)
{
  sve_recording *recording;
  sve_status status = sve_recording_open(context, 1, &path, settings, &recording);
  const sve_source source = sve_recording_source(recording);
  for (int64_t k = 0; status == SVE_OK && k < source.n_frames; ++k) {
    sve_data frame = {0};
    status = source.read(context, source.user_data, k, &frame);
    if (status == SVE_OK && strcmp(sve_settings_tool(settings), "PIVReader") == 0)
      check_frame(&frame);
    sve_data_release(&frame);
  }
  sve_recording_destroy(recording);
  sve_context_clear_warnings(context);
  return status;
}

int main(int argc, char **argv)
{
  static bytes file, other;
  sve_context *context;
  sve_settings *settings, *legacy, *tools[COUNT(layouts)];
  CHECK(sve_context_create(&context) == SVE_OK);
  CHECK_OK(sve_settings_create(context, "PIVReader", &settings));
  CHECK_OK(sve_settings_create(context, "VTKLegacyReader", &legacy));
  for (size_t layout = 0; layout < COUNT(layouts); ++layout) {
    make_sample(layout, &file);
    save(&file);
    tools[layout] = strncmp(file.at, VTK, strlen(VTK)) == 0 ? legacy : settings;
    CHECK_OK(read_file(context, tools[layout]));
    check_every_allocation(context, read_file, tools[layout]);
  }
  const long count = argc > 1 ? strtol(argv[1], NULL, 10) : 4000;
  uint64_t random = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
  long n_read = 0;
  for (long i = 0; i < count; ++i) {
    make_sample((size_t)i % COUNT(layouts), &file);
    make_sample(below(COUNT(layouts), &random), &other);
    if (i % 23 == 0)
      widen_to_utf16(&file);
    for (size_t changes = 1 + below(3, &random); changes > 0 && file.n > 0; --changes)
      damage(&file, &other, &random);
    save(&file); /* It stays if the test fails. */
    const char w_column[2] = {(char)(i % 11 ? 0 : '0' + below(7, &random))};
    CHECK_OK(sve_settings_set(context, settings, "WColumn", w_column));
    CHECK_OK(sve_settings_set(context, settings, "FlipY", i % 2 ? "on" : "off"));
    sve_settings *tool = tools[(size_t)i % COUNT(layouts)];
    const sve_status status = read_file(context, tool);
    n_read += status == SVE_OK;
    if (status != SVE_OK && !*w_column)
      CHECK_FAILS(status, status == SVE_ERR_UNSUPPORTED ? status : SVE_ERR_INPUT,
                  tool == legacy ? "." : "ine");
  }
  printf("%ld of %ld damaged files were read, the others refused.\n", n_read, count);
  remove(path);
  sve_settings_destroy(settings);
  sve_settings_destroy(legacy);
  sve_context_destroy(context);
  return 0;
}

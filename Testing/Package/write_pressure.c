/* Writes the pressure of a recording, frame after frame, as raw doubles. test_doors.py compares it.
 * usage: write_pressure OUTPUT [SETTING VALUE]... -- FILE... */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sve/readers.h>
#include <sve/series.h>

static sve_status write_frame(sve_context *context, const sve_source *source, int64_t index, FILE *file)
{
  sve_data frame = {0};
  sve_status status = source->read(context, source->user_data, index, &frame);
  if (status == SVE_OK) {
    const sve_array *pressure = sve_data_array(&frame, "RecoveredPressure", SVE_AT_POINTS);
    const size_t count = (size_t)sve_geometry_count(&frame.geometry, SVE_AT_POINTS);
    if (fwrite(pressure->values, sizeof(double), count, file) != count)
      status = sve_context_fail(context, SVE_ERR_FILE, "The output cannot be written.");
  }
  sve_data_release(&frame);
  return status;
}

int main(int count, char **words)
{
  sve_context *context = NULL;
  sve_settings *settings = NULL;
  sve_recording *recording = NULL;
  sve_series *series = NULL;
  FILE *file = count > 3 ? fopen(words[1], "wb") : NULL;
  if (!file)
    return EXIT_FAILURE;
  sve_status status = sve_context_create(&context);
  if (status == SVE_OK)
    status = sve_settings_create(context, "StressVelocityEstimator", &settings);
  int k = 2;
  for (; status == SVE_OK && k + 1 < count && strcmp(words[k], "--") != 0; k += 2)
    status = sve_settings_set(context, settings, words[k], words[k + 1]);
  if (status == SVE_OK)
    status = sve_recording_open(context, count - k - 1, (const char *const *)words + k + 1, NULL, &recording);
  if (status == SVE_OK) {
    const sve_source source = sve_recording_source(recording);
    status = sve_series_create(context, &source, settings, &series);
  }
  if (status == SVE_OK) {
    const sve_source output = sve_series_output(series);
    for (int64_t index = 0; status == SVE_OK && index < output.n_frames; ++index)
      status = write_frame(context, &output, index, file);
  }
  if (status != SVE_OK)
    fprintf(stderr, "%s\n", sve_context_message(context));
  sve_series_destroy(series);
  sve_recording_destroy(recording);
  sve_settings_destroy(settings);
  sve_context_destroy(context);
  return fclose(file) == 0 && status == SVE_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}

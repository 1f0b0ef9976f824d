/* Writes the table of settings as JSON, for the panels and for the test of the manual: list_settings FILE */
#include <stdio.h>
#include <sve/settings.h>

static void put_text(FILE *file, const char *key, const char *text)
{
  fprintf(file, "\"%s\": \"", key);
  for (; text && *text; ++text)
    fprintf(file, *text == '"' || *text == '\\' ? "\\%c" : "%c", *text);
  fputs("\", ", file);
}

static void put_row(FILE *file, const sve_setting *row)
{
  static const char *const types[] = {"number", "integer", "switch", "choice", "text", "file", "array"};
  static const char *const arrays[] = {"arrays", "scalars", "vectors", "tensors"};
  put_text(file, "name", row->name);
  put_text(file, "type", types[row->type]);
  put_text(file, "array", arrays[row->array]);
  put_text(file, "text", row->default_text);
  put_text(file, "group", row->group);
  put_text(file, "help", row->help);
  put_text(file, "when", row->when.setting);
  put_text(file, "is", row->when.value);
  fprintf(file, "\"unless\": %d, \"advanced\": %d, \"inherited\": %d, \"count\": %d, \"defaults\": [",
          row->when.unless, row->advanced, row->record >= SVE_INHERITED, row->count);
  for (int i = 0; i < row->count; ++i)
    fprintf(file, "%s%.17g", i ? ", " : "", row->defaults[i]);
  fputs("], \"choices\": {", file);
  for (const sve_choice *choice = row->choices; choice && choice->text; ++choice)
    fprintf(file, "%s\"%s\": %d", choice == row->choices ? "" : ", ", choice->text, choice->value);
  fputs("}}", file);
}

int main(int argc, char **argv)
{
  FILE *file = argc == 2 ? fopen(argv[1], "w") : NULL;
  if (!file)
    return 1;
  for (int t = 0; sve_tool_name(t); ++t) {
    fprintf(file, "%s\"%s\": [", t ? ",\n" : "{", sve_tool_name(t));
    for (int k = 0; sve_tool_setting(sve_tool_name(t), k); ++k) {
      fputs(k ? ",\n{" : "\n{", file);
      put_row(file, sve_tool_setting(sve_tool_name(t), k));
    }
    fputs("]", file);
  }
  fputs("}\n", file);
  return fclose(file) != 0;
}

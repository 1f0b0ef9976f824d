/* Finds DICOM files by their content, since their names are arbitrary. */
#ifndef SVE_READERS_TREE_H
#define SVE_READERS_TREE_H

#include <stdbool.h>

enum { SVE_DEEPEST_FOLDER = 16 };

/* Returns false to stop. */
typedef bool (*sve_file_visitor)(void *user_data, const char *path);

/* Visits a file, or those up to `depth` levels below a folder. False if the visitor stopped it. */
bool sve_visit_dicom(const char *path, int depth, sve_file_visitor visit, void *user_data);
/* Whether it is a DICOM file, or a folder with one somewhere in it. */
bool sve_holds_dicom(const char *path);
bool sve_is_folder(const char *path);

#endif

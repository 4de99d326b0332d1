/* A program's files: no output may replace another, or an input of another
 * kind; and a suffix must not mislead. */
#ifndef CORDES_FILES_H
#define CORDES_FILES_H

#include "format/file.h"

typedef enum {
    FILE_OTHER,
    FILE_BUNDLE,
    FILE_MESH,
    FILE_TABLE,
    FILE_VTK,
    FILE_PICTURE,
    FILE_TEXT
} file_kind;

/* Start from {0}. */
typedef struct {
    int64_t count, capacity;
    struct known_file *item;
} file_list;

/* Note a file that has been read, or one that is to be written.  They fail if
 * it clashes with one that was noted before. */
int files_note_input(cordes_context *ctx, file_list *files, const char *path,
                     cordes_span bytes);
int files_note_output(cordes_context *ctx, file_list *files, const char *path,
                      file_kind kind);

void files_clear(file_list *files);

#endif

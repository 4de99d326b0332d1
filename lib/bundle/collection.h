/* A problem of the SuiteSparse Matrix Collection: an archive or a directory
 * with NAME.mtx or NAME.rb, and perhaps NAME_b.mtx and other files. */
#ifndef CORDES_BUNDLE_COLLECTION_H
#define CORDES_BUNDLE_COLLECTION_H

#include "base/base.h"

/* Start from {0}, and note the name of each file.  They are borrowed. */
typedef struct {
    const char *matrix; /* the shortest name of a matrix */
    size_t stem;        /* the length of NAME */
    size_t common;      /* that of the start which all matrices' names share */
} cordes_collection;

void cordes_collection_note(cordes_collection *files, const char *name);

/* Whether the files are such a problem. */
static inline bool cordes_is_collection(const cordes_collection *files)
{
    return files->matrix && files->common >= files->stem;
}

/* The member that one of its files becomes, or NULL. */
const char *cordes_collection_member(const cordes_collection *files,
                                     const char *name);

/* Whether the name is like NAME_b.mtx. */
bool cordes_is_rhs_name(const char *name);

#endif

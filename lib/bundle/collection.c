/* The names of the files in a problem of the SuiteSparse Matrix Collection. */
#include "bundle/collection.h"

#include "bundle/bundle.h"

#include <string.h>

/* The length of a matrix file's name without its suffix; 0 for other files. */
static size_t stem_length(const char *name)
{
    static const char *const suffix[] = {".mtx", ".mtx.gz", ".rb", ".rb.gz"};
    for (int k = 0; k < CORDES_LENGTH(suffix); k++)
        if (cordes_ends_with(name, suffix[k]))
            return strlen(name) - strlen(suffix[k]);
    return 0;
}

void cordes_collection_note(cordes_collection *files, const char *name)
{
    const size_t stem = stem_length(name);
    if (stem == 0)
        return;
    if (!files->matrix)
        *files = (cordes_collection){name, stem, stem};
    while (strncmp(name, files->matrix, files->common) != 0)
        files->common--;
    if (stem < files->stem) {
        files->matrix = name;
        files->stem = stem;
    }
}

bool cordes_is_rhs_name(const char *name)
{
    const size_t stem = stem_length(name);
    return stem > 2 && !strncmp(name + stem - 2, "_b", 2);
}

const char *cordes_collection_member(const cordes_collection *files,
                                     const char *name)
{
    const size_t stem = stem_length(name);
    return stem == files->stem ? CORDES_MEMBER_A
           : stem == files->stem + 2 && cordes_is_rhs_name(name)
               ? CORDES_MEMBER_RHS
               : NULL;
}

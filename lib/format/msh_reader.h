/* The state of the reader of MSH files, which its parts share. */
#ifndef CORDES_FORMAT_MSH_READER_H
#define CORDES_FORMAT_MSH_READER_H

#include "format/msh.h"
#include "format/msh_scan.h"
#include "format/msh_types.h"

#include "base/intern.h"

typedef struct {
    cordes_msh_scan s;
    int version;   /* 2 or 4, once it is known */
    int tag_bytes; /* bytes of a tag in a binary file */
    cordes_mesh *draft;
    bool has_nodes, has_elements;
    /* Node tags are first_tag, first_tag + 1, ... while `nodes` is empty. */
    int64_t first_tag;
    /* Maps tags to vertices, if they are not consecutive. */
    cordes_intern nodes;
    int64_t capacity; /* of the draft's cell_vertices */
    int64_t curved;   /* number of high-order elements */
    int64_t owned[4]; /* number of elements with an owner, by dimension */
    /* In version 2, the physical group of each cell, and the partition of them
     * all: 0 if they name none, and -1 if several. */
    int64_t *cell_group, partition;

    /* The starts of the sections that are read last, or again; or NULL. */
    const char *history, *names, *elements;
    const char *entities[2];          /* $Entities and $PartitionedEntities */
    struct cordes_msh_groups *groups; /* while those are read */
} cordes_msh_reader;

/* Record the status of a call outside the scanner, unless there is a failure
 * already.  Returns whether there is one now. */
static inline bool cordes_msh_failed(cordes_msh_reader *r, int status)
{
    if (!r->s.status)
        r->s.status = status;
    return r->s.status;
}

/* An element of the file. */
typedef struct {
    int64_t tag;
    cordes_msh_element type;
    /* Its physical group in version 2, or its entity in version 4; or 0. */
    int64_t owner;
    int64_t partition; /* its first in version 2, or 0 */
    int64_t vertex[8];
} cordes_msh_record;

/* Read the section that has been opened into the draft. */
void cordes_msh_read_nodes(cordes_msh_reader *r, bool parametric);
void cordes_msh_read_elements(cordes_msh_reader *r);

/* Read $Elements again, and add each that has an owner and one dimension less
 * than the cells. */
void cordes_msh_read_faces(cordes_msh_reader *r);
void cordes_msh_add_face(cordes_msh_reader *r, const cordes_msh_record *face,
                         int nvertex);

/* Set the groups of a draft that is otherwise complete.  Only a lack of memory
 * is a failure. */
int cordes_msh_read_groups(cordes_msh_reader *r);

/* What $Entities and $PartitionedEntities say, as far as they can be read. */
typedef struct {
    int64_t count[4],
        physical[4]; /* entities, and those in groups, by dimension */
    cordes_msh_partitions parts;
} cordes_msh_survey;

cordes_msh_survey cordes_msh_survey_entities(const cordes_msh_reader *r);

#endif

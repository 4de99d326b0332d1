/* The names of a jet's components and of a problem's controls. */
#include "driver/labels.h"

#include <stdio.h>
#include <string.h>

int cordes_labels_find(const cordes_labels *labels, const char *name)
{
    for (int k = 0; k < labels->count; k++)
        if (!strcmp(labels->text[k], name))
            return k;
    return -1;
}

void cordes_labels_add(cordes_labels *labels, const char *words)
{
    while (*words) {
        const int length = (int)strcspn(words, " ");
        snprintf(labels->text[labels->count++], CORDES_LABEL_SIZE, "%.*s",
                 length, words);
        words += length + (words[length] == ' ');
    }
}

void cordes_labels_add_jet(cordes_labels *labels, int dim)
{
    cordes_labels_add(labels, dim == 2 ? "u ux uy uxx uxy uyy"
                                       : "u ux uy uz uxx uxy uxz uyy uyz uzz");
}

/* A state may be called u, or u_x: then the later name gives way. */
static void add_distinct(cordes_labels *labels, const char *first,
                         const char *second)
{
    char name[CORDES_LABEL_SIZE];
    snprintf(name, sizeof name, "u%s%.70s%s%.70s", first ? "_" : "",
             first ? first : "", second ? "_" : "", second ? second : "");
    for (size_t n = strlen(name);
         cordes_labels_find(labels, name) >= 0 && n + 1 < sizeof name; n++)
        memcpy(name + n, "_", 2);
    cordes_labels_add(labels, name);
}

void cordes_labels_add_states(cordes_labels *labels,
                              const cordes_coordinates *coordinates)
{
    const char *const *name = coordinates->name;
    const int dim = coordinates->dim;
    for (int a = 0; a < coordinates->count; a++)
        snprintf(labels->text[labels->count + coordinates->position[a]],
                 CORDES_LABEL_SIZE, "%s", name[a]);
    labels->count += coordinates->count;
    if (!coordinates->declared) {
        cordes_labels_add_jet(labels, dim);
        return;
    }
    add_distinct(labels, NULL, NULL);
    for (int a = 0; a < dim; a++)
        add_distinct(labels, name[a], NULL);
    for (int a = 0; a < dim; a++)
        for (int b = a; b < dim; b++)
            add_distinct(labels, name[a], name[b]);
}

/* The name is in use, or is that of a control other than `own`. */
static bool is_taken(const cordes_labels *labels, const cordes_problem *problem,
                     int own, const char *name)
{
    for (int k = 0; k < cordes_problem_control_count(problem); k++)
        if (k != own && !strcmp(cordes_problem_control(problem, k)->name, name))
            return true;
    return cordes_labels_find(labels, name) >= 0;
}

/* What tells entry i of a control's value from the others. */
static void name_entry(const cordes_control *control, int i, char *suffix,
                       size_t size)
{
    if (control->kind == CORDES_CONTROL_ROTATION)
        snprintf(suffix, size, "_%c", 'x' + i);
    else if (control->columns)
        snprintf(suffix, size, "_%d_%d", i / control->columns + 1,
                 i % control->columns + 1);
    else
        snprintf(suffix, size, "_%d", i + 1);
}

void cordes_labels_add_controls(cordes_labels *labels,
                                const cordes_problem *problem, bool split)
{
    static const char tail[] = "________________________________";
    for (int k = 0; problem && k < cordes_problem_control_count(problem); k++) {
        const cordes_control *control = cordes_problem_control(problem, k);
        const int width = split ? control->width : 1;
        for (int i = 0; i < width; i++) {
            char name[CORDES_LABEL_SIZE], suffix[32] = "";
            int tries = 0;
            if (width > 1)
                name_entry(control, i, suffix, sizeof suffix);
            do {
                snprintf(name, sizeof name, "%s%s%s%.*s",
                         tries ? "control_" : "", control->name, suffix,
                         tries ? tries - 1 : 0, tail);
            } while (is_taken(labels, problem, k, name) &&
                     ++tries < CORDES_LENGTH(tail));
            cordes_labels_add(labels, name);
        }
    }
}

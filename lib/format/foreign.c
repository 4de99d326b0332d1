/* Files of other programs, by their first bytes or else by their suffix. */
#include "format/foreign.h"

#include <string.h>
#include <strings.h>

typedef struct {
    const char *magic;  /* what the file starts with, or NULL */
    const char *word;   /* or what its start holds */
    const char *suffix; /* or what its name ends with */
    const char *what;
    /* A command that converts it, as the parts around the file's name. */
    const char *before, *after;
} foreign_format;

#define BY_GMSH "gmsh", "-save -o new.msh"
#define BY_MESHIO "meshio convert", "new.msh --output-format gmsh22"

static const foreign_format foreign[] = {
    {"\xfd\x37zXZ", .what = "undo its xz compression"},
    {"\x28\xb5\x2f\xfd", .what = "undo its zstd compression"},
    {"BZh", .what = "undo its bzip2 compression"},
    {"\x1f\x8b", .what = "it is compressed twice"},
    {.suffix = ".npz", .what = "it is SciPy's; write it by scipy.io.mmwrite"},
    {"\x93NUMPY", .what = "it is NumPy's; write it by scipy.io.mmwrite"},
    {"MATLAB ", .what = "it is MATLAB's; write it by mmwrite, or fetch the "
                        "Matrix Market version"},
    {"PK\3\4", .what = "unpack this zip archive"},
    {"\xff\xfe", .what = "save this UTF-16 text as UTF-8"},
    {"\xfe\xff", .what = "save this UTF-16 text as UTF-8"},
    {"# vtk DataFile", "<VTKFile", NULL, "it is a VTK file", BY_MESHIO},
    {NULL, "MeshVersionFormatted", NULL, "it is a Medit mesh", BY_GMSH},
    {NULL, NULL, ".meshb", "it is a binary Medit mesh", BY_MESHIO},
    {"solid", "facet normal", ".stl",
     "it is an STL surface, which has no volume cells: Gmsh can fill a closed "
     "one, from a .geo file with Merge, Surface Loop and Volume.  A flat one "
     "is a 2D mesh",
     BY_GMSH},
    {"(0 ", "(1 \"", NULL,
     "it is an ANSYS mesh, as meshio writes by default for the suffix .msh",
     "meshio convert --input-format ansys", "new.msh --output-format gmsh22"},
    {"SetFactory", "Point(1)", ".geo",
     "it is Gmsh's geometry, which has no cells yet", "gmsh",
     "-2 -o new.msh (-3 for a volume)"},
    {"ISO-10303", NULL, ".brep", "it is a CAD geometry, which has no cells yet",
     "gmsh", "-3 -o new.msh"},
    {NULL, "<Xdmf", ".xdmf", "it is an XDMF mesh", BY_MESHIO},
    {NULL, "<dolfin", NULL, "it is a DOLFIN mesh", BY_MESHIO},
    {"*HEADING", NULL, ".inp", "it is an Abaqus mesh", BY_MESHIO},
    {NULL, NULL, ".exo", "it is an Exodus mesh", BY_MESHIO},
    {NULL, NULL, ".med", "it is a MED mesh", BY_GMSH},
    {NULL, NULL, ".unv", "it is an I-deas mesh", BY_GMSH},
    {.suffix = ".hjb",
     .what = "it is a problem file, which is the first operand of a solver"}};

static bool matches(const foreign_format *f, const char *name,
                    const char *start)
{
    const char *suffix = strrchr(name, '.');
    return (f->magic && !strncmp(start, f->magic, strlen(f->magic))) ||
           (f->word && strstr(start, f->word)) ||
           (f->suffix && suffix && !strcasecmp(suffix, f->suffix));
}

int cordes_refuse_foreign(cordes_context *ctx, const char *name,
                          cordes_span start)
{
    if (start.size == 0)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT, "%s is empty", name);
    const foreign_format *f = foreign, *end = foreign + CORDES_LENGTH(foreign);
    while (f < end && !matches(f, name, start.data))
        f++;
    if (f < end && f->before)
        return CORDES_FAIL(ctx, CORDES_ERROR_INPUT,
                           "%s is not a Gmsh mesh: %s; make one by: %s %s %s",
                           name, f->what, f->before,
                           strcmp(name, cordes_file_name("-")) ? name : "FILE",
                           f->after);
    return CORDES_FAIL(
        ctx, CORDES_ERROR_INPUT,
        "%s is not a bundle, a Gmsh mesh or a Matrix Market file: %s", name,
        f < end ? f->what : "it is truncated, or of another kind");
}

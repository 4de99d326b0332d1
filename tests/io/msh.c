/* MSH files: round trips, the ways others write them, and bad ones. */
#include "../mesh/facts.h"

#include "format/msh.h"

#define FORMAT2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define FORMAT4 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
#define NODES2 "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
#define ELEMENTS2(n, lines) "$Elements\n" #n "\n" lines "$EndElements\n"
#define QUAD2 ELEMENTS2(1, "1 3 0 1 2 3 4\n")

static char warning[1024];

static void keep_warning(void *data, cordes_log_level level, const char *line)
{
    if (level == CORDES_LOG_WARNING)
        snprintf(data, sizeof warning, "%s", line);
}

/* Read from a block of just this size, so that a sanitizer sees any overrun. */
static int parse(const char *bytes, int64_t size, cordes_mesh **m)
{
    char *copy = memcpy(zeros(size, 1), bytes, (size_t)size);
    warning[0] = '\0';
    ctx->last_warning = 0;
    const int status = cordes_msh_read(ctx, "in.msh", copy, size, m);
    free(copy);
    return status;
}

static int parse_text(const char *text, cordes_mesh **m)
{
    return parse(text, (int64_t)strlen(text), m);
}

static bool same_mesh(const cordes_mesh *a, const cordes_mesh *b)
{
    bool good = a->nvertex == b->nvertex && a->ncell == b->ncell &&
                a->nface == b->nface && !a->level == !b->level;
    for (int64_t k = 0; good && k < a->ncell; k++)
        good = cordes_cell_fingerprint(a, k) == cordes_cell_fingerprint(b, k);
    for (int64_t i = 0; good && i < a->cell_vertices.start[a->ncell]; i++)
        good = a->cell_vertices.item[i] == b->cell_vertices.item[i];
    for (int64_t v = 0; good && v < 3 * a->nvertex; v++)
        good = a->x[v / 3][v % 3] == b->x[v / 3][v % 3];
    for (int64_t k = 0; good && a->level && k < a->ncell; k++)
        good = a->level[k] == b->level[k];
    for (int64_t f = 0; good && f < a->nface; f++)
        good = a->face[f].cell[0] == b->face[f].cell[0] &&
               a->face[f].cell[1] == b->face[f].cell[1] &&
               a->face[f].facet == b->face[f].facet;
    return good;
}

static void test_round_trips(void)
{
    uint64_t seed = 11;
    for (int t = 0; t < 2 * CORDES_CELL_TYPES; t++) {
        cordes_mesh *m = unit_box((cordes_cell_type)(t / 2), 3, 2, 1), *back;
        if (t % 2) {
            back = m;
            m = moved(back, 0.3, 0.7, 1e-3, 0.1);
            cordes_mesh_free(back);
            refine_some(&m, 0.5, &seed);
            refine_some(&m, 0.2, &seed);
        }
        cordes_buffer text = {0};
        MUST(cordes_msh_write(ctx, m, &text));
        MUST(parse(text.data, text.size, &back));
        check(cordes_msh_detect(text.data, text.size) && same_mesh(m, back) &&
                  !*warning && (t % 2 == 0 || back->level),
              "%s: a round trip%s", cordes_shapes[t / 2].name,
              t % 2 ? " with history" : "");
        cordes_buffer_clear(&text);
        cordes_mesh_free(m);
        cordes_mesh_free(back);
    }
}

/* No part of the file is a mesh, and no change of one byte gives an unsound
 * one. */
static void test_damage(const char *what, char *bytes, int64_t size)
{
    bool refused = true, sound = true;
    uint64_t seed = 1;
    cordes_mesh *m;
    for (int64_t n = 0; n < size; n++) {
        if (n < size - 1) {
            refused &= parse(bytes, n, &m) && strstr(ctx->message, "truncated");
            cordes_mesh_free(m);
            cordes_clear(ctx);
        }
        const char old = bytes[n];
        bytes[n] = "0123456789-. \n$\xff"[(int)(16 * uniform(&seed))];
        if (parse(bytes, size, &m))
            sound &= !m && !strncmp(ctx->message, "in.msh", 6);
        for (int64_t k = 0; m && k < m->ncell; k++)
            sound &= cordes_cell_volume(m, k) > 0;
        cordes_mesh_free(m);
        cordes_clear(ctx);
        bytes[n] = old;
    }
    check(refused, "%s: refused as truncated wherever it is cut", what);
    check(sound, "%s: damage gives a mesh or a message", what);
}

/* Version 1 of the history, as it was first written: two squares, of which the
 * first is refined.  Later versions must go on reading it. */
static void test_history(void)
{
    char sample[] = FORMAT4
        "$CordesHistory\n1\n5\n4 1\n1 0\n$EndCordesHistory\n"
        "$Entities\n0 0 1 0\n1 0 0 0 2 1 0 0 0\n$EndEntities\n"
        "$Nodes\n1 11 1 11\n2 1 0 11\n1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11\n"
        "0 0 0\n1 0 0\n2 0 0\n0 1 0\n1 1 0\n2 1 0\n"
        "0.5 0 0\n0.5 0.5 0\n0 0.5 0\n1 0.5 0\n0.5 1 0\n$EndNodes\n"
        "$Elements\n1 5 1 5\n2 1 3 5\n1 1 7 8 9\n2 7 2 10 8\n3 8 10 5 11\n"
        "4 9 8 11 4\n5 2 3 6 5\n$EndElements\n";
    cordes_mesh *m;
    MUST(parse_text(sample, &m));
    check(count_levels(m, 1) == 2, "the stored history gives 5, 2 and 1 cells");
    test_damage("ASCII 4.1", sample, sizeof sample - 1);

    static const char *const edit[][2] = {
        {"0.5 0.5 0", "0.4 0.5 0"},
        {"1 1 7 8 9\n2 7 2 10 8", "2 7 2 10 8\n1 1 7 8 9"},
        {"1 1 7 8 9", "1 7 8 9 1"},
        {"4 1\n1 0", "1 0\n4 1"},
        {"4 1\n1 0", "4 2\n1 0"},
        {"y\n1\n5", "y\n1\n6"},
        {"y\n1\n5", "y\n2\n5"}};
    for (int i = 0; i < CORDES_LENGTH(edit); i++) {
        char copy[sizeof sample];
        memcpy(copy, sample, sizeof copy);
        char *place = strstr(copy, edit[i][0]);
        for (int j = 0; place && edit[i][1][j]; j++)
            place[j] = edit[i][1][j];
        MUST(parse_text(copy, &m));
        check(!m->level && strstr(warning, "ignoring") && fills(m, 2, 6),
              "edit %d: %s", i, warning);
        cordes_mesh_free(m);
    }
}

/* Each of these is the unit square. */
static void test_ordinary(void)
{
    static const char *const good[][3] = {
        {"BOM, CRLF, blanks and no last newline", "",
         "\xef\xbb\xbf\r\n$MeshFormat \r\n2 0 8\r\n$EndMeshFormat\r\n$Nodes\r\n"
         " 4\r\n1\t0. 0 -0\r\n\r\n2 1D0 0 0 \r\n3 +1 .1e1 1e-17\r\n4 0 1 0\r\n"
         "$EndNodes\r\n$Elements\r\n1\r\n1 3 0 4 3 2 1\r\n$EndElements"},
        {"unknown sections", "",
         "$Comments\n$Nodes\n$EndComments\n" FORMAT2 NODES2
         "$X\n$EndX\n" QUAD2 FORMAT2 "$NodeData\n1\n$EndNodeData\n"},
        {"odd tags, unused nodes, points, lines and partitions", "",
         FORMAT2 "$Nodes\n5\n7 0 0 0\n8 1 0 0\n2 5 5 5\n90000000000 1 1 0\n"
                 "0 0 1 0\n$EndNodes\n" ELEMENTS2(
                     4, "9 15 2 0 1 2\n5 2 4 0 1 2 -3 7 8 90000000000\n"
                        "3 1 0 7 8\n1 2 0 7 0 90000000000\n")},
        {"parametric nodes in 2.2", "",
         FORMAT2
         "$ParametricNodes\n4\n1 0 0 0 0 1\n2 1 0 0 1 1 0.5\n"
         "3 1 1 0 2 1 0.5 0.5\n4 0 1 0 0 2\n$EndParametricNodes\n" QUAD2},
        {"parametric nodes and empty blocks in 4.1", "",
         FORMAT4 "$Nodes\n3 4 1 9\n1 1 1 2\n9 2\n0 0 0 0\n1 0 0 1\n1 2 0 0\n"
                 "2 1 1 2\n3\n1\n1 1 0 1 1\n0 1 0 0 1\n$EndNodes\n"
                 "$Elements\n2 1 1 1\n3 1 4 0\n2 1 3 1\n1 9 2 3 1\n"
                 "$EndElements\n"},
        {"curved cells", "straightened 1",
         FORMAT2 NODES2 ELEMENTS2(1, "1 16 0 1 2 3 4 1 2 3 4\n")},
        {"a raised plane", "z = 2",
         FORMAT2
         "$Nodes\n4\n1 0 0 2\n2 1 0 2\n3 1 1 2\n4 0 1 2\n$EndNodes\n" QUAD2},
        {"doubled nodes", "merged 1",
         FORMAT2 "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 1 1 0\n"
                 "$EndNodes\n" ELEMENTS2(2, "1 2 0 1 2 3\n2 2 0 1 5 4\n")}};
    for (int i = 0; i < CORDES_LENGTH(good); i++) {
        cordes_mesh *m;
        MUST(parse_text(good[i][2], &m));
        check(cordes_msh_detect(good[i][2], (int64_t)strlen(good[i][2])) &&
                  m->nvertex == 4 && m->x[2][2] == 0 && fills_unit_box(m) &&
                  (*good[i][1] ? !!strstr(warning, good[i][1]) : !*warning),
              "%s", good[i][0]);
        cordes_mesh_free(m);
    }
    check(!cordes_msh_detect("%%MatrixMarket", 14) && !cordes_msh_detect("", 0),
          "other files are not taken for meshes");
}

static void test_refusals(void)
{
    static const char *const bad[][2] = {
        {"in.msh:2: MSH version 4 is", "$MeshFormat\n4 0 8\n$EndMeshFormat\n"},
        {"no $MeshFormat", "$NOD\n1\n"},
        {"no $Nodes come", FORMAT2 QUAD2},
        {"a second $Nodes", FORMAT2 NODES2 QUAD2 FORMAT2 NODES2 QUAD2},
        {"too short for 99999999999 nodes", FORMAT2 "$Nodes\n99999999999\n"},
        {"too short for 99999999999 elements",
         FORMAT2 NODES2 ELEMENTS2(99999999999, "")},
        {":6: a block of 2",
         FORMAT4 "$Nodes\n1 1 1 1\n2 1 0 2\n1\n2\n0 0 0\n1 1 0\n$EndNodes\n"},
        {":7: node 1 is defined twice",
         FORMAT2 "$Nodes\n2\n1 0 0 0\n1 1 0 0\n$EndNodes\n"},
        {":6: expected a number in $Nodes, but found \"0,5 0 0\"",
         FORMAT2 "$Nodes\n1\n1 0,5 0 0\n$EndNodes\n"},
        {":6: a coordinate is not finite",
         FORMAT2 "$Nodes\n1\n1 1e999 0 0\n$EndNodes\n"},
        {":13: element 8 has node 5",
         FORMAT2 NODES2 ELEMENTS2(1, "8 2 0 1 2 5\n")},
        {":13: element 8 has fewer",
         FORMAT2 NODES2 ELEMENTS2(2, "8 3 0 1 2 3\n1 2 0 1 3 4\n")},
        {":13: expected the end of the line",
         FORMAT2 NODES2 ELEMENTS2(1, "8 2 0 1 2 3 4\n")},
        {":14: expected no more than",
         FORMAT2 NODES2 ELEMENTS2(1, "1 2 0 1 2 3\n2 2 0 1 3 4\n")},
        {":13: elements of type 34",
         FORMAT2 NODES2 ELEMENTS2(1, "1 34 0 1 2 3\n")},
        {"no 2D or 3D elements", FORMAT2 NODES2 ELEMENTS2(1, "1 1 0 1 2\n")},
        {"in.msh: element 8 at (0.666667, 0) is degenerate",
         FORMAT2 NODES2 ELEMENTS2(1, "8 2 0 1 2 2\n")},
        {"element 9 at (0.5, 0.5) is a duplicate of element 8",
         FORMAT2 NODES2 ELEMENTS2(2, "8 3 0 1 2 3 4\n9 3 0 2 1 4 3\n")},
        {"surface from z = 0 to 1", FORMAT2
         "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 1\n4 0 1 1\n$EndNodes\n" QUAD2},
        {":7: the history cannot have 2", FORMAT2
         "$CordesHistory\n1\n1\n2 0\n$EndCordesHistory\n" NODES2 QUAD2}};
    for (int i = 0; i < CORDES_LENGTH(bad); i++) {
        cordes_mesh *m;
        check_fails(ctx, parse_text(bad[i][1], &m), bad[i][0]);
    }
}

/* Append the pattern, in which %, # and & stand for the next value as an int,
 * a tag of `wide` bytes and a double. */
static void pack(cordes_buffer *file, const char *pattern, const int *value,
                 int wide, bool big_endian)
{
    for (; *pattern; pattern++) {
        if (!strchr("%#&", *pattern)) {
            MUST(cordes_buffer_append(ctx, file, pattern, 1));
            continue;
        }
        const int n = *pattern == '%' ? 4 : *pattern == '#' ? wide : 8;
        const double x = *value;
        uint64_t bits = (uint64_t)*value++;
        if (*pattern == '&')
            memcpy(&bits, &x, sizeof bits);
        for (int i = 0; i < n; i++) {
            const uint8_t byte =
                (uint8_t)(bits >> 8 * (big_endian ? n - 1 - i : i));
            MUST(cordes_buffer_append(ctx, file, &byte, 1));
        }
    }
}

/* A triangle with sides 3, 4 and 5, and one of its edges. */
static void test_binary(int version, int wide, bool big_endian)
{
    static const int v2[] = {1, 1, 0, 0, 0, 2, 3, 0, 0, 10, 0, 4, 0, 1,
                             1, 0, 1, 1, 2, 2, 1, 2, 2, 0,  1, 1, 2, 10};
    static const int v4[] = {1, 1, 3, 1, 10, 2, 1, 0, 3, 1, 2, 10, 0, 0,
                             0, 3, 0, 0, 0,  4, 0, 2, 2, 1, 2, 1,  1, 1,
                             1, 1, 1, 2, 2,  1, 2, 1, 2, 1, 2, 10};
    cordes_buffer file = {0};
    cordes_mesh *m;
    char what[64];
    MUST(cordes_buffer_printf(ctx, &file, "$MeshFormat\n%s 1 %d\n",
                              version == 2 ? "2.2" : "4.1", wide));
    pack(&file,
         version == 2
             ? "%\n$EndMeshFormat\n$Nodes\n3\n%&&&%&&&%&&&\n$EndNodes\n"
               "$Elements\n2\n%%%%%%%%%%%%%%%\n$EndElements\n"
             : "%\n$EndMeshFormat\n$Nodes\n####%%%####&&&&&&&&&\n"
               "$EndNodes\n$Elements\n####%%%####%%%#####\n"
               "$EndElements\n",
         version == 2 ? v2 : v4, wide, big_endian);
    snprintf(what, sizeof what, "binary %d, size %d, %s-endian", version, wide,
             big_endian ? "big" : "little");
    MUST(parse(file.data, file.size, &m));
    check(fills(m, 6, 12), "%s", what);
    test_damage(what, file.data, file.size);
    cordes_mesh_free(m);
    cordes_buffer_clear(&file);
}

int main(void)
{
    ctx->log = keep_warning;
    ctx->log_data = warning;
    test_round_trips();
    test_history();
    test_ordinary();
    test_refusals();
    for (int big = 0; big < 2; big++) {
        test_binary(2, 8, big);
        test_binary(4, 8, big);
        test_binary(4, 4, big);
    }
    return check_done();
}

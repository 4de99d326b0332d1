/* Domains that meshes give, and their physical groups. */
#include "domain_fixture.h"

#include "format/msh.h"
#include "mesh/generate/generate.h"
#include "mesh/refine.h"
#include "mesh/split.h"

/* Three unit squares: [-1, 1]^2 less the quarter x > 0, y < 0.  The wall x = 0
 * is in groups 5 and 7, and the side y = 1 in group 7.  Group 9 is inside. */
static const char room[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    "$PhysicalNames\n3\n1 5 \"the door\"\n2 7 \"floor\"\n1 9 \"seam\"\n"
    "$EndPhysicalNames\n"
    "$Nodes\n8\n1 -1 -1 0\n2 0 -1 0\n3 -1 0 0\n4 0 0 0\n5 1 0 0\n6 -1 1 0\n"
    "7 0 1 0\n8 1 1 0\n$EndNodes\n"
    "$Elements\n8\n1 1 2 7 1 2 4\n2 1 2 5 1 2 4\n3 1 2 7 2 6 7\n4 1 2 7 2 8 7\n"
    "5 1 2 9 3 3 4\n6 3 2 7 1 1 2 4 3\n7 3 2 7 1 3 4 7 6\n8 3 2 7 1 4 5 8 7\n"
    "$EndElements\n";

/* The unit cube, whose top is a group. */
static const char cube[] =
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
    "$PhysicalNames\n1\n2 4 \"lid\"\n$EndPhysicalNames\n"
    "$Entities\n0 0 1 1\n3 0 0 1 1 1 1 1 -4 0\n1 0 0 0 1 1 1 0 0\n"
    "$EndEntities\n"
    "$Nodes\n1 8 1 8\n3 1 0 8\n1\n2\n3\n4\n5\n6\n7\n8\n0 0 0\n1 0 0\n1 1 0\n"
    "0 1 0\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n$EndNodes\n"
    "$Elements\n2 2 1 2\n2 3 3 1\n1 5 6 7 8\n3 1 5 1\n2 1 2 3 4 5 6 7 8\n"
    "$EndElements\n";

#define PLANE "state x, y\na = 1\n"

static cordes_mesh *read_mesh(const char *text)
{
    cordes_mesh *mesh;
    require(ctx,
            cordes_msh_read(ctx, "m.msh", text, (int64_t)strlen(text), &mesh));
    return mesh;
}

/* Split a mesh, refine it twice, and pass it through a file. */
static cordes_mesh *rework(const cordes_mesh *mesh, cordes_cell_type type)
{
    cordes_buffer text = {0}, again = {0};
    cordes_mesh *fine;
    require(ctx, cordes_mesh_split(ctx, mesh, type, &fine));
    require(ctx, cordes_mesh_refine_all(ctx, 2, &fine));
    require(ctx, cordes_msh_write(ctx, fine, &text));
    cordes_mesh_free(fine);
    fine = read_mesh(text.data);
    require(ctx, cordes_msh_write(ctx, fine, &again));
    check(!strcmp(text.data, again.data),
          "groups are written as they are read");
    cordes_buffer_clear(&text);
    cordes_buffer_clear(&again);
    return fine;
}

static void test_room(const cordes_mesh *mesh)
{
    require(ctx, try_model(PLANE "boundary all: exit 1\nboundary x: reflect\n"
                                 "boundary \"7\": exit 2\n"
                                 "boundary \"the door\": exit 3\n"
                                 "boundary where y == -1: exit 4\n",
                           mesh));
    const cordes_domain_box *box = cordes_domain_bounds(domain);
    check(!box->fills && box->end[0][0] == -1 && box->end[1][1] == 1,
          "its box");
    int wrong = 0;
    for (int i = -12; i <= 12; i++)
        for (int j = -12; j <= 12; j++)
            wrong += locate(AT(i / 12.0, j / 12.0)) !=
                     (i > 0 && j < 0 ? CORDES_OUTSIDE
                      : (i >= 0 && j <= 0) || abs(i) == 12 || abs(j) == 12
                          ? CORDES_ON_BOUNDARY
                          : CORDES_INSIDE);
    check(wrong == 0, "the nodes of a grid");
    expect(try_crossing(AT(-0.1, -0.6), AT(0.3, -0.2)), EXIT, 3, "by name");
    check(fabs(part - 0.25) < 1e-15 && found.normal[0] == 1, "its place");
    expect(try_crossing(AT(0.3, 0.9), AT(0.3, 1)), EXIT, 2, "by number");
    check(part == 1 && found.normal[1] == 1, "a node is the crossing");
    expect(try_crossing(AT(0.5, 0.1), AT(0.5, -0.1)), EXIT, 1, "all");
    expect(try_crossing(AT(0.9, 0.5), AT(1, 0.5)), REFLECT, 0, "a state's end");
    expect(try_crossing(AT(-0.5, -0.9), AT(-0.5, -1)), EXIT, 4, "where");
    require(ctx, try_crossing(AT(-0.1, 0.1), AT(0.1, -0.1)));
    check_near(part, 0.5, 1e-15, "through the corner");

    require(ctx, try_model("state x, y\ndx = -dt\ndy = 0*dt\ng = 1\n", mesh));
    expect(try_crossing(AT(-0.1, -0.5), AT(0.1, -0.5)), NATURAL, 0, "inflow");
    check_fails(ctx, try_model(PLANE "boundary \"seam\": reflect\n", mesh),
                "m.hjb:3: the mesh has no physical group \"seam\" on its "
                "boundary: its groups are \"the door\", \"7\"");
    check_fails(ctx, try_model(PLANE "domain = x < y\n", mesh),
                "leave out one");
    check_fails(ctx, try_model("state x, y in [0, 1]\na = 1\n", mesh),
                "does not fit the mesh");
    check_fails(ctx, try_model(PLANE "boundary x: periodic\n", mesh),
                "do not match");
}

static void test_cube(const cordes_mesh *mesh)
{
    require(ctx, try_model("state x, y, z\na = 1\ng = 1\n"
                           "boundary \"lid\": reflect 2\n",
                           mesh));
    check(cordes_domain_bounds(domain)->fills, "a cube fills its box");
    expect(try_side(2, 1, AT(0.25, 0.5, 1)), REFLECT, 2, "its lid");
    expect(try_side(2, 1, AT(1, 1, 1)), REFLECT, 2, "the lid's corner");
    expect(try_side(0, 1, AT(1, 0.5, 1)), EXIT, 1, "a side at the lid's edge");
}

/* The tetrahedron x, y, z > 0, x + y + z < 1, with hanging nodes. */
static void test_simplex(void)
{
    cordes_mesh *mesh, *fine;
    uint64_t seed = 1;
    double error = 0;
    int wrong = 0;
    mesh =
        read_mesh("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n"
                  "2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n$Elements\n1\n"
                  "1 4 0 1 2 3 4\n$EndElements\n");
    require(ctx, cordes_mesh_refine_all(ctx, 2, &mesh));
    require(ctx, cordes_mesh_grade_point(ctx, mesh, (double[]){0.5, 0.25, 0.25},
                                         2, &fine));
    require(ctx, try_model("state x, y, z\na = 1\ng = 0\n", fine));
    for (int i = 0; i < 2000; i++) {
        cordes_point p = {0};
        for (int k = 0; k < 3; k++)
            p.x[k] = check_uniform(&seed, 0, 1);
        const double sum = p.x[0] + p.x[1] + p.x[2];
        wrong += locate(p) != (sum < 1 ? CORDES_INSIDE : CORDES_OUTSIDE);
        if (sum < 1)
            continue;
        require(ctx, try_crossing(AT(0.1, 0.2, 0.3), p));
        check_track(&error, part, 0.4 / (sum - 0.6));
        check_track(&error, found.normal[i % 3], sqrt(1.0 / 3));
    }
    check(wrong == 0, "points in a tetrahedron");
    check_error(error, 1e-14, "crossings of its slanted face");
    finish();
    cordes_mesh_free(mesh);
    cordes_mesh_free(fine);
}

static void test_faults(void)
{
    char text[sizeof room];
    memcpy(text, room, sizeof room);
    strstr(text, "3 1 2 7 2 6 7")[12] = '9';
    cordes_mesh *mesh = read_mesh(text);
    check(mesh->ncell == 3 && !mesh->groups, "a faulty group is dropped");
    cordes_mesh_free(mesh);
    require(ctx, cordes_mesh_disk(ctx, 8, CORDES_TRIANGLE, &mesh));
    check_fails(ctx, try_model(PLANE "boundary x: reflect\n", mesh),
                "no flat side");
    check_fails(ctx, try_model(PLANE "boundary \"rim\": reflect\n", mesh),
                "it has none");
    cordes_mesh_free(mesh);
}

int main(void)
{
    for (int dim = 2; dim <= 3; dim++) {
        cordes_mesh *mesh = read_mesh(dim == 2 ? room : cube);
        cordes_mesh *fine =
            rework(mesh, dim == 2 ? CORDES_TRIANGLE : CORDES_TETRAHEDRON);
        (dim == 2 ? test_room : test_cube)(mesh);
        (dim == 2 ? test_room : test_cube)(fine);
        finish();
        cordes_mesh_free(mesh);
        cordes_mesh_free(fine);
    }
    test_simplex();
    test_faults();
    finish();
    return check_done();
}

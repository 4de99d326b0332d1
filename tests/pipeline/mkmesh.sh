#!/bin/sh
# mkmesh: its shapes and options, and the files that it exchanges with others.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# cells ARGUMENT...: the number of cells that mkmesh makes.
cells() {
    mkmesh --plain "$@" | awk 'last == "$Elements" { print $2 } { last = $0 }'
}

# check_cells COUNT ARGUMENT...
check_cells() {
    count=$1
    shift
    check "$*: $count cells" test "$(cells "$@")" = "$count"
}

# least COLUMN ARGUMENT...: the least positive coordinate along an axis.
least() {
    column=$1
    shift
    mkmesh --plain "$@" | awk -v c="$column" '
        /^\$/ { nodes = $0 == "$Nodes" }
        nodes && NF == 3 && $c > 0 && (!least || $c < least) { least = $c }
        END { print least }'
}

check_cells 64 square
check_cells 24 square -n 3,4 --cells tri
check_cells 36 box:-1,1,0,1e3,2,3 -n 1,2,3 --cells tet
check_cells 512 cube -n 2 --refine 2
check_cells 24 disk -n 4
check_cells 12 disk -n 4 --cells quad
check_cells 1 polygon:0,0:1,0:0,1:0,0 -n 1
check_cells 34 square -n 2 --refine 2 --refine-where 'x < 0.5'
check_cells 40 square -n 2 --refine 2 --refine-where 'x < 0.5' --balance
check_cells 16 square -n 1 --refine 9 --refine-where 'h > 0.5'
check_cells 124 square -n 2 --grade 0,0 --layers 40
check_cells 40 square -n 4 --grade x=0 --grade x=1 --layers 3
check_near 'graded to a point' "$(least 1 cube -n 1 --grade 0,0,0 --layers 40)" \
    9.094947e-13 1e-5
check_near 'graded to a side' \
    "$(least 2 square -n 10 --grade y=0 --layers 3 --ratio 0.1)" 1e-4 1e-9

mkmesh cube -n 3 --refine-where 'x < y' -o mesh.msh.gz
check 'the output is gzip' gzip -t mesh.msh.gz
gzip -dc mesh.msh.gz >mesh.msh
tar cf bundle.tar mesh.msh.gz
for input in mesh.msh mesh.msh.gz bundle.tar -; do
    mkmesh "$input" --cells hex --plain <bundle.tar >again.msh
    check "$input comes back as it was" cmp mesh.msh again.msh
done
mkmesh disk --cells quad --refine 2 --plain >once.msh
mkmesh disk --cells quad --refine 1 | mkmesh --refine 1 --plain >twice.msh
check 'refinement goes on from a file' identical once.msh twice.msh
check_cells 540 mesh.msh --cells tet

mkmesh cube -n 2 --plain | sed 's/^0.5 0.5 0.5$/0.55 0.5 0.45/' >warped.msh
check_exit 1 'warped.msh: element 1 at' 'mkmesh warped.msh'
check_exit 1 '--cells tet' 'mkmesh warped.msh'
check_cells 48 warped.msh --cells tet

check_exit 0 'no cell' 'mkmesh square --refine-where "x > 2"'
check_exit 1 'not a number in' 'mkmesh square --refine-where "sqrt(-x)"'
check_exit 1 'truncated' 'head -n 30 mesh.msh | mkmesh'
check_exit 1 'sqare' 'mkmesh sqare'
check_exit 1 'GB of memory' 'mkmesh cube -n 100000'
check_exit 1 'GB of memory' 'mkmesh square --refine 40'
check_exit 1 'cannot be split' 'mkmesh mesh.msh --cells tri'
check_exit 1 'only a grid' 'mkmesh disk --grade x=0'
check_exit 2 '-n needs' 'mkmesh square -n 0'
check_exit 2 '-n needs' 'mkmesh square -n 2.5'
check_exit 2 '-n needs' 'mkmesh cube -n 2,3'
check_exit 2 '-n is for' 'mkmesh mesh.msh -n 2'
check_exit 2 'a box is' 'mkmesh box:0,1,0'
check_exit 2 'from low to high' 'mkmesh box:1,0,0,1'
check_exit 2 'a polygon is' 'mkmesh polygon:0,0,1,0,0,1'
check_exit 2 'crosses itself' 'mkmesh polygon:0,0:1,1:1,0:0,1'
check_exit 2 'a 2D grid' 'mkmesh square --cells tet'
check_exit 2 '--grade needs' 'mkmesh cube --grade 0,0'
check_exit 2 '--layers needs' 'mkmesh cube --layers 2'

# Gmsh, where it is installed, writes every format and reads ours.
if command -v gmsh >/dev/null; then
    HOME=$scratch
    for format in msh22 msh41 'msh22 -bin' 'msh41 -bin'; do
        rm -f gmsh.msh
        # shellcheck disable=SC2086 # a format may be two words
        gmsh mesh.msh -save -format $format -o gmsh.msh >&2
        check "by way of Gmsh's $format" test "$(cells gmsh.msh)" = 90
    done

    # faces FILE NAME: how many faces that physical group has, as Gmsh reads it.
    faces() {
        gmsh "$1" -save -format msh22 -o faces.msh >&2
        awk -v name="\"$2\"" '
            $3 == name { group = $2 }
            /^.Elements/ { on = 1 }
            on && ($2 == 1 || $2 == 3 && solid) && $4 == group { n++ }
            END { print n + 0 }' solid="$solid" faces.msh
    }
    cat >2.geo <<'END'
Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{2}; }
Extrude {0, 1, 0} { Curve{1}; Layers{2}; Recombine; }
END
    cp 2.geo 3.geo
    cat >>2.geo <<'END'
Physical Curve("door") = {-1};
Physical Curve("walls") = {1, 2};
Physical Surface("room") = {5};
END
    cat >>3.geo <<'END'
v[] = Extrude {0, 0, 1} { Surface{5}; Layers{2}; Recombine; };
Physical Surface("door") = {5};
Physical Surface("walls") = {5, v[0]};
Physical Volume("room") = {v[1]};
END
    for solid in 0 1; do
        dim=$((2 + solid))
        n=$((4 + 12 * solid))
        for format in msh22 msh41 'msh22 -bin' 'msh41 -bin' 'msh41 -part 2' \
            'msh41 -bin -part 2' 'msh41 -order 2'; do
            rm -f gmsh.msh groups.msh faces.msh
            # shellcheck disable=SC2086 # a format may be several words
            gmsh -$dim $dim.geo -format $format -o gmsh.msh >&2
            mkmesh gmsh.msh --refine 1 --plain -o groups.msh
            check "physical groups in ${dim}D, from $format" test \
                "$(faces groups.msh door) $(faces groups.msh walls)" = \
                "$n $((2 * n))"
        done
    done
fi
check_done

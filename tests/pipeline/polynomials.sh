#!/bin/sh
# A polynomial solution is reproduced to rounding, with nonzero g, b and c and
# with controls, on every kind of mesh.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

cat >2d.hjb <<END
sup s in [0, 0.5]
sup w in {-1, 1}
a = [[2 + s + x*y/4, w*s], [w*s, 2 - s]]
b = [1 + y, -s]
c = 3 + x
f = s^2
exact = 1 + x - 2*y + x*y + x^3 - 3*x*y^2 + 2*y^3 + x^2*y
manufactured = yes
END
cat >3d.hjb <<END
sup s in [0, 0.4]
sup R in rotations
a = rotate(R, [[1 + s, 0, 0], [0, 1, 0], [0, 0, 1 - s]])
b = [1, y, -s]
c = 4
f = s^2
exact = 1 + x - z + x*y*z + x^3 - 3*z*y^2 + 2*z^3 + x^2*y
manufactured = yes
END

# A square of two triangles and a quadrilateral, in both orientations.
cat >mixed-2d.msh <<'END'
$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 0.4 0 0
3 1 0 0
4 1 1 0
5 0.7 1 0
6 0 1 0
$EndNodes
$Elements
3
1 3 0 1 6 5 2
2 2 0 2 3 4
3 2 0 2 5 4
$EndElements
END

# A house: a cube, with two tetrahedra for its roof and a prism on its side.  In
# the second mesh the roof is a pyramid.
cat >mixed-3d.msh <<'END'
$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
11
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 0 0 1
6 1 0 1
7 1 1 1
8 0 1 1
9 0.5 0.5 1.2
10 1.5 0 0
11 1.5 1 0
$EndNodes
$Elements
4
1 5 0 1 2 3 4 5 6 7 8
2 4 0 5 6 7 9
3 4 0 5 7 8 9
4 6 0 2 10 6 3 11 7
$EndElements
END
sed -e 's/^4$/3/; /^3 4 0 5 7 8 9/d; s/^2 4 0 5 6 7 9/2 7 0 5 6 7 8 9/' \
    mixed-3d.msh >pyramid.msh

# reproduce PROBLEM DEGREE MKMESH-ARGUMENT...
reproduce() {
    problem=$1 degree=$2
    shift 2
    mkmesh "$@" | newton-gmres "$problem.hjb" -p "$degree" --quiet --report - >report
    check_below "p=$degree on $*" "$(value error_h2 report)" 1e-11
}
reproduce 2d 3 square -n 5
reproduce 2d 3 square -n 5 --cells tri
reproduce 2d 4 disk -n 4 --cells quad
reproduce 2d 3 polygon:0,0:1,0.2:1.2,1:0.3,1.1 -n 5
reproduce 2d 9 mixed-2d.msh
reproduce 2d '3 + 2*x' mixed-2d.msh --refine 3 --refine-where 'x + y < 1.1'
reproduce 2d '3 + 2*y' square -n 3 --refine 2 --refine-where 'x < 0.3'
reproduce 2d 3 square -n 2 --grade y=1 --layers 4
reproduce 3d 3 cube -n 2
reproduce 3d 3 cube -n 2 --cells tet
reproduce 3d '3 + 1.5*x' cube -n 2 --refine 2 --refine-where 'x + y + z < 0.8'
reproduce 3d '3 + 1.5*z' cube -n 1 --cells tet --refine 2 --refine-where 'x > y'
reproduce 3d '3 + 1.5*x' mixed-3d.msh
reproduce 3d '3 + z' mixed-3d.msh --refine 1 --refine-where 'z > 1'
reproduce 3d 3 pyramid.msh --refine 1
check_done

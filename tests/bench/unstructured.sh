#!/bin/sh
# Time and memory for each unknown on meshes whose cells all differ, beside those
# on a grid.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading "Unstructured meshes: each unknown's time, over that on a grid of simplices"
need_gmsh
echo '  The whole process on two threads, the least of three runs, which take turns.'

# solve MESH: its report and its peak memory go in MESH.report and MESH.peak.
solve() {
    env time -o "$1.peak" -f %M newton-gmres "$data/$problem.hjb" "$1" -p "$p" \
        --threads 2 --quiet --report "$1.report" -o run.tar
}

# compare NAME MESH [TIME-TARGET] [BYTES-TARGET]: against the mesh in `grid`.
compare() {
    for _ in 1 2 3; do
        echo "$(best 1 "solve $2") $(best 1 'solve grid')"
    done >timings
    dofs=$(value dofs "$2.report")
    ours=$(calc "1e6 * $(least 1) / $dofs")
    grid=$(calc "1e6 * $(least 2) / $(value dofs grid.report)")
    echo "  $1, p=$p: $dofs unknowns in $(least 1) s"
    judge "  $ours microseconds over the grid's $grid" "$(calc "$ours / $grid")" "${3-}"
    judge '  peak bytes' "$(calc "1024 * $(cat "$2.peak") / $dofs")" "${4-}"
}

# judge NAME VALUE BOUND: the bound may be empty.
judge() {
    if [ -n "$3" ]; then target "$1" "$2" '<=' "$3"; else show "$1" "$2"; fi
}

problem=anisotropic p=4
mkmesh square -n 128 --cells tri --quiet -o grid
unstructured triangles.msh 2 0.008
compare "Gmsh's triangles" triangles.msh '' 1800
unstructured mesh.msh 2 0.008 'Recombine Surface{1};'
compare "Gmsh's quadrilaterals" mesh.msh
unstructured mesh.msh 2 0.1 'Field[1] = MathEval; Background Field = 1;
    Field[1].F = "2e-5 + 0.04*sqrt(x^2 + y^2)"; Mesh.MeshSizeExtendFromBoundary = 0;'
compare "Gmsh's triangles, graded by 2000 to a corner" mesh.msh
unstructured coarse.msh 2 0.035
mkmesh coarse.msh --refine 6 --balance --refine-where 'abs(x^2 + y^2 - 0.4) < h' \
    --quiet -o mesh.msh
compare "Gmsh's triangles, refined along an arc" mesh.msh
p=2
compare "Gmsh's triangles" triangles.msh

problem=anisotropic-3d p=3
mkmesh cube -n 16 --cells tet --quiet -o grid
unstructured mesh.msh 3 0.06
compare "Gmsh's tetrahedra" mesh.msh 4 3500

#!/bin/sh
# Meshes as Gmsh and other programs really write them.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# foreign NAME START WORDS
foreign() {
    printf '%b\n' "$2" >"$1"
    check_exit 1 "$3" "mkmesh $1"
}
foreign a.vtk '# vtk DataFile Version 2.0\nplate\nASCII' 'meshio convert a.vtk'
foreign a.vtu '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid">' 'it is a VTK file'
foreign a.mesh 'MeshVersionFormatted 2\nDimension 3' 'gmsh a.mesh -save'
foreign a.stl 'solid part\nfacet normal 0 0 1' 'STL surface'
foreign a.geo 'lc = 0.1;\nPoint(1) = {0, 0, 0, lc};' 'gmsh a.geo -2'
foreign a.msh '(1 "meshio 5.0.0")\n(2 2)' '--input-format ansys'

skip_unless 'Gmsh is missing' gmsh --version

# mesh GEOMETRY GMSH-OPTION...: it leaves g.msh.
mesh() {
    printf 'SetFactory("OpenCASCADE");\nMesh.MeshSizeMax = 0.5;\n%s\n' "$1" >g.geo
    shift
    rm -f g*.msh
    gmsh g.geo -o g.msh "$@" >gmsh.log
}

# solved MESH...: its cells, and u at a point.
solved() {
    mkmesh "$@" | newton-gmres "$data/torsion.hjb" -p 3 --quiet --report report |
        hjb-eval --at 0.7,0.4 | awk -F , 'NR == 2 { printf "%.6g", $3 }'
    echo " $(value cells report)"
}

plate='Rectangle(1) = {0, 0, 0, 2, 1};'
mesh "$plate" -2
want=$(solved g.msh)
check "the plate is solved: $want" holds 'abs(a) > 0.05' "${want% *}"
for options in '' -bin; do
    mesh "$plate Physical Surface(1) = {1}; Physical Surface(\"steel\") = {1};" -2 -format msh22 $options
    check "version 2.2 $options, with cells in two groups" test "$(solved g.msh)" = "$want"
done
for format in msh41 'msh41 -part_ghosts' msh22; do
    # shellcheck disable=SC2086 # a list of words
    mesh "$plate" -2 -part 3 -part_split -format $format
    check "$format, with a file for each partition" test "$(solved g_?.msh)" = "$want"
done
mesh "$plate" -2 -part 3 -part_split
check_exit 1 'one of the 3 partitions' 'mkmesh g_1.msh g_2.msh'

mesh "$plate Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Surface{1}; }" -2
check_exit 0 'its x and z become x and y' 'mkmesh g.msh'
check_near 'a plate in the plane y = 0' "$(solved g.msh | cut -d ' ' -f 1)" "${want% *}" 0.01

box='Box(1) = {0, 0, 0, 1, 1, 1};'
for format in msh41 msh22; do
    mesh "$box Physical Surface(1) = {1:6};" -3 -format $format
    check_exit 1 'add a Physical Volume' 'mkmesh g.msh'
done
for x in 1 0.6; do
    mesh "$box Box(2) = {$x, 0.1, 0, 1, 0.7, 1};" -3
    check_exit 1 'Coherence or BooleanFragments' 'mkmesh g.msh'
done
mesh "$box Box(2) = {1, 0.1, 0, 1, 0.7, 1}; Coherence;" -3
check 'which is the remedy' mkmesh g.msh -o merged

mkmesh disk -n 3 -o disk.msh
gmsh disk.msh -save -o back.msh >gmsh.log
check 'Gmsh opens NAME.msh' test "$(mkmesh back.msh | assemble --report - | value cells -)" = \
    "$(assemble disk.msh --report - | value cells -)" -a -s back.msh
check_done

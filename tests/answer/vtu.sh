#!/bin/sh
# VTU and PVD files, read back by meshio.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

skip_unless "meshio is missing" "$python" -c 'import meshio'

# grid NAME DIM DEGREE MKMESH-ARGUMENT...
grid() {
    name=$1 dim=$2 degree=$3
    shift 3
    mkmesh "$@" | newton-gmres --quiet -p "$degree" "cubic$dim.hjb" |
        hjb-eval --vtu "$name.vtu"
}
grid hanging 2 '3 + (x > 0.5)' square -n 2 --refine 1 --refine-where 'x < 0.5'
grid triangles 2 3 polygon:0,0:2,0:0,1 -n 2
grid tetrahedra 3 3 cube -n 1 --cells tet
grid house 3 4 house.msh
mkmesh square -n 4 | assemble -p 3 | schwarz-setup --subdomains 4 --overlap 1 |
    newton-gmres --quiet -D k=4 "$data/anisotropic.hjb" | tee run.tar |
    hjb-eval --vtu policy.vtu --subdivide 2
tar xf run.tar report.txt
mkmesh cube -n 2 | hjb-eval --vtu - >mesh.vtu
evolve terminal 1 0.3 0
mkdir series
hjb-eval terminal --vtu 'series/<a> & "é".pvd'

"$python" -B "$top_srcdir/tests/answer/vtu.py" "$(value estimate report.txt)" >gaps
check "all files are read" test $? = 0
while read -r gap what; do
    check_below "$what" "$gap" 1e-6
done <gaps
check_done

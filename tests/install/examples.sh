#!/bin/sh
# Example problems and meshes are found by name.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"
unset CORDES_DATA
examples=$(cd "$data" && pwd -P)

# same_problem BUNDLE FILE
same_problem() {
    tar xOf "$1" problem.hjb | cmp - "$2"
}

mkmesh square -n 2 -o mesh.gz
check_exit 0 "using the example $examples/torsion.hjb" \
    'newton-gmres torsion.hjb mesh.gz -o named.tar'
check 'one line tells of it' test "$(grep -c example stderr.log)" = 1
check 'it is the one that is solved' same_problem named.tar "$data/torsion.hjb"
check_exit 0 "$examples/torsion.hjb" \
    "'$top_builddir/bin/newton-gmres' torsion mesh.gz"
check_exit 0 "$examples/torsion.hjb" 'assemble --problem torsion mesh.gz'
check_exit 0 "$examples/torsion.hjb" 'hjb-adapt torsion mesh.gz --target 10'
check_exit 1 'torsion has no T' 'hjb-evolve torsion mesh.gz'
check_exit 0 "$examples/square.msh" 'assemble square.msh'
mkmesh "$data/cube.msh" -o path.gz
mkmesh --quiet cube.msh -o name.gz 2>quiet.log
check 'a mesh by name is the mesh by path' cmp path.gz name.gz
check '--quiet leaves the line out' test ! -s quiet.log

check_exit 1 "did you mean the example 'anisotropic.hjb'?" \
    'newton-gmres anisotropc mesh.gz'
check_exit 1 "did you mean the example 'anisotropic-3d.hjb'?" \
    'newton-gmres anisotropic3d.hjb mesh.gz'
check_exit 1 "did you mean the example 'cube.msh'?" 'assemble cub.msh'
check_exit 1 "nor is it an example in $examples" 'newton-gmres my.hjb mesh.gz'
check_exit 1 'cannot read ./torsion.hjb' 'newton-gmres ./torsion.hjb mesh.gz'

mkdir own
printf 'a = 1\nf = 7\n' >own/torsion.hjb
check_exit 0 'using the example own/torsion.hjb' \
    'CORDES_DATA=own newton-gmres torsion mesh.gz -o own.tar'
check 'CORDES_DATA is obeyed' same_problem own.tar own/torsion.hjb
check_exit 1 'nor is it an example in nowhere' \
    'CORDES_DATA=nowhere newton-gmres torsion mesh.gz'
check_exit 0 "$examples/torsion.hjb" 'CORDES_DATA= newton-gmres torsion mesh.gz'

cp own/torsion.hjb .
newton-gmres torsion.hjb mesh.gz -o here.tar
check 'a file that exists comes first' same_problem here.tar own/torsion.hjb
ln -s gone pucci.hjb
check_exit 1 'cannot read pucci.hjb' 'newton-gmres pucci.hjb mesh.gz'
check_done

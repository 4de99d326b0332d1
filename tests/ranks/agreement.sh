#!/bin/sh
# On any number of ranks, the errors are those of a serial run, and the counts
# are close to its.
# shellcheck source=tests/ranks/common.sh
. "${top_srcdir:?}/tests/ranks/common.sh"

# agree WHAT RANKS... -- NEWTON-GMRES-ARGUMENT...
agree() {
    what=$1 list=
    while shift && [ "$1" != -- ]; do
        list="$list $1"
    done
    shift
    report 0 newton-gmres --tol 1e-11 --rtol 1e-6 "$@"
    for n in $list; do
        report "$n" newton-gmres --tol 1e-11 --rtol 1e-6 "$@"
        check "$what on $n: converged" test $? = 0
        for key in dofs lambda error_l2 error_h1 error_h2 estimate; do
            check_near "$what on $n: $key" "$(value $key "report.$n")" \
                "$(value $key report.0)" 1e-6
        done
        for key in newton_steps gmres_average; do
            check_near "$what on $n: $key" "$(value $key "report.$n")" \
                "$(value $key report.0)" 0.2
        done
    done
}

# additive DEGREE MKMESH-ARGUMENT...
additive() {
    degree=$1
    shift
    mkmesh "$@" --quiet | assemble -p "$degree" --no-matrix --quiet |
        schwarz-setup --subdomains 8 --coarsen 2 --quiet >additive.tar
}

cat >plane.hjb <<'END'
sup s in [0, 0.5]
a = [[1 + s, s*y], [s*y, 1 - s]]
b = [s, x/2]
c = 1 + y
f = s^2
exact = exp(x*y) * sin(4*x + 3*y)
manufactured = yes
END
cat >space.hjb <<'END'
sup s in {0, 0.3}
a = [[1 + s, s*x, 0], [s*x, 1, 0], [0, 0, 1 - s]]
b = [s, 0, z/2]
c = 1
exact = exp(x*y) * sin(2*x + z)
manufactured = yes
END

mkmesh square -n 14 --quiet >square.gz
mkmesh cube -n 6 --quiet >cube.gz
agree 'squares' 1 2 3 4 -- "$data/anisotropic.hjb" square.gz -p 3
agree 'cubes' 1 2 3 4 -- space.hjb cube.gz
agree "Gmsh's square" 1 2 3 4 -- plane.hjb "$data/square.msh" --refine 2
agree "Gmsh's cube" 1 2 3 4 -- space.hjb "$data/cube.msh" --refine 1

additive 2 square -n 12
agree 'additive on squares' 1 2 3 4 -- plane.hjb additive.tar
additive 2 cube -n 4
agree 'additive on cubes' 1 2 3 4 -- space.hjb additive.tar
additive 3 "$data/square.msh"
agree "additive on Gmsh's square" 1 2 3 4 -- plane.hjb additive.tar
additive 2 "$data/cube.msh"
agree "additive on Gmsh's cube" 1 2 3 4 -- space.hjb additive.tar

# Whatever the ghosts or the coarser levels treat apart.
mkmesh square -n 12 --refine 2 --refine-where 'x + 2*y < 1' --quiet >hanging.gz
agree 'hanging nodes and two degrees' 3 -- plane.hjb hanging.gz --refine 1 \
    -p '2 + (y > 0.3)'
mkmesh cube -n 5 --refine-where 'x + y + z < 1.2' --quiet >hanging.gz
agree 'hanging faces' 3 -- space.hjb hanging.gz
mkmesh disk -n 6 --quiet >disk.gz
agree 'a curved boundary' 3 -- "$data/disk.hjb" disk.gz --refine 2
mkmesh disk -n 30 --quiet >flat.gz
agree 'agglomerates' 3 -- plane.hjb flat.gz
mkmesh disk -n 11 --quiet >flat.gz
agree 'lower degrees' 3 -- plane.hjb flat.gz -p 3
mkmesh square -n 1 --cells tri --quiet >two.gz
agree 'more ranks than cells' 4 -- plane.hjb two.gz -p 5
agree 'two threads a rank' 2 -- plane.hjb square.gz -p 3 --refine 1 --threads 2

# Here the error is all rounding, and the cells are translates only up to rounding.
# The penalties would magnify any disagreement of the ranks about a face.
for cells in quad tri; do
    mkmesh square -n 30 --cells $cells --quiet >fine.gz
    for n in 2 3; do
        report $n newton-gmres "$data/anisotropic.hjb" fine.gz -p 7
        check_below "rounding on $n, $cells: error_l2" "$(value error_l2 report.$n)" 5e-13
    done
done
check_done

#!/bin/sh
# The multilevel method on small meshes; make bench has the large ones.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# precondition ASSEMBLE-OPTIONS MKMESH-ARGUMENT...
precondition() {
    options=$1
    shift
    # shellcheck disable=SC2086 # a list of words
    mkmesh "$@" | assemble $options --no-matrix --exact 'sin(pi*x) * exp(y)' |
        schwarz-setup --method multilevel
}

while read -r bound p mesh; do
    case $p:$mesh in *64 | *32 | 12:*) ! economical || continue ;; esac
    # shellcheck disable=SC2086 # a list of words
    precondition "-p $p" $mesh | condest --tol 1e-2 >report
    check "p=$p on $mesh: kappa $(value kappa report)" \
        holds "a > 1.001 && a <= $bound" "$(value kappa report)"
done <<END
4  2 square -n 64
4  2 square -n 45
2  3 square -n 32
2  3 square -n 27
2  5 square -n 16
2  8 square -n 8
2 12 square -n 4
4  2 cube -n 8
2  3 cube -n 4
END

# An independent implementation, with the paper's penalties.
precondition '-p 3 --mu 10*p^2/h --eta 10*p^6/h^3' square -n 32 |
    condest --tol 1e-3 >report
check_near "the paper's penalties" "$(value kappa report)" 1.44 0.03

while read -r p mesh; do
    # shellcheck disable=SC2086 # a list of words
    precondition "-p $p" $mesh | krylov --quiet --report - >report
    check "p=$p on $mesh: $(value iterations report) iterations" \
        holds 'a > 1 && a <= 30' "$(value iterations report)"
    check 'which converge' test "$(value converged report)" = yes
done <<END
3 square -n 32 --cells tri
4 square -n 15 --cells tri
3 cube -n 4 --cells tet
4 disk -n 20
3 disk -n 60
3 disk --cells quad --refine 2
4 square -n 16 --grade 0,0 --layers 12
3 square -n 16 --refine 3 --balance --refine-where x<0.2
END

# Meshes with no history are agglomerated, which gives Newton's method a first
# guess too.  The thin strip has agglomerates whose cells are all in line.
while read -r problem p steps mesh; do
    # shellcheck disable=SC2086 # a list of words
    mkmesh $mesh --plain | sed '/^.CordesHistory/,/^.EndCordesHistory/d' >bare.msh
    for threads in 1 3; do
        newton-gmres "$data/$problem.hjb" bare.msh -p "$p" --threads $threads \
            --report report -o run.tar 2>log
        cp report report.$threads
    done
    check "p=$p on $mesh: a guess from agglomerates" grep -q 'first guess' log
    check "and $(value newton_steps report) Newton steps" \
        holds "a <= $steps" "$(value newton_steps report)"
    check_near 'whatever the number of threads' "$(value estimate report.3)" \
        "$(value estimate report.1)" 1e-3
done <<END
anisotropic 4 3 polygon:0,0:1,0:1,1:0,1 -n 24
anisotropic 3 4 polygon:0,0:1,0:1,0.004:0,0.004 -n 32
disk        3 4 disk -n 40
END

# A tolerance below what a residual in working precision can show.
mkmesh square -n 32 | assemble -p 4 --exact 'sin(pi*x) * sin(pi*y)' >A.tar
for method in multilevel direct; do
    for solver in cg gmres; do
        schwarz-setup A.tar --method $method |
            krylov --method $solver --rtol 1e-11 --quiet --report - >report
        check_below "$solver with the $method method" "$(value residual report)" 1e-11
    done
done

# A matrix that the user has changed is the one that is solved.
mkmesh square -n 16 | assemble | schwarz-setup --method multilevel | tar x
gzip -dc A.mtx.gz | awk '/^%/ || !seen++ { print; next }
    { printf "%d %d %.17g\n", $1, $2, 2 * $3 }' >doubled
gzip <doubled >A.mtx.gz
condest . --tol 1e-2 >report
check "the file's matrix counts" holds 'a > 2' "$(value lambda_max report)"

# Default tolerances cost no accuracy.
for case in '2 32' '4 16' '7 4'; do
    mkmesh square -n "${case#* }" >mesh.gz
    newton-gmres "$data/anisotropic.hjb" mesh.gz -p "${case% *}" --quiet --report - >fast
    newton-gmres "$data/anisotropic.hjb" mesh.gz -p "${case% *}" --quiet --report - \
        --tol 1e-13 >tight
    check_near "p and n = $case" "$(value error_h2 fast)" "$(value error_h2 tight)" 0.01
done
check_done

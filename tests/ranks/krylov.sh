#!/bin/sh
# krylov on several ranks, with each preconditioner, and with PETSc's methods.
# shellcheck source=tests/ranks/common.sh
. "${top_srcdir:?}/tests/ranks/common.sh"

# solve RANKS KRYLOV-ARGUMENT...: into u.RANKS and report.RANKS.
solve() {
    n=$1
    shift
    rm -f "u.$n" "report.$n"
    on "$n" krylov --rtol 1e-11 --quiet -o "u.$n" --report "report.$n" "$@" </dev/null
}

# agree WHAT RANKS KRYLOV-ARGUMENT...
agree() {
    what=$1 list=$2
    shift 2
    solve 0 "$@"
    for n in $list; do
        solve "$n" "$@"
        check "$what on $n: converged" test $? = 0
        check_below "$what on $n: u" "$(member_gap u.mtx.gz u.0 "u.$n")" 1e-7
        check_near "$what on $n: iterations" "$(value iterations "report.$n")" \
            "$(value iterations report.0)" 0.2
    done
}

mkmesh square -n 16 --quiet | assemble --exact 'sin(pi*x)*sin(pi*y)' --quiet >A.tar
for method in additive multiplicative symmetric hybrid restricted; do
    schwarz-setup A.tar --method $method --subdomains 16 --coarsen 2 --overlap 1 \
        --quiet >$method.tar
done
for method in multilevel direct; do
    schwarz-setup A.tar --method $method --quiet >$method.tar
done
agree additive '1 2 3 4' additive.tar
agree multilevel '1 2 3 4' multilevel.tar
for method in multiplicative symmetric hybrid restricted direct; do
    agree $method 3 $method.tar
done
schwarz-setup A.tar --subdomains 2 --coarsen 0 --quiet >halves.tar
agree 'fewer subdomains than ranks' 4 halves.tar
agree 'a refined mesh' 3 multilevel.tar --refine 1

assemble multilevel.tar --problem "$data/reaction.hjb" --quiet |
    schwarz-setup --method multilevel --quiet >B.tar
agree 'B and its b' 3 B.tar
# shellcheck source=tests/faults/systems_common.sh
. "$top_srcdir/tests/faults/systems_common.sh"
for kind in penalised rows shifted negative; do
    system $kind
    paste rhs.txt rhs.txt >two.txt
    on 3 krylov A.mtx two.txt --quiet -o u.tar </dev/null
    check_near "$kind, with two right-hand sides" "$(entry 611 u.tar)" "$(exact "")" 1e-6
    schwarz-setup A.mtx --subdomains 5 --quiet -o P.tar
    on 2 krylov P.tar rhs.txt --quiet -o u.tar </dev/null
    check_near "$kind, preconditioned" "$(entry 211 u.tar)" "$(exact "")" 1e-6
done
tar xf A.tar A.mtx.gz b.mtx.gz
schwarz-setup A.mtx.gz --subdomains 5 --quiet >bare.tar
agree 'a matrix with no mesh' 3 bare.tar --rhs b.mtx.gz
mkmesh square -n 3 --quiet | assemble --quiet >small.tar
agree 'no preconditioner' 2 small.tar

# The stored A is the one that is solved, although the levels have their own.
gzip -dc A.mtx.gz | awk '!/^%/ && n++ && $1 == 900 && $2 == 900 { $3 *= 2 } 1' >A.mtx
mkdir changed
tar xf multilevel.tar -C changed
gzip <A.mtx >changed/A.mtx.gz
agree 'an A that was edited' 3 changed
solve 0 multilevel.tar
check 'the edit changes u by ten times that tolerance' \
    holds 'a > 1e-6' "$(member_gap u.mtx.gz u.0 u.3)"

# petsc OPTIONS INPUT: the solve on two ranks, with its output in petsc.log.
petsc() {
    PETSC_OPTIONS=$1
    export PETSC_OPTIONS
    solve 2 "$2" >petsc.log 2>&1
    status=$?
    unset PETSC_OPTIONS
    return $status
}

petsc '-log_view -ksp_view -ksp_monitor' multilevel.tar
for words in '^MatMult  *[1-9]' '^PCApply  *[1-9]' '^SFBcastBegin' 'type: cordes' \
    '  1 KSP Residual norm'; do
    check "PETSc prints '$words'" grep -q "$words" petsc.log
done
for options in '-ksp_type bcgs' '-ksp_type minres' '-pc_type bjacobi -sub_pc_type cholesky' \
    '-ksp_type preonly -pc_type redundant'; do
    petsc "$options -ksp_view" multilevel.tar
    check "$options: converged" test $? = 0
    check "$options: it ran" grep -q "type: $(echo "$options" | cut -d ' ' -f 2)" petsc.log
    check_below "$options: u" "$(member_gap u.mtx.gz u.0 u.2)" 1e-7
done
# Its norm is not ours, so it stops just short, and must not then start all over.
petsc '-ksp_type fgmres' multilevel.tar
check 'FGMRES converges' test $? = 0
check_near 'in as many iterations' "$(value iterations report.2)" \
    "$(value iterations report.0)" 0.4
# In its norm, this tolerance is met before it is in ours.
petsc '-ksp_type cg -ksp_norm_type preconditioned -ksp_atol 1e-6' multilevel.tar
check "an absolute tolerance is in the program's norm" test $? = 0
petsc '-ksp_type preonly -pc_type jacobi' multilevel.tar
check 'what PETSc calls done is not taken on trust' test $? = 3
petsc '-ksp_max_it 2' multilevel.tar
check "PETSc's limit holds" test "$? $(value iterations report.2)" = '3 2'

report 0 newton-gmres "$data/anisotropic.hjb" A.tar --tol 1e-11
export PETSC_OPTIONS='-ksp_type preonly -pc_type redundant -log_view'
on 3 newton-gmres "$data/anisotropic.hjb" A.tar --tol 1e-11 --quiet --report - \
    >report.3 2>petsc.log </dev/null
check_near 'Newton with a direct solver' "$(value error_h2 report.3)" \
    "$(value error_h2 report.0)" 1e-6
check_below 'whose steps are exact' "$(value gmres_average report.3)" 1
check "PETSc's log keeps out of the report" \
    awk 'NF != 2 { bad = 1 } END { exit bad || !NR }' report.3
check 'and goes to standard error' grep -q '^KSPSolve' petsc.log
check_done

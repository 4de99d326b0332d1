#!/bin/sh
# A failure on any of the ranks ends the job, with one message and no output.
# shellcheck source=tests/ranks/common.sh
. "${top_srcdir:?}/tests/ranks/common.sh"

# says STATUS WORDS COMMAND...: the job ends so, and one rank says why.
says() {
    want=$1 words=$2
    shift 2
    rm -f out.tar
    "$@" >stdout.log 2>stderr.log </dev/null
    got=$?
    cat stderr.log >&2
    check "exit $want with \"$words\" (got $got)" test $got = "$want"
    grep -E '^(newton-gmres|krylov): |PETSC ERROR' stderr.log >said.log
    check 'in one message' test "$(grep -cF -- "$words" said.log) $(grep -c . said.log)" = '1 1'
    [ "$want" = 0 ] || [ "$want" = 3 ] || check 'and no output' test ! -e out.tar
}

# solve RANKS PROBLEM ARGUMENT...
solve() {
    n=$1
    shift
    on "$n" newton-gmres --quiet -o out.tar "$@"
}

mkmesh square -n 80 --quiet >mesh.gz
mkmesh square -n 8 --quiet >small.gz
printf 'a = 1\nf = 1\n' >plain.hjb
printf 'a = 1\nf = q\n' >wrong.hjb
printf 'a = 1\ng = sqrt(1.95 - x - y)\n' >corner.hjb
printf 'a = 1\ng = sqrt(0.99 - x)\n' >side.hjb

# On all ranks; on the leader; on one that is not; on some.
says 2 'unknown option' solve 3 plain.hjb mesh.gz --nonsense
says 1 'wrong.hjb:2:' solve 3 wrong.hjb mesh.gz
says 1 'absent.gz' solve 3 plain.hjb absent.gz
says 1 'not finite' solve 4 corner.hjb mesh.gz
says 1 'not finite' solve 4 side.hjb mesh.gz
says 1 'gives degree 1' solve 4 plain.hjb mesh.gz -p '2 - (x > 0.9)*(y > 0.9)'
says 1 'penalties are too small' solve 2 plain.hjb mesh.gz --mu 1e-3 --eta 1e-3
says 1 '/dev/full' on 3 newton-gmres plain.hjb small.gz --quiet -o /dev/full
says 2 'different arguments' on 1 newton-gmres plain.hjb small.gz -o out.tar : \
    -n 1 newton-gmres plain.hjb small.gz -p 3 -o out.tar
says 3 'did not converge' solve 3 "$data/anisotropic.hjb" small.gz --max-steps 2
check 'its last iterate is written' tar tf out.tar u.mtx.gz
says 0 'differ by a factor of 3' solve 4 plain.hjb small.gz \
    -p '2 + 4*(x > 0.9)*(y > 0.9)'

# From within a solve: CG meets a negative curvature, and PETSc a bad option.
printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '3 3 3' \
    '1 1 1' '2 2 1' '3 3 -5' >A.mtx
printf '%s\n' '%%MatrixMarket matrix array real general' '3 1' 1 1 1 >b.mtx
says 1 'not positive definite' on 4 krylov A.mtx --rhs b.mtx --method cg -o out.tar
export PETSC_OPTIONS='-ksp_type nonsense'
says 1 'KSP type nonsense' solve 3 plain.hjb small.gz
unset PETSC_OPTIONS

check 'one rank gives the version' \
    test "$(on 3 krylov --version </dev/null | grep -c cordes)" = 1
check 'with CORDES_MPI=no the ranks work alone' test "$(CORDES_MPI=no \
    on 2 newton-gmres plain.hjb small.gz --quiet --report - </dev/null | grep -c dofs)" = 2
LD_DEBUG=files newton-gmres plain.hjb small.gz --quiet -o out.tar 2>loaded.log
check 'the loader lists what it loads' grep -q 'file=[^ ]*libgsl' loaded.log
check 'without mpirun, neither PETSc nor MPI is loaded' \
    test "$(grep -ciE 'file=[^ ]*(petsc|libmpi)' loaded.log)" = 0
check_done

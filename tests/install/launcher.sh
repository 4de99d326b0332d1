#!/bin/sh
# Under mpirun, examples are found as without it.  A build without PETSc refuses
# to run there, once; the launcher is then imitated by its variables.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# srun without PMI starts tasks that know nothing of each other.
mkmesh square -n 2 -o mesh
tasks='SLURM_STEP_NUM_TASKS=4 SLURM_PROCID'
run='newton-gmres torsion mesh -o out.tar'
check_exit 1 'srun started 4 tasks without MPI' "$tasks=0 $run"
sh -c "$tasks=3 $run" >other.log 2>&1
check 'its other tasks fail in silence' test "$?$(cat other.log)" = 1 -a ! -e out.tar
check 'unless each is told to work alone' sh -c "CORDES_MPI=no $tasks=3 $run"
check 'a single task runs' sh -c "SLURM_STEP_NUM_TASKS=1 SLURM_PROCID=0 $run"

if grep -q 'define HAVE_PETSC' "$top_builddir/config.h"; then
    # shellcheck source=build-aux/loopback.sh
    . "$top_srcdir/build-aux/loopback.sh"
    [ -n "${MPIRUN-}" ] || {
        echo '1..0 # SKIP there is no mpirun'
        exit 0
    }
    two="timeout -k 5 200 $MPIRUN -n 2 newton-gmres --threads 1 --report -"
    check_exit 0 'using the example' "$two torsion square.msh </dev/null"
    check 'each file is told of once' test "$(grep -c 'the example' stderr.log)" = 2
    check_exit 1 "'torsion.hjb'?" "$two torsoin square.msh </dev/null"
    check 'the hint is given once' test "$(grep -c 'did you mean' stderr.log)" = 1
    check_done
    exit 0
fi

mkmesh square -n 2 | assemble --exact 'x*y' -o system.tar
for program in 'newton-gmres torsion' krylov; do
    run="$program system.tar --report -"
    job='OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK'
    check_exit 1 'not configured --with-petsc' "$job=0 $run"
    check 'in one line' test "$(cat stdout.log stderr.log | wc -l)" -eq 1
    sh -c "$job=1 $run" >other.log 2>&1
    check 'the other rank fails in silence' test "$?$(cat other.log)" = 1
    sh -c "CORDES_MPI=no $job=1 $run" >alone.txt
    check 'with CORDES_MPI=no it works alone' grep -x 'converged yes' alone.txt
    sh -c "OMPI_COMM_WORLD_SIZE=1 OMPI_COMM_WORLD_RANK=0 $run" >one.txt
    check 'a job of one rank runs' grep -x 'converged yes' one.txt
done
check_done

#!/bin/sh
# The problem of the paper's Table 3, against PETSc's solvers and SciPy's files.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

assemble_table3() {
    mkmesh square -n "$1" --quiet | assemble -p 2 --mu 10/w --eta 10/w^3 \
        --exact 'exp(x*y) * sin(pi*x) * sin(pi*y)' >A.tar
}

heading "Table 3's matrix at n = 128: writing and reading"
need scipy
threads=${OMP_NUM_THREADS:-$(nproc)}
cat <<END
  cordes: whole processes with $threads threads, the least of 3 runs.  Writing includes
          meshing and assembly; both include the right-hand side.
  SciPy:  mmread and mmwrite of the same matrix alone, through gzip at level 1, on
          one thread, in one run.
END
write=$(best 3 'assemble_table3 128')
read=$(best 3 'krylov A.tar --atol 1e300 --quiet --report - >report')
tar xf A.tar
"$PYTHON" "$here/scipy_io.py" A.mtx.gz copy.mtx.gz >peer
target "assemble, $write s: times faster than mmwrite" \
    "$(calc "$(value write_seconds peer) / $write")" '>=' 4
target "krylov, $read s: times faster than mmread" \
    "$(calc "$(value read_seconds peer) / $read")" '>=' 4

heading "Table 3's problem at n = 256: set-up and solve, to 1e-6"
need petsc4py
cat <<END
  Both solve the same stored system, from a structured mesh of squares at degree 2.
  Reading it is not timed, and residuals are Euclidean and relative.
  cordes: CG and the multilevel method, which also uses the mesh, with $threads threads;
          the least of 3 runs.
  PETSc:  the matrix alone, on one MPI rank whose BLAS may use $threads threads; one run
          of each solver, with default options and at most 500 iterations.
END
assemble_table3 256
tar xf A.tar
# shellcheck disable=SC2086 # a list of words
"$PYTHON" "$here/petsc_solve.py" A.mtx.gz b.mtx.gz ${PETSC_SOLVERS-} >peer
awk '/_seconds/ { name = $1; seconds = $2 }
    /_residual/ { print name, seconds, $2 }' peer >solvers
while read -r name seconds residual; do
    show "PETSc, ${name%_*}: seconds, to a residual of $residual" "$seconds"
done <solvers
peer=$(awk '$3 <= 1e-6 { print $2 }' solvers | sort -g | head -n 1)
schwarz-setup A.tar --method multilevel >P.tar
for _ in 1 2 3; do
    if krylov P.tar --norm euclidean --rtol 1e-6 --quiet --report - >report; then
        calc "$(value seconds_setup) + $(value seconds_solve)" && echo
    else
        echo failed
    fi
done | sort -g | head -n 1 >seconds
show "krylov: seconds, to a residual of $(value residual)" "$(cat seconds)"
target 'times faster than the best of PETSc on one rank' \
    "$(calc "${peer:-failed} / $(cat seconds)")" '>=' 8

#!/bin/sh
# The anisotropic benchmark at degree 4, against DOLFINx with MUMPS.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading 'The benchmark at degree 4, to an H2 error of 2.5e-5'
need dolfinx
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
OMP_NUM_THREADS=1 "$PYTHON" "$here/dolfinx_hjb.py" 64 4 >one 2>log || cat log >&2
OMP_NUM_THREADS=1 mpirun --oversubscribe -n 2 "$PYTHON" "$here/dolfinx_hjb.py" 64 4 >two
show 'DOLFINx: H2 error' "$(value error_h2 one)"
show 'DOLFINx: seconds on one rank' "$(value seconds one)"
show 'DOLFINx: seconds on two ranks' "$(value seconds two)"
peer=$({ value seconds one; value seconds two; } | sort -g | head -n 1)

# ours NAME MKMESH-OPTIONS TARGET: the whole pipeline, which writes its bundle.
ours() {
    seconds=$(best 9 "mkmesh square $2 --quiet | newton-gmres -p 4 --quiet \
        '$data/anisotropic.hjb' --report report >run.tar")
    target "$1: H2 error" "$(calc "$(value error_h2)")" '<=' 2.5e-5
    show "$1: seconds" "$seconds"
    target "$1: times faster than DOLFINx" "$(calc "$peer / $seconds")" '>=' "$3"
}
ours '34 by 34 squares' '-n 34' 30
ours "the peer's triangles" '-n 64 --cells tri' 5

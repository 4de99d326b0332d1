#!/bin/sh
# The anisotropic benchmark at degree 4, against DOLFINx with MUMPS on the same
# meshes.  PEER_COARSEN=K makes the cells K times as wide, for a quick trial.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading 'The benchmark at degree 4, against DOLFINx on the same mesh'
need dolfinx
cat <<END
  cordes:  discontinuous Galerkin with default options, on two threads.  Timed:
           the processes, from making or reading the mesh to the written bundle,
           with the error norms.
  DOLFINx: C0 interior penalty, policy iteration and MUMPS, on the faster of one
           and two MPI ranks of one thread.  Timed: assembly and solves, until the
           error settles; not start-up, the mesh, form compilation or norms.
END
coarsen=${PEER_COARSEN:-1}
solve="newton-gmres '$data/anisotropic.hjb' -p 4 --threads 2 --quiet --report report"

# peer RANKS MESH: its seconds, with its report in peer.RANKS.
peer() {
    if OMP_NUM_THREADS=1 "${MPIRUN:-mpirun}" -n "$1" "$PYTHON" \
        "$here/dolfinx_hjb.py" "$2" 4 </dev/null >"peer.$1" 2>log; then
        value seconds "peer.$1"
    else
        cat log >&2
        echo failed
    fi
}

# compare NAME PEER-MESH PIPELINE RUNS TARGET: the runs take turns, since the
# machine's speed drifts.
compare() {
    : >report
    for _ in $(seq "$4"); do
        echo "$(peer 1 "$2") $(peer 2 "$2") $(best 1 "$3 >run.tar")"
    done >timings
    one=$(least 1) two=$(least 2) ours=$(least 3)
    if [ "$(calc "($two < $one)")" = 1 ]; then
        ranks=2 theirs=$two
    else
        ranks=1 theirs=$one
    fi
    error=$(value error_h2) peer_error=$(value error_h2 peer.$ranks)

    printf '\n  %s; each time is the least of %s\n' "$1" "$4"
    printf '    %-22s %8s %10s %10s %10s\n' '' cells unknowns 'H2 error' seconds
    line 'DOLFINx, one rank' peer.1 "$one"
    line 'DOLFINx, two ranks' peer.2 "$two"
    line 'cordes, two threads' report "$ours"
    target "  H2 error over DOLFINx's" \
        "$(calc "${error:-failed} / ${peer_error:-failed}")" '<=' 1.1
    target "  times faster than DOLFINx with mpirun -n $ranks" \
        "$(calc "$theirs / $ours")" '>=' "$5"
}

# line NAME REPORT SECONDS
line() {
    awk -v name="$1" -v seconds="$3" '{ v[$1] = $2 }
        END { printf "    %-22s %8s %10s %10s %10s\n", name, v["cells"], v["dofs"],
              v["error_h2"] == "" ? "" : sprintf("%.2e", v["error_h2"]), seconds }' "$2"
}

# squares N RUNS TARGET
squares() {
    n=$(($1 / coarsen))
    compare "$n by $n squares, structured" "quad:$n" \
        "mkmesh square -n $n --threads 2 --quiet | $solve" "$2" "$3"
}

# triangles SIZE RUNS TARGET: Gmsh's own time counts for neither.
triangles() {
    size=$(calc "$1 * $coarsen")
    unstructured triangles.msh 2 "$size"
    compare "Gmsh's triangles with -clmax $size, unstructured" triangles.msh \
        "$solve triangles.msh" "$2" "$3"
}

squares 34 7 9
squares 128 3 60

need meshio
need_gmsh
triangles 0.0167 5 3
triangles 0.008 3 6

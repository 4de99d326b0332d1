#!/bin/sh
# Time and memory on several ranks against one.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading 'Ranks of one thread, from mpirun to the bundle'
need_ranks

# solve RANKS: each rank's peak memory goes into peaks.RANKS.
solve() {
    rm -f "peaks.$1"
    "$MPIRUN" -n "$1" time -a -o "peaks.$1" -f %M newton-gmres "$data/$problem.hjb" \
        mesh.gz -p "$p" --refine "$refine" --quiet -o run.tar </dev/null
}

# Two separate serial runs at once show what the machine's second core is worth.
alone() {
    newton-gmres "$data/$problem.hjb" mesh.gz -p "$p" --refine "$refine" --quiet \
        -o "$1.tar" </dev/null
}

peak() {
    sort -n "peaks.$1" | tail -n 1
}

# compare NAME RUNS: on mesh.gz.  The runs take turns, since the machine's speed
# drifts.
compare() {
    for _ in $(seq "$2"); do
        echo "$(best 1 'solve 1') $(best 1 'solve 2')" \
            "$(best 1 'alone a') $(best 1 'alone a & alone b; wait')"
    done >timings
    ranks=$(calc "$(least 1) / $(least 2)") runs=$(calc "2 * $(least 3) / $(least 4)")
    echo "  $1, p=$p"
    show "  one rank's $(least 1) s over two's $(least 2) s" "$ranks"
    target "  that gain over two separate runs' $runs" "$(calc "$ranks / $runs")" '>=' 0.85
}

# A million unknowns.
p=3
while read -r problem shape n refine count; do
    mkmesh "$shape" -n "$n" --quiet >mesh.gz
    compare "$shape -n $n, --refine $refine" "$count"
    solve 4
    target "  peak of four, $(peak 4) kB, over one's $(peak 1)" \
        "$(calc "$(peak 4) / $(peak 1)")" '<=' 0.4
done <<END
anisotropic    square 32  3 6
anisotropic    square 256 0 6
anisotropic-3d box:0,1,0,1,0,0.5 8,8,4 2 2
END

need_gmsh
refine=0
while read -r problem dimension size p count; do
    unstructured mesh.msh "$dimension" "$size"
    mkmesh mesh.msh --quiet >mesh.gz
    compare "Gmsh's simplices in ${dimension}D with -clmax $size" "$count"
done <<END
anisotropic    2 0.008 4 5
anisotropic-3d 3 0.06  3 3
END

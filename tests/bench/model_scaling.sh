#!/bin/sh
# hjb-solve's time and memory for each unknown, from 10^4 to 10^6 of them, on fixed
# grids.  SCALING_COARSEN=K makes the finer grids' cells K times as wide, for a
# quick trial.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading "hjb-solve's time and memory for each unknown, on fixed grids"
cat <<END
  Each figure is that of the whole process, with the coarser grids that lead up to
  the fixed one.  Time is for each unknown and time step.  Net bytes leave out the
  memory of a trivial run.  Fixed costs would flatter the growth, so it is taken
  from the better of the two smaller grids to the largest.
END

# solve MODEL CELLS [STEPS]: a fixed grid need not reach the accuracy.
solve() {
    env time -q -o peak -f %M hjb-solve "$data/$1.hjb" -n "$2" ${3:+--steps "$3"} \
        --quiet --report - >report 2>log
    status=$?
    [ $status = 0 ] || { [ $status = 3 ] && grep -q 'fixed grid' log; } || {
        cat log >&2
        return 1
    }
}

# measure MODEL CELLS STEPS RUNS: print a row, and set `each` and `net`.
measure() {
    seconds=$(best "$4" "solve $1 $2 $3")
    dofs=$(value dofs) steps=$(value steps)
    dofs=${dofs:-failed}
    each=$(calc "1e6 * $seconds / $dofs / ${steps:-1}")
    net=$(calc "1024 * ($(cat peak) - $idle) / $dofs")
    printf '    %10s %6s %10s %14s %10s %10s\n' "$dofs" "${steps:--}" "$seconds" "$each" \
        "$(calc "1024 * $(cat peak) / $dofs")" "$net"
}

# scale MODEL SMALL MIDDLE LARGE [STEPS]: the cells along each state.
scale() {
    printf '\n  %s.hjb\n    %10s %6s %10s %14s %10s %10s\n' "$1" unknowns steps seconds \
        microseconds bytes 'net bytes'
    measure "$1" "$2" "${5-}" 5
    echo "$each $net" >timings
    measure "$1" $(($3 / ${SCALING_COARSEN:-1})) "${5-}" 2
    echo "$each $net" >>timings
    measure "$1" $(($4 / ${SCALING_COARSEN:-1})) "${5-}" 1
    target '  growth in the time' "$(calc "$each / $(least 1)")" '<=' 1.5
    target '  growth in the net bytes' "$(calc "$net / $(least 2)")" '<=' 1.5
}

solve growth 16 || exit
idle=$(cat peak)
scale household 100 316 1000
scale heston 100 316 1000 16
scale basket3 21 46 100 8

#!/bin/sh
# hjb-solve against QuantLib on three options, and against SciPy on a household.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading 'hjb-solve against the usual tools, at the same accuracy; errors are relative'
need QuantLib
need scipy
cat <<END
  hjb-solve: on all cores, and given only the accuracy.  Timed: the whole process,
             which chooses its grids and bounds its error; the least of 3 runs.
  The peers: on one grid, chosen by knowing the answer.  Timed: that solve, without
             start-up.  Where QuantLib does not reach the accuracy, its time is that
             at which the search stopped refining, so the ratio is a lower bound.
END

# right MODEL: its value by other methods.
right() {
    awk -v name="$1" '$1 == name { print $2 }' "$here/../monotone/answers.txt"
}

# line NAME REPORT RIGHT SECONDS
line() {
    awk -v name="$1" -v right="$3" -v seconds="$4" '{ v[$1] = $2 }
        END { error = v["value"] / right - 1
              printf "    %-30s %10s %19s%s\n", name,
                  v["value"] == "" ? "" : sprintf("%.1e", error < 0 ? -error : error),
                  seconds, v["reached"] == "no" ? "   not reached" : "" }' "$2"
}

# compare MODEL ACCURACY TARGET PEER SCRIPT ARGUMENT...
compare() {
    model=$1 accuracy=$2 goal=$3 peer=$4 script=$5
    shift 5
    "$PYTHON" "$here/$script" "$@" >peer
    theirs=$(value seconds peer)
    ours=$(best 3 "hjb-solve '$data/$model.hjb' --accuracy $accuracy --quiet \
        --report - >report")
    printf '\n  %-32s %10s %19s\n' "$model.hjb, to $accuracy" error seconds
    line "$peer" peer "$(right "$model")" "${theirs:=failed}"
    line hjb-solve report "$(right "$model")" "$ours"
    target "  times faster than $peer" "$(calc "$theirs / $ours")" '>=' "$goal"
}

# option MODEL ACCURACY TARGET PEER'S-NAME-FOR-IT
option() {
    compare "$1" "$2" "$3" QuantLib quantlib_fd.py "$4" "$2" "$(right "$1")"
}

option american-put 1e-5 5 put
option heston 1e-5 2 heston
option max-call 1e-3 3 maxcall
compare household 1e-4 30 SciPy upwind_scipy.py 1600 80

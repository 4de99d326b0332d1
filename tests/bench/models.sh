#!/bin/sh
# hjb-solve on the models whose values are known, each at its accuracy.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/monotone/polygon.sh
. "$here/../monotone/polygon.sh"

heading 'hjb-solve, as a whole process on all cores; errors are relative'
printf '  %-20s %8s %9s %9s %9s %8s\n' model accuracy error bound unknowns seconds
polygon 6
polygon 10
grep -v '^#' "$here/../monotone/answers.txt" | grep -E "${MODELS:-.}" >rows
while read -r name right doubt accuracy _ states arguments; do
    start=$(date +%s.%N)
    # shellcheck disable=SC2086 # a list of words
    hjb-solve $arguments --accuracy "$accuracy" --quiet --report - >report </dev/null
    awk -v name="$name" -v right="$right" -v doubt="$doubt" -v accuracy="$accuracy" \
        -v states="$states" -v start="$start" -v end="$(date +%s.%N)" '
        function abs(x) { return x < 0 ? -x : x }
        { key[$1] = $2 }
        END {
            split("0.5 10 60 300", limit)
            error = abs(key["value"] - right)
            verdict = key["converged"] != "yes" ? "NOT REACHED" : \
                error > key["value_error"] + doubt ? "BOUND FALSE" : \
                end - start < limit[states] + 0 ? "met" : "MISSED"
            printf "  %-20s %8s %9.1e %9.1e %9d %8.2f   < %s: %s\n", name, accuracy,
                error / abs(right), key["value_error"] / abs(right), key["dofs"],
                end - start, limit[states], verdict
        }' report
done <rows

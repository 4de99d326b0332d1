#!/bin/sh
# hjb-simulate on the models whose values are known, and hjb-forward on the household.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tests/monotone/polygon.sh
. "$here/../monotone/polygon.sh"

heading 'hjb-simulate with 100,000 paths, as a whole process on all cores; relative figures'
printf '  %-22s %9s %9s %8s   %s\n' model gap noise seconds 'within 4 standard errors and 0.5%'
polygon 6
polygon 10
grep -v '^#' "$here/../monotone/answers.txt" | grep -E "${MODELS:-.}" >rows
while read -r name _ _ accuracy _ _ arguments; do
    # shellcheck disable=SC2086 # a list of words
    hjb-solve $arguments --accuracy "$accuracy" --quiet -o model.tar </dev/null
    start=$(date +%s.%N)
    hjb-simulate model.tar --paths 100000 --quiet --report - >report 2>log
    awk -v name="$name" -v start="$start" -v end="$(date +%s.%N)" '
        function abs(x) { return x < 0 ? -x : x }
        { key[$1] = $2 }
        END {
            gap = (key["mean"] - key["value"]) / abs(key["value"])
            noise = key["standard_error"] / abs(key["value"])
            printf "  %-22s %9.1e %9.1e %8.2f   %s", name, gap, noise, end - start,
                abs(gap) <= 4 * noise + 0.005 ? "yes" : "NO"
            print name != "household" ? "" : end - start < 10 ? "; < 10 s: met" : "; < 10 s: MISSED"
        }' report
done <rows

heading "hjb-forward: the household's mean wealth, which is 1.6078"
hjb-solve household.hjb --quiet | hjb-forward --quiet --report - |
    awk '{ key[$1] = $2 } END {
        printf "  %.6f, with the bound %s, on %d unknowns in %.2f s\n", key["mean_a"],
            key["error_a"], key["dofs"], key["seconds"] }'

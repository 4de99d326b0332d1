#!/bin/sh
# hjb-solve against the values that other methods give, at a loose accuracy.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"
# shellcheck source=tests/monotone/polygon.sh
. "$top_srcdir/tests/monotone/polygon.sh"

polygon 6
polygon 10
grep -v '^#' "$top_srcdir/tests/monotone/answers.txt" >rows
while read -r name right doubt _ accuracy states arguments; do
    [ "$accuracy" != 0 ] || continue
    ! economical || [ "$states" = 1 ] || accuracy=0.05
    # shellcheck disable=SC2086 # a list of words
    hjb-solve $arguments --accuracy "$accuracy" --report - >"$name" </dev/null
    check "$name reaches $accuracy" test $? = 0
    got=$(value value "$name") bound=$(value value_error "$name")
    check "$name: $got is within $bound of $right" \
        holds "abs(a - ($right)) <= b + $doubt && b <= $accuracy * abs(a)" "$got" "$bound"
done <rows

check_near "Merton's share" "$(value control_p merton)" 0.75 2e-3
check_near 'and consumption' "$(value control_C merton)" 0.04625 2e-3
check_near "Huggett's consumption" "$(value control_c huggett)" 0.107879 1e-3
check_near "Ramsey's" "$(value control_c growth)" 0.373212 1e-3
economical || check_near 'the force at (1, 0)' "$(value control_force double-integrator-out)" -0.422082 1e-4
check 'the put is held' test "$(value stop american-put)" = no
check_done

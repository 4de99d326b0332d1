#!/bin/sh
# The simulated mean of every example, against the value that other methods give.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"
# shellcheck source=tests/process/common.sh
. "$top_srcdir/tests/process/common.sh"
# shellcheck source=tests/monotone/polygon.sh
. "$top_srcdir/tests/monotone/polygon.sh"

polygon 6
polygon 10
grep -v '^#' "$top_srcdir/tests/monotone/answers.txt" >rows
while read -r name right _ _ accuracy states arguments; do
    [ "$accuracy" != 0 ] || continue
    paths=4000
    if economical; then
        case $states$name in 1* | 2pendulum | 2room | 2hexagon | 2bermudan) ;; *) continue ;; esac
        paths=500
        [ "$states" = 1 ] || accuracy=0.02
    fi
    [ "$name" != ergodic ] || paths=500
    # shellcheck disable=SC2086 # a list of words
    hjb-solve $arguments --accuracy "$accuracy" --quiet </dev/null |
        hjb-simulate --paths $paths --quiet --report - >report
    agrees "$name" "$right"
done <rows
check_done

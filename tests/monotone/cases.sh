#!/bin/sh
# hjb-solve on many kinds of model, and on those whose value is infinite.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

awk '$1 == "=" { close(file); file = $2 ".hjb"; print substr($0, 3); next }
    file { print >file }' "$top_srcdir/tests/monotone/cases.txt" >rows
while read -r name right accuracy options; do
    if economical; then
        case $name in merton-robust | pinhole | slanted-* | three-*) continue ;; esac
        accuracy=0.02
    fi
    # shellcheck disable=SC2086 # a list of words
    hjb-solve "$name.hjb" $options --accuracy "$accuracy" --report - >report </dev/null
    status=$? got=$(value value report) bound=$(value value_error report)
    if [ "$right" = infinite ]; then
        check "$name has status 3 and no bound" test "$status $bound" = '3 inf'
        continue
    fi
    check "$name: $got is within $bound of $right, with status $status" \
        holds "$status == 0 && abs(a - ($right)) <= b + 1e-11 * abs(a) &&
            ($right == 0 || b <= $accuracy * abs(a))" "$got" "$bound"
done <rows
check_done

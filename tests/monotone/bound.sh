#!/bin/sh
# value_error against closed forms, for drawn parameters and accuracies: it must
# be true, and not much too large.  DRAWS and SEED choose other draws, and FAMILY,
# a pattern for the model's file, keeps some of them.  A draw that fails is printed
# as a command for the top of the source tree.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

economical && draws=5 || draws=100
awk -v draws="${DRAWS:-$draws}" -v seed="${SEED:-1}" \
    -f "$top_srcdir/tests/monotone/families/draw.awk" | grep -E "${FAMILY:-.}" >rows

# blame WHAT: describe the current draw.
blame() {
    echo "# $1: ${got:-no value} +- ${bound:-no bound}, for $right"
    echo "#   hjb-solve $file $options --accuracy $accuracy"
    sed 's/^/#   /' log
}

count=0 reached=0 covered=0
: >ratios
while read -r right accuracy file options; do
    # shellcheck disable=SC2086 # a list of words
    timeout "${DRAW_SECONDS:-300}" hjb-solve "$top_srcdir/$file" $options \
        --accuracy "$accuracy" --quiet --report - >report 2>log </dev/null
    status=$? count=$((count + 1))
    got=$(value value report) bound=$(value value_error report)
    # The report rounds the bound upwards, to three digits.
    if [ $status = 0 ] && holds "b <= 1.01 * $accuracy * abs(a)" "$got" "$bound"; then
        reached=$((reached + 1))
    else
        blame "not reached, with status $status"
    fi
    # The closed forms have lost some digits to cancellation.
    if [ "$bound" = inf ] ||
        holds "abs(a - ($right)) <= b + 1e-11 * abs(a)" "$got" "$bound"; then
        covered=$((covered + 1))
    elif holds 1 "$got" "$bound"; then
        blame 'false bound'
    fi
    awk -v right="$right" -v got="$got" -v bound="$bound" 'BEGIN {
        error = got > right ? got - right : right - got
        printf "%.3f\n", (bound ~ /^[0-9]/ && bound < 1e9 * error) ? bound / error : 1e9
    }' >>ratios
done <rows

check "$reached of $count draws reach their accuracy" \
    holds 'a > 0 && a == b' $reached $count
check "the bound is true in $covered of $count" holds '100 * a >= 99 * b' $covered $count
check_below 'the median of the bound over the error' \
    "$(sort -n ratios | sed -n "$((count / 2 + 1))p")" 30
check_done

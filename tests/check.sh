# shellcheck shell=sh
# Assertions for the pipeline tests, each of which prints one line of TAP.
# A test sources this file, runs in an empty directory with the programs on
# PATH, and ends with check_done.

: "${top_srcdir:?run the tests through make check}" "${top_builddir:?}"
# shellcheck source=build-aux/uninstalled.sh
. "$top_srcdir/build-aux/uninstalled.sh"
LC_ALL=C
data=$top_srcdir/data
export LC_ALL data
check_count=0
scratch=$(mktemp -d) || exit 99
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 99

# check WHAT COMMAND...: the command succeeds.
check() {
    check_what=$1
    shift
    check_count=$((check_count + 1))
    if "$@" >&2; then
        printf 'ok %d - %s\n' "$check_count" "$check_what"
    else
        printf 'not ok %d - %s\n' "$check_count" "$check_what"
    fi
}

# value KEY FILE: print that key's value in a report.
value() {
    awk -v key="$1" '$1 == key { print $2 }' "$2"
}

# holds CONDITION A [B]: A and B are numbers that make the awk condition true.
holds() {
    awk -v a="$2" -v b="${3-0}" "
        function abs(x) { return x < 0 ? -x : x }
        function number(x) { return x ~ /^[-+]?[.]?[0-9]/ }
        BEGIN { exit !(number(a) && number(b) && ($1)) }"
}

# check_near WHAT GOT WANT RELATIVE_TOLERANCE
check_near() {
    check "$1: $2, expected $3" holds "abs(a - b) <= $4 * abs(b)" "$2" "$3"
}

# check_below WHAT GOT LIMIT
check_below() {
    check "$1: $2, at most $3" holds 'a + 0 <= b + 0' "$2" "$3"
}

# identical FILE FILE: they have the same bytes, and are not empty, as the outputs
# of two runs that failed would be.
identical() {
    cmp "$1" "$2" && test -s "$1"
}

# lacks PATTERN BUNDLE: it holds a solution, and no member whose name matches.
lacks() {
    tar tf "$2" >members.log && grep -qx u.mtx.gz members.log &&
        ! grep -E "$1" members.log
}

# check_exit STATUS WORDS PIPELINE: the pipeline ends with that status, and its
# standard error holds the words.
check_exit() {
    sh -c "$3" >stdout.log 2>stderr.log
    check_status=$?
    cat stderr.log >&2
    grep -qF -- "$2" stderr.log || check_status="$check_status, other words"
    check "exit $1 with \"$2\" (got $check_status)" test "$check_status" = "$1"
}

# economical: ECONOMICAL is set, as it is under the sanitizers.  Tests then leave
# out the large cases whose code a small one runs too.
economical() {
    [ -n "${ECONOMICAL-}" ]
}

# can_limit: the programs start under ulimit -v, as with sanitizers they cannot.
can_limit() {
    ASAN_OPTIONS='' UBSAN_OPTIONS='' sh -c 'ulimit -v 8000000 && mkmesh --version' \
        >/dev/null 2>&1
}

check_done() {
    echo "1..$check_count"
}

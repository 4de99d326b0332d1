# shellcheck shell=sh
# What the tests of the manual share.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

here=$top_srcdir/tests/manual
CORDES_DATA=$data
export CORDES_DATA

# Each program has a page in section 1.
# shellcheck disable=SC2034 # the tests use it
programs=$(cd "$top_srcdir/man" && printf '%s\n' *.1 | sed 's/\.1$//')

# skip WHAT WHY
skip() {
    check_count=$((check_count + 1))
    printf 'ok %d - %s # SKIP %s\n' "$check_count" "$1" "$2"
}

# is_built PROGRAM: only hjb-plot may be missing.
is_built() {
    [ "$1" != hjb-plot ] || [ -x "$top_builddir/bin/hjb-plot" ]
}

# plain PAGE: a man page as it is printed, but for the requests that shape it.
plain() {
    awk -f "$here/plain.awk" "$1"
}

# same FILE FILE: they have the same set of lines, and it is not empty.
same() {
    sort -u -o "$1" "$1"
    sort -u -o "$2" "$2"
    diff "$1" "$2" && test -s "$1"
}

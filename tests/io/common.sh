# shellcheck shell=sh
# What the shell tests of input and output share: `filter`, and a small matrix
# m.mtx whose entries add up to 4.5.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"
PATH=$top_builddir/tests/io:$PATH

printf '%s\n' '%%MatrixMarket matrix coordinate real symmetric' '2 2 3' \
    '1 1 4' '2 1 -1' '2 2 2.5' >m.mtx

# sum INPUT...: print the sum of the entries of A.
sum() {
    filter --matrix A.mtx.gz --report - "$@" | value sum -
}

# check_is WHAT GOT WANT
check_is() {
    check "$1: '$2', expected '$3'" test "$2" = "$3"
}

# words: print standard input on one line.
words() {
    xargs
}

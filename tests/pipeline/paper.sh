#!/bin/sh
# The small rows of the paper's tables, each entry held to its rule.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

for table in 1 2 3 4 5 6 7 8; do
    [ $table != 1 ] || ! economical || continue
    largest=16
    case $table in 4 | 8) largest=32 ;; esac
    ! economical || largest=8
    LARGEST=$largest sh "$top_srcdir/tests/paper/table$table.sh" >table.log
    check "Table $table holds" test $? = 0
    grep -E '   (ok|FAILS)' table.log | tr -s ' ' >entries
    check "Table $table has entries" test -s entries
    case $table in
    4) trends='rises levels' ;;
    5) trends='rises falls' ;;
    6) trends=levels ;;
    *) trends= ;;
    esac
    for trend in $trends; do
        check "Table $table has a series that $trend" grep -q " $trend " entries
    done
    while read -r line; do
        check "Table $table: $line" test "${line#* FAILS}" = "$line"
    done <entries
done
check_done

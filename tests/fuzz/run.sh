#!/bin/sh
# Fuzz the parsers, under AddressSanitizer and UndefinedBehaviorSanitizer.
#
#   FUZZ_SECONDS  the time for each (default 600)
#   FUZZ_JOBS     how many run at once (default: all cores)
#   FUZZ_PARSERS  which (default: mtx convert gzip bundle msh pieces problem points)
#
# Each has a directory under tests/fuzz/work in the build tree, with its log,
# its findings, and a corpus that later runs go on from.  To replay a finding:
#
#   FUZZ_PARSER=msh tests/fuzz/parsers tests/fuzz/work/msh/crash-...
set -eu
: "${top_srcdir:?run this through make fuzz}" "${top_builddir:?}"
work=$top_builddir/tests/fuzz/work

if [ $# = 1 ]; then
    cd "$work/$1"
    mkdir -p corpus
    if FUZZ_PARSER=$1 OMP_NUM_THREADS=1 "$work/../parsers" corpus seeds \
        -max_total_time="${FUZZ_SECONDS:-600}" -timeout=25 >log 2>&1; then
        echo "$1: no finding; $(tail -n 1 log)"
        exit 0
    fi
    grep -v '^#[0-9]' log | tail -n 60
    echo "$1: FAILED; see $PWD/log"
    exit 1
fi

mkdir -p "$work"
(cd "$work" && sh "$top_srcdir/tests/fuzz/seeds.sh")
echo "${FUZZ_PARSERS:-mtx convert gzip bundle msh pieces problem points}" |
    xargs -n 1 -P "${FUZZ_JOBS:-$(nproc)}" sh "$0"

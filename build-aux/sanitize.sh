#!/bin/sh
# Usage: build-aux/sanitize.sh [MAKE-ARGUMENT...]
# Build in _build-sanitized with ASan and UBSan, and run the tests there, less
# their largest cases and those of the manual.  Run it from the top of the tree,
# after autoreconf.
set -eu
mkdir -p _build-sanitized
cd _build-sanitized
[ -f Makefile ] || ../configure --quiet \
    CFLAGS='-g1 -O2 -fsanitize=address,undefined -fno-sanitize-recover=all'

# A pipeline hides the status of all its stages but the last, and some tests
# expect a failure.  So reports go to files, and any such file is a failure.
# UBSan writes only to standard error beside ASan, so it aborts for ASan to log.
rm -rf reports
mkdir reports
log=log_path=$PWD/reports/report
export ASAN_OPTIONS="$log:allocator_may_return_null=1:handle_abort=1:malloc_context_size=8"
export UBSAN_OPTIONS="$log:abort_on_error=1"
export LSAN_OPTIONS="suppressions=$PWD/../build-aux/leaks.supp:print_suppressions=0"
status=0
ECONOMICAL=yes make -s -j"${JOBS:-$(nproc)}" check \
    TESTS="\$(check_PROGRAMS) \$(filter-out tests/manual/%,\$(dist_check_SCRIPTS))" \
    "$@" || status=$?
for report in reports/*; do
    [ -f "$report" ] || continue
    head -n 40 "$report"
    status=1
done
exit $status

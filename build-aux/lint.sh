#!/bin/sh
# Usage: build-aux/lint.sh [FILE...]
# Check the files, or else all that git does not ignore.  Run it from the top of
# the tree, with a configured build directory in $BUILD (default _build).
#
#   C           clang-format, clang-tidy, the order of the layers, and for lib/
#               and bin/ the compiler with its warnings as errors
#   scripts     shellcheck
#   man pages   mandoc
#
# With COMPILED set, the build has had those warnings as errors already.
set -u
build=${BUILD:-_build}
layers='base parallel linalg krylov expr optimise mesh fe schwarz multigrid
    problem scheme solve process format bundle driver api'

setting() {
    sed -n "s/^$1 = //p" "$build/Makefile"
}

# A file in lib/LAYER includes only headers of that layer and those below it, and
# the solvers nothing of a particular discretisation.
check_layers() {
    awk -F '"' -v layers="$layers" '
        BEGIN {
            for (n = split(layers, name, " "); n > 0; n--)
                rank[name[n]] = n
            split(ARGV[1], path, "/")
            own = path[2]
        }
        own in rank && /^ *# *include *"/ && $2 !~ /^(config|cordes)\.h$/ {
            split($2, path, "/")
            if (!(path[1] in rank) || rank[path[1]] > rank[own]) {
                print FILENAME ":" FNR ": " $2 " is not in layer " own \
                    " or below it"
                failed = 1
            }
            if (own == "solve" && $2 ~ /^(scheme\/.*|fe|multigrid)\//) {
                print FILENAME ":" FNR ": the solvers see only scheme/scheme.h"
                failed = 1
            }
        }
        END { exit failed }' "$1"
}

# run NAME COMMAND...: one check of $file; its output is shown if it fails.
run() {
    name=$1
    shift
    if output=$("$@" 2>&1); then
        echo "lint-pass: $name $file"
    else
        printf '%s\nlint-fail: %s %s\n' "$output" "$name" "$file"
    fi
}

# shellcheck disable=SC2046,SC2086 # flags are lists of words
check_c() {
    flags="-std=c11 -D_GNU_SOURCE -DHAVE_CONFIG_H -I$build -I. -Ilib
        $(setting SUITESPARSE_CFLAGS) $(setting CPPFLAGS)
        $(setting CAIRO_CFLAGS | sed 's/-I/-isystem /g') $(setting PETSC_CFLAGS)"
    run clang-format clang-format --dry-run -Werror "$file"
    case $file in
    lib/*/*) run layers check_layers "$file" ;;
    bin/petsc/*) [ -n "$(setting PETSC_CFLAGS)" ] || return 0 ;;
    esac
    case $file in
    *.c) run clang-tidy clang-tidy --quiet "$file" -- $flags ;;
    esac
    case $file in
    lib/*.c | bin/*.c)
        [ -z "${COMPILED-}" ] || return 0
        run compiler $(setting CC) $flags $(setting OPENMP_CFLAGS) -O2 -Wall \
            -Wextra -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
            -Werror -S -o /dev/null "$file"
        ;;
    esac
}

if [ "${1-}" = --one ]; then
    file=${2#./}
    case $file in
    *.[ch]) check_c ;;
    debian/tests/control) ;;
    *.sh | *.bash | bootstrap | .ci/run | debian/tests/*)
        run shellcheck shellcheck -x "$file"
        ;;
    man/*.[1-8]) run mandoc mandoc -Tlint "$file" ;;
    esac
    exit 0
fi

if [ ! -f "$build/config.h" ]; then
    echo "$0: $build is not configured; run ./bootstrap build" >&2
    exit 2
fi
if [ $# -gt 0 ]; then
    printf '%s\n' "$@"
else
    git ls-files --cached --others --exclude-standard
fi | tr '\n' '\0' | xargs -0 -n 1 -P "${JOBS:-$(nproc)}" sh "$0" --one | awk '
    /^lint-pass: / { passed++; next }
    /^lint-fail: / { failed++ }
    { print }
    END {
        print "lint: " passed + 0 " passed, " failed + 0 " failed"
        exit failed || !passed
    }'

#!/bin/sh
# Usage: build-aux/distcheck.sh [MAKE-ARGUMENT...]
# Run `make installcheck` on the existing build, staged under a DESTDIR.  Then
# run `make distcheck` as unlike the usual build as can be: by clang, with the
# builder's flags, renamed programs and a static library, and with neither
# OpenMP nor any optional dependency.  The long tests are left out.
# Run it from the top of the tree, with a configured build directory in $BUILD
# (default _build), where it leaves the tarball and distcheck.log.
set -eu
build=${BUILD:-_build}
flags="CC=clang CFLAGS=-O1 --program-prefix=cordes- --enable-static --with-pic \
--disable-openmp --without-cairo --without-libdeflate --without-metis"
long='%/accuracy.sh %/multilevel.sh %/paper.sh %/gallery.sh %/curves.sh'
long="$long %/allocations.sh tests/manual/examples.sh"

# distcheck itself runs installcheck only on a real prefix.
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
for goal in install installcheck; do
    make -s -C "$build" $goal DESTDIR="$stage" >"$build/distcheck.log" 2>&1 || {
        tail -n 60 "$build/distcheck.log"
        exit 1
    }
done

ECONOMICAL=yes make -s -C "$build" -j"${JOBS:-$(nproc)}" distcheck \
    TESTS="\$(check_PROGRAMS) \$(filter-out $long,\$(dist_check_SCRIPTS))" \
    DISTCHECK_CONFIGURE_FLAGS="$flags" "$@" >"$build/distcheck.log" 2>&1 || {
    grep -av '^PASS: ' "$build/distcheck.log" | tail -n 60
    exit 1
}

# The tarball has all that git has, less what only git and its viewers use.
[ -e .git ] || exit 0
version=$(sed -n 's/^VERSION = //p' "$build/Makefile")
tar tzf "$build/cordes-$version.tar.gz" | cut -d / -f 2- >"$build/distributed"
if git ls-files | grep -vxF -e .gitignore -e README.md -f "$build/distributed"; then
    echo "$0: the tarball lacks the files above" >&2
    exit 1
fi

#!/bin/sh
# Usage: build-aux/debian.sh [DPKG-BUILDPACKAGE-ARGUMENT...]
# Build the Debian packages from `make dist`'s tarball, in _build-packages, and
# check them by lintian.  Run it from the top of the tree, with a configured
# build directory in $BUILD (default _build).
set -eu
build=${BUILD:-_build}
version=$(sed -n 's/^VERSION = //p' "$build/Makefile")
rm -rf _build-packages
mkdir _build-packages
make -s -C "$build" dist >/dev/null
cp "$build/cordes-$version.tar.gz" "_build-packages/cordes_$version.orig.tar.gz"
cd _build-packages
tar xzf "cordes_$version.orig.tar.gz"
(cd "cordes-$version" && dpkg-buildpackage --no-sign "$@") >build.log 2>&1 || {
    tail -n 60 build.log
    exit 1
}
lintian --fail-on error ./*.changes

for package in cordes_*.deb libcordes0_*.deb; do
    if dpkg-deb --field "$package" Depends | grep -E 'petsc|mpi'; then
        echo "$0: only cordes-mpi may depend on PETSc, not $package" >&2
        exit 1
    fi
done

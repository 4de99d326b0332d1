#!/bin/sh
# Usage: installcheck.sh EXAMPLE LIBDIR
# Build the example with pkg-config's flags alone, as C and, if there is a
# compiler, as C++.  Then check what it prints.  Likewise for merton.c beside it.
set -eu
merton=$(dirname "$1")/merton.c
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
static=--static
for library in "$2"/libcordes.so "$2"/libcordes.dylib; do
    [ ! -e "$library" ] || static=
done
flags=$("${PKG_CONFIG:-pkg-config}" $static --cflags --libs cordes)
LD_LIBRARY_PATH=$2${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
export LD_LIBRARY_PATH

# The solution is concave but near the corners, so it is a little above that of
# Poisson's equation, 0.0737.  The matrix's is i (100 - i) / 2.  Merton's
# value has a closed form.
# shellcheck disable=SC2086 # flags are lists of words
try() {
    source=$1
    shift
    "$@" "$merton" -x none ${CFLAGS-} ${LDFLAGS-} -o "$scratch/example" $flags
    "$scratch/example" | tee "$scratch/output"
    awk '/^value / { near = ($2 + 467.4945)^2 < 0.05^2 } END { exit !near }' "$scratch/output"
    "$@" "$source" -x none ${CFLAGS-} ${LDFLAGS-} -o "$scratch/example" $flags -lm
    "$scratch/example" | tee "$scratch/output"
    awk '/^(coefficients|maximiser): / && $5 > 0.0737 && $5 < 0.09 { u[n++] = $5 }
        /^matrix: x.49. = 1250.00 / { matrix = 1 }
        END { exit !(n == 2 && (u[0] - u[1])^2 < 1e-6 && matrix) }' "$scratch/output"
}

# shellcheck disable=SC2086 # CC may have arguments
try "$1" ${CC:-cc}
if command -v "${CXX:-c++}" >/dev/null; then
    try "$1" "${CXX:-c++}" -x c++
fi

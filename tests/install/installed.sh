#!/bin/sh
# For `make installcheck`: the installed programs find their examples, and the
# help, the manual and the completion know them by their installed names.
set -eu
: "${bindir:?}" "${pkgdatadir:?}" "${mandir:?}" "${completiondir:?}"
: "${programs:?}" "${transform:?}"
unset CORDES_DATA
PATH=$bindir:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

installed() {
    echo "$1" | sed "$transform"
}

# has PATTERN FILE
has() {
    sed 's/\\-/-/g' "$2" | grep -qi -- "$1" && return
    echo "$0: $2 lacks '$1'" >&2
    exit 1
}

mkmesh=$(installed mkmesh)
solver=$(installed newton-gmres)
$mkmesh square.msh | $solver torsion --report report >run.tar 2>log ||
    cat log >&2
has '^converged yes' report
has "^$solver: using the example $pkgdatadir/torsion.hjb" log

for program in $programs; do
    name=$(installed "$program")
    $name --help >help
    has "^Usage: $name " help
    has "^See $name(1)" help
    has "^\.TH $name 1" "$mandir/man1/$name.1"
    has "^$name - " "$mandir/man1/$name.1"
    if command -v bash >/dev/null; then
        bash -c '. "$0" && complete -p "$1"' "$completiondir/$name" "$name" >rule
        has "_cordes $name\$" rule
    fi
done
has "^\.BR $mkmesh (1)" "$mandir/man5/cordes-mesh.5"
has "^$mkmesh .*| $solver " "$mandir/man7/cordes-tutorial.7"
echo 'The installed programs, examples, manual and completion agree.'

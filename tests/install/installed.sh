#!/bin/sh
# For `make installcheck`: the installed programs find their examples, and the
# help, the manual and the completion know them by their installed names.
# Under DESTDIR the programs are told where the library and the examples are, as
# the paths within them are those of the final place.
set -eu
: "${bindir:?}" "${libdir:?}" "${pkgdatadir:?}" "${mandir:?}" "${completiondir:?}"
: "${programs:?}" "${transform:?}"
stage=${DESTDIR:+$(cd "$DESTDIR" && pwd)}
bindir=$stage$bindir mandir=$stage$mandir completiondir=$stage$completiondir
unset CORDES_DATA
if [ -n "$stage" ]; then
    CORDES_DATA=$stage$pkgdatadir
    LD_LIBRARY_PATH=$stage$libdir${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    export CORDES_DATA LD_LIBRARY_PATH
fi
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

# answers NAME OPTION: it succeeds, and prints to the file `answer` alone.
answers() {
    "$bindir/$1" "$2" </dev/null >answer 2>log && [ -s answer ] && [ ! -s log ] &&
        return
    cat log >&2
    echo "$0: $bindir/$1 does not support $2" >&2
    exit 1
}

mkmesh=$(installed mkmesh)
solver=$(installed newton-gmres)
"$bindir/$mkmesh" square.msh |
    "$bindir/$solver" torsion --report report >run.tar 2>log || cat log >&2
has '^converged yes' report
has "^$solver: using the example $stage$pkgdatadir/torsion.hjb" log
CORDES_DATA='' "$bindir/$solver" no-such-problem run.tar >again.tar 2>log || :
has "nor is it an example in $pkgdatadir\$" log

for program in $programs; do
    name=$(installed "$program")
    answers "$name" --version
    answers "$name" --help
    has "^Usage: $name " answer
    has "^See $name(1)" answer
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

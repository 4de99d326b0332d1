#!/bin/sh
# Bash completion.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"
unset CORDES_DATA

if ! bash -c 'type compgen mapfile' >/dev/null 2>&1; then
    echo '1..0 # SKIP there is no bash with completion'
    exit 0
fi

# offers WORD...: what is offered for the last word, of a line split as by bash.
# Errors are included, so that they cannot pass for an empty offer.
offers() {
    bash -uc 'exec 2>&1
        . "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) word=${!#}
        _cordes "$1" "${word#[=:]}"
        printf "%s\n" "${COMPREPLY[@]}"' "$top_builddir/bin/cordes.bash" "$@" |
        sort | paste -s -d ' ' -
}

# completes EXPECTED WORD...
completes() {
    expected=$1
    shift
    got=$(offers "$@")
    check "'$*' offers '$expected' (got '$got')" test "$got" = "$expected"
}

mkdir dumps
touch 'a b.hjb' run.tar
completes '--refine --refine-where' mkmesh square --ref
completes '-D' newton-gmres -D
completes '--define --degree' newton-gmres --de
completes 'multilevel multiplicative' schwarz-setup --method mu
completes 'cg gmres minres' krylov --method ''
completes 'cg gmres minres' krylov --method =
completes 'gmres' krylov --method = g
completes '1 2' condest --norm ''
completes '' krylov --rtol ''
completes 'run.tar' krylov -o r
completes 'run.tar' hjb-eval --quiet r
completes 'dumps' newton-gmres --dump ''
completes 'a b.hjb american-put.hjb anisotropic-3d.hjb anisotropic.hjb' newton-gmres -p 4 a
completes 'torsion.hjb' hjb-adapt -D k = 2 --space = total t
completes '' newton-gmres -D k = t
completes 'run.tar' hjb-evolve regulator.hjb r
completes 'merton.hjb' hjb-solve --accuracy 1e-3 me
completes 'run.tar' hjb-solve torsion.hjb r
completes '--paths' hjb-simulate --pa
completes '--mean' hjb-forward run.tar --me
completes 'auto dg monotone' hjb-solve --scheme ''
completes 'pucci.hjb' assemble --problem pu
completes '' assemble pu
completes 'a b.hjb box: cube disk dumps polygon: run.tar square' mkmesh ''
completes '' mkmesh box :
completes '' krylov -- --me

# The whole of each program's help is understood.
for page in "$top_srcdir"/man/*.1; do
    program=$(basename "$page" .1)
    [ -x "$top_builddir/bin/$program" ] || continue
    options=$($program --help | grep '^  -' | cut -c 3- | sed 's/  .*//' |
        tr -s ', ' '\n' | grep '^-' | sort | paste -s -d ' ' -)
    check "$program offers all its options" \
        test "$(offers "$program" -)" = "${options:-(no help)}"
done
check_done

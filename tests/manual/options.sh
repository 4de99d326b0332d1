#!/bin/sh
# Each program's --help and report against its man page, both ways.
# shellcheck source=tests/manual/common.sh
. "${top_srcdir:?}/tests/manual/common.sh"

# tags PROGRAM HEADING: the tags of the list under that heading of its page.  A
# list within an item gives the choices of that item.
tags() {
    plain "$top_srcdir/man/$1.1" | awk -v heading="$2" '
        /^\.S[HS]/ { inside = $2 == heading }
        /^\.R[SE]/ { depth += $1 == ".RS" ? 1 : -1 }
        inside && tagged { print depth ? item " " $0 "|" : $0 }
        tagged && !depth { item = $1 }
        { tagged = /^\.TP/ }'
}

# From lines such as "-o, --output FILE" and "--norm 2|1", print each name, each
# short name with its long one, and each choice with its option.
spellings() {
    awk '{
        gsub(/,( |$)/, " ")
        for (k = 1; k <= NF; k++)
            if ($k ~ /^-/) {
                print name = $k
                if ($k ~ /^-.$/ && $(k + 1) ~ /^--/)
                    print $k, $(k + 1)
            } else if ($k ~ /^[a-z0-9]+[|][a-z0-9|]*$/) {
                for (n = split($k, choice, "|"); n > 0; n--)
                    if (choice[n] != "")
                        print name, choice[n]
            }
    }'
}

: >known
for program in $programs; do
    tags "$program" OPTIONS | spellings >"$program.page"
    cat "$program.page" >>known
    if ! is_built "$program"; then
        skip "$program: the options" 'this build has no cairo'
        continue
    fi
    "$program" --help | sed -n 's/^  -/-/p' | sed 's/  .*//' |
        spellings >"$program.help"
    check "$program: the options and their choices" \
        same "$program.help" "$program.page"
done

# The running text may also speak of the options of configure, pkg-config and srun.
printf '%s\n' --cflags --libs --static --prefix --program-prefix --mpi >>known
is_known() {
    ! grep -Ev '^--(with|without|enable|disable)-' "$1" | grep -Fvxf known
}
for document in "$top_srcdir/README" "$top_srcdir"/man/*.[1-8]; do
    plain "$document" | tr -cs 'a-z-' '\n' | grep '^--[a-z]' >named ||
        continue
    check "${document##*/} names only options that exist" is_known named
done

# collect PROGRAM ARGUMENT...: add the keys of this run to the program's.
collect() {
    named=control
    [ "$1" != hjb-forward ] || named='mean|error'
    "$@" --quiet --report - | sed -E "s/ .*//; s/^($named)_.*/\\1_NAME/" >>"$1.keys"
}

# report PROGRAM ARGUMENT...: with those, its keys are the ones under "Report"
# in its page, and those of newton-gmres if the page says so.
report() {
    collect "$@"
    {
        tags "$1" Report
        if plain "$top_srcdir/man/$1.1" | tr '\n' ' ' |
            grep -q 'has the keys of newton-gmres(1)'; then
            tags newton-gmres Report
        fi
    } | tr -s ', ' '[\n*]' >"$1.listed"
    check "$1: the keys of the report" same "$1.keys" "$1.listed"
    echo "$1" >>reporters
}

mkmesh square -n 2 | assemble --exact 'x * y' -o A.tar
report condest A.tar
printf '%s\n' '%%MatrixMarket matrix array real symmetric' '3 3' 2 -1 0 2 -1 2 >bare.mtx
printf '%s\n' '%%MatrixMarket matrix array real general' '3 2' 1 2 3 4 5 6 >two.mtx
collect krylov bare.mtx
collect krylov bare.mtx two.mtx
report krylov A.tar
report newton-gmres anisotropic.hjb A.tar
report hjb-adapt anisotropic.hjb A.tar --target 10
report hjb-evolve regulator.hjb A.tar --steps 2
collect hjb-solve american-put.hjb --accuracy 1e-2
report hjb-solve anisotropic.hjb A.tar --at 0.5,0.5 --accuracy 1e-2 --scheme dg
hjb-solve huggett.hjb --quiet -o huggett.tar
report hjb-simulate huggett.tar --paths 10 --horizon 1
report hjb-forward huggett.tar --time 30
grep -lx -- --report ./*.help | sed 's|^\./||; s/\.help$//' >offered
check 'no other program has a report' same offered reporters
check_done

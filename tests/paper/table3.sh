#!/bin/sh
# Table 3: conjugate gradients with and without overlap.
# shellcheck source=tests/paper/common.sh
. "$(dirname "$0")/common.sh"

# solve NAME PUBLISHED SCHWARZ-OPTION...
solve() {
    name=$1 published=$2
    shift 2
    [ "$published" != - ] || return 0
    schwarz-setup A.tar --subdomains 4 "$@" |
        krylov --method cg --norm euclidean --rtol 1e-6 --quiet --report - >report
    entry "h=1/$n $name" "$(value iterations)" "$published" \
        'abs(a - b) <= 2' 'within 2'
    [ "$n" != 128 ] ||
        echo "$name $(value seconds_setup) $(value seconds_solve)" >>timings
}

heading 'Table 3: CG iterations, with p = q = 2 and 4 subdomains'
while read -r n d2 d4 d8 h2 h4 h8 && [ "$n" -le "$LARGEST" ]; do
    mkmesh square -n "$n" | assemble -p 2 --space partial --mu 10/w --eta 10/w^3 \
        --exact 'exp(x*y) * sin(pi*x) * sin(pi*y)' >A.tar
    # H = 1/2, and an overlap delta is delta / 2h layers of cells.
    solve H=2delta "$d2" --coarsen $((n / 2)) --overlap $((n / 8))
    solve H=4delta "$d4" --coarsen $((n / 2)) --overlap $((n / 16))
    solve H=8delta "$d8" --coarsen $((n / 2)) --overlap $((n / 32))
    solve H=2h "$h2" --coarsen 2
    solve H=4h "$h4" --coarsen 4
    solve H=8h "$h8" --coarsen 8
done <<END
4    -  -  - 20  -  -
8   18  -  - 22 29  -
16  18 24  - 22 30 43
32  18 25 37 20 32 52
64  18 25 41 18 30 50
128 18 26 41 17 27 48
256 18 26 42 17 25 40
END

if [ -f timings ]; then
    heading 'Table 3: seconds at h = 1/128, on different machines'
    set -- 18.6 8.39 14.5 9.56 13.0 13.3 14.0 6.51 11.9 8.62 11.6 14.4
    while read -r name setup solve; do
        show "$name set-up" "$setup" "$1"
        show "$name solve" "$solve" "$2"
        shift 2
    done <timings
fi
finish

#!/bin/sh
# condest, schwarz-setup and krylov on matrices that come from elsewhere.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# mtx KIND LINE...
mtx() {
    printf '%%%%MatrixMarket matrix %s\n' "$1"
    shift
    printf '%s\n' "$@"
}

# dense ROWS COLUMNS EXPRESSION: in i and j, from 1.
dense() {
    mtx 'array real general' "$1 $2"
    awk "BEGIN { for (j = 1; j <= $2; j++) for (i = 1; i <= $1; i++) print ($3) }"
}

kappa() {
    condest "$@" | value kappa -
}

# solves_to_ones KRYLOV-ARGUMENT...
solves_to_ones() {
    krylov --rtol 1e-12 "$@" | tar xO u.mtx.gz | gzip -d | awk '
        !/^%/ && n++ { bad += !($1 > 1 - 1e-7 && $1 < 1 + 1e-7) }
        END { exit bad || n < 2 }'
}

# The second difference has eigenvalues 4 sin^2(k pi / 2(n + 1)).
dense 9 9 'i == j ? 2 : -((i - j)^2 == 1)' >T.mtx
check_near 'cot^2(pi/20)' "$(kappa T.mtx)" 39.86345819 1e-6
check_near 'its 1-norm, (n + 1)^2 / 2' "$(kappa T.mtx --norm 1)" 50 1e-9
dense 2 2 'i <= j' >shear.mtx
check_near 'a shear' "$(kappa shear.mtx)" 2.618033989 1e-6
check_near 'its 1-norm' "$(kappa shear.mtx --norm 1)" 4 1e-9
check_near 'the 1-norm of an M-matrix, 3 times 7' \
    "$(dense 3 3 '(i == j) - 2 * (i + 1 == j)' | kappa --norm 1)" 21 1e-9
dense 2 2 'i == j ? 1 : 2' >indefinite.mtx
check_near 'eigenvalues -1 and 3' "$(kappa indefinite.mtx)" 3 1e-6
check_near 'the identity' "$(dense 5 5 'i == j' | kappa)" 1 1e-12
check_near 'one entry' "$(dense 1 1 -7 | kappa)" 1 1e-12
for entry in 0 1 'i + j' '(3*i + j)/10'; do
    for norm in 2 1; do
        check "A(i,j) = $entry is singular in the $norm-norm" \
            test "$(dense 3 3 "$entry" | kappa --norm $norm)" = inf
    done
done
dense 2 3 1 >wide.mtx
check_exit 1 'must be square' 'krylov wide.mtx'

check_exit 0 'b = A*1' 'krylov T.mtx'
check 'CG finds the ones' solves_to_ones T.mtx
check 'GMRES too' solves_to_ones shear.mtx
dense 9 1 0 >zero.mtx
check 'b = 0 gives 0' test "$(krylov T.mtx --rhs zero.mtx | tar xO u.mtx.gz |
    gzip -d | grep -cx 0)" = 9
dense 2 1 'i == 1' >e1.mtx
check_exit 1 'not positive definite' 'krylov indefinite.mtx --rhs e1.mtx --method cg'
check_exit 1 'not positive definite' \
    'schwarz-setup indefinite.mtx --method direct | krylov --method cg'
dense 9 1 'sin(i)' >sines.mtx
check_exit 3 'did not converge' 'krylov T.mtx --rhs sines.mtx --rtol 1e-30'

# The five-point Laplacian on a 24 by 24 grid, beside three lone unknowns.
awk 'BEGIN { m = 24; n = m * m
    print "%%MatrixMarket matrix coordinate real symmetric"
    print n + 3, n + 3, 3 * n - 2 * m + 3
    for (k = 1; k <= n + 3; k++) print k, k, 4
    for (k = 1; k <= n; k++) {
        if (k % m) print k + 1, k, -1
        if (k + m <= n) print k + m, k, -1
    } }' >grid.mtx
for method in additive multiplicative symmetric hybrid; do
    schwarz-setup grid.mtx --method $method --subdomains 7 --overlap 1 >P.tar
    check "$method on a bare matrix" solves_to_ones P.tar
done
check_near direct "$(schwarz-setup grid.mtx --method direct | kappa)" 1 1e-9
check_near 'one subdomain is A' \
    "$(schwarz-setup grid.mtx --subdomains 1 --coarsen 0 | kappa)" 1 1e-9
check_near 'one for each unknown is Jacobi: cot^2(pi/50)' \
    "$(schwarz-setup grid.mtx --subdomains 579 --coarsen 0 | kappa)" 252.6365550 1e-5
check_below 'aggregates bound kappa' \
    "$(schwarz-setup grid.mtx --subdomains 36 | kappa)" 25
check_below 'the parts are even' "$(schwarz-setup grid.mtx --subdomains 4 |
    tar xO subdomains.mtx.gz | gzip -d |
    awk '!/^%/ && n++ && ++size[$2] > most { most++ } END { print most }')" 160
check_exit 1 'more subdomains (10) than unknowns (9)' 'schwarz-setup T.mtx --subdomains 10'
check_exit 1 '-q needs a mesh' 'schwarz-setup T.mtx -q 1'
check_exit 1 'multilevel method needs a mesh' 'schwarz-setup T.mtx --method multilevel'

# Blocks of 4 and 5 unknowns meet at an angle with cos^2 = (4/5)(5/6), so block
# Jacobi has eigenvalues 1 +- sqrt(2/3).
# Overlaps of 1 give 2, and 1 +- cos with cos^2 = (3/6)(4/7).
dense 9 1 'i <= 4 ? 7 : 0' >subdomains.mtx
dense 9 2 '(i <= 4) == (j == 1)' >marks.mtx
for input in '--partition subdomains.mtx' '--partition marks.mtx' subdomains.mtx; do
    # shellcheck disable=SC2086 # a list of words
    check_near "own subdomains: $input" "$(schwarz-setup T.mtx $input | kappa)" 9.898979486 1e-6
done
check_near 'widened' "$(schwarz-setup T.mtx subdomains.mtx --overlap 1 | kappa)" \
    4.296663 1e-6
# The coarse space holds both harmonic extensions, so the hybrid method is exact.
dense 9 2 'j == 1 ? (i <= 4) * i : (i > 4) * (10 - i)' >prolongation.mtx
check_near 'an own prolongation' "$(schwarz-setup T.mtx --partition marks.mtx \
    --prolongation prolongation.mtx --method hybrid | kappa)" 1 1e-9
check_near 'both are kept' "$(schwarz-setup T.mtx subdomains.mtx prolongation.mtx |
    schwarz-setup --method hybrid | kappa)" 1 1e-9
check_exit 2 'choose one' 'schwarz-setup T.mtx --partition marks.mtx --subdomains 2'
check_exit 1 'e1.mtx has 2 rows' 'schwarz-setup T.mtx --partition e1.mtx'
check_exit 1 "no subdomain's number" 'schwarz-setup T.mtx --partition sines.mtx'
check_exit 1 'column 1 is zero' 'schwarz-setup T.mtx --prolongation zero.mtx'
dense 9 3 'i/10 + j*0.3' >prolongation.mtx
check_exit 1 rank-deficient 'schwarz-setup T.mtx --prolongation prolongation.mtx'
check_exit 1 rank-deficient 'krylov T.mtx subdomains.mtx prolongation.mtx'

# On a mesh, by cells or by unknowns: the quadrants give the known spectra.
mkmesh square -n 8 | assemble --mu '10*p^2/h' --eta '10*p^6/h^3' >A.tar
for m in 1 9; do
    dense $((64 * m)) 1 "int((i - 1) / (4*$m)) % 2 + 2 * (i > 32*$m)" >quadrants.mtx
    check_near "quadrants with $m rows a cell" "$(schwarz-setup A.tar \
        --partition quadrants.mtx --coarsen 4 --overlap 1 | kappa)" 11.67076 1e-5
done
check_done

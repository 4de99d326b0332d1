#!/bin/sh
# Spectra of A and of P^-1 A, against dense eigenvalues from an independent
# implementation by Kronecker products.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

while read -r shape n space p q ratio count overlap dofs low high kappa small large; do
    name="$shape n=$n $space p=$p q=$q H/h=$ratio N=$count overlap=$overlap"
    mkmesh "$shape" -n "$n" |
        assemble -p "$p" --space "$space" --mu '10*p^2/h' --eta '10*p^6/h^3' |
        tee A.tar |
        schwarz-setup --subdomains "$count" --coarsen "$ratio" -q "$q" \
            --overlap "$overlap" | tee P.tar | condest >report
    check_near "$name: dofs" "$(value dofs report)" "$dofs" 0
    check_near lambda_min "$(value lambda_min report)" "$low" 1e-5
    check_near lambda_max "$(value lambda_max report)" "$high" 1e-5
    check_near kappa "$(value kappa report)" "$kappa" 1e-5
    condest A.tar >report
    check_near 'lambda_min of A' "$(value lambda_min report)" "$small" 1e-5
    check_near 'lambda_max of A' "$(value lambda_max report)" "$large" 1e-5
    [ "$dofs" -lt 700 ] || continue
    condest --dense P.tar >report
    check_near 'dense kappa' "$(value kappa report)" "$kappa" 1e-6
    condest --dense A.tar >report
    check_near 'dense lambda_min of A' "$(value lambda_min report)" "$small" 1e-6
done <<END
square 4 total   2 2 2  4 0   96 0.1385642   2.989947 21.57807 798.3538 6563188
square 4 partial 2 2 2  4 0  144 0.1066805   2.996803 28.09138 370.7793 1.930900e7
square 8 partial 3 2 4  4 0 1024 0.003319445 2.999961 903.7539 377.8835 3.747618e9
square 8 partial 2 2 4  4 1  576 0.4195195   4.896112 11.67076 366.1902 3.191222e8
square 8 total   3 3 2 16 0  640 0.0316615   2.999982 94.75173 378.5550 1.287600e9
cube   4 total   3 2 2  8 0 1280 0.01239807  2.990228 241.1850 961.1105 6.964921e7
cube   4 partial 2 2 2  8 0 1728 0.09637976  2.992822 31.05239 779.2379 4.088142e7
END
check_done

#!/bin/sh
# The paper's theorems on the additive method, and the order of the variants.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# estimate SCHWARZ-OPTION...
estimate() {
    schwarz-setup "$@" | condest --tol 1e-4 >report
}

# scalable NEIGHBOURS MKMESH-ARGUMENTS K:N...: with K refinements and N
# subdomains, each of about one size, kappa never rises a tenth above its first
# value, and lambda_max <= N_c + 2.
scalable() {
    neighbours=$1 mesh=$2 first=
    shift 2
    ! economical || set -- "$1" "$2"
    for pair; do
        # shellcheck disable=SC2086 # a list of words
        mkmesh $mesh --refine "${pair%:*}" | assemble --space total |
            estimate --subdomains "${pair#*:}" --coarsen 2
        what="$mesh, N=${pair#*:}" kappa=$(value kappa report)
        if [ "$pair" = "$1" ]; then
            first=$kappa
        else
            check "$what: kappa $kappa is below 1.1 times $first" \
                holds 'a < 1.1 * b' "$kappa" "$first"
        fi
        check_below "$what: lambda_max" "$(value lambda_max report)" $((neighbours + 2))
    done
}
scalable 4 'square -n 8' 1:16 2:64 3:256
scalable 4 'square -n 8' 1:64 2:256 3:1024 2:37 2:4
scalable 6 'cube -n 2' 2:64 2:27
scalable 3 'disk -n 4' 2:96 3:384 4:1536

# Without the coarse space it does grow: as N^2, once h is fixed to H.
for n in 8 16; do
    mkmesh square -n $n | assemble >A.tar
    estimate A.tar --subdomains $((n * n / 16)) --coarsen 0
    mv report "one-level$n"
done
check 'with one level kappa grows' \
    holds 'a > 5 * b' "$(value kappa one-level16)" "$(value kappa one-level8)"

estimate A.tar --subdomains 16 --coarsen 4
additive=$(value kappa report)
estimate A.tar --subdomains 16 --coarsen 4 --overlap 1
check "overlap lowers kappa: $(value kappa report), from $additive" \
    holds 'a < 0.9 * b' "$(value kappa report)" "$additive"
estimate A.tar --subdomains 16 --coarsen 4 --method hybrid
check_below 'the hybrid method is no worse (Mandel)' "$(value kappa report)" "$additive"
estimate A.tar --subdomains 16 --coarsen 4 --method symmetric
check_near 'a product of projections has lambda_max 1' "$(value lambda_max report)" 1 1e-4
estimate A.tar --method direct
check_near 'the direct method has kappa 1' "$(value kappa report)" 1 1e-6
estimate A.tar --subdomains 1 --coarsen 1
check_near 'two exact solves have the eigenvalue 2' "$(value lambda_min report)" 2 1e-6
check_done

#!/bin/sh
# Errors against exact solutions and against an independent implementation.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# solve PROBLEM ARGUMENT...: from standard input to the file `report`.
solve() {
    problem=$1
    shift
    newton-gmres "$data/$problem.hjb" --quiet --report - "$@" >report ||
        echo 'error_h2 failed' >report
}

# The L2 error is sensitive to the rule that measures it, and ours has one more
# point a side than the scheme's.
while read -r p n l2 h2; do
    [ "$n" -le 16 ] || ! economical || continue
    mkmesh square -n "$n" |
        solve anisotropic -p "$p" --mu '10*p^2/h' --eta '10*p^6/h^3'
    check_near "benchmark p=$p n=$n: H2" "$(value error_h2 report)" "$h2" 0.01
    [ "$l2" = - ] || check_near L2 "$(value error_l2 report)" "$l2" 0.05
done <<END
2  8 4.550e-3 1.03428
2 16 1.116e-3 5.1448e-1
2 64 6.974e-5 1.2838e-1
3  8 3.091e-5 6.2434e-2
3 16 2.119e-6 1.5416e-2
4  8 5.009e-7 1.7755e-3
4 32 -        2.7617e-5
6  4 1.159e-8 3.0311e-5
END
check_near 'its Cordes epsilon' "$(value cordes_eps report)" 0.142857143 1e-6

for method in additive multiplicative symmetric hybrid multilevel direct; do
    mkmesh square -n 16 | assemble -p 3 --mu '10*p^2/h' --eta '10*p^6/h^3' |
        schwarz-setup --method $method | solve anisotropic
    check_near "with the $method method" "$(value error_h2 report)" 1.5416e-2 0.001
done

# order PROBLEM P N SHAPE MKMESH-OPTION...: p - 1, from n to 2n.
order() {
    problem=$1 p=$2 n=$3
    shift 3
    mkmesh "$@" -n "$n" | tee mesh.gz | solve "$problem" -p "$p"
    coarse=$(value error_h2 report)
    mkmesh mesh.gz --refine 1 | solve "$problem" -p "$p"
    measured=$(awk -v a="$coarse" -v b="$(value error_h2 report)" \
        'BEGIN { print log(a / b) / log(2) }')
    check "$problem on $*, p=$p: order $measured" \
        holds 'a > b - 0.2 && a < b + 0.4' "$measured" $((p - 1))
}
for p in 2 3 4 5; do
    [ "$p" -le 3 ] || ! economical || continue
    order anisotropic "$p" 8 square --cells quad
    order anisotropic "$p" 8 square --cells tri
done
order disk 3 6 disk --cells quad
order disk 4 6 disk --cells tri
order discontinuous 4 4 box:-1,1,-1,1
check_near 'its Cordes epsilon' "$(value cordes_eps report)" 0.6 1e-9
order reaction 3 8 square
check_near 'its Cordes epsilon' "$(value cordes_eps report)" 0.142857143 1e-6
order anisotropic-3d 2 4 cube --cells hex
economical || order anisotropic-3d 3 4 cube --cells hex
order anisotropic-3d 2 3 cube --cells tet
economical || order anisotropic-3d 3 3 cube --cells tet
check_near 'its Cordes epsilon' "$(value cordes_eps report)" 0.571428571 1e-6

for options in '--space partial' '--space total'; do
    [ "$options" = '--space total' ] || ! economical || continue
    # shellcheck disable=SC2086 # two words
    mkmesh square -n 2 | solve anisotropic -p 16 $options
    check_below "degree 16, $options" "$(value error_h2 report)" 1e-10
done
mkmesh square -n 2 --cells tri | solve anisotropic -p 16
check_below 'degree 16 on triangles' "$(value error_h2 report)" 1e-10
mkmesh square -n 4 | solve anisotropic -p 10
check_below 'degree 10 at n = 4' "$(value error_h2 report)" 2e-9

# The value at the centre of the middle cell, from its stored coefficients: the
# orthonormal Legendre polynomials of degree 0, 2 and 4 are 1, -sqrt(5)/2 and
# 9/8 there, and the odd ones are 0.
mkmesh square -n 25 | newton-gmres "$data/torsion.hjb" -p 4 --quiet | tar x
check_near 'torsion at the centre' "$(gzip -dc u.mtx.gz | grep -v '^%' | awk '
    BEGIN { at[0] = 1; at[2] = -sqrt(5) / 2; at[4] = 9 / 8 }
    { k = NR - 2 - 312 * 25 }
    k >= 0 && k < 25 { sum += $1 * at[k % 5] * at[int(k / 5)] }
    END { printf "%.12f", 25 * sum }')" 0.0736713533 1e-7

# The error is like exp(-b dofs^(1/3)) on a geometric mesh whose degrees grow
# with the distance from the corner: b must not dwindle as it does for a power.
for layers in 4 8 12 16 20; do
    mkmesh square -n 2 --grade 0,0 --layers $layers |
        solve corner -p "3 + (log(h/sqrt(2))/log(2) + $layers + 1)/4"
    echo "$(value dofs report) $(value error_h2 report)"
done >errors
awk 'NR > 1 { print log(e / $2) / ($1 ^ (1/3) - n ^ (1/3)) } { n = $1; e = $2 }' \
    errors >slopes
check 'corner: five meshes give four rates' test "$(wc -l <slopes)" -eq 4
while read -r slope; do
    check "corner: exponential rate $slope" holds 'a > 0.7' "$slope"
done <slopes
check_below 'corner: the last error' "$(value error_h2 report)" 1e-4

# With a graded mesh, each two degrees gain a fixed factor in the layer.
previous=
for p in 4 6 8 10; do
    mkmesh square -n 2 --grade y=1 --layers 8 | solve boundary-layer -p $p
    [ -z "$previous" ] || check "boundary layer, p=$p: $(value error_h2 report)" \
        holds 'a < b / 20' "$(value error_h2 report)" "$previous"
    previous=$(value error_h2 report)
done
check_near 'its Cordes epsilon' "$(value cordes_eps report)" 0.0025 0.05
check_done

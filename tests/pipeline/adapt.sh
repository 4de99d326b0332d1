#!/bin/sh
# The error estimate, and refinement by it.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# steady NAME: the ratios estimate / error in the file `ratios` are within a
# factor of 3 of each other, and of 1.
steady() {
    low=$(sort -g ratios | head -n 1) high=$(sort -g ratios | tail -n 1)
    check "$1: estimate / error is from $low to $high" \
        holds 'b < 3 * a && a > 1/3 && b < 3' "$low" "$high"
    rm ratios
}
note() {
    awk '{ v[$1] = $2 }
        END { print (v["error_h2"] > 0 ? v["estimate"] / v["error_h2"] : "none") }' >>ratios
}

for problem in anisotropic corner; do
    for p in 2 4; do
        for n in 2 4 8 16 32; do
            [ $n -le 8 ] || ! economical || continue
            mkmesh square -n $n |
                newton-gmres "$data/$problem.hjb" -p $p --quiet --report - | note
        done
    done
    for target in 1e-1 1e-2 1e-3; do
        mkmesh square -n 2 |
            hjb-adapt "$data/$problem.hjb" --target $target --quiet --report - | note
    done
    steady $problem
done

mkmesh square -n 2 | hjb-adapt "$data/corner.hjb" --target 7e-4 --quiet \
    --report report >corner.tar
check_below 'the corner: H2 error' "$(value error_h2 report)" 1e-3
check_below 'unknowns' "$(value dofs report)" 20000
tar xf corner.tar
check_near "the cells' estimates add up" "$(gzip -dc estimate.mtx.gz | grep -v '^%' |
    awk 'NR > 1 { sum += $1^2 } END { print sqrt(sum) }')" "$(value estimate report)" 1e-5
newton-gmres "$data/corner.hjb" corner.tar --quiet --report - >again
check_near 'the adapted space is stored' "$(value error_h2 again)" \
    "$(value error_h2 report)" 1e-6

mkmesh square -n 2 | hjb-adapt "$data/anisotropic.hjb" --target 1e-5 --quiet \
    --report - >report
check_below 'a smooth solution is refined in p: unknowns' "$(value dofs report)" 1500
check_below 'which reach the target' "$(value estimate report)" 1e-5
mkmesh square -n 2 --cells tri | hjb-adapt "$data/corner.hjb" -p 3 --max-degree 3 \
    --max-dofs 1500 --quiet --report report | tar x space.txt
check 'a budget alone is spent, in h alone' holds 'a > 1000 && a <= 1500 && b == 3' \
    "$(value dofs report)" "$(value degree space.txt)"
mkmesh cube -n 2 | hjb-adapt "$data/anisotropic-3d.hjb" --target 0.1 --quiet \
    --report - >report
check_below 'in 3D' "$(value error_h2 report)" 0.15
# The first mesh is too coarse for this drift; uniform meshes of degree 4 give
# u(0, 0) = 0.3514.
printf '%s\n' 'inf v in [-2, 2]' 'inf w in [-2, 2]' 'a = 1/8' 'b = [v, w]' 'c = 1' \
    'f = -(x^2 + y^2 + v^2 + w^2)' 'g = 2' >drift.hjb
mkmesh box:-1,1,-1,1 -n 4 >coarse.gz
check_exit 3 'finer mesh' 'newton-gmres drift.hjb coarse.gz'
hjb-adapt drift.hjb coarse.gz --target 0.2 --quiet 2>log | hjb-eval --at 0,0 >at.csv
check_below 'refinement gets past a failed solve' "$(worst at.csv 'u - 0.3514')" 1e-3
check 'with no warning' test ! -s log
# A source between the first quadrature points.  It has mass pi, and the square's
# Green function from (0.3, 0.4) to the centre is about 0.14.
printf 'a = 1\nf = -1e4 * exp(-1e4 * ((x - 0.3)^2 + (y - 0.4)^2))\n' >bump.hjb
mkmesh square -n 2 | hjb-adapt bump.hjb --target 1 --quiet | hjb-eval --at 0.5,0.5 >at.csv
check_below 'a narrow source is found' "$(worst at.csv 'u - 0.44')" 0.01
printf 'a = 1\ng = y >= 1\n' >lid.hjb
check_exit 3 'if g has a jump' 'mkmesh square -n 2 | hjb-adapt lid.hjb'
check_exit 3 'within --max-dofs' \
    "mkmesh square -n 2 | hjb-adapt $data/corner.hjb --target 1e-9 --max-dofs 300"
check_done

#!/bin/sh
# A DG solver warns where its answer is far out, and keeps quiet where it is good.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# run MODEL CELLS PROGRAM [OPTION...]: it leaves u.tar and stderr.log.
run() {
    echo "$1" >m.hjb
    cells=$2
    shift 2
    mkmesh square -n "$cells" | "$@" m.hjb --quiet -o u.tar 2>stderr.log
}

# warns WORDS MODEL CELLS PROGRAM [OPTION...]
warns() {
    words=$1
    shift
    run "$@"
    check "$1: $words" grep -E "warning: .*$words" stderr.log
}

quiet() {
    run "$@"
    check "$1, on $2 cells a side: no warning" test $? = 0 -a ! -s stderr.log
}

# error EXPRESSION: the largest over a lattice.
error() {
    hjb-eval u.tar --grid 41 >table
    worst table "u - ($1)"
}

# A layer at x = 1, where u falls from nearly 1 to 0.
layer='x - (exp(40*(x - 1)) - exp(-40))/(1 - exp(-40))'
for offset in 0 500; do
    model="a = 1; b = [-40, 0]; f = -40; g = $offset + $layer"
    warns 'coarse near \(0.9.*layer only 0.0[23] wide.*hjb-solve' "$model" 8 newton-gmres
    check 'and u is far out' holds 'a > 0.1' "$(error "$offset + $layer")"
    quiet "$model" 16 newton-gmres -p 5
    check_below 'and u is good' "$(error "$offset + $layer")" 0.002
done
warns 'coarse near \(0.[23].*, 0.[67]' 'a = 1; f = exp(-400*((x - 0.3)^2 + (y - 0.7)^2))' 6 newton-gmres
warns 'too coarse' 'a = 0.01; b = [-1, 0]; f = -1; T = 0.5; initial = 0' 4 hjb-evolve

# Second derivatives that are not resolved need not hurt; nor need a failure of
# the Cordes condition.
quiet 'a = 1; f = 1' 8 newton-gmres
quiet 'a = 1; g = 3' 4 newton-gmres
quiet 'a = 1; b = [2, 1]; f = 1' 8 newton-gmres -p 3
quiet 'a = 0.02; c = 0.03; T = 0.25; terminal = max(0.5 - x, 0); g = max(0.5 - x, 0)' 8 hjb-evolve -p 3
quiet 'a = 1; T = 3; initial = sin(pi*x)*sin(pi*y)' 4 hjb-evolve -p 3

# Data in time.
heat='a = 1; T = 1; initial = 0'
warns 'skip.*coefficients.*t = 0.412' "$heat; f = if(t > 0.412 and t < 0.4121, 1e4, 0)" 4 hjb-evolve -p 3
warns 'skip.*what g does.*t = 0.(609|61).* x = 1' "$heat; g = x*exp(-1e5*(t - 0.61)^2)" 4 hjb-evolve -p 3
warns 'skip.*take --steps 160' "$heat; f = sin(40*pi*t)" 4 hjb-evolve -p 3 --steps 20
quiet "$heat; f = sin(40*pi*t)" 4 hjb-evolve -p 3 --steps 160
quiet "$heat; f = if(t < 0.5, 1, 2)" 4 hjb-evolve -p 3
quiet "$heat; f = 1/sqrt(t)" 4 hjb-evolve -p 3

warns 'cannot cross the side x = 0.*hjb-solve' \
    'a = [[x, 0], [0, 1]]; b = [2, 0]; c = 1; f = 1' 4 newton-gmres -p 3
quiet 'a = [[0.1 + x, 0], [0, 1]]; c = 1; f = 1' 8 newton-gmres -p 3

warns "m.hjb:1: 'f' is defined and never used.*write 'f = " 'a = 1; let f = 1' 2 newton-gmres
warns "'c' is defined and never used" 'param c = 0.1; a = 1; g = 1' 2 newton-gmres
quiet 'param c = 0.1; a = c; g = 1' 2 newton-gmres

# With a = s I and the reaction r, epsilon is (2 s + r/lambda)^2 / (2 s^2 +
# (r/lambda)^2) - 2.  No lambda suits both ends, which are sampled at t = 0.01
# and t = 0.99.
run 'a = 0.02 + 2*t; T = 1; initial = 0' 2 hjb-evolve --steps 10 --report report
check_near 'the epsilon of the one lambda' "$(value cordes_eps report)" "$(awk -v lambda="$(value lambda report)" '
    function eps(s) { return (2*s + m)^2 / (2*s^2 + m^2) - 2 }
    BEGIN { m = (2 + sqrt(2)) * 10 / lambda; print eps(0.04) < eps(2) ? eps(0.04) : eps(2) }')" 1e-6
check 'is negative' holds 'a < -0.5' "$(value cordes_eps report)"

# Monge-Ampere with constant boundary data has no solution in H2.
printf '%s\n' 'inf s in [0.002, 0.5]' 'inf R in rotations' \
    'a = rotate(R, [[s, 0], [0, 1 - s]])' 'f = 4*sqrt(s - s^2)' 'g = 3' >corners.hjb
mkmesh square -n 4 -o square
economical || check_exit 3 'the estimate stalls' 'hjb-adapt corners.hjb square --quiet'
check_exit 3 'the estimate stalls' 'hjb-adapt corners.hjb square --quiet --max-dofs 3000'
check_done

#!/bin/sh
# Time steps: their order, their stability, and data with a kink.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

cat >decay.hjb <<END
inf s in [1, 2]
a = [[s, 0], [0, 1]]
T = 0.1
terminal = sin(pi*x) * sin(pi*y)
exact = exp(-3*pi^2 * (T - t)) * sin(pi*x) * sin(pi*y)
END
cat >moving.hjb <<END
sup s in {0, 0.5}
a = [[1 + t, s*t], [s*t, 1 + s]]
b = [t, -s]
c = 1 + sin(t)
f = s * t
T = 1
initial = x^3 + y
exact = cos(3*t) * (x^3 + y) + sin(2*t) * x * y^2
manufactured = yes
END

# order PROBLEM P N: the order in time, from 8 to 16 to 32 steps.
order() {
    previous=
    for steps in 8 16 32; do
        mkmesh square -n "$3" | hjb-evolve "$1.hjb" -p "$2" --steps $steps \
            --quiet --report report >run.tar
        [ -z "$previous" ] || for norm in l2 h2; do
            measured=$(awk -v a="$(value error_$norm before)" \
                -v b="$(value error_$norm report)" 'BEGIN { print log(a / b) / log(2) }')
            check "$1, $steps steps: order $measured in $norm" holds 'a >= 1.9' "$measured"
        done
        cp report before
        previous=$steps
    done
}
order moving 3 2
check_near 'an initial value problem ends at T' "$(value time report)" 1 0
order decay 7 2
check_near 'it reports its steps' "$(value steps report)" 32 0
for t in 0 0.05; do
    hjb-eval run.tar --time $t --at 0.5,0.5 --at 0.2,0.7 >at.csv
    check_below "the value at t = $t" \
        "$(worst at.csv "u / (exp(-3*pi^2 * (0.1 - $t)) * sin(pi*x) * sin(pi*y)) - 1")" 2e-3
    check_below 'the control is s = 2' "$(worst at.csv 's - 2')" 0
done
check 'it keeps 11 snapshots' test "$(tar tf run.tar | grep -c '^u-')" = 11
mkmesh square -n 2 | hjb-evolve decay.hjb --steps 7 --snapshots 2 --quiet >few.tar
check 'or as many as are asked for' test "$(tar tf few.tar | grep -c '^u-')" = 3
newton-gmres "$data/torsion.hjb" few.tar --quiet >stationary.tar
check 'a stationary solve drops them' lacks '^u-|times' stationary.tar

# Steps far shorter than the mesh can resolve must not spoil the answer.
for cells in quad tri; do
    for steps in 40 1000; do
        mkmesh square -n 4 --cells $cells |
            hjb-evolve decay.hjb --steps $steps --quiet --report - >"report$steps"
    done
    check_near "$cells: 1000 steps against 40" \
        "$(value error_h2 report1000)" "$(value error_h2 report40)" 0.1
done

# A tent spreads as its Fourier series says, and stays concave.
printf 'a = 1\nT = 0.01\ninitial = min(x, 1 - x) * sin(pi*y)\n' >tent.hjb
peak=$(awk 'BEGIN { pi = atan2(0, -1)
    for (k = 1; k < 99; k += 2) sum += 4 / (k*pi)^2 * exp(-(k^2 + 1) * pi^2 / 100)
    print sum }')
for steps in 4 10; do
    mkmesh square -n 16,2 | hjb-evolve tent.hjb -p 4 --steps $steps --quiet >tent.tar
    hjb-eval tent.tar --at 0.5,0.5 >at.csv
    check_below "a kink, in $steps steps" "$(worst at.csv "u / $peak - 1")" 2e-3
    hjb-eval tent.tar --grid 41 >grid.csv
    check_below 'it does not oscillate' "$(worst grid.csv 'max(uxx, 0)')" 0.01
done

# A sup must not turn the first step's undershoot into a bias.  Monotone finite
# differences give 0.259 and 0.130.
printf 'sup s in [1, 2]\na = s\nT = 0.05\n' >jump.hjb
cp jump.hjb kink.hjb
echo 'initial = abs(x - 0.5) < 0.2 and abs(y - 0.5) < 0.2' >>jump.hjb
echo 'initial = max(0, 1 - 4 * max(abs(x - 0.5), abs(y - 0.5)))' >>kink.hjb
for case in 'jump 10 0.259' 'kink 8 0.130'; do
    # shellcheck disable=SC2086 # a list of words
    set -- $case
    mkmesh square -n "$2" | hjb-evolve "$1.hjb" --steps 10 --quiet |
        hjb-eval --at 0.52,0.52 >at.csv
    check_below "a $1 under a sup" "$(worst at.csv "u - $3")" 3e-3
done

# A drift that is strong against the diffusion, over a long horizon.
printf '%s\n' 'a = 0.01' 'b = [1, 0]' 'T = 10' 'initial = sin(3*x) * sin(3*y)' \
    'exact = exp(-0.18*t) * sin(3*(x + t)) * sin(3*y)' >drift.hjb
mkmesh square -n 4 | hjb-evolve drift.hjb --steps 400 --quiet --report - >report
check_below 'a strong drift is stable' "$(value error_l2 report)" 1e-3

mkmesh square -n 4 | hjb-evolve decay.hjb --steps 300 --tol 1e-3 --quiet --report - >report
check_below 'a loose tolerance does not freeze u' "$(value error_l2 report)" 2e-3
check_below 'short steps do not inflate the estimate' "$(value estimate report)" 0.2

mkmesh square -n 2 >mesh.gz
check_exit 0 'lighter than the defaults' 'hjb-evolve decay.hjb mesh.gz --mu 10/w --quiet'
check_exit 1 'newton-gmres' "hjb-evolve $data/torsion.hjb mesh.gz"
check_exit 3 'did not converge at t =' 'hjb-evolve decay.hjb mesh.gz --max-steps 0 -o stop.tar'
check_exit 0 'did not converge' 'hjb-eval stop.tar --at 0.5,0.5'
check_done

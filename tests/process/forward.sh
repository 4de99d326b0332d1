#!/bin/sh
# hjb-forward against laws in closed form, and against hjb-simulate.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"
# shellcheck source=tests/process/common.sh
. "$top_srcdir/tests/process/common.sh"

# forward BUNDLE OPTION...: into law.tar and report.
forward() {
    hjb-forward --quiet --report report -o law.tar "$@"
}

# mean NAME FORMULA [DOUBT]: it is within its bound, which is within 2e-3 of it.
mean() {
    key=mean_$1 bound=error_$1 right=$(formula "$2")
    [ "$1" != mass ] || key=mass bound=mass_error
    check "$key: $(value "$key" report) +- $(value "$bound" report), expected $right" holds \
        "abs(a - ($right)) <= b + ${3-1e-10} && b <= 2e-3 * abs(a)" \
        "$(value "$key" report)" "$(value "$bound" report)"
}

# density FORMULA FROM TO [LIMIT]: at 41 points of that range.
density() {
    awk -v a="$2" -v b="$3" 'BEGIN { for (k = 0; k <= 40; k++) print a + (b - a) * k / 40 }' |
        hjb-eval law.tar --quiet --points - >table
    cut -d , -f 1,5 table >columns
    check_below "the density is $1" "$(worst columns "density - ($1)")" "${4-3e-4}"
}

forward ou.tar --mean 'variance=(x - 1)^2' --mean 'tail=x > 1.5'
mean mass 1
mean x 1
mean variance 0.36
mean tail 0.2023283810
density 'exp(-(x - 1)^2 / 0.72) / sqrt(0.72 * pi)' -1 3

forward ou.tar --time 0.7 --at -20 --mean 'square=x^2'
m=$(formula '1 - 21 * exp(-0.35)') v=$(formula '0.36 * (1 - exp(-0.7))')
mean x "$m"
mean square "($m)^2 + $v"
density "exp(-(x - ($m))^2 / (2 * $v)) / sqrt(2 * pi * $v)" -15 -12.5 2e-3

forward reflected.tar --mean 'square=x^2'
mean x 1
mean square 2
density 'exp(-x)' 0 4 1e-3

forward killed.tar --time 2
mean mass 0.5204998778
mean x 1
density '(exp(-(x - 1)^2 / 4) - exp(-(x + 1)^2 / 4)) / sqrt(4 * pi)' 0 4

# Von Mises's law, whose mean cosine is I1(2) / I0(2).
line ring '[0, 2*pi]' 1 '-sin(x)*dt + dB' 'cost = 1' 'discount = 1' 'boundary x: periodic'
forward ring.tar --mean 'cosine=cos(x)'
mean cosine 0.6977746580

# Merton's wealth grows at the rate r + p (mu - r) - C/W.
hjb-solve --quiet merton.hjb -o merton.tar
forward merton.tar --time 10 --mean eaten=C
mean W 'exp(0.1875)'
mean eaten '0.04625 * exp(0.1875)'

# Half of those who stop at once on leaving (-1, 1) have done so by 0.75750.
line stopped '(-inf, inf)' 0 dB 'discount = 0.5' 'sup stop = abs(x) >= 1'
forward stopped.tar --time 0.7575
check_near 'stopping takes mass' "$(value mass report)" 0.5 0.01

# Wright and Fisher's alleles are fixed or lost, and the mean stays.
line alleles '[0, 1]' 0.3 'sqrt(x*(1 - x))*dB' 'reward = x^2' 'discount = 1'
forward alleles.tar --time 20 --mean 'fixed=x == 1'
mean fixed 0.3 1e-7
check_near 'all the mass is at the ends' "$(value point_mass report)" 1 1e-4

# In the long run Huggett's households eat their income and their interest.
forward huggett.tar --mean eaten=c --mean 'bound=a == -0.02'
mean y 0.14
mean eaten "0.14 + 0.03 * $(value mean_a report)" 1e-6
check_near 'the point mass is at the constraint' "$(value point_mass report)" "$(value mean_bound report)" 0.01
check_near 'and is large' "$(value point_mass report)" 0.375 0.02
hjb-eval law.tar --grid 500 >table
check_below 'the density is nowhere negative' "$(worst table 'min(density, 0)')" 0
for r in -0.1 -0.15; do
    hjb-solve --quiet huggett.hjb -D r=$r | forward
    mean a -0.02
done

# simulated BUNDLE TIME STATE COLUMN: the paths' mean at that time is the law's.
simulated() {
    forward "$1" --time "$2"
    hjb-simulate "$1" --quiet --horizon "$2" --paths 3000 --keep 3000 --csv - |
        awk -F , -v T="$2" -v k="$4" '$2 == T { sum += $k; square += $k^2 } END {
            print "mean", sum / 3000
            print "standard_error", sqrt((square / 3000 - (sum / 3000)^2) / 3000) }' >paths
    right=$(value "mean_$3" report)
    mv paths report
    agrees "$3 of $1, by paths" "$right"
}
simulated huggett.tar 30 a 3
simulated killed.tar 1 x 3
hjb-solve --quiet american-put.hjb --accuracy 1e-2 -o put.tar
simulated put.tar 0.5 S 3

if ! economical; then
    hjb-solve --quiet household.hjb --accuracy 1e-3 -o household.tar
    forward household.tar
    check_near "the household's mean wealth" "$(value mean_a report)" 1.6078 5e-4
    simulated household.tar 10 a 3

    # A DG solution has no chain.  The mass is a product of two sine series.
    printf '%s\n' 'a = 1' 'cost = 1' >time.hjb
    mkmesh square -n 4 | newton-gmres --quiet time.hjb |
        forward --at 0.5,0.5 --time 0.1 --accuracy 1e-3
    mean mass '(4 / pi * (exp(-pi^2 / 10) - exp(-0.9 * pi^2) / 3))^2'
    hjb-eval law.tar --at 0.5,0.25 >table
    check_below 'and has a density too' "$(worst table \
        'density - 2 * sqrt(2) * (exp(-pi^2 / 5) - exp(-1.8 * pi^2))')" 1e-3

    # The disk is the curve that the DG scheme solved on, and not its 16 sides.
    mkmesh disk -n 4 | newton-gmres --quiet time.hjb | forward --at 0,0 --time 0.5 --accuracy 1e-3
    check_near 'a curved domain' "$(value mass report)" "$(formula '1.601975 * exp(-5.783186 / 2)')" 2e-3
fi

line free '(-inf, inf)' 0 dB 'cost = x^2' 'discount = 1'
check_exit 1 'does not exist: the mass goes off towards x' 'hjb-forward free.tar'
check_exit 1 'does not exist: the mass goes off towards W = inf' 'hjb-forward merton.tar'
check_exit 1 'does not exist: the story ends for certain' 'hjb-forward killed.tar'
check_exit 1 'does not exist: the story ends at T = 1' 'hjb-forward put.tar'
check_exit 1 'is not unique' 'hjb-forward alleles.tar'

# Two wells: with weak noise the start's own would pass for the whole law.
for noise in 0 0.05 0.12 0.15; do
    line wells '(-inf, inf)' 1 "(x - x^3)*dt + $noise*dB" 'cost = x^2' 'discount = 1'
    check_exit 1 'is not unique' 'hjb-forward wells.tar'
done
line wells '(-inf, inf)' 1 '(x - x^3 - 0.02)*dt + 0.3*dB' 'cost = x^2' 'discount = 1'
forward wells.tar
mean x -0.39677848 1e-7
line wells '(-inf, inf)' 1 '(x - x^3 - 0.02)*dt + 0.2*dB' 'cost = x^2' 'discount = 1'
forward wells.tar --mean 'right=x > 0' --accuracy 1e-7
mean x -0.75307984 1e-7

# A policy that switches: the best place for that gives x the mean 0.
model switch 'state x in (-inf, inf) from 0' 'inf v in [-2, 1]' 'noise B' 'dx = v*dt + dB' \
    'cost = x^2' 'ergodic = yes'
for accuracy in 1e-2 1e-3 1e-4; do
    forward switch.tar --accuracy $accuracy
    check "a switch: $(value mean_x report) is within $(value error_x report) of 0" \
        holds "abs(a) <= b && b < $accuracy" "$(value mean_x report)" "$(value error_x report)"
done
check 'a mean that is 0 is no failure' forward killed.tar --time 0.01 --mean 'far=x > 1.9'

model disk 'state x, y in [-1, 1] from 0.3' 'domain = x^2 + y^2 < 1' 'a = 1' 'cost = 1' \
    'discount = 1' 'boundary all: reflect'
forward disk.tar --accuracy 0.01
hjb-eval law.tar --at 0,0 --at 0.995,0 --at 1,0 --at 0.6,0.79 --at 0.1,-0.99 >table
check_below 'the density is even up to a reflecting circle' "$(worst table 'density * pi - 1')" 0.02

# An inverse gamma law of shape 1.625 has a mean, but no variance.
line pareto '(0, inf)' 1 '(0.1 - 0.05*x)*dt + 0.4*x*dB' 'reward = log(x)' 'discount = 0.1'
check_exit 3 'mean_square keeps moving' "hjb-forward pareto.tar --mean 'square=x^2' --report report"
check 'its bound is inf' test "$(value error_square report)" = inf
mean x 2

check_exit 1 "beyond the model's horizon" 'hjb-forward put.tar --time 2'
check_exit 2 'needs NAME=EXPR' 'hjb-forward ou.tar --mean x'
check_exit 2 'there is a mean_x already' 'hjb-forward ou.tar --mean x=1'
check_exit 2 wealth 'hjb-forward ou.tar --mean w=wealth'
check_exit 1 'is not finite at x = ' "hjb-forward ou.tar --mean 'l=log(x)' -o lost.tar"
check 'a refusal writes nothing' test ! -e lost.tar
forward ou.tar
check 'another model drops the law' sh -c \
    'mkmesh square -n 2 | newton-gmres --quiet torsion.hjb |
        hjb-forward --quiet --at 0.5,0.5 --time 0.1 --accuracy 0.05 -o old.tar &&
        tar tf old.tar | grep -q density && newton-gmres --quiet pucci.hjb old.tar -o new.tar &&
        ! tar tf new.tar | grep -E "density|law"'
check_done

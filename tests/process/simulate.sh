#!/bin/sh
# hjb-simulate against closed forms, for each kind of boundary and of solver.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"
# shellcheck source=tests/process/common.sh
. "$top_srcdir/tests/process/common.sh"

paths=20000
! economical || paths=2000

# simulates WHAT FORMULA BUNDLE OPTION...
simulates() {
    what=$1 right=$(formula "$2")
    shift 2
    hjb-simulate --paths $paths --quiet --report - "$@" >report 2>log
    agrees "$what" "$right"
    check 'with no warning that it disagrees' sh -c '! grep disagree log'
}

simulates 'Ornstein-Uhlenbeck' '1.36 + 2 / 1.5 + 0.64 / 2' ou.tar
simulates 'from another start' '1.36 - 2 * 11 / 1.5 + (121 - 0.36) / 2' ou.tar --at -10
check_near 'whose value is solved for' "$(value value report)" "$right" 1e-3
simulates 'reflection' '0.3 - 0.5 + exp(-0.3)' reflected.tar
simulates 'an exit' '1 - exp(-sqrt(2))' killed.tar

# Without the bridge, steps this long would miss by 10%.
simulates 'crossings between long steps' '1 - exp(-sqrt(2))' killed.tar --step 0.1
check_near 'of that length' "$(value step report)" 0.1 0.1
simulates 'a horizon cuts the story off' \
    '1.36 * (1 - exp(-1)) + 2 * (1 - exp(-1.5)) / 1.5 + 0.64 * (1 - exp(-2)) / 2' ou.tar --horizon 1
check_near 'and the rest is reported' "$(value remainder report)" \
    "$(formula '1.36 * exp(-1) + 2 * exp(-1.5) / 1.5 + 0.32 * exp(-2)')" 0.05

line paid '[0, 1]' 0.25 dB 'discount = 0.5' 'boundary x = 0: reflect' 'boundary x = 1: reflect 2'
simulates 'reflection at a price' '2 * (exp(0.25) + exp(-0.25)) / (exp(1) - exp(-1))' paid.tar
line ring '[0, 2*pi]' 1 '3*dt + dB' 'reward = 2 + cos(x)' 'discount = 1' 'boundary x: periodic'
simulates 'a periodic state' '2 + (1.5 * cos(1) - 3 * sin(1)) / 11.25' ring.tar
line feller '[0, inf)' 0.1 '(0.04 - x)*dt + 0.5*sqrt(x)*dB' 'cost = x' 'discount = 0.5'
simulates 'a side that is touched but not crossed' 0.12 feller.tar
model game 'state x in (-inf, inf) from 1' 'inf p in (-inf, inf)' 'sup q in [-9, 9]' 'noise B' \
    'dx = (p + 0.5*q)*dt + 0.4*dB' 'cost = x^2 + p^2 - q^2' 'discount = 0.2'
simulates 'a game' '1.8 * (sqrt(3.04) - 0.2) / 1.5' game.tar
line heat '(-inf, inf)' 1 'sqrt(2*t)*dB' 'T = 2' 'initial = x^2' 'cost = t'
simulates 'an initial value, and data in time' '1 + 4 + 2' heat.tar

# The DG solvers, whose problems have no start.
printf '%s\n' 'sup s in [1, 2]' 'a = s' 'c = 1' 'manufactured = yes' 'exact = 3 + x^2 - y^3' >cubic.hjb
printf '%s\n' 'sup s in [1, 2]' 'a = s' 'T = 0.5' 'terminal = 1 + x^2' 'g = 1 + x^2 + 4*(0.5 - t)' >warm.hjb
mkmesh square -n 3 >mesh
newton-gmres --quiet cubic.hjb mesh -o dg.tar
simulates newton-gmres '3 + 0.25 - 0.216' dg.tar --at 0.5,0.6
hjb-evolve --quiet warm.hjb mesh --steps 4 -o evolved.tar
simulates hjb-evolve 3.25 evolved.tar --at 0.5,0.5
printf '%s\n' 'a = 1' 'cost = 1' >time.hjb
mkmesh disk -n 4 | hjb-adapt --quiet time.hjb --target 1e-2 -o adapted.tar
simulates hjb-adapt '(1 - 0.09) / 4' adapted.tar --at 0.3,0

model edge 'state x, y in [-1, 1] from 0.6, 0.8' 'domain = x^2 + y^2 < 1' 'a = 1' 'cost = 1' \
    'boundary all: exit 0'
hjb-simulate edge.tar --quiet --report - >report 2>log
check_below 'paths that start on an exit end at once' "$(value mean report)" 1e-7
check 'with no warning' test ! -s log

# A value that is wrong is found out.
mkdir wrong
tar xf ou.tar -C wrong
sed 's/^value .*/value 3.3/' wrong/report.txt >edited
mv edited wrong/report.txt
check_exit 0 'the paths and the solver disagree' 'hjb-simulate wrong --paths 2000 --report -'

for threads in 1 3; do
    hjb-simulate huggett.tar --paths 3000 --keep 3000 --horizon 20 --seed 7 --threads $threads \
        --quiet --csv - >"paths$threads"
done
check 'a seed gives the same paths on any number of threads' identical paths1 paths3
hjb-simulate huggett.tar --paths 3000 --keep 3000 --horizon 20 --seed 8 --quiet --csv - >other
check 'and another seed gives others' sh -c 'test -s other && ! cmp -s paths1 other'
check 'the table has the states and the controls' test "$(head -n 1 paths1)" = path,t,a,y,c
check 'of every path' test "$(tail -n 1 paths1 | cut -d , -f 1,2)" = 3000,20
check_below 'no household is beyond its limit' "$(worst paths1 'min(a + 0.02, 0)')" 0
hjb-simulate killed.tar --paths 50 --quiet --csv exits.csv -o paths.tar
check 'the bundle keeps its solution, and gains paths' \
    test "$(tar tf paths.tar | grep -cE '^(paths.mtx.gz|simulation.txt|u.mtx.gz)$')" = 3
check_below 'which stay in the domain' "$(worst exits.csv 'min(x, 0)')" 0

check_exit 2 'no start for the paths; give --at' 'hjb-simulate dg.tar'
check_exit 1 'outside the domain' 'hjb-simulate killed.tar --at -1'
check_exit 2 'a point has 2 numbers' 'hjb-simulate huggett.tar --at 1'
check_exit 2 "beyond the model's own T = 2" 'hjb-simulate heat.tar --horizon 3'
check_exit 2 'the same place' 'hjb-simulate ou.tar --csv - --report -'
check_exit 1 'no solved problem' 'hjb-simulate mesh'
check_exit 2 ou.tar 'hjb-simulate ou.tar --csv ou.tar -o lost.tar'
check 'a refusal writes nothing' test ! -e lost.tar
check_done

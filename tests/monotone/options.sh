#!/bin/sh
# hjb-solve's limits, its fixed grids, its interrupt and --dump.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# covers RIGHT: the report's bound is true.
covers() {
    check "and the bound is true" holds "abs(a - ($1)) <= b" \
        "$(value value report)" "$(value value_error report)"
}

check_exit 3 'more unknowns than --max-dofs' \
    'hjb-solve american-put --accuracy 1e-9 --max-dofs 300 --report - >report'
check_below 'the unknowns' "$(value dofs report)" 300
covers 4.486674

check_exit 3 'the fixed grid is too coarse' \
    'hjb-solve heston -n 24,12 --steps 10 --report - >report'
check 'which has the given size' test "$(value dofs report) $(value steps report)" = '325 10'
covers 5.785155434
for grid in '-n 400 --steps 1' '-n 2'; do
    check_exit 3 'too coarse' "hjb-solve regimes $grid --report - >report"
    check "$grid shows no bound" test "$(value value_error report)" = inf
done
check_exit 2 'has no T' 'hjb-solve merton -n 50 --steps 4'
check_exit 2 'for the fixed grid' 'hjb-solve heston --steps 4'

hjb-solve dividends --at 4 --accuracy 1e-2 --report - >report
check 'a singular control is infinite' test "$(value control_L report)" = inf

# The accuracy is out of reach, so only the interrupt ends this.
economical && seconds=6 || seconds=1.5
check_exit 3 'it was interrupted' "timeout --preserve-status -s INT $seconds \
    hjb-solve regimes --accuracy 1e-12 --report report -o best.tar"
check_near 'and gives the best so far' "$(value value report)" 10.636545 0.05
check_near 'in a bundle too' "$(hjb-eval best.tar --at 100,0.15 | awk -F, 'NR == 2 { print $3 }')" \
    "$(value value report)" 1e-6

# solve_dump: print the solution of the system in dump/, an entry on each line.
solve_dump() {
    krylov dump/matrix-01.mtx.gz --rhs dump/rhs-01.mtx.gz --method gmres --rtol 1e-12 |
        tar -xOf - u.mtx.gz | gzip -dc | grep -v '^%' | sed 1d
}

# Differences are exact for u = x (1 - x).
printf '%s\n' 'state x in [0, 1]' 'inf s in {1, 2}' 'a = s' 'cost = 4' 'g = 0' >exit.hjb
mkdir dump
echo stale >dump/matrix-02.mtx.gz
hjb-solve exit.hjb -n 8 --dump dump -o out.tar
check "the dump's solution is x (1 - x)" holds 'a < 1e-9 && b == 9' \
    "$(solve_dump | awk '{ x = (NR - 1) / 8; e += ($1 - x * (1 - x))^2 } END { print sqrt(e) }')" \
    "$(solve_dump | wc -l)"
check 'and an earlier step is gone' test ! -e dump/matrix-02.mtx.gz
for model in ergodic american-put; do
    hjb-solve $model --accuracy 1e-2 --dump dump --report - >report
    check "$model: a row for each unknown" test "$(solve_dump | wc -l)" = "$(value dofs report)"
done
hjb-solve american-put -n 40 --dump dump -o out.tar
check 'the chain has no positive entry off its diagonal' test "$(
    gzip -dc dump/matrix-01.mtx.gz | grep -v '^%' |
        awk 'NR > 1 && ($1 == $2) != ($3 > 0) { n++ } END { print n + (NR < 42) }'
)" = 0
mkmesh square -n 2 -o square
hjb-solve torsion square --scheme dg --accuracy 1e-2 --dump dump --report - >report
check 'so has the DG scheme a row for each' test "$(solve_dump | wc -l)" = "$(value dofs report)"
check_done

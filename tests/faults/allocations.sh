#!/bin/sh
# Each allocation of each program fails in turn; see failing.c.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

failing() {
    rm -rf out survived-* short-* verdicts
    mkdir out
    ASAN_OPTIONS=${ASAN_OPTIONS-}:verify_asan_link_order=0:detect_leaks=0 \
        OMP_NUM_THREADS=1 LD_PRELOAD=$top_builddir/tests/faults/failing.so \
        "$@" --quiet -o out/result
}

failing mkmesh square -n 1 2>/dev/null
if [ ! -s verdicts ]; then
    echo '1..0 # SKIP malloc cannot be interposed here'
    exit 0
fi

# content FILE: a bundle's members but for the reports, which have timings.
content() {
    tar xOf "$1" --exclude report.txt --exclude law.txt --exclude simulation.txt 2>/dev/null || cat "$1"
}

# survivors_agree: runs that got by without the memory gave the same output.
survivors_agree() {
    content out/result >expected
    for directory in survived-*; do
        [ ! -d "$directory" ] || content "$directory/result" | cmp - expected ||
            return 1
    done
}

# each RESULT PROGRAM ARGUMENT...: and keep the output as RESULT.
each() {
    result=$1
    shift
    check "$*" failing "$@" 2>log
    grep -v 'warning: the mesh is too coarse' log >messages # these meshes are tiny
    refusal=refused
    [ "$1" != hjb-solve ] || refusal='refused|short'
    refused=$(grep -cE "$refusal" verdicts)
    grep -vE "$refusal|survived" verdicts >faults
    cat faults >&2
    check "$(grep -c . verdicts) failures: no crash, leak or partial file" \
        test "$refused" -gt 5 -a ! -s faults
    check "$refused refusals, each with one line about memory" \
        test "$(grep -c memory messages) $(grep -c . messages)" = "$refused $refused"
    grep -v memory messages >&2
    check 'the others give the same result' survivors_agree
    mv out/result "$result"
}

printf 'sup s in [1, 2]\na = [[s, 0], [0, 1]]\nc = 1\nexact = x^3 + y\nmanufactured = yes\n' >small.hjb
printf 'a = 1\nT = 0.1\ninitial = x*y\ng = x*y\n' >heat.hjb
printf '%s\n' 'state x in [0, inf) from 1' 'sup s in [1, 2]' 'a = s' 'T = 1' 'terminal = x' \
    'boundary x = 0: exit 0' 'sup stop = x - 1' >line.hjb
printf '%s\n' 'state x in [0, inf) from 1' 'inf s in [1, 2]' 'a = 1' 'b = -s' 'cost = x + s' \
    'discount = 1' 'boundary x = 0: reflect' >queue.hjb
printf 'x;y\n0,5;0,25\n' >points.csv
printf '%s\n' '%%MatrixMarket matrix array real general' '2 2' 1 2 3 4 >general.mtx
printf '%s\n' '%%MatrixMarket matrix array real symmetric' '3 3' 2 -1 0 2 -1 2 >spd.mtx
printf '%s\n' '%%MatrixMarket matrix array real general' '3 1' 1 2 3 >b.mtx

# Every allocation of a small solve, and then one for each chain of callers.
mkmesh square -n 1 >cell
economical || each u.tar newton-gmres small.hjb cell
export FAILING_ONCE=yes
each mesh mkmesh square -n 1 --refine 1
each A.tar assemble mesh --space total --exact 'x^2'
each P.tar schwarz-setup A.tar --subdomains 2 --coarsen 1 --overlap 1 --method symmetric
each u.tar newton-gmres small.hjb P.tar
each table hjb-eval u.tar --points points.csv
each bare.tar schwarz-setup spd.mtx b.mtx --subdomains 2 --prolongation b.mtx
each x.tar krylov bare.tar
each kappa condest general.mtx
if ! economical; then
    each kappa condest P.tar
    each grid.tar hjb-solve line.hjb --accuracy 0.1
    each table hjb-eval grid.tar --grid 2 --time 0
    each paths.tar hjb-simulate grid.tar --paths 3
    hjb-solve queue.hjb --accuracy 0.1 --quiet -o queue.tar
    each law.tar hjb-forward queue.tar --mean 'busy=x > s'
    each u.tar hjb-evolve heat.hjb mesh --steps 1
    each u.tar hjb-adapt small.hjb mesh --max-dofs 70
fi
client=$top_builddir/tests/api/.libs/client
[ -x "$client" ] || client=$top_builddir/tests/api/client
each client.tar "$client"
check_done

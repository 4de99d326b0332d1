#!/bin/sh
# Snapshots in time, of problems that run forwards and backwards.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

evolve initial 0 0.3 1
evolve terminal 1 0.3 0

# at TIME ARGUMENT...: hjb-eval gives u and its policy at that time.
at() {
    t=$1
    shift
    hjb-eval --grid 4 "$@" >table 2>log
    check_below "$*" "$(worst table \
        "abs(u - (1 + $t)*x^2) + abs(s - (1 + $t)/(2 + $t))")" 1e-7
}
at 1 initial
at 0 terminal
for run in initial terminal; do
    at 0.3 $run --time 0.30000000000000004
    check "a snapshot needs no warning" test ! -s log
    at 0.5 $run --time 0.5
    check "an interpolant has one" grep -q 'interpolating linearly' log
done
check_exit 1 "which run from 0 to 1" "hjb-eval terminal --grid 1 --time 1.01"
check_exit 1 "is stationary" \
    "mkmesh square -n 2 | newton-gmres step.hjb | hjb-eval --grid 1 --time 0"
check_exit 2 "holds all times" "hjb-eval initial --vtu a.pvd --time 0"

mkmesh box:0,2,0,1 -n 2 | newton-gmres --quiet step.hjb |
    tar xO u.mtx.gz >initial/u-0001.mtx.gz
check_exit 1 "another mesh" "hjb-eval initial --grid 1 --time 0.3"
rm initial/u-0000.mtx.gz
check_exit 1 "u-0000.mtx.gz" "hjb-eval initial --grid 1 --time 0"
printf 'count 3\ntime0 0\ntime1 2\ntime2 1\n' >initial/times.txt
check_exit 1 "time2 is out of order" "hjb-eval initial --grid 1"
rm initial/times.txt
check_exit 1 "times.txt" "hjb-eval initial --grid 1"
check_done

#!/bin/sh
# Options, messages and exit statuses.
# shellcheck source=tests/io/common.sh
. "${top_srcdir:?}/tests/io/common.sh"

settings() {
    filter --report - "$@" <m.mtx | value settings -
}
check_is defaults "$(settings)" 5,0,0,0.5,0
check_is 'every form of option' \
    "$(settings -n7 - --colour=blue --big 1e10 --tol .25)" \
    7,2,10000000000,0.25,1
check_is 'the last one holds' "$(settings --number 2 -n 3)" 3,0,0,0.5,1
check_is 'a repeatable option' \
    "$(filter -D a -Db m.mtx --report - | tail -n 2 | words)" 'a set b set'
cp m.mtx ./-n
check_is '-- ends the options' "$(sum -- -n)" 4.5
check_is --threads "$(OMP_NUM_THREADS=5 filter --threads 1 --report - m.mtx |
    value threads -)" 1

check_exit 2 "unknown option '--col'" 'filter --col red'
check_exit 2 'needs one of red|green|blue' 'filter --colour gree'
check_exit 2 '-n needs a value' 'filter -n'
check_exit 2 'takes no value' 'filter --stall=no'
for bad in 0 11 2.5 3x 0x3 ' 3'; do
    check_exit 2 "integer from 1 up to 10, not '$bad'" "filter -n '$bad'"
done
for bad in 0 nan inf 1e-999 0,5; do
    check_exit 2 "number above 0 up to 1, not '$bad'" "filter --tol $bad"
done
check_exit 2 'needs an integer' 'filter --big 1e30'
check_exit 2 'only once' 'filter - - <m.mtx'
check_exit 2 'both name' 'filter m.mtx -o x --report x'

filter --help >help
check '--help lists an option' grep -q '^  -n, --number N  *a small number$' help
check_is '--help fits the screen' "$(awk 'length > 79' help)" ''
check_is --version "$(filter --version | sed 's/ [0-9.]*$//;q')" \
    'filter (cordes)'

check_exit 3 'filter: warning: stalled' 'filter --stall m.mtx -o out.tar'
check_is 'the log' "$(words <stderr.log)" \
    'filter: step 1 filter: warning: stalled'
check_is 'output is written all the same' "$(sum out.tar)" 4.5
check_is --quiet "$(filter --stall --quiet m.mtx 2>&1 >/dev/null)" \
    'filter: warning: stalled'
filter m.mtx --report r.txt | tar xOf - report.txt >member.txt
check 'the report is a file and a member' identical r.txt member.txt
check_is '--report - with -o' \
    "$(filter m.mtx --report - -o both.tar) $(sum both.tar)" "$(cat r.txt) 4.5"
check_is 'one line after a failed stage' "$(false | filter 2>&1)" \
    'filter: standard input is empty'

# util-linux's script gives a command a terminal.
if script -qec true /dev/null </dev/null >/dev/null 2>&1; then
    at_terminal() {
        check_exit "$1" "$2" "script -qec '$3' /dev/null </dev/null >&2"
    }
    at_terminal 2 'binary data to a terminal' 'filter missing'
    at_terminal 2 'binary data to a terminal' 'filter m.mtx -o /dev/stdout'
    at_terminal 2 'no input' 'filter -o out.tar'
    at_terminal 1 'reading from the terminal' 'filter - -o out.tar'
    at_terminal 0 'under way' 'filter m.mtx --report -'
fi
check_done

#!/bin/sh
# A wrong model gets its line and a remedy.  Where only the DG scheme is at
# fault, its programs name hjb-solve, and that does solve the model.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# write MODEL: its lines are parted by "; ".
write() {
    echo "$1" | awk '{ gsub(/; /, "\n"); print }' >m.hjb
}

# wrong PLACE REMEDY MODEL [OPTION...]
wrong() {
    place=$1 remedy=$2
    write "$3"
    shift 3
    echo old >out.tar
    check_exit 1 "$remedy" "hjb-solve m.hjb -o out.tar --report report $*"
    check "at $place" grep -qF -- "$place" stderr.log
    check 'and nothing is written' test "$(cat out.tar stdout.log)" = old -a ! -e report
}
x='state x in [0, 1] from 0.5; noise B'
k='state k in {1, 2} from 1'
wrong 'm.hjb:1: the state can cross the side x = 1' 'boundary x = 1: KIND' "$x; dx = dB; boundary x = 0: exit 0"
wrong m.hjb:3: 'DRIFT*dt + VOLATILITY*dB' "$x; dx = dB^2"
wrong m.hjb:3: 'multiply each term by dt' "$x; dx = x + dB"
wrong m.hjb:3: 'lies in [-1, 1]' "$x, Z; corr(B, Z) = 1.2; dx = dB + dZ"
wrong m.hjb:4: 'weaken them' "$x, Z, W; corr(B, Z) = 0.9; corr(Z, W) = 0.9; dx = dB + dZ + dW"
wrong m.hjb:3: 'weaken them there' "$x, Z; corr(B, Z) = 3*x; dx = dB + dZ; g = 0"
wrong m.hjb:4: 'only the diagonal may be' "$x; $k; rates k = [[0, -1], [1, 0]]; dx = dB"
wrong 'm.hjb:4: the rate at which k jumps from 1 to 2' 'not negative' "$x; $k; rates k = [[0, x - 0.3], [1, 0]]; dx = dB; g = 0"
wrong 'm.hjb:4: from x =' 'would leave the domain' \
    "$x; $k; rates k = [[0, 1], [1, 0]]; dx = dB; domain = x < 1.3 - k/2; g = 1"
wrong m.hjb:1: 'widen the range' 'state x in [0, 1] from 2; a = 1; g = 0'
wrong m.hjb:4: "give the states a 'from'" "$x; dx = dB; domain = x < 0.4; g = 0"
wrong 'x = 3' 'outside the domain' "$x; dx = dB; g = 0" --at 3
wrong 'm.hjb:5: there is no discount and no way out' "add 'discount = ...'" "$x; dx = dB; cost = 1; boundary x: reflect"
mkmesh square -n 2 -o square
wrong m.hjb:1: "a 'from' inside it" 'state x, y from 2; a = 1; g = 0' square

write "$x; dx = dB; cost = 1; g = 0; boundary where x > 1: exit 1"
check_exit 0 'm.hjb:6: this condition applies nowhere' 'hjb-solve m.hjb -o out.tar'
write "$x; param unused = 1; dx = dB; cost = 1; g = 0"
check_exit 0 "m.hjb:3: 'unused' is defined and never used" 'hjb-solve m.hjb --report report'
check_near 'and the model is solved' "$(value value report)" 0.25 1e-4

mkmesh polygon:0,0:2,0:2,1:1,1:1,2:0,2 -n 2 -o ell
mkmesh disk -n 4 -o disk
mkmesh cube -n 1 -o cube

# cured STATUS WORDS MODEL MESH [PROGRAM [OPTION...]]
cured() {
    status=$1 words=$2 model=$3 mesh=$4
    shift 4
    write "$model"
    check_exit "$status" "$words" "${*:-newton-gmres} m.hjb $mesh --quiet </dev/null"
    check 'that line names hjb-solve' grep -q "$words.*hjb-solve" stderr.log
    case $model in state*) mesh= ;; esac
    # shellcheck disable=SC2086 # it may be empty
    check "which solves $model" hjb-solve m.hjb $mesh --accuracy 0.1 --quiet -o out.tar
}
p='state p, q in [0, 1] from 0.5; cost = 1; g = 0'
cured 1 'not convex' 'a = 1; f = 1' ell
cured 0 'wrong answer' 'a = 1; f = 1' ell newton-gmres --force
cured 0 'obtuse corners' 'a = 1; f = 1' disk newton-gmres --curve-angle 0
cured 0 'too coarse' 'a = 1; b = [30, 0]; c = 1; f = 1' square
cured 3 'did not converge' 'sup s in {1, 9}; a = [[1, 0, 0], [0, 1, 0], [0, 0, s]]; f = x - y' cube \
    newton-gmres --max-steps 1
cured 1 'c is so negative' 'a = 1; c = -5; f = 1; lambda = 1' square
cured 1 'not positive definite' 'a = [[1, 0], [0, 0]]; f = 1' square hjb-adapt
cured 1 'derivative of g' 'a = 1; g = sqrt(abs(x - 0.25))' square newton-gmres -p 3
cured 0 'cannot cross' 'a = x^2; c = 1; f = 1' square
cured 1 'depends on time' 'a = 1; T = 0.1; initial = x*y; g = x*y' square
cured 1 'has no T' 'a = 1; f = 1' square hjb-evolve
cured 3 '' 'sup s in {1, 2}; a = [[s, 0], [0, 1]]; f = x - y' square newton-gmres --max-steps 1
cured 3 '' 'a = 1; f = 1' square hjb-adapt --target 1e-9 --max-cycles 1
cured 1 'but the mesh' 'state p in [0, 1]; a = 1; g = p' square
cured 1 'but the mesh' "$p; a = 1" ell
cured 1 'have ranges' "$p; a = 1" ''
cured 1 'a regime' "$p; a = 1; $k; rates k = [[0, 1], [1, 0]]" square
cured 1 'a right to stop' "$p; a = 1; inf stop = 0.05" square
cured 1 'long-run average' "${p%;*}; a = 1; ergodic = yes; boundary all: reflect" square
cured 1 'given by a condition' "$p; a = 1; domain = p + q < 1.5" square
cured 1 'a periodic state' "$p; a = 1; boundary p: periodic" square
cured 1 'a reflecting side' "$p; a = 1; boundary p: reflect; T = 1; terminal = 0" square hjb-evolve
cured 1 'values differ' "$p; a = 1; boundary where p > q: exit p - q" square
cured 1 'no noise' "$p; noise B; dp = dB; dq = dt" square
cured 1 'infinite range' "$p; a = 1; inf v in [0, inf); discount = 1/(1 + v)" square
cured 1 'cannot cross' "$p; a = p^2; discount = 1" square

write "$p; a = 1; boundary p: reflect"
check_exit 1 '; --scheme monotone can' 'hjb-solve m.hjb --scheme dg'
check_done

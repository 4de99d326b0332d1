#!/bin/sh
# Models with states and dynamics, as far as the DG scheme serves them.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

mkmesh square -n 4 >square.gz

# u = p^2 + p q, so a:D^2 u = 1 + rho and b.grad u = 2 p + q.
cat >model.hjb <<'EOF'
param rho = 0.3
state p, q in [0, 1]
noise B, Z
corr(B, Z) = rho
dp = dt + dB
dq = dZ
discount = 2
exact = p^2 + p*q
reward = 2*exact - (1 + rho) - (2*p + q)
g = 7
boundary all: exit exact
EOF
newton-gmres model.hjb square.gz --quiet --report report >u.tar
check_below 'dynamics, a reward and an exit' "$(value error_h2 report)" 1e-5

# Each side has its own expression, which is right only there.
cat model.hjb - >sides.hjb <<'EOF'
boundary p: exit p*(1 + q)
boundary p = 0: exit 0
boundary q = 1: exit p^2 + p
EOF
newton-gmres sides.hjb square.gz --quiet --report report >u.tar
check_below 'exits that differ from side to side' "$(value error_h2 report)" 1e-5

cat >heat.hjb <<'EOF'
state p, q in [0, 1]
noise B, Z
dp = dB
dq = 2*dZ
T = 1
exact = p^2 + q^2 + 5*(1 - t)
terminal = p^2 + q^2
EOF
hjb-evolve heat.hjb square.gz --steps 2 --quiet --report report >u.tar
check_below 'hjb-evolve reads the language' "$(value error_h2 report)" 1e-5
hjb-adapt sides.hjb square.gz --quiet --report report >u.tar
check_below 'and so does hjb-adapt' "$(value error_h2 report)" 1e-5

cat >sets.hjb <<'EOF'
state x, y
sup M in {I, [[2, 1], [1, 2]]}
sup v in {[1, 0], [-1, 0]}
a = M
b = v
discount = 1
exact = x^2 + y^2 + x
manufactured = yes
EOF
newton-gmres sets.hjb square.gz --quiet >sets.tar
hjb-eval sets.tar --grid 2 >table
check 'each entry of a control has a column' \
    grep ',M_1_1,M_1_2,M_2_1,M_2_2,v_1,v_2,error$' table
check 'which holds the best member' grep ',2,1,1,2,1,0,[^,]*$' table

sed 's/\[0, 1\]/[0, 2]/' model.hjb >wide.hjb
sed 's/\[0, 1\]/[0.5, 1]/' model.hjb >narrow.hjb
sed '/^g =/d; /^exact/s/^/let /; /^boundary/d' model.hjb >bare.hjb
echo 'boundary q: reflect' | cat model.hjb - >reflecting.hjb
check_exit 1 'does not reach 2' 'newton-gmres wide.hjb square.gz'
check_exit 1 'goes beyond 0.5' 'newton-gmres narrow.hjb square.gz'
check_exit 1 'no exit value' 'newton-gmres bare.hjb square.gz'
check_exit 1 'a reflecting side' 'hjb-adapt reflecting.hjb square.gz'
check_exit 1 'hjb-solve' "hjb-evolve $data/heston.hjb square.gz"
check_exit 1 'hjb-solve' "newton-gmres $data/merton.hjb square.gz"
check_done

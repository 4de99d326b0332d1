#!/bin/sh
# hjb-eval's tables and VTU files of models whose solutions are known.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# solve NAME OPTION...: NAME.tar, from the model on standard input.
solve() {
    name=$1
    shift
    cat >"$name.hjb"
    hjb-solve --quiet --accuracy 1e-3 "$@" "$name.hjb" >"$name.tar"
}

# table HEADER HJB-EVAL-ARGUMENT...
table() {
    header=$1
    shift
    shown=$*
    hjb-eval "$@" >table 2>log
    check "$shown: $header" test "$(head -n 1 table)" = "$header"
}

# near LIMIT EXPRESSION
near() {
    check_below "$shown: $2" "$(worst table "$2")" "$1"
}

# Both schemes give the same columns.
for scheme in dg monotone; do
    solve $scheme --scheme $scheme <<END
state S in [1, 2] from 1.5
state v in [0, 1] from 0.5
inf u in [-5, 5]
a = 1
exact = S^2 + 3*S*v - 2*v^2
cost = 2 + (u - S + v)^2
END
    table S,v,u,u_S,u_v,u_S_S,u_S_v,u_v_v,control_u,error $scheme.tar --at 1.3,0.6 --at 1.7,0.2
    near 1e-5 'abs(u - S^2 - 3*S*v + 2*v^2) + abs(error)'
    near 1e-4 'abs(u_S - 2*S - 3*v) + abs(u_v - 3*S + 4*v)'
    near 1e-3 'abs(u_S_S - 2) + abs(u_S_v - 3) + abs(u_v_v + 4)'
    near 1e-5 'control_u - S + v'
    check_exit 1 outside "hjb-eval $scheme.tar --at 0.5,0.5"
done
mkmesh square -n 1 >square.gz
hjb-solve --quiet --scheme monotone --accuracy 1e-2 cubic2.hjb square.gz >plain.tar
table x,y,u,ux,uy,uxx,uxy,uyy plain.tar --grid 5
near 1e-6 "u - ($cubic)"

# A regime between two states, and time.  The jumps cancel the reward.
solve regimes <<END
state x in [0, 1] from 0.5
state m in {5, -1} from 5
state y in [0, 2] from 1
rates m = [[0, 1], [1, 0]]
a = 1
reward = 2*(m - 2)
T = 1
terminal = x^2 + m + y
boundary all: exit x^2 + m + y + 2*(1 - t)
END
header=x,m,y,u,u_x,u_y,u_x_x,u_x_y,u_y_y
for t in 0 0.4321 1; do
    table "$header" regimes.tar --grid 3 --time $t
    near 1e-6 "u - (x^2 + m + y + 2*(1 - $t))"
done
check 'the first state runs fastest, and the regime slowest' \
    test "$(sed -n '2,3p; 5p; 11p; 20p' table | cut -d , -f 1-3 | xargs)" = \
    '0,5,0 0.5,5,0 0,5,1 0,-1,0'
printf 'y;note;m;x\n1,5;a;-1;0,25\n' >named.csv
table "$header" regimes.tar --points named.csv
near 1e-6 'abs(u - 2.5625) + abs(x - 0.25)'
check_exit 1 'm takes the values 5, -1' 'hjb-eval regimes.tar --at 0.5,1,1'
check_exit 1 'y ranges over [0, 2]' 'hjb-eval regimes.tar --at 0.5,5,3'
check_exit 1 '0.5,1' 'hjb-eval regimes.tar --at 0.5,1'
check_exit 1 'outside the snapshots' 'hjb-eval regimes.tar --grid 1 --time 2'
check_exit 1 'only the last time' 'hjb-eval regimes.tar --grid 1 --time 1 --estimate'

# Merton's closed form, and the cuts of its open range.
solve merton --at 1 --at 3 --report report <"$data/merton.hjb"
table W,u,u_W,u_W_W,C,p,estimate merton.tar --at 1 --at 1.7 --at 3 --estimate
near 1e-3 'u*W/467.4945215 + 1'
near 3e-3 'abs(u_W*W^2/467.4945215 - 1) + abs(C/W/0.04625 - 1)'
near 5e-3 'p - 0.75'
check 'no warning at the points that were asked for' test ! -s log
check_near "the report's value" "$(sed -n 2p table | cut -d , -f 2)" "$(value value report)" 1e-6
last=$(tar xOf merton.tar axis-1.mtx.gz | gzip -d | tail -n 1)
check_exit 0 'the cuts of the open ranges spoil' "hjb-eval merton.tar --at $last"
check_exit 1 'beyond the cuts' 'hjb-eval merton.tar --at 1e200'
check_exit 1 'W ranges over (0, inf)' 'hjb-eval merton.tar --at 0'

# The lattice ends where the cuts cost about a hundredth, and its estimates say so.
table W,u,u_W,u_W_W,C,p,estimate merton.tar --grid 20 --estimate
near 0.05 'u*W/467.4945215 + 1'
near 1.5 '(u + 467.4945215/W) / estimate'

# The perpetual put is exercised below 30.
solve put <<END
state S in (0, inf) from 36
noise B
dS = 0.06*S*dt + 0.2*S*dB
discount = 0.06
sup stop = max(40 - S, 0)
END
seq 20.5 50 >prices
table S,u,u_S,u_S_S,stop put.tar --points prices
near 0 'stop - (S < 30)'
near 6e-3 'u - (S < 30 ? 40 - S : 10*(30/S)^3)'

# Between the nodes and a curved boundary.
solve disk <<END
state x, y in [-1, 1] from 0
domain = x^2 + y^2 < 1
a = 1
cost = 4
boundary all: exit 0
END
table x,y,u,u_x,u_y,u_x_x,u_x_y,u_y_y disk.tar --grid 20
near 1e-6 'u - 1 + x^2 + y^2'
check_exit 1 'outside the domain' 'hjb-eval disk.tar --at 0.8,0.8'

skip_unless "meshio is missing" "$python" -c 'import meshio'
solve ball -n 8 2>/dev/null <"$data/ball.hjb"
solve four -n 4 2>/dev/null <<END
state p, q, r, s in [0, 1] from 0.25
a = 1
boundary all: exit p + 2*q + 4*r + 8*s
END
for name in dg put disk ball four; do
    hjb-eval $name.tar --vtu $name.vtu
done
hjb-eval monotone.tar --vtu monotone.vtu --subdivide 2
hjb-eval regimes.tar --vtu regimes.pvd
"$python" -B "$top_srcdir/tests/answer/models.py" >gaps
check "all files are read" test $? = 0
while read -r gap what; do
    check_below "$what" "$gap" "${what##* }"
done <gaps
check_done

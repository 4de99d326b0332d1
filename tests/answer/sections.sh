#!/bin/sh
# hjb-plot's curves, slices and marks for models whose solutions are known.
# shellcheck source=tests/answer/drawing.sh
. "${top_srcdir:?}/tests/answer/drawing.sh"

# solve NAME OPTION...: NAME.tar, from the model on standard input.
solve() {
    name=$1
    shift
    cat >"$name.hjb"
    hjb-solve --quiet --scheme monotone --accuracy 1e-2 "$@" "$name.hjb" >"$name.tar"
}

# u = x (1 - x) / (2 m).
solve exit <<END
state m in {1, 2} from 2
state x in [0, 1] from 0.25
rates m = [[0, 0], [0, 0]]
a = m
cost = 1
boundary all: exit 0
END

# u = x^2 + 2 (1 - t).
solve heat <<END
state x in [-1, 1] from 0
a = 1
T = 1
terminal = x^2
boundary all: exit x^2 + 2*(1 - t)
END

# u = -1 / (0.06 W), on a grid that is cut very far out.
solve pole --accuracy 1e-3 <<END
state W in (0, inf) from 1
noise B
dW = 0.2*W*dB
reward = -1/W
discount = 0.1
END

# The perpetual put is exercised below 2 r K / (2 r + sigma^2) = 30.
put='noise B
dS = 0.06*S*dt + 0.2*S*dB
discount = 0.06
sup stop = max(40 - S, 0)'
printf 'state S in (0, inf) from 36\n%s\n' "$put" | solve put -n 400
printf 'state S in [10, 90] from 36\nstate w in [0, 1] from 0.5\n%s\n%s\n' "$put" \
    'dw = 0*dt
boundary S: reflect' | solve put2 -n 120,4

# Two singular controls: each is 0 or infinite.
solve dividends <"$data/dividends.hjb"
solve follower -n 40 <<END
state x in [-3, 3] from 0
inf v in (-inf, inf)
noise B
dx = v*dt + dB
cost = x^2 + abs(v)/2
discount = 1
boundary x: reflect
END

# u is the boundary's linear function.
solve four -n 4 <<END
state p, q, r, s in [0, 1] from 0.25
a = 1
boundary all: exit p + 2*q + 4*r + 8*s
END
solve ring -n 16 <<END
state x, y in [-1, 1] from 0.6
state m in {1, 3} from 1
rates m = [[0, 0], [0, 0]]
domain = x^2 + y^2 < 1 and x^2 + y^2 > 0.25
a = 1
boundary all: exit m*(2 + x)
END
printf 'state S, v\na = 1\nboundary all: exit S + 2*v\n' >named.hjb
mkmesh polygon:0,0:1,0:0,1 -n 2 >triangle.msh
newton-gmres --quiet named.hjb triangle.msh >dg.tar
hjb-solve --quiet --scheme monotone -n 16 named.hjb triangle.msh >meshed.tar

says '|x|u|m = 1|m = 2|start|' exit.tar
says '|m = 1|x|u_x|' exit.tar --slice m=1 --field u_x
says '|x|u|t = 0|t = 0.' heat.tar
says '|t = 1|start|' heat.tar
says '|t = 0|x|u|start|' heat.tar --time 0
says '|0|∞|X|L|start|' dividends.tar
says '|0|−∞|∞|x|v|' follower.tar
says '|S|u|stopping region|free boundary|start|' put.tar
says '|u at r = 0.25, s = 0.25|p|q|' four.tar
says '|u at p = 1, r = 0.25|q|s|' four.tar --slice p=1 --slice r=0.25
says '|u at m = 3|x|y|' ring.tar
says '|u_v|S|v|2|' dg.tar --field u_v
hjb-plot put.tar --dpi 40 >put.png
check "a PNG file" test "$(tail -c +2 put.png | head -c 3)" = PNG
hjb-plot put2.tar --dpi 40 -o put.pdf
check "a PDF file" test "$(head -c 4 put.pdf)" = %PDF

check_exit 1 "error, u, u_x, u_x_x" "hjb-plot exit.tar --field x -o no.png"
check_exit 1 "m is never 3" "hjb-plot exit.tar --slice m=3 -o no.png"
check_exit 1 "s runs from 0 to 1" "hjb-plot four.tar --slice s=2 -o no.png"
check_exit 1 "no point" "hjb-plot exit.tar --window 2,3 -o no.png"
check_exit 1 "is stationary" "hjb-plot exit.tar --times 0,1 -o no.png"
check_exit 1 "needs the DG scheme" "hjb-plot ring.tar --field degree -o no.png"
check_exit 2 "the states are p, q, r, s" "hjb-plot four.tar --axes p,z -o no.png"
check_exit 2 "m is a regime" "hjb-plot exit.tar --axes m -o no.png"
check_exit 2 "p is fixed" "hjb-plot four.tar --axes p --slice p=0 -o no.png"
check_exit 2 "no continuous state" "hjb-plot exit.tar --slice x=0.5 -o no.png"
check_exit 2 "not both" "hjb-plot heat.tar --time 0 --times 1 -o no.png"
last=$(tar xOf pole.tar axis-1.mtx.gz | gzip -d | tail -n 1)
check_exit 0 "the cuts of the open ranges spoil" "hjb-plot pole.tar --window 1,$last --dpi 20"
hjb-plot pole.tar --dpi 20 >pole.png 2>log
check "but not the default view" test ! -s log
check "a failure writes no picture" test ! -e no.png

skip_unless "Python is missing" "$python" -c 'import zlib'

draw() {
    drawn=$*
    hjb-plot --dpi 60 -o lines.svg "$@" || : >lines.svg
}

# reads LOW HIGH QUESTION...: see lines.py.
reads() {
    low=$1 high=$2
    shift 2
    got=$("$python" "$top_srcdir/tests/answer/lines.py" lines.svg "$@")
    check "$drawn: $* is $got, in [$low, $high]" holds "a >= $low && a <= $high" "$got"
}

draw exit.tar
reads 0.1245 0.1255 curve 1 0.5
reads 0.0620 0.0630 curve 2 0.5
reads 0.249 0.251 start x
reads 0.0464 0.0474 start y
draw heat.tar --times 0,1
reads 2.24 2.26 curve 1 0.5
reads 0.24 0.26 curve 2 0.5
draw pole.tar
reads 1.5 10 right
reads -100 -17 bottom
reads -11.2 -11.0 curve 1 1.5
draw pole.tar --window 0.5,4,-40,0
reads 3.99 4.01 right
reads -40.1 -39.9 bottom
draw put.tar --window 20,60
reads 29.6 30.4 threshold
reads 24.7 25.3 band
draw put2.tar --axes S,w
reads 29.3 30.7 border 0.4
draw four.tar --axes r --slice s=1
reads 10.74 10.76 curve 1 0.5
draw dg.tar --slice S=0.2
reads 1.19 1.21 curve 1 0.5

# The lower axis is s, the left one p, and u = p + 1 + 1 + 8 s.
shows 0.11,0.71 0.359 four.tar --axes s,p --slice q=0.5 --range 0,10
shows 0.91,0.51 0.846 ring.tar --slice m=3 --range 0,10 --window -1,1,-1,1
shows 0.51,0.51 blank ring.tar
shows 0.91,0.91 blank ring.tar
shows 0.11,0.71 0.765 meshed.tar --range 0,2 --window 0,1,0,1
shows 0.61,0.61 blank meshed.tar
check_done

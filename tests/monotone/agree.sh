#!/bin/sh
# The two schemes agree, within their bounds, on models that both can solve.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# agree ACCURACY HJB-SOLVE-ARGUMENT...
agree() {
    accuracy=$1
    shift
    ! economical || accuracy=0.03
    for scheme in dg monotone; do
        hjb-solve "$@" --scheme $scheme --accuracy "$accuracy" --report - >$scheme.txt
        check "$1 reaches $accuracy by the $scheme scheme" \
            test "$? $(value scheme $scheme.txt)" = "0 $scheme"
    done
    bounds="$(value value_error dg.txt) + $(value value_error monotone.txt)"
    check "$(value value dg.txt) and $(value value monotone.txt) are within $bounds" \
        holds "abs(a - b) <= $bounds" "$(value value dg.txt)" "$(value value monotone.txt)"
}

cat >steer.hjb <<'END'
state p in [-1, 2] from 0.3
state q in [0, 1] from 0.4
inf v, w in [-1, 1]
noise B, Z
corr(B, Z) = -0.6
dp = v*dt + dB
dq = (w - q)*dt + 0.7*dZ
cost = 1 + v^2 + w^2/2 + p^2
discount = 0.5
boundary all: exit p*q
END
cat >sides.hjb <<'END'
state x, y in [0, 1] from 0.3, 0.6
sup s in {1, 3}
a = [[s, 0], [0, 1]]
boundary all: exit 0
boundary y = 1: exit sin(2*pi*x)
END
cat >duel.hjb <<'END'
state x, y in [0, 1] from 0.4
sup s in [1, 2]
inf v in [-2, 2]
a = [[s, 0], [0, 1]]
b = [v, 0]
reward = 10*sin(5*x) + v^2 - s
boundary all: exit 1
END
cat >cube.hjb <<'END'
state x, y, z in [0, 1] from 0.4
inf s in [1, 2]
a = s
b = [1, 0, z]
cost = 1 + s*x
boundary all: exit z
END
mkmesh polygon:0,0:1,0:0,1 -n 2 >triangle

agree 1e-3 steer.hjb
agree 1e-3 sides.hjb
agree 1e-3 duel.hjb
agree 1e-2 cube.hjb
agree 1e-4 torsion triangle --at 0.3,0.2
for model in corner discontinuous exit-time pucci regulator; do
    agree 1e-3 $model square.msh --at 0.3,0.6
done
check_done

#!/bin/sh
# The answer does not depend on the units of length or of u, nor on the origin.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# The domain is [X, X + L]^2, and u is of size U.
cat >head.hjb <<'END'
param L = 1
param X = 0
param U = 1
let s = (x - X)/L
let r = (y - X)/L
sup theta in [0, 1]
sup R in rotations
a = rotate(R, [[1 + theta, 0], [0, 1]])
f = U/L^2 * theta^2
manufactured = yes
END
shape='U * (exp(s*r) * sin(pi*s) * sin(pi*r) + s)'
{ cat head.hjb && echo "exact = $shape"; } >pure.hjb
{ cat pure.hjb && printf 'b = [theta/L, 0]\nc = 3/L^2\n'; } >lower.hjb
{ cat head.hjb && printf '%s\n' "exact = $shape * exp(-t/L^2)" 'T = L^2' \
    "initial = $shape"; } >timed.hjb

# invariant PROGRAM PROBLEM CELLS OPTION...
invariant() {
    program=$1 problem=$2 cells=$3
    shift 3
    first=yes
    while read -r L X U box point; do
        mkmesh "box:$box,$box" -n 4 --cells "$cells" |
            "$program" "$problem.hjb" -D L="$L" -D X="$X" -D U="$U" --quiet \
                --report report "$@" >u.tar
        check "$program $problem on $cells, L = $L, X = $X, U = $U" test $? = 0
        error=$(awk "\$1 == \"error_h2\" { printf \"%.9g\", \$2 * $L / $U }" report)
        uxx=$(hjb-eval u.tar --at "$point" |
            awk -F, "NR == 2 { printf \"%.9g\", \$6 * $L^2 / $U }")
        if [ -n "$first" ]; then
            first='' unit_error=$error unit_uxx=$uxx
            check "its error $error and u_xx $uxx are not 0" \
                holds 'a > 0 && b != 0' "$error" "$uxx"
        else
            check_near 'the relative error' "$error" "$unit_error" 1e-3
            check_near 'u_xx at a point' "$uxx" "$unit_uxx" 1e-4
        fi
    done <<END
1    0   1    0,1             0.3,0.6
1e-3 0   1    0,1e-3          3e-4,6e-4
1e3  0   1    0,1e3           300,600
1    1e6 1    1000000,1000001 1000000.3,1000000.6
1    0   1e8  0,1             0.3,0.6
1    0   1e-8 0,1             0.3,0.6
1e-3 -50 1e8  -50,-49.999     -49.9997,-49.9994
END
}

invariant newton-gmres pure quad -p 6
invariant newton-gmres lower tri -p 4
invariant hjb-evolve timed quad -p 3 --steps 4
invariant hjb-adapt lower quad -p 3 --max-dofs 700
check_done

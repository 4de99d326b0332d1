#!/bin/sh
# hjb-eval's values and controls, against closed forms.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# jets DIM DEGREE MKMESH-ARGUMENT...: the cubic's jet is right on a grid.
jets() {
    dim=$1 degree=$2
    shift 2
    mkmesh "$@" | newton-gmres --quiet -p "$degree" "cubic$dim.hjb" |
        hjb-eval --grid 9 >table
    gap="abs(u - ($cubic + x*y*z + z^3)) + abs(ux - 1 - 3*x^2 + 3*y^2 - y*z)"
    gap="$gap + abs(uy + 2 + 6*x*y - 6*y^2 - x*z) + abs(uxx - 6*x)"
    gap="$gap + abs(uxy + 6*y - z) + abs(uyy + 6*x - 12*y)"
    [ "$dim" = 2 ] || gap="$gap + abs(uz - x*y - 3*z^2) + abs(uxz - y) + abs(uyz - x) + abs(uzz - 6*z)"
    check_below "the jet on $*" "$(worst table "$gap")" 1e-7
}
rows() {
    echo $(($(wc -l <table) - 1))
}
jets 2 '3 + 2*x' square -n 3 --refine 2 --refine-where 'x < 0.3'
check "the header in 2D" test "$(head -n 1 table)" = x,y,u,ux,uy,uxx,uxy,uyy
check_near "points of a grid on a box" "$(rows)" 81 0
jets 2 4 disk -n 4 --cells quad
jets 2 3 polygon:0,0:1,0:0,1 -n 3
check_near "points of a grid on a triangle, with its edges" "$(rows)" 45 0
jets 3 3 cube -n 2 --cells tet
check_near "points of a grid on a cube" "$(rows)" 729 0
jets 3 '3 + x' house.msh --refine 1 --refine-where 'z > 1'

mkmesh square -n 8 | newton-gmres --quiet -p 6 "$data/torsion.hjb" >torsion.tar
hjb-eval torsion.tar --at 0.5,0.5 >table
check_below "torsion" "$(worst table 'u - 0.0736713533')" 1e-8

# A far and small domain: its corner is inside, and a point just off is not.
printf 'a = 1\ng = 7\n' >flat.hjb
mkmesh box:1000,1000.001,0,0.001 -n 3 | newton-gmres --quiet flat.hjb >far.tar
hjb-eval far.tar --at 1000.0010000000001,0.001 >table
check_below "a corner, within rounding" "$(worst table 'u - 7')" 1e-9
check_exit 1 "the point (1000.0010001, 0) is outside" \
    "hjb-eval far.tar --at 1000,0 --at 1000.0010001,0"

# The benchmark with k = 4, so that theta is often inside its interval.  With D
# the gap between the Hessian's eigenvalues, sin theta = min(sqrt 3/2, D/4k), and
# R turns a's first axis, at pi/4 - theta/2, onto the Hessian's.
mkmesh square -n 8 |
    newton-gmres --quiet -p 4 -D k=4 "$data/anisotropic.hjb" >run.tar
hjb-eval run.tar --grid 40 --threads 1 >table
D='sqrt((uxx - uyy)^2 + 4*uxy^2)'
check_below "theta" "$(worst table "sin(theta) - min(sqrt(3)/2, $D/16)")" 1e-7
check_below "R" "$(worst table \
    "$D * sin(R + pi/4 - theta/2 - atan2(2*uxy, uxx - uyy)/2)")" 1e-7
check_below "R is within a right angle" "$(worst table R)" 1.5708
hjb-eval run.tar --grid 40 --threads 2 -o other
check "threads change nothing" cmp table other
hjb-eval run.tar --points table >other
check "numbers survive a round trip" cmp table other

# In 3D, s = min(1/2, D/8), and the rotation has three columns.
sed 's/^exact.*/exact = x^2 + y^2\/4 - z^2\/2/' "$data/anisotropic-3d.hjb" >3d.hjb
mkmesh cube -n 1 | newton-gmres --quiet 3d.hjb | hjb-eval --grid 2 >table
check_below "a control in 3D" "$(worst table 's - 3/8')" 1e-7
check "a rotation in 3D" grep -q 'uzz,s,R_x,R_y,R_z$' table

# A game, with a control named as a column is, and a source that is not finite
# on the boundary.
cat >game.hjb <<END
inf u in {-1, 2}
sup control_u in {3, 4}
a = 1
f = u * (x - 0.4) + control_u * (y - 0.6) + log(x)
END
mkmesh square -n 2 | newton-gmres --quiet game.hjb >game.tar
hjb-eval game.tar --at 0.1,0.1 --at 0.9,0.9 >table
check "controls whose names clash" test "$(cut -d , -f 9- table | tr '\n' ' ')" = \
    "control_u_,control_u -1,4 2,3 "
check_exit 0 "undefined (nan) at 5 of 25 points" "hjb-eval game.tar --grid 5"
check "and only there" test "$(grep -c '^0,.*nan,nan$' stdout.log)" = 5

mkmesh square -n 2 | assemble -p 4 --exact 'x*(1 - x)*y*(1 - y)' >system.tar
krylov --quiet --rtol 1e-13 system.tar | hjb-eval --grid 5 >table
check_below "a solution with no problem" \
    "$(worst table 'u - x*(1 - x)*y*(1 - y)')" 1e-10
check_exit 0 "did not converge: u is only" \
    "krylov --max-iterations 1 system.tar | hjb-eval --grid 1"
check_exit 1 "has no solution" "hjb-eval system.tar --grid 1"
check_exit 1 "a grid has from 1 to" "hjb-eval run.tar --grid 100000"
check_exit 2 "nothing to do" "hjb-eval run.tar"
check_exit 2 "only once" "hjb-eval --points - <run.tar"
check_done

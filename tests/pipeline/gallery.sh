#!/bin/sh
# The gallery, each model run by the command in its own heading, and games.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

# run NAME [OPTION...]: to NAME.tar and the file `report`.
run() {
    name=$1
    shift
    cp "$data/$name.hjb" .
    rm -f "$name.tar"
    sh -c "$(sed -n 's/^#   *\([a-z-]* -\|mkmesh\)/\1/p' "$name.hjb") --quiet $*"
    tar xOf "$name.tar" report.txt >report
    check "$name converges" test "$(value converged report)" = yes
}

run pucci
check_below 'its error' "$(value error_h2 report)" 2e-6
run monge-ampere
check_below 'its error' "$(value error_h2 report)" 4e-5
hjb-eval monge-ampere.tar --grid 9 >grid.csv
check_below 'the determinant is rho' \
    "$(worst grid.csv '(uxx*uyy - uxy^2) / (1 + x^2 + y^2) / exp(x^2 + y^2) - 1')" 1e-4

run exit-time
hjb-eval exit-time.tar --at 0,0 >at.csv
check_below 'the cost from the centre' "$(worst at.csv 'u - 0.8216252')" 1e-5
hjb-eval exit-time.tar --at 0.3,0.4 --at -0.5,-0.1 >at.csv
check_below 'he swims downhill' "$(worst at.csv 'abs(v + ux) + abs(w + uy)')" 1e-9

run regulator
check_below "against Riccati's solution" "$(value error_l2 report)" 3e-5
hjb-eval regulator.tar --grid 5 >grid.csv
check_below 'the feedback is -tanh(T) (x, y)' \
    "$(worst grid.csv 'abs(v + 0.7615942 * x) + abs(w + 0.7615942 * y)')" 3e-4

# Margrabe's formula gives 0.0756765 at (0, 0) and 0.0293180 at (-0.25, -0.1).
if ! economical; then
    run option -D doubt=0
    hjb-eval option.tar --at 0,0 --at -0.25,-0.1 >known.csv
    check_below 'the closed form' "$(worst known.csv 'u - (x == 0 ? 0.0756765 : 0.0293180)')" 1e-4
fi
run option
hjb-eval option.tar --at 0,0 >at.csv
check_below 'doubt raises the price' "$(worst at.csv 'u < 0.0757 * 1.1')" 0
hjb-eval option.tar --at -0.2,0 --at 0.45,0 >at.csv
check_below 'the worst correlation follows the convexity' \
    "$(worst at.csv 'rho - (x < 0 ? 0 : 0.4)')" 1e-9

run game
check_below 'its error' "$(value error_h2 report)" 3e-3

# The median of three linear operators is S-shaped, and plain Newton steps jump
# from one flat part to the other for ever.
cat >cycle.hjb <<END
inf i in {0, 1}
sup j in {0, 1}
let steep = i == 1 and j == 1
let across = if(steep, 1, 0.02)
let along = if(steep, 0.02, 1)
a = [[across, 0], [0, along]]
exact = sin(4*pi*x) * sin(pi*y)
f = -(16 * across + along) * pi^2 * exact + if(steep, 0, if(i == 0, -5, 5))
END
mkmesh square -n 8 | assemble -p 4 | schwarz-setup --method direct |
    newton-gmres cycle.hjb --report - >report 2>log
check 'the safeguard takes over' grep damped log
check 'and converges' test "$(value converged report)" = yes
check_below 'to the solution' "$(value error_h2 report)" 1

cat >ties.hjb <<END
inf s in [0, 1]
sup w in {1, 2, 3}
sup R in rotations
a = rotate(R, [[1 + s, 0], [0, 1 + w/10]])
exact = 1 + x - 2*y
END
mkmesh square -n 8 | newton-gmres ties.hjb -p 3 --quiet --report - >report
check 'all controls tie, and it stops' test "$(value converged report)" = yes
check_below 'at the solution' "$(value error_h2 report)" 1e-10
check_done

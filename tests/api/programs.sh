#!/bin/sh
# The public functions give the programs' reports, notices and bundles.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

solver=$top_builddir/tests/api/solver

# Without OpenMP, only the programs tell the BLAS how many threads to use.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

# The lines of a log, without the program's name and the dashes of options.
notices() {
    sed -e 's/^[^ ]*: //' -e 's/ --/ /g' -e 's/(--/(/' -e "s|$problem|the equation|" \
        -e 's/cordes_hjb_solve_model/hjb-solve/' "$1"
}

# Each figure of the API, rounded as in the program's report, is the program's.
same_figures() {
    awk 'NR == FNR { api[$1] = $2; next }
        !($1 in api) { exit 1 }
        $1 ~ /^seconds/ { next }
        { n++; x = $2 ~ /^(yes|monotone)$/ ? 1 : $2 ~ /^(no|dg)$/ ? 0 : $2 + 0
          d = api[$1] - x; slack = $1 == "value_error" ? 2.6e-5 : 2.6e-7
          if (d * d > ($1 == "gmres_average" ? 2.6e-5 : slack * x * x)) exit 1 }
        END { if (n < 9) exit 1 }' figures program/report.txt
}

# agree STATUS PROGRAM TASK PROBLEM MESH [KEY VALUE]...
agree() {
    status=$1 program=$2 task=$3 problem=$4 mesh=$5
    shift 5
    what="$program ${problem##*/} $*"
    flags=$(printf '%s\n' "$@" | awk '/./ && NR % 2 { key = $0; next }
        /./ { print "--" key (key == "force" ? "" : "=" $0) }')
    rm -rf program api program.tar api.tar
    mkdir program api
    # shellcheck disable=SC2086 # a list of words
    "$program" "$problem" $mesh $flags --threads 1 -o program.tar 2>program.log
    check "$what: the program exits with $status" test $? = "$status"
    tar xf program.tar -C program
    cut -d ' ' -f 1 program/report.txt |
        "$solver" "$task" "$problem" "$mesh" api.tar "$@" threads 1 >figures 2>api.log
    check 'and so does the API' test $? = "$status"
    tar xf api.tar -C api
    check 'with the same figures' same_figures
    for side in program api; do
        grep -v '^seconds' $side/report.txt >$side.report
        rm $side/report.txt
        notices $side.log >$side.notices
        [ "$task" != model ] || echo 'it may have none' >>$side.notices
    done
    check 'the same report' identical program.report api.report
    check 'the same notices' identical program.notices api.notices
    check 'and the same other members' diff -r program api
}

mkmesh square -n 4 -o square.gz
mkmesh cube -n 2 -o cube.gz
mkmesh disk -n 4 -o disk.gz
mkmesh polygon:0,0:2,0:2,1:1,1:1,2:0,2 -n 4 -o ell.gz
cat >heat.hjb <<'END'
param top = 2
sup s in [1, top]
a = s
b = [x, 0]
T = 0.1
terminal = max(0, 0.2 - (x - 0.5)^2 - (y - 0.5)^2)
END

agree 0 newton-gmres solve "$data/anisotropic.hjb" square.gz degree 3 refine 2
agree 0 newton-gmres solve "$data/anisotropic.hjb" square.gz define k=2 \
    first-control theta=0 space total mu '9*p^2/w' scan 7 tol 1e-6
agree 0 newton-gmres solve "$data/anisotropic-3d.hjb" cube.gz restart 5
agree 3 newton-gmres solve "$data/anisotropic.hjb" square.gz max-steps 1
check 'which say why' grep -q 'did not converge' api.notices
agree 0 newton-gmres solve "$data/torsion.hjb" ell.gz force yes
check 'which warn of the domain' grep -q 'wrong answer' api.notices
agree 0 newton-gmres solve "$data/torsion.hjb" disk.gz
check 'which tell of the curve' grep -q 'taken for a curve (curve-angle 0' api.notices
agree 0 hjb-evolve evolve heat.hjb square.gz steps 6 snapshots 3 define top=3
agree 3 hjb-evolve evolve heat.hjb square.gz steps 6 max-steps 1
agree 0 hjb-adapt adapt "$data/corner.hjb" square.gz target 0.02
agree 3 hjb-adapt adapt "$data/corner.hjb" square.gz target 1e-9 max-dofs 400
check 'which name the option' grep -q 'within max-dofs' api.notices
agree 0 hjb-solve model "$data/merton.hjb" '' accuracy 1e-2 at 2 define gamma=3
agree 0 hjb-solve model "$data/regimes.hjb" '' accuracy 1e-2
agree 0 hjb-solve model "$data/exit-time.hjb" square.gz accuracy 1e-2 scheme dg at 0.5,0.5
agree 0 hjb-solve model "$data/exit-time.hjb" square.gz accuracy 1e-2 scheme monotone at 0.5,0.5
agree 3 hjb-solve model "$data/american-put.hjb" '' accuracy 1e-9 max-dofs 200

DEFAULT_LOGGER=yes "$solver" solve "$data/torsion.hjb" disk.gz api.tar </dev/null 2>api.log
check 'a caller with no logger is told of the curve too' grep -q 'taken for a curve' api.log

# A message names an option as its caller does.
api="$solver solve $data/torsion.hjb"
check_exit 1 '(the option --force goes on)' 'newton-gmres torsion.hjb ell.gz'
check_exit 1 '(the option force goes on)' "$api ell.gz api.tar </dev/null"
check_exit 1 'cordes_hjb_solve_model takes any domain' "$api ell.gz api.tar </dev/null"
check_exit 1 'the monotone scheme can' \
    "$solver model $data/merton.hjb '' api.tar scheme dg </dev/null"
check_exit 1 'raise --mu and --eta' 'newton-gmres torsion.hjb square.gz --mu 1 --eta 1'
check_exit 1 'raise mu and eta' "$api square.gz api.tar mu 1 eta 1 </dev/null"
check_exit 1 'solver: mu: column 1' "$api square.gz api.tar mu q </dev/null"
check_exit 1 'solver: degree gives degree 1' "$api square.gz api.tar degree 1 </dev/null"
check_exit 1 'solver: define: the equation has no param' "$api square.gz api.tar define q=1 </dev/null"
check_exit 1 'solve it with cordes_hjb_evolve' "$solver adapt heat.hjb square.gz api.tar </dev/null"
check_exit 1 'raise mu and eta' \
    'assemble square.gz --no-matrix --mu 1 --eta 1 | schwarz-setup | condest'
check_done

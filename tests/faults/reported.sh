#!/bin/sh
# The inputs of other people's reports, where $CORDES_CASES has them.  Its
# README.md gives the right results.
# shellcheck source=tests/faults/systems_common.sh
. "${top_srcdir:?}/tests/faults/systems_common.sh"

folder=${CORDES_CASES:-$top_srcdir/../shared/cases}
if [ ! -f "$folder/first-attempts.txt" ]; then
    echo '1..0 # SKIP no collection of cases'
    exit 0
fi
ln -s "$folder"/* .
mkmesh square -o square

economical || check_exit 3 'the estimate stalls' \
    'mkmesh box:-1,1,-1,1 -n 4 | hjb-adapt adapt-false-success.hjb'
hjb-evolve cordes-in-time.hjb square --report - >report
check 'the Cordes epsilon in time' holds 'a < 0' "$(value cordes_eps report)"
check_exit 0 'set no field' 'newton-gmres unused-field.hjb square'
mkmesh box:-1.5,1.5,0,0.5 -n 24,12 -o strip
check_exit 0 'the side y = 0' 'hjb-evolve -p 3 side-never-reached.hjb strip'
check 'that warning names hjb-solve' grep 'warning: .*y = 0.*hjb-solve' stderr.log
if ! economical; then
    hjb-solve side-never-reached.hjb strip --at 0,0.04 --report - >report
    check_near 'which solves it' "$(value value report)" 6.2871 1e-4
fi

while read -r name want mean; do
    for setup in 'cat' 'schwarz-setup --subdomains 4'; do
        [ "$name" != saddle ] || [ "$setup" = cat ] || continue
        $setup <"$name.mtx.gz" | krylov --rhs "${name}_b.mtx.gz" --quiet >u.tar
        check "$name, after $setup, converges" test $? = 0
        check_near 'its entry 211' "$(entry 211 u.tar "$mean")" "$want" 2e-6
    done
done <<END
penalised     1.0731659
replaced-rows 1.0731659
negative      -32.3065
saddle        15.71686
neumann       -3.18637 mean
END
check 'neumann is singular' test "$(condest neumann.mtx.gz | value kappa -)" = inf

if command -v gmsh >/dev/null; then
    for format in msh22 msh41; do
        gmsh -2 -format $format two-groups.geo -o g.msh >gmsh.log
        mkmesh g.msh --plain >$format
    done
    check 'two groups' identical msh22 msh41
    gmsh -3 no-physical-volume.geo -o g.msh >gmsh.log
    check_exit 1 'Physical Volume' 'mkmesh g.msh'
fi

newton-gmres torsion square --quiet -o run.tar
for file in points-*; do
    case $file in
    *labelled*) want='0.25,0.5 0.1,0.2 0.3,0.3' ;;
    *pandas*) want='0,1 0.25,0.5' ;;
    *) want=0.25,0.5 ;;
    esac
    check "$file" test "$(hjb-eval run.tar --points "$file" | sed 1d | cut -d , -f 1,2 | xargs)" = "$want"
done
check_exit 0 warning 'hjb-eval run.tar --points points-pandas.csv'

# A remedy follows the fault after a semicolon, or is in its words.
mkmesh square -n 1 >cell
awk '/^---$/ { n++; next } { print >sprintf("attempt-%03d.hjb", n) }' first-attempts.txt
for file in attempt-*; do
    newton-gmres "$file" cell --quiet -o u.tar 2>log ||
        grep -qE '; |such as|defines a new name|without quotation|no z in 2D|there is no .T' log
    check "read, or given a remedy: $(tr '\n#' '  ' <"$file")" test $? = 0
done
check_done

#!/bin/sh
# Linear systems that are badly scaled, indefinite, nonsymmetric, singular or
# rectangular, in the forms in which people have them.
# shellcheck source=tests/faults/systems_common.sh
. "${top_srcdir:?}/tests/faults/systems_common.sh"

u=$(exact)

# right WHAT WANT KRYLOV-ARGUMENT...
right() {
    what=$1 want=$2
    shift 2
    rm -f u.tar
    krylov --quiet --report report -o u.tar "$@"
    check "$what: converged" test "$? $(value converged report)" = '0 yes'
    check_near "$what: entry 211" "$(entry 211 u.tar "$mean")" "$want" 2e-7
}

while read -r kind want method mean; do
    system "$kind"
    right "$kind" "$want" A.mtx rhs.txt
    check "by $method" test "$(value method report)" = "$method"
    for options in '--subdomains 4' '--method direct' '--method hybrid --overlap 1'; do
        # shellcheck disable=SC2086 # a list of words
        schwarz-setup A.mtx $options --quiet -o P.tar
        right "$kind, $options" "$want" P.tar --rhs rhs.txt
    done
done <<END
penalised  $u cg
penalised8 $u cg
replaced   $u gmres
rows       $u gmres
units      $u cg
negative   $u cg
shifted    $u minres
saddle     $u minres
drift      $u gmres
neumann    $(exact mean) cg mean
generator  $(exact mean) gmres mean
END
mean=

system penalised
right 'a tolerance alone' "$u" A.mtx rhs.txt --rtol 1e-10
check_exit 0 'differ so much in scale' 'krylov A.mtx rhs.txt --norm euclidean --report report'
check_below 'a norm that is asked for decides' "$(value iterations report)" 3
krylov A.mtx --report report >/dev/null
check_below 'with b = A 1 the error is reported' "$(value error report)" 1e-6
check_exit 3 'did not converge' 'krylov A.mtx rhs.txt --max-iterations 5'

system neumann
check 'a singular matrix has no finite kappa' test "$(condest A.mtx | value kappa -)" = inf
for coarsen in 0 4 100; do
    check "nor has P^-1 A, with --coarsen $coarsen" test "$(schwarz-setup A.mtx \
        --coarsen $coarsen | condest | value kappa -)" = inf
done
check_exit 0 'the matrix is singular' 'krylov A.mtx'
awk '{ print $1 + 0.01 }' rhs.txt >inconsistent.txt
check_exit 3 'did not converge' 'krylov A.mtx inconsistent.txt'
check_exit 3 'did not converge' 'schwarz-setup A.mtx | krylov --rhs inconsistent.txt'

system drift
check_exit 0 'restricted additive Schwarz' 'schwarz-setup A.mtx -o P.tar'
check_exit 1 'no real spectrum' 'condest P.tar'
check_exit 1 'MINRES needs a symmetric matrix' 'krylov A.mtx --method minres'
check 'each unknown has one owner' test "$(tar xOf P.tar subdomains.mtx.gz | gzip -d |
    awk '!/^%/ && n++ && $3 == 2 { print $1 }' | uniq -u | wc -l)" = 400

# Right-hand sides.
{ echo '%%MatrixMarket matrix array real general' && echo 400 1 && cat rhs.txt; } >load.mtx
{ printf '\357\273\277load\r\n' && sed 's/$/\r/' rhs.txt; } >titled.csv
tr '\n' ' ' <rhs.txt | gzip >row.gz
for rhs in load.mtx titled.csv row.gz; do
    right "$rhs as an operand" "$u" "$rhs" A.mtx
done
awk '{ printf "%s, %.17g, 0\n", $1, -2 * $1 }' rhs.txt >three.csv
right 'three right-hand sides' "$u" A.mtx three.csv
check_near 'the second solution' "$(entry 611 u.tar)" "$(awk "BEGIN { printf \"%.12g\", -2 * $u }")" 2e-7
check 'the third, and their number' \
    test "$(entry 1011 u.tar) $(value right_hand_sides report)" = '0 3'
mv u.tar three.tar
right 'a bundle that has them' "$u" three.tar
awk 'BEGIN { print ",0" } { print NR - 1 "," $1 }' rhs.txt >indexed.csv
check_exit 1 'one may be an index' 'krylov A.mtx --rhs indexed.csv'
sed '7s/$/ 1/' rhs.txt >ragged.txt
check_exit 1 'ragged.txt: line 7' 'krylov A.mtx ragged.txt'
sed '9s/.*/nan/' rhs.txt >nan.txt
check_exit 1 "line 9: expected a finite number, but found 'nan'" 'krylov A.mtx nan.txt'
sed 1d rhs.txt >short.txt
check_exit 1 'it has 399 rows' 'krylov A.mtx short.txt'

# A problem of the SuiteSparse Matrix Collection.
mkdir flow
cp A.mtx flow/flow.mtx
cp load.mtx flow/flow_b.mtx
cp load.mtx flow/flow_x.mtx
echo notes >flow/flow_notes.txt
tar czf flow.tar.gz flow
right 'an archive of the collection' "$u" flow.tar.gz
right 'its directory' "$u" flow
right 'its files' "$u" flow/flow.mtx flow/flow_b.mtx

# [4 -1 0; -1 4 -1; 0 -1 4] and b = (2, 4, 10), whose solution is (1, 2, 3).
boeing() {
    printf '%-72s%-8s\n' 'three by three' KEY
    printf '%14d%14d%14d%14d%14d\n' 5 1 1 2 1
    printf '%-14s%14d%14d%14d%14d\n' "$1" 3 3 5 0
    printf '%-16s%-16s%-20s%-20s\n' '(4I1)' '(8I1)' '(1P,3D9.2)' '(3F4.1)'
    printf '%s\n' 'F                          1             0' "$2" 12233 \
        ' 4.00D+00-1.00D+00 40.00-01' '-1.00E+00     40.0' '  20 4.010.0'
}
boeing RSA 1356 >small.rsa
krylov small.rsa -o u.tar
check_near 'Harwell-Boeing, in packed fields' "$(entry 3 u.tar)" 3 1e-12
check_near 'its kappa, from a pipe' "$(gzip <small.rsa | condest | value kappa -)" 2.093836321 1e-6
mkdir small
printf '%s\n' 'title|key' '3 1 1 1' 'rua 3 3 7 0' '(40I2) (40I2) (8E9.1)' '1 3 6 8' \
    '1 2 1 2 3 2 3' '4 -1 -1 4 -1 -1 4' >small/small.rb
printf '%s\n' '%%MatrixMarket matrix array real general' '3 1' 2 4 10 >small/small_b.mtx
tar cf - small | krylov -o u.tar
check_near 'Rutherford-Boeing, in an archive' "$(entry 2 u.tar)" 2 1e-12
boeing RSA 1376 >bad.rsa
check_exit 1 'bad.rsa: line 7: column pointer 3 is 7' 'condest bad.rsa'
boeing CUA 1356 >bad.rsa
check_exit 1 complex 'condest bad.rsa'
head -n 8 small.rsa >bad.rsa
check_exit 1 'bad.rsa: line 9' 'condest bad.rsa'

# rectangle ROWS COLUMNS EXPRESSION: its kappa.
rectangle() {
    awk "BEGIN { print \"%%MatrixMarket matrix array real general\"; print $1, $2
        for (j = 1; j <= $2; j++) for (i = 1; i <= $1; i++) printf \"%.17g\\n\", ($3) }" |
        condest | value kappa -
}
check_near "the first difference: cot(pi/20)" "$(rectangle 10 9 '(i == j) - (i == j + 1)')" 6.313751515 1e-6
check_near 'its transpose' "$(rectangle 9 10 '(i == j) - (i + 1 == j)')" 6.313751515 1e-6
check_near "Lauchli's matrix, whose A'A rounds to a singular one" \
    "$(rectangle 5 4 '(i == 1) + 1e-10 * (i == j + 1)')" 2e10 1e-5
check 'dependent columns' test "$(rectangle 6 3 'i/10 + j/3')" = inf
printf '%s\n' '%%MatrixMarket matrix coordinate real general' '9000000 9000000 1' '1 1 1' >huge.mtx
for program in condest krylov schwarz-setup; do
    check_exit 1 'too large for a matrix of only 1 entries' "$program huge.mtx"
done
check_done

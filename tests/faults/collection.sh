#!/bin/sh
# Other people's matrices and meshes through the programs, where $CORDES_INPUTS
# has them.  Its SOURCES.tsv lists them, with what is known of each.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

folder=${CORDES_INPUTS:-$top_srcdir/../shared/inputs}
if [ ! -f "$folder/SOURCES.tsv" ]; then
    echo '1..0 # SKIP no collection of inputs'
    exit 0
fi

# solved WHAT KRYLOV-ARGUMENT...: b = A 1, so u is 1 to within kappa rtol.
solved() {
    what=$1
    shift
    krylov --rtol 1e-12 --norm euclidean "$@" >u.tar
    check "$what converges" test $? = 0
    check_below "$what: the error" "$(tar xOf u.tar u.mtx.gz | gzip -d | awk '
        !/^%/ && n++ { sum += ($1 - 1)^2 }
        END { if (n > 1) print sqrt(sum / (n - 1)) }')" "$(awk "BEGIN { print 2e-12 * $two }")"
}

matrix() {
    case $note in
    *'inf entry'* | complex* | *refused*) fault=': line ' ;;
    *'"vector"'*) fault='must be square' ;;
    *) fault= ;;
    esac
    if [ -n "$fault" ]; then
        for program in condest schwarz-setup krylov; do
            [ "$program $fault" != 'condest must be square' ] || continue
            check_exit 1 "$fault" "$program input"
        done
        return
    fi
    condest input >report
    n=$(value dofs report) two=$(value kappa report)
    one=$(condest input --norm 1 | value kappa -)
    dense=$(condest input --dense | value kappa -)
    if [ "$two" = inf ]; then
        check "$name is singular by every method" test "$one $dense" = 'inf inf'
        return
    fi
    check_near "$name: Lanczos against LAPACK" "$two" "$dense" 1e-5
    known=$(echo "$note" | sed -n 's/.*cond1=\([0-9.e+]*\).*/\1/p')
    case $note in *identity*) known=1 ;; esac
    if [ -n "$known" ]; then
        # The estimate is a lower bound, which is nearly always attained.
        check "$name: 1-norm $one, known $known" holds 'a < 1.0001 * b && a > 0.9 * b' "$one" "$known"
    fi
    check "$name: 2-norm $two, within n of that" holds "a <= $n * b && b <= $n * a" "$two" "${known:-$one}"
    solved "$name, GMRES" input --method gmres
    case $note in
    SPD*)
        solved "$name, CG" input
        check "$name: the 2-norm is the lesser" holds 'a <= b' "$two" "$known"
        for method in additive multiplicative symmetric hybrid; do
            schwarz-setup input --method $method --subdomains 4 --overlap 1 >P.tar
            solved "$name, $method" P.tar
        done
        check_below "$name: lambda_max of N + 1 projections" \
            "$(schwarz-setup input --subdomains 4 | condest | value lambda_max -)" 5.00001
        ;;
    nonsymmetric*)
        schwarz-setup input >P.tar
        solved "$name, restricted" P.tar
        ;;
    esac
}

# accurate PROBLEM P LIMIT: with default options, on the file `mesh`.
accurate() {
    newton-gmres "$1" mesh -p "$2" --quiet --report - >report
    check "$name: ${1##*/} converges" test $? = 0
    check_below 'its H2 error' "$(value error_h2 report)" "$3"
}

mesh() {
    set --
    case $note in
    *curved*) check_exit 0 straight 'mkmesh input' ;;
    *Pointwise*) # its prisms are warped
        check_exit 1 '--cells tet' 'mkmesh input'
        set -- --cells tet
        ;;
    esac
    mkmesh input "$@" >mesh
    check "$name is read" test $? = 0
    case $note in
    *NON-CONVEX*)
        check_exit 1 'not convex' 'newton-gmres quadratic2.hjb mesh'
        return
        ;;
    *tets* | *hexes*) accurate quadratic3.hjb 2 1e-6 ;;
    *) accurate quadratic2.hjb 2 1e-6 ;;
    esac
    check_near 'its cells' "$(value cells report)" "$(echo "$note" |
        grep -oE '[0-9]+ (unstructured |curved 6-node )?(triangles|quads|tets|hexes|prisms)' |
        awk '{ n += $1 * (/prisms/ ? 3 : 1) } END { print n }')" 0
    case $name in
    square_tri_22*) accurate "$data/anisotropic.hjb" 4 0.1 ;;
    square_*) economical || accurate "$data/anisotropic.hjb" 4 0.01 ;;
    disk_*) accurate "$data/disk.hjb" 4 0.01 ;;
    cube_tet_*) accurate "$data/anisotropic-3d.hjb" 3 2 ;;
    esac
}

printf 'sup s in {1, 2}\na = s\nmanufactured = yes\nexact = x^2 - 3*x*y + y' >head.hjb
echo | cat head.hjb - >quadratic2.hjb
echo '+ y*z - 2*z^2' | cat head.hjb - >quadratic3.hjb

tail -n +2 "$folder/SOURCES.tsv" | cut -f 1,6 >list
check 'every file is listed' \
    test "$(wc -l <list)" = "$(find "$folder"/mtx "$folder"/msh -type f | wc -l)"
while read -r file note; do
    name=${file#*/}
    ln -sf "$folder/$file" input
    case $file in
    mtx/*) matrix ;;
    *) mesh ;;
    esac </dev/null
done <list
check_done

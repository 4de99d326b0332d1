# shellcheck shell=sh
# What the tests of hjb-eval and hjb-plot share.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# shellcheck disable=SC2034 # the tests use it
python=${PYTHON:-/usr/bin/python3}

# skip_unless WHY COMMAND...: end the test here if the command fails.
skip_unless() {
    why=$1
    shift
    "$@" >/dev/null 2>&1 && return
    check_count=$((check_count + 1))
    echo "ok $check_count # SKIP $why"
    check_done
    exit 0
}

# worst FILE EXPRESSION: the largest absolute value, over the rows of a table,
# of an awk expression in the names of its columns.  In 2D, z is 0; any other name
# that is no column gives "none", since awk would take it for 0 too.
worst() {
    for column in $(echo "$2" | tr -cs 'A-Za-z0-9_.(' '\n' |
        sed 's/.*(//' | grep '^[A-Za-z]' | grep -vx -e pi -e z); do
        head -n 1 "$1" | tr , '\n' | grep -qx "$column" && continue
        echo none
        return
    done
    names=$(head -n 1 "$1" |
        awk -F , '{ for (k = 1; k <= NF; k++) printf "%s = $%d + 0; ", $k, k }')
    awk -F , "
        function abs(v) { return v < 0 ? -v : v }
        function min(v, w) { return v < w ? v : w }
        function max(v, w) { return v > w ? v : w }
        BEGIN { pi = atan2(0, -1); most = 0 }
        NR > 1 { $names most = max(abs($2), most); bad += /nan|inf/ }
        END { print NR < 2 || bad ? \"none\" : most }" "$1"
}

# A cubic, which the spaces hold, in 2D and 3D.
cubic='1 + x - 2*y + x^3 - 3*x*y^2 + 2*y^3'
printf 'a = 1\nmanufactured = yes\nexact = %s\n' "$cubic" >cubic2.hjb
printf 'a = 1\nmanufactured = yes\nexact = %s\n' "$cubic + x*y*z + z^3" >cubic3.hjb

# A hexahedron with a pyramid on top and a prism beside it, of volume 79/60.
cp "$top_srcdir/tests/mesh/house.msh" .

# evolve KIND TIME...: the directory KIND, a bundle with these snapshots of
# u = (1 + t) x^2.  Its policy is s = (1 + t)/(2 + t), and weighting the bracket
# by gamma would give another.
evolve() {
    kind=$1 k=0
    shift
    mkdir "$kind"
    echo "count $#" >"$kind/times.txt"
    for t; do
        printf 'a = 1\nmanufactured = yes\nexact = (1 + %s) * x^2\n' "$t" >step.hjb
        mkmesh square -n 2 | newton-gmres --quiet step.hjb | tar xC "$kind"
        cp "$kind/u.mtx.gz" "$kind/u-000$k.mtx.gz"
        echo "time$k $t" >>"$kind/times.txt"
        k=$((k + 1))
    done
    printf '%s\n' 'sup s in [0, 1]' 'a = 1 + s' 'f = (2 + t) * s^2' 'T = 1' \
        "$kind = x^2" 'exact = (1 + t) * x^2' >"$kind/problem.hjb"
}

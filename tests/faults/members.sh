#!/bin/sh
# Stored bundles open, and members that do not belong together are refused.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

# Release 0.1.0 wrote these two.  Every later one must read them: never remake
# them.  The first has hanging nodes, a history, a degree for each cell and a
# two-level preconditioner.  Both solutions are polynomials of their spaces.
cp "$top_srcdir/tests/faults/solved.tar" "$top_srcdir/tests/faults/evolved.tar" .

# row WHAT WANT HJB-EVAL-ARGUMENT...: the table's one row, but for x and y.
row() {
    what=$1 want=$2
    shift 2
    got=$(hjb-eval "$@" | sed -n 2p | cut -d , -f 3-)
    check "$what: $got" awk -v got="$got" -v want="$want" 'BEGIN {
        n = split(want, w, ",")
        if (split(got, g, ",") != n) exit 1
        for (k = 1; k <= n; k++) if (!((g[k] - w[k])^2 < 1e-12)) exit 1 }'
}

# u = 2 x^3 + x y^2 - y, with the control s = 2 where u_xx > 0.
row 'a small cell' -0.194,0.1,-0.96,1.2,0.4,0.2,2 solved.tar --at 0.1,0.2
row 'a large one' 0.712,4.2,-0.04,9.6,1.2,1.6,2 solved.tar --at 0.8,0.6
tar xf solved.tar problem.hjb
newton-gmres problem.hjb solved.tar -D k=2 --tol 1e-7 --quiet --report - >report
check 'it is a converged solution still' test "$(value newton_steps report)" = 0
check_below 'with no error' "$(value error_h2 report)" 1e-7
check_below 'its preconditioner has lambda_max <= N_c + 2' \
    "$(condest solved.tar | value lambda_max -)" 4
krylov solved.tar --rtol 1e-13 --quiet >again.tar
row 'its B and b give u' 0.712,4.2,-0.04,9.6,1.2,1.6,2 again.tar --at 0.8,0.6

# u = x^2 + y^2 + 4 t
row 'the last snapshot' 4.25,0.6,0.8,2,0,2 evolved.tar --at 0.3,0.4
row 'an earlier one' 2.25,0.6,0.8,2,0,2 evolved.tar --at 0.3,0.4 --time 0.5

# As Python repacks it: pax headers, fractional times, and the order reversed.
python=${PYTHON:-/usr/bin/python3}
if "$python" -c 'import tarfile'; then
    "$python" -c 'import tarfile
old, new = tarfile.open("evolved.tar"), tarfile.open("python.tar", "w:gz")
for member in reversed(old.getmembers()):
    data = old.extractfile(member)
    member.name, member.mtime = "./r\u00e9sultat/" + member.name, 1.5
    new.addfile(member, data)
new.close()'
    row 'repacked by Python' 4.25,0.6,0.8,2,0,2 python.tar --at 0.3,0.4
fi

# mixed BUNDLE OTHER MEMBER WORDS COMMAND: with that member of the other bundle.
mixed() {
    rm -rf mix
    mkdir mix
    tar xf "$1" -C mix
    tar xf "$2" -C mix "$3"
    check_exit 1 "$4" "$5 mix"
}

printf 'param k = 1\na = 1\nc = k\nf = 1\n' >linear.hjb
printf 'param k = 1\na = 1\nT = 1\ninitial = 0\nf = k\n' >heat.hjb
# solve NAME SHAPE OPTION...
solve() {
    name=$1 shape=$2
    shift 2
    mkmesh "$shape" -n 2 | assemble -p '2 + (x < 0.5)*(y < 0.5)' --problem linear.hjb "$@" |
        schwarz-setup | newton-gmres linear.hjb --quiet >"$name.tar"
}
solve one square
solve wide box:0,1.2,0,1
solve lambda square -D k=9
solve stiff square --mu '99/w'
for member in A B b u subdomains prolongation; do
    mixed one.tar wide.tar $member.mtx.gz "$member.mtx.gz does not belong" krylov
done
mixed one.tar wide.tar mesh.msh.gz 'does not belong' 'hjb-eval --grid 2'
mixed one.tar wide.tar estimate.mtx.gz 'another mesh' 'hjb-eval --vtu u.vtu'
mkmesh square -n 2 | assemble -p '2 + (x > 0.5)*(y > 0.5)' >turned.tar
mixed one.tar turned.tar degrees.mtx.gz 'does not belong' 'hjb-eval --grid 2'
mixed one.tar lambda.tar A.mtx.gz 'another lambda' condest
mixed one.tar lambda.tar space.txt 'another lambda' 'newton-gmres linear.hjb'
mixed one.tar stiff.tar b.mtx.gz 'other penalties' krylov
check 'a new problem drops the old linearisation' \
    test "$(tar tf lambda.tar | grep -c '^[bB]\.')$(tar tf one.tar | grep -c '^[bB]\.')" = 02

mkmesh square -n 2 | hjb-evolve heat.hjb --steps 2 --quiet >first.tar
mkmesh square -n 2 | hjb-evolve heat.hjb --steps 2 --quiet -D k=2 >second.tar
mkmesh box:0,2,0,1 -n 2 | hjb-evolve heat.hjb --steps 2 --quiet >third.tar
mixed first.tar third.tar u-0001.mtx.gz 'another mesh' 'hjb-eval --grid 2 --time 0.5'
mixed first.tar second.tar u.mtx.gz 'not the last snapshot' 'hjb-eval --grid 2'
check_done

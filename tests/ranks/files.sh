#!/bin/sh
# Bundles do not depend on the ranks that wrote them.
# shellcheck source=tests/ranks/common.sh
. "${top_srcdir:?}/tests/ranks/common.sh"

cat >cubic.hjb <<'END'
sup s in {1, 2}
a = [[s, 0], [0, 1]]
exact = 2*x^3 + x*y^2 - y
manufactured = yes
END

# solve RANKS OUTPUT ARGUMENT...
solve() {
    n=$1 output=$2
    shift 2
    on "$n" newton-gmres cubic.hjb --quiet -o "$output" --report report "$@" </dev/null
}

# exact WHAT BUNDLE: u is the cubic at three points.
exact() {
    # shellcheck disable=SC2016 # awk's fields
    check "$1" awk -F , 'NR > 1 && ($3 - 2*$1^3 - $1*$2^2 + $2)^2 < 1e-16 { n++ }
        END { exit n != 3 }' <<END
$(hjb-eval "$2" --at 0.1,0.2 --at 0.93,0.41 --at 0.55,0.97)
END
}

degree='3 + (x > 0.6)'
solve 0 serial.tar "$data/square.msh" --refine 2 -p "$degree"
solve 3 three.tar "$data/square.msh" --refine 2 -p "$degree"
exact 'a bundle from three ranks is read by one process' three.tar
check 'it has the members of a serial one' \
    test "$(tar tf three.tar)" = "$(tar tf serial.tar)"
for member in space.txt degrees.mtx.gz; do
    tar xOf serial.tar $member >want
    tar xOf three.tar $member >got
    check "and the same $member" identical got want
done
check_below 'and the same u' "$(member_gap u.mtx.gz serial.tar three.tar)" 1e-9
check 'its mesh is stored unrefined' \
    test "$(tar xOf three.tar mesh.msh.gz | gzip -d | sed -n '/^.CordesRefine/{n;p;}')" = 2
mkmesh three.tar --quiet >got
mkmesh "$data/square.msh" --refine 2 --quiet >want
check 'and mkmesh refines it' identical got want

for n in 0 1 2 4; do
    for input in serial three; do
        rm -f again.tar
        solve "$n" again.tar $input.tar --tol 1e-7
        check "$input.tar is a solution on $n ranks" \
            test "$? $(value newton_steps report)" = '0 0'
        tar xOf $input.tar u.mtx.gz >want
        tar xOf again.tar u.mtx.gz >got
        check 'whose bytes are kept' identical got want
    done
done
for n in 0 4; do
    rm -f finer.tar
    solve $n finer.tar three.tar --refine 1 -p 3 --tol 1e-7
    check "on $n ranks, u is carried to a finer mesh" \
        test "$? $(value newton_steps report)" = '0 0'
    exact 'and is stored with it' finer.tar
done

# The ranks must cut hexahedra, prisms, pyramids and tetrahedra as one process does.
printf 'a = 1\nexact = x^2 - y*z\nmanufactured = yes\n' >quadratic.hjb
on 2 newton-gmres quadratic.hjb "$top_srcdir/tests/mesh/house.msh" --refine 3 \
    --space total --quiet -o house.tar </dev/null
report 0 newton-gmres quadratic.hjb house.tar --max-steps 0 --tol 1e-6
check_below 'u on cells of every type, read by one process' "$(value error_h2 report.0)" 1e-6

# Release 0.1.0 wrote this on two ranks.  Never remake it.
cp "$top_srcdir/tests/ranks/pending.tar" .
exact 'a stored bundle with pending refinements opens' pending.tar

mkmesh square -n 24 --quiet | on 3 newton-gmres cubic.hjb -p 3 --quiet | cat >piped.tar
exact 'mpirun works within a pipeline' piped.tar

mkmesh square -n 6 --quiet >mesh.gz
for n in 0 3; do
    on $n newton-gmres "$data/anisotropic.hjb" mesh.gz --quiet --dump dump.$n \
        --history history.$n -o run.$n </dev/null
done
for file in matrix-01 rhs-01; do
    check_below "--dump gives the serial $file" \
        "$(gap dump.0/$file.mtx.gz dump.3/$file.mtx.gz)" 1e-9
done
check_near '--history gives the serial residual' "$(awk 'NR == 3 { print $3 }' history.3)" \
    "$(awk 'NR == 3 { print $3 }' history.0)" 1e-6
check_below 'the estimates are the serial ones' "$(member_gap estimate.mtx.gz run.0 run.3)" 1e-5
check_done

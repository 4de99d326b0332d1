#!/bin/sh
# What the programs pass to each other, and what they record.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

problem=$data/anisotropic.hjb

mkmesh square -n 8 | assemble -p 3 | tee A.tar | schwarz-setup --subdomains 4 |
    tee P.tar | newton-gmres "$problem" --quiet --report report \
    --dump steps --history history.txt >run.tar
for member in mesh.msh.gz A.mtx.gz subdomains.mtx.gz prolongation.mtx.gz \
    u.mtx.gz problem.hjb report.txt; do
    check "the bundle holds $member" tar xf run.tar $member
done
check 'the problem is stored as it is' cmp problem.hjb "$problem"
check 'the report is the same in both places' identical report report.txt
check 'A passes through untouched' sh -c 'tar xOf A.tar A.mtx.gz | cmp - A.mtx.gz'
steps=$(value newton_steps report) error=$(value error_h2 report)

check "--dump writes $steps matrices and right-hand sides" \
    test "$(find steps -name '*.mtx.gz' | wc -l)" -eq $((2 * steps))
check_near '--history has a line for each residual' \
    "$(awk '$2 + 0 > 0 { n++ } END { print n / $1 }' history.txt)" \
    "$(value gmres_average report)" 0.001

# The last dumped system gives the solution back.
mkdir last
tar xf P.tar -C last
cp "steps/matrix-$(printf %02d "$steps").mtx.gz" last/B.mtx.gz
krylov last --rhs "steps/rhs-$(printf %02d "$steps").mtx.gz" --rtol 1e-10 --quiet |
    newton-gmres "$problem" --max-steps 0 --tol 1e-6 --quiet --report - >report
check_near 'the last dumped system' "$(value error_h2 report)" "$error" 1e-5

# Newton's method by hand.
cp P.tar hand.tar
for _ in 1 2 3 4 5 6 7 8; do
    assemble hand.tar --problem "$problem" | krylov --rtol 1e-10 --quiet -o hand.tar
done
newton-gmres "$problem" hand.tar --quiet --report - >report
check 'assemble and krylov in turn converge' test "$(value newton_steps report)" = 0
check_near 'to the same solution' "$(value error_h2 report)" "$error" 1e-5

# b holds the boundary data too.
printf 'a = 1\nc = 2\nexact = x^2 - x*y + 3\nmanufactured = yes\n' >linear.hjb
mkmesh disk -n 4 | assemble --problem linear.hjb | schwarz-setup --method direct |
    krylov --rtol 1e-13 --quiet |
    newton-gmres linear.hjb --max-steps 0 --tol 1 --quiet --report - >report
check_below 'a linear problem by assemble and krylov' "$(value error_h2 report)" 1e-8

newton-gmres "$problem" run.tar -p 5 --quiet --report report >finer.tar 2>stderr.log
check 'a new degree drops the old matrices' lacks 'A.mtx|prolongation' finer.tar
check 'and says so' grep 'preconditioner is for another space' stderr.log
check_below 'it takes few steps' "$(value newton_steps report)" 4
newton-gmres "$problem" run.tar -p 5 --max-steps 0 --quiet --report - >report
check_near 'and starts from the old solution' "$(value error_h2 report)" "$error" 1e-5

mkmesh square -n 8 | newton-gmres "$problem" -p 3 --quiet >bare.tar
check 'from a bare mesh no matrix is written' lacks A.mtx bare.tar

# Degrees by cell and hanging nodes come back from the files.
mkmesh square -n 4 --refine 2 --refine-where 'x < 0.3' --balance |
    assemble -p '3 + 2*x' | schwarz-setup --subdomains 5 -q 'if(y < 0.5, 1, p)' |
    newton-gmres "$problem" --quiet --report report >hp.tar
newton-gmres "$problem" hp.tar --quiet --report - >again
check 'an hp solution is read back converged' test "$(value newton_steps again)" = 0
check 'with the same error' test "$(value error_h2 again)" = "$(value error_h2 report)"

# --refine is mkmesh's, and carries u along.  So is a refinement that is pending.
mkmesh square -n 8 --refine 1 | assemble -p 3 >refined.tar
assemble A.tar --refine 1 >option.tar
check 'assemble --refine' identical option.tar refined.tar
krylov refined.tar --max-iterations 1 --quiet -o once.tar
krylov A.tar --refine 1 --max-iterations 1 --quiet -o twice.tar
for member in mesh.msh.gz space.txt; do
    tar xOf once.tar $member >want
    tar xOf twice.tar $member >got
    check "krylov --refine: $member" identical got want
done
tar xf "$top_srcdir/tests/ranks/pending.tar" problem.hjb
newton-gmres problem.hjb "$top_srcdir/tests/ranks/pending.tar" --refine 1 \
    --max-steps 0 --tol 1e-6 --quiet --report - >report
check_below 'a polynomial stays on a finer mesh' "$(value error_h2 report)" 1e-6

mkdir mixed
tar xf A.tar -C mixed
mkmesh box:0,2,0,1 -n 8 | assemble -p 3 | tar x -C mixed A.mtx.gz
for program in schwarz-setup condest krylov "newton-gmres $problem"; do
    check_exit 1 'A.mtx.gz does not belong' "$program mixed"
done

# The number of threads changes nothing but rounding.
for mesh in 'square -n 24' 'disk -n 10 --cells quad'; do
    ! economical || [ "${mesh%% *}" = disk ] || continue
    for method in additive symmetric multilevel; do
        for threads in 1 3; do
            # shellcheck disable=SC2086 # a list of words
            mkmesh $mesh | assemble -p 3 --threads $threads |
                schwarz-setup --method $method --threads $threads |
                newton-gmres "$problem" --threads $threads \
                    --quiet --report - >"report$threads"
        done
        check_near "$method on $mesh, with 1 and 3 threads" \
            "$(value error_h2 report3)" "$(value error_h2 report1)" 1e-8
    done
done
check_done

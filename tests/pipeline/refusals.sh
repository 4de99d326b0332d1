#!/bin/sh
# What the solvers refuse, and how they say so.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

mkmesh square -n 4 >square.gz
assemble square.gz -p 3 >A.tar
cp "$data/anisotropic.hjb" bench.hjb
printf 'sup s in [0, 2]\na = [[1, s], [s, 1]]\nf = 1\n' >indefinite.hjb
printf 'sup s in {1, 2}\na = s\nf = sqrt(x - s/4)\n' >nan.hjb
printf 'a = 1\ng = log(x)\n' >boundary.hjb
printf 'a = [[1, 0, 0], [0, 1, 0], [0, 0, 9]]\nf = 1\n' >beyond.hjb
printf 'a = 1\nT = 1\ninitial = 0\n' >time.hjb
mkmesh polygon:0,0:2,0:2,1:1,1:1,2:0,2 -n 4 >ell.gz

check_exit 1 'not positive definite' 'newton-gmres indefinite.hjb square.gz'
check 'it names the point and the control' grep -E 'x = .*y = .*s = ' stderr.log
check_exit 1 's = ' 'newton-gmres nan.hjb square.gz -o out.tar'
check 'it names the point' grep -E 'x = .*y = ' stderr.log
check 'and writes nothing' test ! -e out.tar
check_exit 1 'not finite at (0, ' 'newton-gmres boundary.hjb square.gz'
check_exit 1 'not convex' 'newton-gmres bench.hjb ell.gz'
check_exit 1 'not convex' 'assemble --problem bench.hjb ell.gz'
check_exit 0 'wrong answer' 'newton-gmres bench.hjb ell.gz --force --quiet'
check_exit 0 'Cordes' 'mkmesh cube -n 2 | newton-gmres beyond.hjb'
check_exit 0 'obtuse corners' \
    "mkmesh disk -n 16 | newton-gmres $data/torsion.hjb --curve-angle 0 --quiet"
mkmesh disk -n 16 |
    newton-gmres "$data/disk.hjb" -p 3 --curve-angle 0 --quiet >out.tar 2>stderr.log
check 'but not if the data suit them' test ! -s stderr.log
printf 'a = 1\nb = [100, 0]\nf = -1\n' >layer.hjb
check_exit 0 'too coarse' 'newton-gmres layer.hjb square.gz --quiet'
check_exit 0 'errors' 'newton-gmres bench.hjb square.gz --rtol 1e-4 --atol 1e-4'
check_exit 0 'nothing was solved' 'newton-gmres bench.hjb square.gz --atol 1e3'
check_exit 1 'hjb-evolve' 'newton-gmres time.hjb square.gz'

check_exit 1 'penalties are too small' 'assemble square.gz --mu 0.1 --eta 0.1'
check_exit 1 'penalties are too small' 'newton-gmres bench.hjb square.gz --mu 1 --eta 1'
check_exit 1 'penalties are too small' \
    'mkmesh square -n 64 | newton-gmres bench.hjb --mu 0.5/w --eta 0.5/w^3'
check_exit 1 'must be positive' 'assemble square.gz --mu 0'
check_exit 1 'at least 2' 'assemble square.gz -p 1'
check_exit 1 'at least 2' 'newton-gmres bench.hjb square.gz -p 3*x'
check_exit 1 'whole number' 'assemble square.gz -p 2.5'
check_exit 1 'at most 24' 'assemble square.gz -p 25'
check_exit 1 'must not exceed' 'schwarz-setup A.tar -q 4'
check_exit 1 'more subdomains (17) than cells (16)' 'schwarz-setup A.tar --subdomains 17'
check_exit 2 'only to the two-level' 'schwarz-setup A.tar --method direct --overlap 1'
check_exit 1 'through assemble' 'schwarz-setup square.gz'
check_exit 2 'problem file' 'newton-gmres'
check_exit 2 'kk' 'newton-gmres bench.hjb square.gz -D kk=1'

for program in assemble schwarz-setup condest krylov 'newton-gmres bench.hjb'; do
    check_exit 1 truncated "head -c 3000 A.tar | $program"
done
check_exit 1 truncated 'head -c 100 square.gz | assemble'

schwarz-setup A.tar --method multiplicative >M.tar
check_exit 1 'not symmetric' 'condest M.tar'
check_exit 1 'CG needs' 'krylov M.tar --method cg'
check_exit 1 'preconditioned norm needs' 'krylov M.tar --norm preconditioned'

check_exit 3 'did not converge' 'newton-gmres bench.hjb square.gz --max-steps 1 -o out.tar'
tar xf out.tar
check 'the last iterate is written, and marked' \
    test -f u.mtx.gz -a "$(value converged report.txt)" = no
check_exit 3 'rounding' 'newton-gmres bench.hjb square.gz --tol 1e-30'
check_exit 3 'did not converge' 'krylov A.tar --max-iterations 3'
check_exit 3 'did not converge' 'condest A.tar --max-iterations 3'

check_exit 0 'sizes of neighbouring cells' \
    'mkmesh square -n 2 --refine 3 --refine-where "x < 0.5" | assemble'
check_exit 0 'degrees of neighbouring cells' 'assemble square.gz -p "if(x < 0.5, 2, 5)"'
check_done

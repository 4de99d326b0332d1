#!/bin/sh
# An interrupted hjb-evolve goes on from its checkpoint, to the same bits.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

cat >p.hjb <<'END'
param k = 2
sup s in [1, k]
a = [[s, 0], [0, 1]]/10
f = sin(3*t)*(x - y)
T = 1
initial = sin(pi*x)*sin(2*pi*y)
END
mkmesh square -n 6 -o square
run='hjb-evolve p.hjb square -p 3 --steps 600 --snapshots 7 --threads 1'
! economical || run="$run --steps 150"
$run --quiet -o whole.tar
check 'a run that ends leaves no checkpoint' test -s whole.tar -a ! -e whole.tar.checkpoint

# same BUNDLE: but for the report's timings.
same() {
    for bundle in whole.tar "$1"; do
        tar xOf "$bundle" report.txt | grep -v seconds >"$bundle.content"
        tar tf "$bundle" | sort | grep -v report.txt | while read -r member; do
            tar xOf "$bundle" "$member"
        done >>"$bundle.content"
    done
    identical whole.tar.content "$1.content"
}

# interrupt SIGNAL FILE OPTION...: once the file is there.
interrupt() {
    signal=$1 file=$2
    shift 2
    $run --checkpoint-interval 0 "$@" 2>log &
    until [ -e "$file" ] || ! kill -0 $!; do sleep 0.01; done
    kill -s "$signal" $!
    wait $!
}

interrupt TERM u.tar.checkpoint -o u.tar
check 'it dies of the signal, with no output' test $? = 143 -a ! -e u.tar
check 'and says how to go on' grep 'the same command will go on from u.tar.checkpoint' log
cp u.tar.checkpoint kept
check_exit 0 'this is a checkpoint' 'hjb-eval kept --at 0.5,0.5'
check_exit 0 'going on from step' "$run -o u.tar"
check 'the result is that of one run' same u.tar
check 'and the checkpoint is gone' test ! -e u.tar.checkpoint
check_exit 0 'going on from step' 'hjb-evolve p.hjb kept --threads 1 -o input.tar'
check 'a checkpoint as the input' same input.tar

interrupt KILL named --checkpoint named -o killed.tar
check_exit 0 'going on from step' "$run --checkpoint named >killed.tar"
check 'a run that was killed outright' same killed.tar

for other in '-D k=3:another problem' '-p 2:another mesh or space' '--steps 9:another number of steps'; do
    cp kept named
    check_exit 1 "a run with ${other#*:}" "$run ${other%:*} --checkpoint named -o v.tar"
    check 'which is left alone' identical kept named
done
cp kept v.tar.checkpoint
check_exit 0 'and is not used' "$run --steps 9 -o v.tar"
check_exit 1 'is no checkpoint' "$run --checkpoint whole.tar -o v.tar"
check_exit 2 'would replace the input' "$run --checkpoint p.hjb -o v.tar"

# Every later release must go on from this sample: never remake it.  Its problem
# has the solution x^2 + 2 t + y t^2, which a method of order 2 nearly reproduces.
cp "$top_srcdir/tests/io/version2-checkpoint.tar" sample.tar
tar xf sample.tar problem.hjb
check_exit 0 'going on from step' 'hjb-evolve problem.hjb sample.tar -o v.tar'
hjb-eval v.tar --grid 5 >table
check_below 'the stored checkpoint' "$(worst table 'u - x^2 - 2 - y')" 1e-6
check_done

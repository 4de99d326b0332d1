# shellcheck shell=sh
# What the tests under mpirun share.  All ranks are on this machine, and talk
# through shared memory and the loopback interface alone.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

if [ -z "${MPIRUN-}" ]; then
    echo '1..0 # SKIP this build has no PETSc'
    exit 0
fi
# shellcheck source=build-aux/loopback.sh
. "$top_srcdir/build-aux/loopback.sh"
OMP_NUM_THREADS=1
export OMP_NUM_THREADS

# on RANKS COMMAND...: run it on so many ranks, or for 0 without the launcher.
# One that hangs ends with status 124.
on() {
    ranks=$1
    shift
    [ "$ranks" = 0 ] || set -- "$MPIRUN" -n "$ranks" "$@"
    timeout -k 5 200 "$@"
}

# report RANKS COMMAND...: its report goes into the file report.RANKS.
report() {
    on "$@" --quiet --report - >"report.$1" </dev/null
}

# gap FILE FILE: the relative distance, in the maximum norm, between the values
# of two Matrix Market files with the same pattern.
gap() {
    gzip -dc "$1" | grep -v '^%' >first.mtx
    gzip -dc "$2" | grep -v '^%' | paste first.mtx - | awk '
        function abs(x) { return x < 0 ? -x : x }
        NR > 1 {
            n = NF / 2
            for (k = 1; k < n; k++) if ($k != $(n + k)) odd = 1
            if (abs($n - $NF) > most) most = abs($n - $NF)
            if (abs($n) > size) size = abs($n)
        }
        NF % 2 { odd = 1 }
        END { print (odd || !size) ? "other pattern" : most / size }'
}

# member_gap MEMBER BUNDLE BUNDLE
member_gap() {
    tar xOf "$2" "$1" >one.gz
    tar xOf "$3" "$1" >two.gz
    gap one.gz two.gz
}

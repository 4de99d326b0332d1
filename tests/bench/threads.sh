#!/bin/sh
# Two threads against one, for the whole pipeline; and solves that share cores.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

# solve THREADS OUTPUT
solve() {
    mkmesh square -n "$n" --quiet --threads "$1" |
        newton-gmres -p "$p" --quiet --threads "$1" "$data/anisotropic.hjb" >"$2"
}

# Two separate runs at once show what the machine's second core is worth.  The
# three kinds of run take turns, since its speed drifts.
heading 'Two threads against one, on the benchmark'
while read -r n p runs bound; do
    for _ in $(seq "$runs"); do
        echo "$(best 1 'solve 1 a.tar') $(best 1 'solve 2 a.tar')" \
            "$(best 1 'solve 1 a.tar & solve 1 b.tar; wait')"
    done >timings
    one=$(least 1) two=$(least 2) pair=$(least 3)
    target "n=$n p=$p: $one s over $two s" "$(calc "$one / $two")" '>=' "$bound"
    show '  two separate runs at once gain' "$(calc "2 * $one / $pair")"
done <<END
34  4 15 1.6
128 3  5 1.7
END

# sweep JOBS: eight solves, so many at a time, each with the default threads.
sweep() {
    seq 8 | xargs -P "$1" -I {} newton-gmres "$data/anisotropic.hjb" mesh.gz -p 4 \
        --quiet -o run{}.tar
}

heading 'Eight solves by xargs -P2, over the same in turn'
for n in 34 128; do
    mkmesh square -n $n --quiet -o mesh.gz
    for _ in 1 2 3; do
        echo "$(best 1 'sweep 2') $(best 1 'sweep 1')"
    done >timings
    target "n=$n p=4: $(least 1) s over $(least 2) s" \
        "$(calc "$(least 1) / $(least 2)")" '<=' 1.1
done

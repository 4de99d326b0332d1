#!/bin/sh
# Two threads against one, for the whole pipeline.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

heading 'Two threads against one, on the benchmark'
for case in '34 4 25 1.6' '128 4 5 1.7' '256 3 3 1.7'; do
    # shellcheck disable=SC2086 # a list of words
    set -- $case
    pipeline="mkmesh square -n $1 --quiet --threads \$threads |
        newton-gmres -p $2 --quiet --threads \$threads '$data/anisotropic.hjb' >run.tar"
    one=$(best "$3" "threads=1; $pipeline")
    two=$(best "$3" "threads=2; $pipeline")
    target "n=$1 p=$2: $one s over $two s" "$(calc "$one / $two")" '>=' "$4"
done

# shellcheck shell=sh
# What the scripts of the paper's tables share.  Each runs with the programs on
# PATH, prints its entries beside the published ones, and fails if an entry
# breaks its rule; cordes(7) explains the rules.  LARGEST limits the number of
# cells a side.

LC_ALL=C
LARGEST=${LARGEST:-256}
benchmark=$(cd "$(dirname "$0")/../../data" && pwd)/anisotropic.hjb
export LC_ALL benchmark
scratch=$(mktemp -d) || exit 1
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit 1
failures=0

# heading TITLE [SOURCE]: the source of the second column, by default the paper.
heading() {
    printf '\n%s\n%-44s %14s %14s\n' "$1" '' cordes "${2-paper}"
}

# value KEY: that key's value in the file `report`.
value() {
    awk -v key="$1" '$1 == key { print $2 }' report
}

# show NAME OURS PUBLISHED: an entry with no rule.
show() {
    printf '%-44s %14s %14s\n' "$1" "$2" "$3"
}

# entry NAME OURS PUBLISHED RULE WORDS: the rule is an awk condition on a, which
# is ours, and b, which is the published figure.  The words say what it asks.
entry() {
    verdict=ok
    if ! awk -v a="$2" -v b="$3" "
        function abs(x) { return x < 0 ? -x : x }
        BEGIN { exit !(a ~ /^[0-9]/ && ($4)) }"; then
        verdict=FAILS
        failures=$((failures + 1))
    fi
    printf '%-44s %14s %14s   %s: %s\n' "$1" "$2" "$3" "$verdict" "$5"
}

# rate: the slope of log y against log x, over the last three lines `x y`.
rate() {
    tail -n 3 | awk '
        { x = log($1); y = log($2); sx += x; sy += y; sxx += x*x; sxy += x*y }
        END { s = (NR*sxy - sx*sy) / (NR*sxx - sx*sx)
              printf "%.2f", s < 0 ? -s : s }'
}

# The space of Tables 4 to 8.
assemble_light() {
    assemble --space partial --mu '2.5*p^2/h' --eta '0.625*p^4/h^3' "$@"
}

# newton K: solve with the bundle `in.tar`, by the paper's tolerances.
newton() {
    newton-gmres "$benchmark" in.tar -D "k=$1" --threads $((($(nproc) + 1) / 2)) \
        --rtol 1e-4 --atol 1e-6 --step-tol 1e-6 --quiet --report - >"k=${1%%/*}"
}

# newton_entry NAME PUBLISHED: the paper's source term is unknown, so two control
# costs are run, side by side.  Neither count is held to the published one, only
# to the trends, for which each average goes to the file `averages`.
newton_entry() {
    newton 'sqrt(3)/pi^2' &
    newton 5
    wait
    for k in 'sqrt(3)/pi^2' 5; do
        mv "k=${k%%/*}" report
        average=$(value gmres_average)
        entry "$1 k=$k" "$average ($(value newton_steps))" "$2" \
            "\"$(value converged)\" == \"yes\"" 'converges; counts not compared'
        echo "$k $1 $average" >>averages
    done
}

# trend NAME RULE PATTERN: for each control cost, the averages whose names match
# `rise`, `fall` or `level`.  A single average has no trend.
trend() {
    for k in 'sqrt(3)/pi^2' 5; do
        awk -v k="$k" '$1 == k' averages | grep -E "^[^ ]+ $3 " >series
        length=$(wc -l <series)
        [ "$length" -gt 1 ] || continue
        long=$((LARGEST >= 128 && length > 3))
        case $2:$long in
        rise:*) words='each step is up' ;;
        fall:*) words='down in all, no step 2% up' ;;
        level:0) words='no step 30% up' ;;
        level:1) words='no step 30% up, nor the last 15%' ;;
        esac
        entry "$1 k=$k" "$(awk -v long=$long '
            NR == 1 { first = last = $NF; rise = fall = level = 1; next }
            { ratio = $NF / last; last = $NF
              if (ratio <= 1) rise = 0
              if (ratio > 1.02) fall = 0
              if (ratio > 1.3) level = 0 }
            END { if (long && ratio > 1.15) level = 0
                  if (last >= first) fall = 0
                  printf "%s%s..%s", '"$2"' ? "" : "not ", first, last }' series)" \
            '' 1 "$words"
    done
}

# first_step NAME PUBLISHED SUBDOMAINS: GMRES on the bundle `step.tar`.
first_step() {
    schwarz-setup step.tar --subdomains "$3" --coarsen 2 |
        krylov --method gmres --rtol 1e-6 --quiet --report - >report
    entry "$1" "$(value iterations)" "$2" 'abs(a - b) <= 3' 'within 3'
}

finish() {
    exit $((failures > 0))
}

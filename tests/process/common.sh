# shellcheck shell=sh
# Small models whose laws and values are known.  Source it after tests/check.sh.

# model NAME LINE...: NAME.tar, the solution of that model.
model() {
    name=$1
    shift
    printf '%s\n' "$@" >"$name.hjb"
    hjb-solve --quiet --accuracy 1e-3 "$name.hjb" -o "$name.tar"
}

# line NAME RANGE START DYNAMICS LINE...: one with the state x and a noise B.
line() {
    name=$1 state="state x in $2 from $3" dynamics="dx = $4"
    shift 4
    model "$name" "$state" 'noise B' "$dynamics" "$@"
}

# formula EXPRESSION: its value, by awk.
formula() {
    awk "BEGIN { pi = atan2(0, -1); printf \"%.12g\", $1 }"
}

# agrees WHAT RIGHT: the mean in the file `report` is within four standard errors
# and 0.5% of that, and the standard error is under a tenth of it.
agrees() {
    noise=$(value standard_error report)
    check "$1: $(value mean report) +- $noise, expected $2" holds \
        "abs(a - ($2)) <= 4 * b + 0.005 * abs($2) && b < 0.1 * abs($2)" \
        "$(value mean report)" "$noise"
}

line ou '(-inf, inf)' 2 '0.5*(1 - x)*dt + 0.6*dB' 'cost = x^2' 'discount = 1'
line reflected '[0, inf)' 0.3 '-0.5*dt + dB' 'cost = x' 'discount = 1' 'boundary x = 0: reflect'
line killed '[0, inf)' 1 dB 'cost = 1' 'discount = 1' 'boundary x = 0: exit 0'
hjb-solve --quiet huggett.hjb -o huggett.tar

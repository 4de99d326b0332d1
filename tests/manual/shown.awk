# awk -f shown.awk SHOWN REAL: whether an output is as the manual shows it.
#
# A line "..." stands for any lines, and a word "..." for any word.  Words are
# equal, and so are integers, but a count of iterations may be off by a tenth.
# A real number is right to four digits, or to all that are shown.

function abs(x) {
    return x < 0 ? -x : x
}

function agree(want, got, key,    part, unit) {
    if (want == "..." || want "" == got "")
        return 1
    if (want ~ /[0-9][.]$/ && got ~ /[0-9][.]$/) { # the end of a sentence
        sub(/[.]$/, "", want)
        sub(/[.]$/, "", got)
    }
    if (want !~ number || got !~ number)
        return 0
    if (want !~ /[.e]/)
        return key == "iterations" && abs(got - want) <= want / 10
    split(want, part, "e")
    sub(/^[^.]*\.?/, "", part[1])
    unit = 10 ^ (part[2] - length(part[1]))
    return abs(got - want) <= unit || abs(got - want) <= 1e-4 * abs(want)
}

function lines_agree(a, b,    n, k, want, got) {
    n = split(a, want, /[ ,]+/)
    if (n != split(b, got, /[ ,]+/))
        return 0
    for (k = 1; k <= n; k++)
        if (!agree(want[k], got[k], want[1]))
            return 0
    return 1
}

# Whether shown[i..] fits real[j..].
function fits(i, j) {
    if (i > nshown)
        return j > nreal
    if (shown[i] != "...")
        return j <= nreal && lines_agree(shown[i], real[j]) && fits(i + 1, j + 1)
    for (; j <= nreal + 1; j++)
        if (fits(i + 1, j))
            return 1
    return 0
}

BEGIN { number = "^-?[0-9]+[.]?[0-9]*(e[-+]?[0-9]+)?$" }
FILENAME == ARGV[1] { shown[++nshown] = $0; next }
{ real[++nreal] = $0 }
END { exit !fits(1, 1) }

# shellcheck shell=sh
# Linear systems on a 20 by 20 grid, whose solution at unknown k is 1 + sin(k)^3 -
# 0.5 cos(k / 9), or that in other units.
[ -n "${check_count-}" ] || {
    # shellcheck source=tests/check.sh
    . "${top_srcdir:?}/tests/check.sh"
}

solution='function u(k) { return 1 + sin(k)^3 - 0.5 * cos(k / 9) }'

# system KIND: A.mtx, and its right-hand side as a plain column in rhs.txt.
system() {
    awk -v kind="$1" "$solution"'
        function unit(k) { return kind == "units" && k != 211 ? 10 ^ (k * 7 % 13 - 6) : 1 }
        function put(i, j, a) {
            a *= kind == "negative" ? -1 : kind == "rows" ? 10 ^ (i * 7 % 25 - 12) : unit(i)
            b[i] += a * u(j)
            line[++count] = sprintf("%d %d %.17g", i, j, a * unit(j))
        }
        function couple(i, j, a) { put(i, j, a); sum += a }
        BEGIN {
            m = 20; n = m * m
            for (k = 1; k <= n; k++) {
                x = (k - 1) % m; y = int((k - 1) / m); sum = 0
                side = x == 0 || y == 0 || x == m - 1 || y == m - 1
                if (kind == "replaced" && side) { put(k, k, 1e20); continue }
                if (x > 0) couple(k, k - 1, kind ~ /drift|generator/ ? -2 : -1)
                if (x < m - 1) couple(k, k + 1, -1)
                if (y > 0) couple(k, k - m, -1)
                if (y < m - 1) couple(k, k + m, -1)
                if (kind ~ /neumann|generator/) put(k, k, -sum)
                else if (kind ~ /penalised/ && side) put(k, k, kind ~ /8/ ? 1e8 : 1e30)
                else put(k, k, kind == "shifted" ? 3.7 : kind == "drift" ? 5 : 4)
            }
            for (k = 1; kind == "saddle" && k <= 30; k++) {
                n++
                put(n, 13 * k, 1); put(13 * k, n, 1); put(n, 13 * k + 1, -1); put(13 * k + 1, n, -1)
            }
            print "%%MatrixMarket matrix coordinate real general"
            print n, n, count
            for (k = 1; k <= count; k++) print line[k]
            for (k = 1; k <= n; k++) printf "%.17g\n", b[k] >"rhs.txt"
        }' >A.mtx
}

# exact [mean]: entry 211 of the solution, perhaps less the mean of all.
exact() {
    awk -v mean="${1-}" "$solution"'
        BEGIN { for (k = 1; mean && k <= 400; k++) sum += u(k); printf "%.12g", u(211) - sum / 400 }'
}

# entry K BUNDLE [mean]: of u, likewise.
entry() {
    tar xOf "$2" u.mtx.gz | gzip -d | awk -v k="$1" -v mean="${3-}" '
        !/^%/ && n++ { sum += $1; if (n == k + 1) value = $1 }
        END { if (n > k) printf "%.12g", value - (mean ? sum / (n - 1) : 0) }'
}

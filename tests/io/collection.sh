#!/bin/sh
# Other people's Matrix Market files, where $CORDES_INPUTS/mtx has them: each is
# refused by line, or has the sum of entries that awk finds.
# shellcheck source=tests/io/common.sh
. "${top_srcdir:?}/tests/io/common.sh"

folder=${CORDES_INPUTS:-$top_srcdir/../shared/inputs}/mtx
if [ ! -d "$folder" ]; then
    echo '1..0 # SKIP no collection of matrices'
    exit 0
fi

awk_sum() {
    gzip -dcf "$1" | tr -d '\r' | tr '[:upper:]' '[:lower:]' | awk '
        NR == 1 { array = /array/; pattern = /pattern/
                  mirror = /skew/ ? -1 : /symmetric/ ? 1 : 0 }
        /^ *%/ || !NF { next }
        !n { n = $1; i = j = 1; next }
        { x = pattern ? 1 : $NF; sub(/d/, "e", x)
          if (!array) { i = $1; j = $2 }
          sum += x * (i == j ? 1 : 1 + mirror)
          if (++i > n) i = ++j }
        END { printf "%.17g\n", sum }'
}

for file in "$folder"/*; do
    case ${file##*/} in
    arpack_zero_based.mtx) fault='line 44: expected the sizes' ;;
    hermitian.mtx) fault='line 1: complex' ;;
    skew_fp64_inf.mtx) fault='line 4: expected one finite' ;;
    *)
        check_below "${file##*/}" "$(echo "$(sum "$file") $(awk_sum "$file")" |
            awk 'NF == 2 { print ($1 - $2) ^ 2 / (1 + $2 ^ 2) }')" 1e-20
        continue
        ;;
    esac
    check_exit 1 "$fault" "filter --matrix A.mtx.gz '$file'"
done
check_done

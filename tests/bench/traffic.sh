#!/bin/sh
# The messages of one iteration, from PETSc's log.  The counts do not depend on
# the machine, so there may be many more ranks than cores.
# shellcheck source=tests/bench/common.sh
. "$(dirname "$0")/common.sh"

# traffic RANKS SHAPE N SCHWARZ-SETUP-OPTION...: the difference between runs of
# two and of seven iterations.  The log counts a message at both its ends.
traffic() {
    ranks=$1 shape=$2 n=$3
    shift 3
    mkmesh "$shape" -n "$n" --quiet | assemble --no-matrix --quiet |
        schwarz-setup "$@" --quiet >input.tar
    for count in 2 7; do
        PETSC_OPTIONS="-log_view :log.$count:ascii_csv" "$MPIRUN" -n "$ranks" \
            krylov input.tar --method gmres --rtol 0 --max-iterations $count \
            --report - </dev/null >report 2>/dev/null
    done
    awk -F , -v shape="$shape" -v n="$n" -v ranks="$ranks" '
        { share = FILENAME == "log.7" ? 0.2 : -0.2 }
        $2 == "KSPSolve" {
            sent[$3] += share * $6 / 2
            bytes[$3] += share * $7 / 2
            sums += share * $8
        }
        $2 ~ /^SF(Bcast|Reduce)Begin$/ { steps += share * $4 }
        END {
            for (r in sent) {
                all += sent[r]
                volume += bytes[r]
                if (sent[r] > most) most = sent[r]
                if (bytes[r] > heaviest) heaviest = bytes[r]
            }
            printf "  %-6s %4d %6d %9.0f %6.0f %6.0f %6.0f %6.0f %8.0f\n", shape, n,
                ranks, steps / ranks, all / ranks, most, volume / ranks / 1e3,
                heaviest / 1e3, sums / ranks
        }' log.2 log.7
}

heading 'One iteration of GMRES at degree 2, for a rank: the mean and the most'
need_ranks
echo '  mesh      n  ranks  scatters    messages     kilobytes  reductions'
echo '  the multilevel method'
traffic 4 square 128 --method multilevel
traffic 16 square 256 --method multilevel
traffic 8 cube 16 --method multilevel
traffic 8 cube 32 --method multilevel
traffic 64 cube 32 --method multilevel
echo '  the additive method, with a subdomain for each rank and H = 8h'
traffic 16 square 128 --subdomains 16 --coarsen 8

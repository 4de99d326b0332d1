# shellcheck shell=sh
# polygon N: write the mesh polygonN, of the regular polygon in the unit circle.
polygon() {
    mkmesh "$(awk -v n="$1" 'BEGIN {
        printf "polygon"
        for (k = 0; k < n; k++)
            printf ":%.17g,%.17g", cos(8 * atan2(1, 1) * k / n), sin(8 * atan2(1, 1) * k / n)
    }')" -n 4 -o "polygon$1"
}

# shellcheck shell=sh
# What the tests of hjb-plot share.
# shellcheck source=tests/answer/common.sh
. "${top_srcdir:?}/tests/answer/common.sh"

skip_unless "the build is without cairo" test -x "$top_builddir/bin/hjb-plot"

# Fontconfig keeps its configuration to the end, which LeakSanitizer reports.
echo leak:libfontconfig >leaks
export LSAN_OPTIONS="suppressions=$PWD/leaks:print_suppressions=0"

# says WORDS ARGUMENT...: the picture's text has these items, in a row.
says() {
    words=$1
    shift
    hjb-plot --dpi 40 -o text.svg "$@" || : >text.svg
    sed -n 's/<text[^>]*>\(.*\)<.text>/\1/p' text.svg | tr '\n' '|' >text
    check "$*: $words" grep -qF -- "$words" text
}

# shows POINT SHARE ARGUMENT...: see pixel.py.
shows() {
    point=$1 share=$2
    shift 2
    hjb-plot --size 1 --dpi 50 -o field.svg "$@" || : >field.svg
    got=$("$python" "$top_srcdir/tests/answer/pixel.py" field.svg "$point")
    if [ "$share" = blank ]; then
        check "$*: nothing at $point" test "$got" = blank
    else
        check_near "$* at $point" "$got" "$share" 0.01
    fi
}

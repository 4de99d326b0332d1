#!/bin/sh
# The header, the library's symbols and the man page name the same functions.
# shellcheck source=tests/check.sh
. "${top_srcdir:?}/tests/check.sh"

sed -n '/^typedef/!s/^[a-z].*[ *]\(cordes_[a-z_]*\)(.*/\1/p' "$top_srcdir/lib/cordes.h" |
    sort >declared
check 'the header has functions' grep -qx cordes_hjb_solve declared
sed -n '/^.SH SYNOPSIS/,/^.SH DESCRIPTION/{/^typedef/!s/^[a-z].*[ *]\(cordes_[a-z_]*\)(.*/\1/p;}' \
    "$top_srcdir/man/cordes.3" | sort >documented
check 'cordes(3) has them all' diff declared documented
sed -n 's/^ \(cordes_[a-z_]*\)@cordes_[0-9].*/\1/p' \
    "$top_srcdir/debian/libcordes0.symbols" | sort >packaged
check "and so has Debian's list" diff declared packaged

# Those of release 0.1.0, which no later one may drop.
check 'they are listed' test -s "$top_srcdir/tests/api/released.txt"
check 'no function has gone' test -z "$(comm -23 "$top_srcdir/tests/api/released.txt" declared)"

if nm -D --defined-only "$top_builddir/.libs/libcordes.so" >symbols 2>/dev/null; then
    check 'only cordes_ symbols are exported' test -z "$(grep -v ' cordes_' symbols)"
    if grep -q @@ symbols; then
        sed -n '/cordes_private/!s/.* \(cordes_[a-z_]*\)@@.*/\1/p' symbols | sort >public
        check "the public ones are the header's" diff declared public
        sed -n 's/.* \(cordes_[a-z_]*\)@@cordes_0$/\1/p' symbols | sort >first
        check 'those of 0.1.0 keep their symbol version' diff "$top_srcdir/tests/api/released.txt" first
        check 'and the library its name' test -e "$top_builddir/.libs/libcordes.so.0"
    else
        check '# SKIP the linker gives no symbol versions' true
    fi
else
    check '# SKIP there is no shared library, or no nm -D' true
fi
check_done

# shellcheck shell=sh
# Source this, with top_builddir set, to put the programs that were built there
# on PATH, with the examples of their sources.  It bypasses libtool's wrapper
# scripts, which take longer to start than a small solve takes to finish.
PATH=${top_builddir:?}/bin:$PATH
if [ -x "$top_builddir/bin/.libs/mkmesh" ]; then
    PATH=$top_builddir/bin/.libs:$PATH
    LD_LIBRARY_PATH=$top_builddir/.libs${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    export LD_LIBRARY_PATH
fi
CORDES_DATA=$top_builddir/bin/cordes-data
export PATH CORDES_DATA

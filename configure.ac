# SPDX-License-Identifier: GPL-3.0-or-later
AC_PREREQ([2.69])
AC_INIT([cordes], [0.2.0])
AC_CONFIG_SRCDIR([lib/base/base.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign std-options subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

# Tools.  CFLAGS belongs to the builder, and comes after our own flags.
: "${CFLAGS=-g -O3}"
AC_PROG_CC
AC_PROG_AWK
AC_SYS_LARGEFILE
: "${AR_FLAGS=cr}"
AC_SUBST([ARFLAGS], [$AR_FLAGS])
AM_PROG_AR
LT_INIT([disable-static])

CORDES_CFLAGS_IF_KNOWN([CORDES_CFLAGS],
  [-std=c11 -Wall -Wextra -Wconversion -fno-math-errno -fno-trapping-math
   -ffp-contract=fast -fno-semantic-interposition])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#ifdef __FAST_MATH__
#error
#endif]])], [],
  [AC_MSG_ERROR([remove -ffast-math and -Ofast from CFLAGS: with them, NaN and
infinity cannot be detected])])

AC_OPENMP
AS_CASE([$enable_openmp:$ac_cv_prog_c_openmp],
  [no:*], [cordes_openmp=no],
  [yes:unsupported], [AC_MSG_ERROR([$CC has no OpenMP])],
  [*:unsupported], [cordes_openmp="no ($CC lacks it)"],
  [cordes_openmp=yes])

# Calls within the library need not go through its symbol table.
AC_MSG_CHECKING([whether the linker takes -Bsymbolic-functions])
cordes_ldflags=$LDFLAGS
LDFLAGS="$LDFLAGS -Wl,-Bsymbolic-functions"
AC_LINK_IFELSE([AC_LANG_PROGRAM], [SYMBOLIC_LDFLAGS=-Wl,-Bsymbolic-functions
  AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])])
LDFLAGS=$cordes_ldflags
AC_SUBST([SYMBOLIC_LDFLAGS])

# Symbol versions tell the public functions from the programs' own.
AC_MSG_CHECKING([whether the linker takes a version script])
echo 'conftest { global: main; };' >conftest.map
LDFLAGS="$LDFLAGS -Wl,--version-script=conftest.map"
AC_LINK_IFELSE([AC_LANG_PROGRAM], [cordes_map=yes], [cordes_map=no])
LDFLAGS=$cordes_ldflags
AC_MSG_RESULT([$cordes_map])
AM_CONDITIONAL([VERSION_SCRIPT], [test $cordes_map = yes])

# Libraries.
AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([pthread_kill], [pthread])
CORDES_LIBMVEC
CORDES_GZIP
CORDES_BLAS
CORDES_GSL
CORDES_SUITESPARSE
CORDES_METIS
CORDES_CAIRO
CORDES_PETSC

# A static link needs the directories in which those libraries were found.
for cordes_flag in $LDFLAGS; do
  AS_CASE([$cordes_flag], [-L*], [AS_VAR_APPEND([LIBS_PATH], ["$cordes_flag "])])
done
AC_SUBST([LIBS_PATH])

AC_CONFIG_FILES([Makefile lib/cordes.pc lib/libcordes.map])
AC_OUTPUT

AC_MSG_NOTICE([$PACKAGE_STRING is configured:

  prefix           $prefix
  compiler         $CC $CFLAGS
  OpenMP           $cordes_openmp
  BLAS and LAPACK  $cordes_blas
  libdeflate       $cordes_libdeflate
  METIS            $cordes_metis
  cairo (hjb-plot) $cordes_cairo
  PETSc and MPI    $cordes_petsc
])

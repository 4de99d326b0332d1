AC_PREREQ([2.69])
AC_INIT([cordes], [0.1.0])
AC_CONFIG_SRCDIR([lib/base/base.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

: "${CFLAGS=-g -O3}"
AC_PROG_CC
AC_PROG_AWK
AM_PROG_AR
LT_INIT([disable-static])
AC_OPENMP

AC_SEARCH_LIBS([cos], [m])
CORDES_LIBMVEC
AC_SEARCH_LIBS([deflate], [z])
AC_SEARCH_LIBS([dpotrf_], [openblas lapack])
AC_SEARCH_LIBS([gsl_integration_fixed_alloc], [gsl])
AC_SEARCH_LIBS([cholmod_l_start], [cholmod])
AC_SEARCH_LIBS([umfpack_dl_solve], [umfpack])
AC_SUBST([SUITESPARSE_CFLAGS], ["-isystem /usr/include/suitesparse"])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

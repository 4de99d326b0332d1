# The libraries that cordes needs.  Each macro adds to LIBS.

# CORDES_MISSING(WHAT, DEBIAN-PACKAGE)
# ------------------------------------
AC_DEFUN([CORDES_MISSING],
[AC_MSG_ERROR([$1 was not found.
On Debian, install $2, or run ./bootstrap.  If it is in an unusual
place, give that in CPPFLAGS and LDFLAGS.])])

# CORDES_BLAS
# -----------
# BLAS, CBLAS and LAPACK: those in BLAS_LIBS, else the first that link.
AC_DEFUN([CORDES_BLAS],
[AC_ARG_VAR([BLAS_LIBS], [linker flags for BLAS, CBLAS and LAPACK])
AC_MSG_CHECKING([for BLAS, CBLAS and LAPACK])
cordes_saved_LIBS=$LIBS
cordes_blas=no
AS_IF([test -n "$BLAS_LIBS"], [set x "$BLAS_LIBS"],
  [set x -lopenblas -lflexiblas "-llapack -lblas" "-llapack -lcblas -lblas"])
shift
for cordes_try
do
  LIBS="$cordes_try $cordes_saved_LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM(
      [[char dgemm_(void), dpotrf_(void), cblas_dgemm(void);]],
      [[return dgemm_() + dpotrf_() + cblas_dgemm();]])],
    [cordes_blas=$cordes_try; break])
done
AC_MSG_RESULT([$cordes_blas])
AS_IF([test "$cordes_blas" = no],
  [CORDES_MISSING([BLAS with CBLAS and LAPACK (see BLAS_LIBS)],
                  [libopenblas-openmp-dev])])])

# CORDES_GSL
# ----------
# GSL takes its CBLAS from the BLAS above, never from the slow gslcblas.
AC_DEFUN([CORDES_GSL],
[AC_REQUIRE([CORDES_BLAS])
cordes_found=no
AC_CHECK_HEADER([gsl/gsl_integration.h],
  [AC_SEARCH_LIBS([gsl_integration_fixed_alloc], [gsl], [cordes_found=yes])])
AS_IF([test $cordes_found = no],
  [CORDES_MISSING([GSL 2.4 or later], [libgsl-dev])])])

# CORDES_SUITESPARSE
# ------------------
# CHOLMOD and UMFPACK.  SuiteSparse 5 has no pkg-config files, and most systems
# keep its headers in a directory of their own, which is looked for.
AC_DEFUN([CORDES_SUITESPARSE],
[AC_REQUIRE([CORDES_BLAS])
AC_ARG_VAR([SUITESPARSE_CFLAGS], [preprocessor flags that find cholmod.h])
AC_MSG_CHECKING([for the headers of SuiteSparse])
cordes_saved_CPPFLAGS=$CPPFLAGS
cordes_found=no
set x "$SUITESPARSE_CFLAGS"
AS_IF([test -z "$SUITESPARSE_CFLAGS"],
  [for cordes_dir in $CPPFLAGS -I/usr/local/include -I/usr/include; do
     AS_CASE([$cordes_dir],
       [-I?*], [set "$[@]" "-isystem ${cordes_dir@%:@-I}/suitesparse"])
   done])
shift
for cordes_try
do
  CPPFLAGS="$cordes_try $cordes_saved_CPPFLAGS"
  AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <cholmod.h>
#include <umfpack.h>
#if SUITESPARSE_MAIN_VERSION < 5
#error too old
#endif]])], [cordes_found=${cordes_try:-yes}; break])
done
CPPFLAGS=$cordes_saved_CPPFLAGS
SUITESPARSE_CFLAGS=$cordes_try
AC_MSG_RESULT([$cordes_found])
AC_SEARCH_LIBS([cholmod_l_start], [cholmod], [], [cordes_found=no])
AC_SEARCH_LIBS([umfpack_dl_solve], [umfpack], [], [cordes_found=no])
AS_IF([test "$cordes_found" = no],
  [CORDES_MISSING([SuiteSparse 5 or later (see SUITESPARSE_CFLAGS)],
                  [libsuitesparse-dev])])])

# CORDES_GZIP
# -----------
# zlib, and libdeflate if it is there.
AC_DEFUN([CORDES_GZIP],
[cordes_found=no
AC_CHECK_HEADER([zlib.h], [AC_SEARCH_LIBS([deflate], [z], [cordes_found=yes])])
AS_IF([test $cordes_found = no], [CORDES_MISSING([zlib], [zlib1g-dev])])
AC_ARG_WITH([libdeflate],
  [AS_HELP_STRING([--without-libdeflate],
    [compress with zlib alone, which is slower])], [], [with_libdeflate=check])
cordes_libdeflate=no
AS_IF([test "$with_libdeflate" != no],
  [AC_CHECK_HEADER([libdeflate.h],
    [AC_SEARCH_LIBS([libdeflate_gzip_decompress_ex], [deflate],
      [cordes_libdeflate=yes])])])
AS_IF([test $cordes_libdeflate = yes],
  [AC_DEFINE([HAVE_LIBDEFLATE], [1], [Define to 1 to use libdeflate.])],
  [test "$with_libdeflate" = yes],
  [CORDES_MISSING([libdeflate], [libdeflate-dev])])])

# CORDES_LIBMVEC
# --------------
# Define HAVE_LIBMVEC, and add to LIBS, if glibc's vector mathematics has AVX2
# versions of all the functions of the expression language (glibc 2.35 does).
AC_DEFUN([CORDES_LIBMVEC],
[AC_SEARCH_LIBS([_ZGVdN4vv_atan2], [mvec],
  [AC_DEFINE([HAVE_LIBMVEC], [1],
    [Define to 1 if libmvec has the elementary functions for AVX2.])])])

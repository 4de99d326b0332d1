# CORDES_METIS: partition graphs with METIS 5 if it is there, unless
# --without-metis.  Sets cordes_metis to yes or no.
AC_DEFUN([CORDES_METIS], [
AC_ARG_WITH([metis],
  [AS_HELP_STRING([--without-metis],
    [partition meshes by their coordinates, even if METIS is installed])],
  [], [with_metis=check])
cordes_metis=no
AS_IF([test "x$with_metis" != xno],
  [AC_CHECK_HEADER([metis.h],
    [AC_SEARCH_LIBS([METIS_SetDefaultOptions], [metis], [cordes_metis=yes])])])
AS_CASE([$with_metis:$cordes_metis],
  [*:yes], [AC_DEFINE([HAVE_METIS], [1], [Define to 1 to use METIS.])],
  [yes:no], [AC_MSG_ERROR([METIS 5 was not found (Debian: libmetis-dev)])])
])

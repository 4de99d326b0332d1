# CORDES_CAIRO: build hjb-plot if pkg-config finds cairo, unless --without-cairo.
# Sets CAIRO_CFLAGS and CAIRO_LIBS, which the builder may give instead, the
# conditional CAIRO, and cordes_cairo.
AC_DEFUN([CORDES_CAIRO], [
AC_ARG_WITH([cairo],
  [AS_HELP_STRING([--without-cairo], [do not build hjb-plot])],
  [], [with_cairo=check])
AC_ARG_VAR([PKG_CONFIG], [the pkg-config program])
AC_ARG_VAR([CAIRO_CFLAGS], [compiler flags for cairo])
AC_ARG_VAR([CAIRO_LIBS], [linker flags for cairo])
cordes_cairo=no
AS_IF([test "x$with_cairo" != xno], [
  AC_PATH_TOOL([PKG_CONFIG], [pkg-config], [false])
  AC_MSG_CHECKING([for cairo 1.16 with PNG, SVG and PDF])
  : "${CAIRO_CFLAGS=$($PKG_CONFIG --cflags cairo 2>/dev/null)}"
  : "${CAIRO_LIBS=$($PKG_CONFIG --libs cairo 2>/dev/null)}"
  cordes_cppflags=$CPPFLAGS cordes_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $CAIRO_CFLAGS" LIBS="$CAIRO_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <cairo-pdf.h>
#include <cairo-svg.h>]], [[
    cairo_surface_t *s = cairo_svg_surface_create("", 1, 1);
    cairo_pdf_surface_set_metadata(s, CAIRO_PDF_METADATA_TITLE, "");
    return cairo_surface_write_to_png(s, "");]])], [cordes_cairo=yes])
  CPPFLAGS=$cordes_cppflags LIBS=$cordes_libs
  AC_MSG_RESULT([$cordes_cairo])])
AS_IF([test "x$with_cairo:$cordes_cairo" = xyes:no],
  [AC_MSG_ERROR([cairo was not found (Debian: libcairo2-dev and pkgconf)])])
AM_CONDITIONAL([CAIRO], [test $cordes_cairo = yes])
])

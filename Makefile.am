ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -I$(srcdir)/lib -D_XOPEN_SOURCE=700 $(SUITESPARSE_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -fno-math-errno \
	-fno-trapping-math -ffp-contract=fast $(OPENMP_CFLAGS)
LDADD = libcordes.la

lib_LTLIBRARIES = libcordes.la
libcordes_la_SOURCES =
bin_PROGRAMS =
dist_man_MANS =
EXTRA_DIST =

include lib/base/local.mk
include lib/linalg/local.mk
include lib/krylov/local.mk
include lib/expr/local.mk
include lib/mesh/local.mk
include lib/dg/local.mk
include lib/schwarz/local.mk
include lib/hjb/local.mk
include lib/io/local.mk
include bin/local.mk
include data/local.mk
include tests/local.mk

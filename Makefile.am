# SPDX-License-Identifier: GPL-3.0-or-later
ACLOCAL_AMFLAGS = -I m4

# _GNU_SOURCE shows all of glibc and musl.  macOS and the BSDs show everything
# unless a standard is named, so _XOPEN_SOURCE would hide dladdr and madvise.
AM_CPPFLAGS = -I$(srcdir)/lib -D_GNU_SOURCE $(SUITESPARSE_CFLAGS)
# STRICT_CFLAGS comes from the environment, as in .ci/run.
AM_CFLAGS = $(CORDES_CFLAGS) $(OPENMP_CFLAGS) $(STRICT_CFLAGS)

# The version is current:revision:age; see "Updating version info" in libtool's
# manual.
lib_LTLIBRARIES = libcordes.la
libcordes_la_SOURCES =
libcordes_la_LDFLAGS = -version-info 1:0:1 -no-undefined $(SYMBOLIC_LDFLAGS)
if VERSION_SCRIPT
libcordes_la_LDFLAGS += -Wl,--version-script=lib/libcordes.map
EXTRA_libcordes_la_DEPENDENCIES = lib/libcordes.map
else
libcordes_la_LDFLAGS += -export-symbols-regex '^cordes_'
endif
include_HEADERS = lib/cordes.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib/cordes.pc

LDADD = bin/libcli.a libcordes.la

bin_PROGRAMS =
dist_man_MANS =
EXTRA_DIST = bootstrap build-aux/lint.sh build-aux/packages.sh \
	build-aux/sanitize.sh build-aux/leaks.supp build-aux/loopback.sh \
	build-aux/uninstalled.sh build-aux/debian.sh build-aux/distcheck.sh \
	.ci/run .clang-format .clang-tidy
EXTRA_PROGRAMS =
CLEANFILES = $(EXTRA_PROGRAMS)

include lib/base/local.mk
include lib/parallel/local.mk
include lib/linalg/local.mk
include lib/krylov/local.mk
include lib/expr/local.mk
include lib/optimise/local.mk
include lib/mesh/local.mk
include lib/fe/local.mk
include lib/schwarz/local.mk
include lib/multigrid/local.mk
include lib/problem/local.mk
include lib/scheme/local.mk
include lib/solve/local.mk
include lib/process/local.mk
include lib/format/local.mk
include lib/bundle/local.mk
include lib/driver/local.mk
include lib/api/local.mk
include bin/local.mk
include examples/local.mk
include data/local.mk
include man/local.mk
include tests/local.mk

EXTRA_DIST += cordes.spec \
	debian/changelog debian/control debian/copyright debian/rules \
	debian/cordes.docs debian/cordes.install debian/cordes.links \
	debian/cordes-mpi.install debian/libcordes-dev.install \
	debian/libcordes0.install debian/libcordes0.symbols \
	debian/not-installed debian/source/format \
	debian/tests/control debian/tests/library debian/tests/mpi \
	debian/tests/pipeline

# A release is not made until NEWS and the packaging have its version.
dist-hook:
	@cd $(srcdir) && grep -Fqw 'cordes $(VERSION)' NEWS && \
	grep -qx 'Version: *$(VERSION)' cordes.spec && \
	sed 1q debian/changelog | grep -Fq '($(VERSION)-' || { \
	    echo 'NEWS, cordes.spec or debian/changelog is not of $(VERSION)' >&2; \
	    exit 1; }

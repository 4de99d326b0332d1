# What the programs share.  Each is linked with it through LDADD.
noinst_LIBRARIES = bin/libcli.a
bin_libcli_a_SOURCES = \
	bin/answer.c bin/answer.h \
	bin/blas.c bin/blas.h \
	bin/cli.c bin/cli.h \
	bin/equation.c bin/equation.h \
	bin/examples.c bin/examples.h \
	bin/options.c bin/options.h \
	bin/process.c bin/process.h \
	bin/ranks.c bin/ranks.h

# Only this file depends on the prefix.
nodist_bin_libcli_a_SOURCES = bin/directory.c
CLEANFILES += bin/directory.c
bin/directory.c: Makefile
	$(AM_V_GEN)$(MKDIR_P) bin && \
	echo 'const char example_installed_directory[] = "$(pkgdatadir)";' >$@

bin_PROGRAMS += bin/mkmesh
dist_man_MANS += man/mkmesh.1 man/cordes-mesh.5
bin_PROGRAMS += bin/assemble bin/schwarz-setup bin/condest bin/krylov \
	bin/newton-gmres bin/hjb-evolve bin/hjb-adapt
dist_man_MANS += man/assemble.1 man/schwarz-setup.1 man/condest.1 man/krylov.1 \
	man/newton-gmres.1 man/hjb-evolve.1 man/hjb-adapt.1 man/cordes.7 \
	man/cordes-mpi.7 man/cordes-performance.7 man/cordes-tutorial.7

bin_PROGRAMS += bin/hjb-eval
dist_man_MANS += man/hjb-eval.1

# Only hjb-plot is linked with cairo.
if CAIRO
bin_PROGRAMS += bin/hjb-plot
dist_man_MANS += man/hjb-plot.1
endif
bin_hjb_plot_SOURCES = bin/hjb-plot.c \
	bin/plot/canvas.c bin/plot/canvas.h \
	bin/plot/colour.c bin/plot/colour.h \
	bin/plot/field.c bin/plot/field.h \
	bin/plot/figure.c bin/plot/figure.h \
	bin/plot/paint.c bin/plot/paint.h \
	bin/plot/scale.c bin/plot/scale.h \
	bin/plot/view.c bin/plot/view.h
bin_hjb_plot_CPPFLAGS = $(AM_CPPFLAGS) $(CAIRO_CFLAGS)
bin_hjb_plot_LDADD = $(LDADD) $(CAIRO_LIBS)
EXTRA_DIST += doc/anisotropic.png

# The programs load this under mpirun.
if PETSC
pkglib_LTLIBRARIES = cordes-petsc.la
endif
cordes_petsc_la_SOURCES = bin/petsc/ksp.c bin/petsc/matrix.c \
	bin/petsc/module.h bin/petsc/scatter.c bin/petsc/start.c
cordes_petsc_la_CPPFLAGS = $(AM_CPPFLAGS) $(PETSC_CFLAGS)
cordes_petsc_la_LDFLAGS = -module -avoid-version -shared -no-undefined \
	-export-symbols-regex '^cordes_petsc_start$$'
cordes_petsc_la_LIBADD = libcordes.la $(PETSC_LIBS)

# What the programs share.  Each is linked with it through LDADD.
noinst_LIBRARIES = bin/libcli.a
bin_libcli_a_SOURCES = \
	bin/answer.c bin/answer.h \
	bin/blas.c bin/blas.h \
	bin/cli.c bin/cli.h \
	bin/cores.c bin/cores.h \
	bin/dump.c bin/dump.h \
	bin/equation.c bin/equation.h \
	bin/examples.c bin/examples.h \
	bin/files.c bin/files.h \
	bin/interrupt.c bin/interrupt.h \
	bin/options.c bin/options.h \
	bin/process.c bin/process.h \
	bin/ranks.c bin/ranks.h

# Only this file depends on the prefix.
nodist_bin_libcli_a_SOURCES = bin/directory.c
CLEANFILES += bin/directory.c
bin/directory.c: Makefile
	$(AM_V_GEN)$(MKDIR_P) bin && \
	echo 'const char example_installed_directory[] = "$(pkgdatadir)";' >$@

bin_PROGRAMS += bin/mkmesh bin/assemble bin/schwarz-setup bin/condest \
	bin/krylov bin/newton-gmres bin/hjb-evolve bin/hjb-adapt bin/hjb-eval \
	bin/hjb-solve bin/hjb-simulate bin/hjb-forward

# Commands that print the programs' names, before and after --program-prefix.
program_names = for program in $(bin_PROGRAMS); do \
	basename "$$program" $(EXEEXT); done
installed_names = $(program_names) | sed '$(transform)'

# Only hjb-plot is linked with cairo.
if CAIRO
bin_PROGRAMS += bin/hjb-plot
endif
bin_hjb_plot_SOURCES = bin/hjb-plot.c \
	bin/plot/canvas.c bin/plot/canvas.h \
	bin/plot/colour.c bin/plot/colour.h \
	bin/plot/contour.c bin/plot/contour.h \
	bin/plot/density.c bin/plot/density.h \
	bin/plot/extent.c bin/plot/extent.h \
	bin/plot/field.c bin/plot/field.h \
	bin/plot/figure.c bin/plot/figure.h \
	bin/plot/isolines.c bin/plot/isolines.h \
	bin/plot/key.c bin/plot/key.h \
	bin/plot/legend.c bin/plot/legend.h \
	bin/plot/marks.c bin/plot/marks.h \
	bin/plot/names.c bin/plot/names.h \
	bin/plot/paint.c bin/plot/paint.h \
	bin/plot/policy.c bin/plot/policy.h \
	bin/plot/scale.c bin/plot/scale.h \
	bin/plot/section.c bin/plot/section.h \
	bin/plot/series.c bin/plot/series.h \
	bin/plot/trails.c bin/plot/trails.h \
	bin/plot/view.c bin/plot/view.h \
	bin/plot/wish.c bin/plot/wish.h
bin_hjb_plot_CPPFLAGS = $(AM_CPPFLAGS) $(CAIRO_CFLAGS)
bin_hjb_plot_LDADD = $(LDADD) $(CAIRO_LIBS)
EXTRA_DIST += doc/anisotropic.png doc/max-call.png doc/put.png doc/swing.png \
	doc/wealth.png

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

# Bash looks for a file with the command's name, so each has a link.
completiondir = $(datadir)/bash-completion/completions
completion_DATA = bin/cordes.bash
EXTRA_DIST += bin/completion.bash
CLEANFILES += bin/cordes.bash
bin/cordes.bash: bin/completion.bash Makefile
	$(AM_V_GEN)$(MKDIR_P) bin && { cat $(srcdir)/bin/completion.bash && \
	echo && echo complete -F _cordes `$(installed_names)`; } >$@

install-data-hook: install-completion-links
install-completion-links:
	for name in `$(installed_names)`; do \
	    ln -sf cordes.bash "$(DESTDIR)$(completiondir)/$$name" || exit; done
uninstall-local: uninstall-completion-links
uninstall-completion-links:
	for name in `$(installed_names)`; do \
	    rm -f "$(DESTDIR)$(completiondir)/$$name"; done
.PHONY: install-completion-links uninstall-completion-links

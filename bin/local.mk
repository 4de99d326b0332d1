# What the programs share.  Each is linked with it through LDADD.
noinst_LIBRARIES = bin/libcli.a
bin_libcli_a_SOURCES = \
	bin/blas.c bin/blas.h \
	bin/cli.c bin/cli.h \
	bin/equation.c bin/equation.h \
	bin/options.c bin/options.h \
	bin/process.c bin/process.h

bin_PROGRAMS += bin/mkmesh
dist_man_MANS += man/mkmesh.1 man/cordes-mesh.5
bin_PROGRAMS += bin/assemble bin/schwarz-setup bin/condest bin/krylov \
	bin/newton-gmres
dist_man_MANS += man/assemble.1 man/schwarz-setup.1 man/condest.1 man/krylov.1 \
	man/newton-gmres.1 man/cordes.7

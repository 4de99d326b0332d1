exampledir = $(docdir)/examples
dist_example_DATA = examples/merton.c examples/pucci.c

# Build the installed example against the installed library.
EXTRA_DIST += examples/installcheck.sh
installcheck-local: installcheck-example
.PHONY: installcheck-example
installcheck-example:
	CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' \
	PKG_CONFIG_PATH='$(DESTDIR)$(pkgconfigdir)' PKG_CONFIG_SYSROOT_DIR='$(DESTDIR)' \
	$(SHELL) $(srcdir)/examples/installcheck.sh '$(DESTDIR)$(exampledir)/pucci.c' \
		'$(DESTDIR)$(libdir)'

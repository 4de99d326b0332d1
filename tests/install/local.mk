dist_check_SCRIPTS += \
	tests/install/examples.sh \
	tests/install/launcher.sh \
	tests/install/completion.sh
EXTRA_DIST += tests/install/installed.sh

# Automake's check of --help and --version cannot tell the programs where their
# library is under DESTDIR, so installed.sh makes that check instead.
AM_INSTALLCHECK_STD_OPTIONS_EXEMPT = $(bin_PROGRAMS)

installcheck-local: installcheck-programs
installcheck-programs:
	@DESTDIR='$(DESTDIR)' bindir='$(bindir)' libdir='$(libdir)' \
	pkgdatadir='$(pkgdatadir)' mandir='$(mandir)' \
	completiondir='$(completiondir)' programs=`$(program_names)` \
	transform='$(transform)' $(SHELL) $(srcdir)/tests/install/installed.sh
.PHONY: installcheck-programs

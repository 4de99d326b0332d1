dist_check_SCRIPTS += \
	tests/install/examples.sh \
	tests/install/launcher.sh \
	tests/install/completion.sh
EXTRA_DIST += tests/install/installed.sh

installcheck-local: installcheck-programs
installcheck-programs:
	@bindir='$(bindir)' pkgdatadir='$(pkgdatadir)' mandir='$(mandir)' \
	completiondir='$(completiondir)' programs=`$(program_names)` \
	transform='$(transform)' $(SHELL) $(srcdir)/tests/install/installed.sh
.PHONY: installcheck-programs

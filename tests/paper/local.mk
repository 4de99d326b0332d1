PAPER_TABLES = tests/paper/table1.sh tests/paper/table2.sh \
	tests/paper/table3.sh tests/paper/table4.sh tests/paper/table5.sh \
	tests/paper/table6.sh tests/paper/table7.sh tests/paper/table8.sh
EXTRA_DIST += tests/paper/common.sh $(PAPER_TABLES)

.PHONY: paper
paper: all
	@top_builddir='$(abs_top_builddir)'; status=0; \
	. $(srcdir)/build-aux/uninstalled.sh; \
	for table in $(PAPER_TABLES); do \
		$(SHELL) $(srcdir)/$$table || status=1; \
	done; exit $$status

# `make bench BENCH=peer` runs one.
BENCH = peer threads linear scaling robustness
EXTRA_DIST += \
	tests/bench/common.sh \
	tests/bench/dolfinx_hjb.py \
	tests/bench/linear.sh \
	tests/bench/peer.sh \
	tests/bench/petsc_solve.py \
	tests/bench/robustness.sh \
	tests/bench/scaling.sh \
	tests/bench/scipy_io.py \
	tests/bench/threads.sh

.PHONY: bench
bench: all
	@top_builddir='$(abs_top_builddir)'; export top_builddir; \
	. $(srcdir)/build-aux/uninstalled.sh; \
	for name in $(BENCH); do \
		$(SHELL) $(srcdir)/tests/bench/$$name.sh || exit; \
	done

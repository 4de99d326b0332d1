# `make bench BENCH=peer` runs one.
BENCH = peer unstructured threads ranks traffic linear scaling kernels robustness gallery \
	models model_peers model_scaling process
EXTRA_PROGRAMS += tests/bench/kernels
EXTRA_DIST += \
	tests/bench/common.sh \
	tests/bench/dolfinx_hjb.py \
	tests/bench/gallery.sh \
	tests/bench/kernels.sh \
	tests/bench/linear.sh \
	tests/bench/model_peers.sh \
	tests/bench/model_scaling.sh \
	tests/bench/models.sh \
	tests/bench/peer.sh \
	tests/bench/petsc_solve.py \
	tests/bench/process.sh \
	tests/bench/quantlib_fd.py \
	tests/bench/ranks.sh \
	tests/bench/robustness.sh \
	tests/bench/scaling.sh \
	tests/bench/scipy_io.py \
	tests/bench/threads.sh \
	tests/bench/traffic.sh \
	tests/bench/unstructured.sh \
	tests/bench/upwind_scipy.py

.PHONY: bench
bench: all tests/bench/kernels$(EXEEXT)
	@top_builddir='$(abs_top_builddir)'; MPIRUN='$(MPIRUN)'; \
	export top_builddir MPIRUN; \
	. $(srcdir)/build-aux/uninstalled.sh; \
	for name in $(BENCH); do \
		$(SHELL) $(srcdir)/tests/bench/$$name.sh || exit; \
	done

# Every test prints TAP.  Unit tests come first, from the bottom layer up.
# Threads must not spin while they wait, as tests may share the cores.
check_PROGRAMS =
dist_check_SCRIPTS =
TESTS = $(check_PROGRAMS) $(dist_check_SCRIPTS)
TEST_EXTENSIONS = .sh
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(srcdir)/build-aux/tap-driver.sh
SH_LOG_DRIVER = $(LOG_DRIVER)
SH_LOG_COMPILER = $(SHELL)
AM_TESTS_ENVIRONMENT = top_srcdir='$(abs_top_srcdir)'; \
	top_builddir='$(abs_top_builddir)'; OMP_WAIT_POLICY=passive; \
	MPIRUN='$(MPIRUN)'; \
	export top_srcdir top_builddir OMP_WAIT_POLICY MPIRUN;
EXTRA_DIST += tests/check.h tests/check.sh

include tests/base/local.mk
include tests/linalg/local.mk
include tests/krylov/local.mk
include tests/expr/local.mk
include tests/mesh/local.mk
include tests/dg/local.mk
include tests/schwarz/local.mk
include tests/multigrid/local.mk
include tests/problem/local.mk
include tests/monotone/local.mk
include tests/io/local.mk
include tests/api/local.mk
include tests/pipeline/local.mk
include tests/answer/local.mk
include tests/process/local.mk
include tests/faults/local.mk
include tests/ranks/local.mk
include tests/manual/local.mk
include tests/install/local.mk
include tests/paper/local.mk
include tests/bench/local.mk
include tests/fuzz/local.mk

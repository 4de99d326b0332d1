check_PROGRAMS += tests/multigrid/aggregation
EXTRA_DIST += tests/multigrid/chains.h

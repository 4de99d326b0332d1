check_PROGRAMS += tests/multigrid/aggregation tests/multigrid/smoother
EXTRA_DIST += tests/multigrid/chains.h

check_PROGRAMS += \
	tests/mesh/build \
	tests/mesh/coarsen \
	tests/mesh/refine
EXTRA_DIST += tests/mesh/facts.h

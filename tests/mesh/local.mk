check_PROGRAMS += \
	tests/mesh/build \
	tests/mesh/coarsen \
	tests/mesh/generate \
	tests/mesh/partition \
	tests/mesh/refine
EXTRA_DIST += tests/mesh/facts.h tests/mesh/house.msh

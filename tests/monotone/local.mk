check_PROGRAMS += tests/monotone/domain tests/monotone/domain_mesh
EXTRA_DIST += tests/monotone/domain_fixture.h

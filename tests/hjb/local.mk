check_PROGRAMS += \
	tests/hjb/problem \
	tests/hjb/search \
	tests/hjb/optimum \
	tests/hjb/condition
EXTRA_DIST += tests/hjb/fixture.h
check_PROGRAMS += tests/hjb/bound

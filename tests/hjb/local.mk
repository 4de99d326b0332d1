check_PROGRAMS += \
	tests/hjb/problem \
	tests/hjb/search \
	tests/hjb/optimum \
	tests/hjb/condition \
	tests/hjb/bound
EXTRA_DIST += tests/hjb/fixture.h

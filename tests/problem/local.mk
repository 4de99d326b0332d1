check_PROGRAMS += \
	tests/problem/problem \
	tests/problem/improvement \
	tests/problem/optimum \
	tests/problem/language \
	tests/problem/refusals \
	tests/problem/unbounded \
	tests/problem/states \
	tests/problem/condition \
	tests/problem/bound
EXTRA_DIST += tests/problem/fixture.h

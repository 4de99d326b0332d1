check_PROGRAMS += \
	tests/monotone/domain \
	tests/monotone/domain_mesh \
	tests/monotone/offsets
dist_check_SCRIPTS += tests/monotone/answers.sh
EXTRA_DIST += \
	tests/monotone/answers.txt \
	tests/monotone/domain_fixture.h \
	tests/monotone/polygon.sh

check_PROGRAMS += \
	tests/monotone/chain \
	tests/monotone/domain \
	tests/monotone/domain_mesh \
	tests/monotone/offsets
dist_check_SCRIPTS += \
	tests/monotone/agree.sh \
	tests/monotone/answers.sh \
	tests/monotone/bound.sh \
	tests/monotone/cases.sh \
	tests/monotone/options.sh
EXTRA_DIST += \
	tests/monotone/answers.txt \
	tests/monotone/cases.txt \
	tests/monotone/domain_fixture.h \
	tests/monotone/families/black-scholes.hjb \
	tests/monotone/families/cir.hjb \
	tests/monotone/families/draw.awk \
	tests/monotone/families/lq-horizon.hjb \
	tests/monotone/families/lq.hjb \
	tests/monotone/families/margrabe.hjb \
	tests/monotone/polygon.sh

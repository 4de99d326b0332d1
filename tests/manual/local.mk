dist_check_SCRIPTS += \
	tests/manual/pages.sh \
	tests/manual/options.sh \
	tests/manual/examples.sh
EXTRA_DIST += \
	tests/manual/common.sh \
	tests/manual/extract.awk \
	tests/manual/plain.awk \
	tests/manual/shown.awk
EXTRA_DIST += HACKING

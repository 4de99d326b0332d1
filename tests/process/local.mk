dist_check_SCRIPTS += \
	tests/process/forward.sh \
	tests/process/models.sh \
	tests/process/pictures.sh \
	tests/process/simulate.sh
EXTRA_DIST += tests/process/common.sh

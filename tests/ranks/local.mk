dist_check_SCRIPTS += \
	tests/ranks/agreement.sh \
	tests/ranks/krylov.sh \
	tests/ranks/files.sh \
	tests/ranks/failures.sh
EXTRA_DIST += tests/ranks/common.sh tests/ranks/pending.tar

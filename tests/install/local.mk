dist_check_SCRIPTS += \
	tests/install/examples.sh \
	tests/install/launcher.sh

dist_check_SCRIPTS += \
	tests/answer/values.sh \
	tests/answer/points.sh \
	tests/answer/times.sh \
	tests/answer/vtu.sh \
	tests/answer/models.sh \
	tests/answer/sections.sh \
	tests/answer/pictures.sh
EXTRA_DIST += tests/answer/common.sh tests/answer/vtu.py tests/answer/pixel.py
EXTRA_DIST += tests/answer/drawing.sh tests/answer/lines.py
EXTRA_DIST += tests/answer/cells.py tests/answer/models.py

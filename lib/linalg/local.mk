libcordes_la_SOURCES += \
	lib/linalg/sparse.c lib/linalg/sparse.h

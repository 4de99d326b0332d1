libcordes_la_SOURCES += \
	lib/driver/discretise.c \
	lib/driver/labels.c lib/driver/labels.h \
	lib/driver/solution.c lib/driver/solution.h \
	lib/driver/system.c lib/driver/system.h

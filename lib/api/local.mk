libcordes_la_SOURCES += \
	lib/api/answer.c \
	lib/api/api.h \
	lib/api/context.c \
	lib/api/hjb.c lib/api/hjb.h \
	lib/api/mesh.c \
	lib/api/options.c \
	lib/api/schwarz.c

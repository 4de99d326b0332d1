libcordes_la_SOURCES += \
	lib/base/available_memory.c lib/base/available_memory.h \
	lib/base/base.h \
	lib/base/batches.c lib/base/batches.h \
	lib/base/buffer.c lib/base/buffer.h \
	lib/base/classifier.c lib/base/classifier.h \
	lib/base/context.c \
	lib/base/intern.c lib/base/intern.h \
	lib/base/jet.h \
	lib/base/lists.c lib/base/lists.h \
	lib/base/memory.c \
	lib/base/metis_guard.c lib/base/metis_guard.h \
	lib/base/system_files.c lib/base/system_files.h \
	lib/base/text.c lib/base/text.h \
	lib/base/threads.h \
	lib/base/tiles.c lib/base/tiles.h

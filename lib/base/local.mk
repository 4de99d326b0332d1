libcordes_la_SOURCES += \
	lib/base/base.h \
	lib/base/batches.c lib/base/batches.h \
	lib/base/buffer.c lib/base/buffer.h \
	lib/base/context.c \
	lib/base/halo.c lib/base/halo.h \
	lib/base/intern.c lib/base/intern.h \
	lib/base/jet.h \
	lib/base/lists.c lib/base/lists.h \
	lib/base/memory.c \
	lib/base/order.c lib/base/order.h \
	lib/base/room.c lib/base/room.h \
	lib/base/sorter.c lib/base/sorter.h \
	lib/base/team.c lib/base/team.h \
	lib/base/text.c lib/base/text.h \
	lib/base/threads.h

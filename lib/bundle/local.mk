libcordes_la_SOURCES += \
	lib/bundle/bundle.c lib/bundle/bundle.h \
	lib/bundle/checkpoint.c lib/bundle/checkpoint.h \
	lib/bundle/collection.c lib/bundle/collection.h \
	lib/bundle/distributed.c lib/bundle/distributed.h \
	lib/bundle/grid.c lib/bundle/grid.h \
	lib/bundle/law.c lib/bundle/law.h \
	lib/bundle/members.c \
	lib/bundle/paths.c lib/bundle/paths.h \
	lib/bundle/preconditioner.c lib/bundle/preconditioner.h \
	lib/bundle/problem.c lib/bundle/problem.h \
	lib/bundle/read.c \
	lib/bundle/snapshots.c lib/bundle/snapshots.h \
	lib/bundle/space.c lib/bundle/space.h \
	lib/bundle/stamp.c

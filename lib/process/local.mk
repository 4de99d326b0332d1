libcordes_la_SOURCES += \
	lib/process/classes.c lib/process/classes.h \
	lib/process/law.c lib/process/law.h \
	lib/process/motion.c lib/process/motion.h \
	lib/process/path.h \
	lib/process/path_boundary.c \
	lib/process/path_step.c lib/process/path_story.c \
	lib/process/paths.c lib/process/paths.h \
	lib/process/policy_table.c lib/process/policy_table.h \
	lib/process/simulate.c lib/process/simulate.h \
	lib/process/transport.c lib/process/transport.h

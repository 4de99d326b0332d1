libcordes_la_SOURCES += \
	lib/io/bundle.c lib/io/bundle.h \
	lib/io/bundle_members.c \
	lib/io/bundle_read.c \
	lib/io/choice.c \
	lib/io/csv.h \
	lib/io/csv_read.c \
	lib/io/csv_write.c \
	lib/io/decimal.c lib/io/decimal.h \
	lib/io/file.h \
	lib/io/gzip.c lib/io/gzip.h \
	lib/io/input.c \
	lib/io/keys.c lib/io/keys.h \
	lib/io/labels.c lib/io/labels.h \
	lib/io/lines.h \
	lib/io/msh.h \
	lib/io/msh_read.c \
	lib/io/msh_scan.c lib/io/msh_scan.h \
	lib/io/msh_types.c lib/io/msh_types.h \
	lib/io/msh_write.c \
	lib/io/mtx.h \
	lib/io/mtx_entries.c lib/io/mtx_entries.h \
	lib/io/mtx_header.c \
	lib/io/mtx_read.c \
	lib/io/mtx_write.c \
	lib/io/output.c \
	lib/io/recipe.c lib/io/recipe.h \
	lib/io/setting.c lib/io/setting.h \
	lib/io/shared.c lib/io/shared.h \
	lib/io/snapshots.c lib/io/snapshots.h \
	lib/io/solution.c lib/io/solution.h \
	lib/io/stamp.c \
	lib/io/system.c lib/io/system.h \
	lib/io/tar.c lib/io/tar.h \
	lib/io/vtu.c lib/io/vtu.h \
	lib/io/xml.c lib/io/xml.h

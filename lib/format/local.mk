libcordes_la_SOURCES += \
	lib/format/columns.c \
	lib/format/convert.h \
	lib/format/csv.h \
	lib/format/csv_read.c \
	lib/format/csv_write.c \
	lib/format/decimal.c lib/format/decimal.h \
	lib/format/digits.c lib/format/digits.h \
	lib/format/file.h \
	lib/format/foreign.c lib/format/foreign.h \
	lib/format/gzip.c lib/format/gzip.h \
	lib/format/input.c \
	lib/format/keys.c lib/format/keys.h \
	lib/format/lines.h \
	lib/format/msh.h \
	lib/format/msh_groups.c \
	lib/format/msh_pieces.c \
	lib/format/msh_read.c \
	lib/format/msh_reader.h \
	lib/format/msh_records.c \
	lib/format/msh_scan.c lib/format/msh_scan.h \
	lib/format/msh_types.c lib/format/msh_types.h \
	lib/format/msh_write.c \
	lib/format/mtx.h \
	lib/format/mtx_entries.c lib/format/mtx_entries.h \
	lib/format/mtx_header.c \
	lib/format/mtx_read.c \
	lib/format/mtx_write.c \
	lib/format/output.c lib/format/output.h \
	lib/format/rb.c \
	lib/format/spool.c lib/format/spool.h \
	lib/format/tar.c lib/format/tar.h \
	lib/format/vtu.c lib/format/vtu.h \
	lib/format/xml.c lib/format/xml.h

# CORDES_CFLAGS_IF_KNOWN(VARIABLE, FLAGS)
# ---------------------------------------
# Append to VARIABLE each of the FLAGS that the C compiler takes in silence.
AC_DEFUN([CORDES_CFLAGS_IF_KNOWN],
[cordes_saved_CFLAGS=$CFLAGS
for cordes_flag in m4_normalize([$2]); do
  AS_VAR_PUSHDEF([cordes_known], [cordes_cv_flag_$cordes_flag])
  AC_CACHE_CHECK([whether $CC takes $cordes_flag], [cordes_known],
    [CFLAGS="-Werror $cordes_flag"
     AC_COMPILE_IFELSE([AC_LANG_SOURCE([[int main(void) { return 0; }]])],
       [AS_VAR_SET([cordes_known], [yes])], [AS_VAR_SET([cordes_known], [no])])])
  AS_VAR_IF([cordes_known], [yes], [AS_VAR_APPEND([$1], [" $cordes_flag"])])
  AS_VAR_POPDEF([cordes_known])
done
CFLAGS=$cordes_saved_CFLAGS
AC_SUBST([$1])])

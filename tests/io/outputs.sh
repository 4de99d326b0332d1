#!/bin/sh
# Output is written whole or not at all.
# shellcheck source=tests/io/common.sh
. "${top_srcdir:?}/tests/io/common.sh"

filter m.mtx >m.tar
mkdir out
listing() {
    find out ! -type d | sort | words
}

check_exit 1 'cannot write no/x: No such file' 'filter missing -o no/x'
check_exit 1 'cannot write no/x' 'filter missing --report no/x'
check_exit 1 'Is a directory' 'filter missing -o out'
check_exit 1 'cannot write standard output' 'filter m.mtx >&-'
check_exit 1 'is empty' 'filter -o out/x </dev/null'
check_is 'bad input leaves nothing' "$(listing)" ''
if [ -c /dev/full ]; then
    check_exit 1 'No space left' 'filter m.mtx -o /dev/full'
    check_exit 1 'No space left' 'filter m.mtx >/dev/full'
    check_exit 1 'No space left' 'filter --help >/dev/full'
fi

echo old >out/x
chmod 640 out/x
check_exit 1 'File too large' 'ulimit -f 1; filter m.mtx -o out/x'
check_is 'a failed write keeps the old file' "$(listing) $(cat out/x)" \
    'out/x old'
ln -s x out/link
ln -s new out/dangling
filter m.mtx -o out/link
filter m.mtx -o out/dangling
check 'a link leads to its target' cmp m.tar out/x
check 'or makes it' cmp m.tar out/new
check 'and stays a link' test -L out/link -a -L out/dangling
check_is 'permissions stay' "$(find out/x -perm 640)" out/x
check 'the input may be the output' filter out/x -o out/x
check 'and is then whole' cmp m.tar out/x
echo first >log
filter m.mtx -o /dev/null --report /dev/stdout >>log
check_is '/dev/stdout appends' "$(cut -d ' ' -f 1 log | words)" 'first settings'

mkfifo fifo
filter m.mtx -o fifo &
check 'a FIFO is written in place' cmp m.tar fifo
wait

# Short of address space, a program works or says so.
if can_limit; then
    for limit in 150000 400000; do
        sh -c "ulimit -v $limit; filter m.mtx 2>log" >limited
        check "under ulimit -v $limit" \
            sh -c 'cmp m.tar limited || grep "out of memory" log'
    done
fi

# 32 MB take long enough to write for a pipe to close, or a signal to come.
mkdir big
cp m.mtx big/A.mtx
dd if=/dev/zero of=big/zeros bs=1048576 count=32 2>/dev/null
{ filter big || echo failed >status; } | true
check_is 'a closed pipe is a failure' "$(cat status)" failed
rm out/*
filter big -o out/x &
until [ -n "$(find out -size +0 -type f 2>/dev/null)" ] || ! kill -0 $!; do
    :
done
kill -TERM $!
wait $!
check_is 'a signal leaves no temporary file' "$(listing)" out/x
check 'and no partial one' filter out/x -o /dev/null

filter fifo -o out/y &
exec 3>fifo
kill -TERM $!
wait $!
check_is 'a signal while reading' "$? $(listing)" '143 out/x'
check_done

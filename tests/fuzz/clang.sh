#!/bin/sh
# Clang is looked for only now, so that a build set up without it can still make the fuzzer later.
#   clang.sh runtime OUT    copies libFuzzer
#   clang.sh ARGUMENT...    compiles
set -eu

if [ "$1" = runtime ]; then
  library=$(clang -fsanitize=fuzzer -### -x c /dev/null 2>&1 |
    grep -oE '/[^" ]*/libclang_rt\.fuzzer(-[^" ]+)?\.a')
  exec cp "$(echo "$library" | sed 's/_rt\.fuzzer/&_no_main/')" "$2"
fi
exec clang "$@"

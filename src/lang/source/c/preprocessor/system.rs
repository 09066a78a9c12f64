//! What gcc on x86-64 Linux brings to every file.

use crate::lang::Language;

/// A macro that stands for itself can be tested, and still reaches the tree by its name.
const COMMON: &str = r#"__STDC__ 1
__STDC_HOSTED__ 1
__GNUC__ 12
__GNUC_MINOR__ 2
__GNUC_PATCHLEVEL__ 0
__VERSION__ "12.2.0"
__linux__ 1
__linux 1
__gnu_linux__ 1
__unix__ 1
__unix 1
__ELF__ 1
__x86_64__ 1
__x86_64 1
__amd64__ 1
__amd64 1
__SSE__ 1
__SSE2__ 1
__LP64__ 1
_LP64 1
__CHAR_BIT__ 8
__INT_MAX__ 0x7fffffff
__LONG_MAX__ 0x7fffffffffffffffL
__SIZEOF_SHORT__ 2
__SIZEOF_INT__ 4
__SIZEOF_LONG__ 8
__SIZEOF_LONG_LONG__ 8
__SIZEOF_POINTER__ 8
__SIZEOF_SIZE_T__ 8
__ORDER_LITTLE_ENDIAN__ 1234
__ORDER_BIG_ENDIAN__ 4321
__BYTE_ORDER__ 1234
__GCC_HAVE_SYNC_COMPARE_AND_SWAP_1 1
__GCC_HAVE_SYNC_COMPARE_AND_SWAP_2 1
__GCC_HAVE_SYNC_COMPARE_AND_SWAP_4 1
__GCC_HAVE_SYNC_COMPARE_AND_SWAP_8 1
__ATOMIC_RELAXED __ATOMIC_RELAXED
__ATOMIC_CONSUME __ATOMIC_CONSUME
__ATOMIC_ACQUIRE __ATOMIC_ACQUIRE
__ATOMIC_RELEASE __ATOMIC_RELEASE
__ATOMIC_ACQ_REL __ATOMIC_ACQ_REL
__ATOMIC_SEQ_CST __ATOMIC_SEQ_CST
__has_include __has_include
__has_builtin __has_builtin
__has_attribute __has_attribute
__FILE__ "file"
__DATE__ "Jan  1 1970"
__TIME__ "00:00:00""#;

const OF_C: &str = "__STDC_VERSION__ 201710L";
const OF_CPP: &str = "__cplusplus 201703L\n__GNUG__ 12";

const HEADERS: &str = "assert.h ctype.h errno.h fcntl.h float.h immintrin.h emmintrin.h \
    xmmintrin.h x86intrin.h inttypes.h limits.h malloc.h math.h memory.h omp.h pthread.h sched.h \
    semaphore.h signal.h stdalign.h stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h \
    stdlib.h string.h strings.h threads.h time.h unistd.h algorithm array atomic cassert chrono \
    cmath condition_variable cstddef cstdint cstdio cstdlib cstring ctime fstream functional \
    future iomanip iostream limits memory mutex new random sstream string thread utility vector";

/// Each is what would follow `#define`.
pub fn predefined(language: Language) -> impl Iterator<Item = &'static str> {
    let own = if language == Language::C {
        OF_C
    } else {
        OF_CPP
    };
    COMMON.lines().chain(own.lines())
}

/// Some programs put these in quotes.
pub fn is_system_header(path: &str) -> bool {
    path.starts_with("sys/") || HEADERS.split(' ').any(|header| header == path)
}

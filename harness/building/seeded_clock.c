// Linked into a generator, so that one that seeds itself by the time follows the harness's seed.
// It is C and C++ at once. The definitions are weak, as a program may use these names itself.
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

#if defined(__cplusplus) && defined(__THROW)
#define AS_DECLARED __THROW
#else
#define AS_DECLARED
#endif
#ifdef __cplusplus
extern "C" {
#endif

static unsigned long long harness_nanoseconds(void) {
    static unsigned long long now;
    const unsigned long long billion = 1000000000;
    if (!now) {
        const char *text = getenv("HARNESS_SEED");
        unsigned long long seed = (text ? strtoull(text, 0, 10) : 0) % billion;
        now = (billion + seed) * billion + seed * 387420489 % billion;
    }
    // It moves on, or a loop that waits for it would never end.
    return now += 1000;
}

__attribute__((weak)) int clock_gettime(clockid_t which, struct timespec *out) AS_DECLARED {
    unsigned long long now = harness_nanoseconds();
    (void)which;
    out->tv_sec = now / 1000000000;
    out->tv_nsec = now % 1000000000;
    return 0;
}

// Older versions of glibc declare it otherwise.
#if !defined(__GLIBC__) || __GLIBC_MINOR__ >= 31
__attribute__((weak)) int gettimeofday(struct timeval *out, void *zone) AS_DECLARED {
    unsigned long long now = harness_nanoseconds();
    (void)zone;
    out->tv_sec = now / 1000000000;
    out->tv_usec = now % 1000000000 / 1000;
    return 0;
}
#endif

__attribute__((weak)) time_t time(time_t *out) AS_DECLARED {
    time_t now = harness_nanoseconds() / 1000000000;
    if (out) *out = now;
    return now;
}

#ifdef __cplusplus
}
#endif

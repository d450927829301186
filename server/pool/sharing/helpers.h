/* The helpers that this process has forked. A helper is a copy of the process, so it has the request, parsed
 * and half worked, at no cost. It dies with its parent. */
#ifndef SERVER_POOL_SHARING_HELPERS_H
#define SERVER_POOL_SHARING_HELPERS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* As fork(). `crew` is any address that stands for the helpers of one round. */
pid_t helper_fork(const void *crew);

/* Ends the helper that calls it. */
_Noreturn void helper_exit(void);

/* Forgets the helpers that have ended, and kills any that is suspended. Returns how many of the crew ended
 * other than by helper_exit(). */
size_t helpers_check(const void *crew);

size_t helpers_count(const void *crew);
bool helper_is_present(pid_t pid);

/* The crew's round is over. Those that are still at work are killed if `at_once`. */
void helpers_disband(const void *crew, bool at_once);

/* Kills all helpers, and waits until they and their own helpers are gone. */
void helpers_end_all(void);

#endif

/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Batches that stop at their first failure. They are not in the public interface. */
#ifndef LIB_CHAIN_H
#define LIB_CHAIN_H

#include <rsvpdiag.h>

/* The most that wait. If all fail, the errors still fit the default receive buffer. */
#define RSVPNL_BATCH_COMMANDS 64

/*
 * As rsvpdiag_batch_begin(), but only paths and reservations may be pushed, and
 * only the first failure is reported. rsvpdiag_batch_end() ends it. False,
 * with no batch begun, if the module is too old.
 */
bool rsvpnl_chain_begin(struct rsvpdiag *handle, rsvpdiag_failure_fn *fn,
			void *arg);

#endif /* LIB_CHAIN_H */

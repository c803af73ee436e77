/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What our own programs share with the library about a history. */
#ifndef LIB_HISTORY_H
#define LIB_HISTORY_H

#include <rsvpdiag_history.h>

/* Do two SENDER_TEMPLATE objects differ in nothing but an LSP ID? */
bool history_same_sender(const void *a, const void *b);

#endif /* LIB_HISTORY_H */

/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Text that may be sent to another system: Net-Unicode (RFC 5198). */
#ifndef BASE_NET_UNICODE_H
#define BASE_NET_UNICODE_H

/*
 * NULL, or why @text must not be sent. Of the controls that the RFC only
 * discourages, tab and form feed pass. Normalization is not checked.
 */
const char *net_unicode_fault(const char *text);

#endif /* BASE_NET_UNICODE_H */

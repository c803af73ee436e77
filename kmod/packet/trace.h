/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The tracepoint rsvp_diag:rsvp_diag_verdict, hit once per packet. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM rsvp_diag

#if !defined(RSVP_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define RSVP_TRACE_H

#include <linux/tracepoint.h>
#include <net/ipv6.h>

#include "context.h"
#include "proto/counters.h"

#define RSVP_TRACE_ENUM(id, ...) TRACE_DEFINE_ENUM(RSVP_DIAG_C_##id);
#define RSVP_TRACE_NAME(id, name, ...) { RSVP_DIAG_C_##id, name },

/* clang-format off */
RSVP_COUNTERS(RSVP_TRACE_ENUM)

TRACE_EVENT(rsvp_diag_verdict,
	TP_PROTO(const struct rsvp_context *ctx, unsigned int alen,
		 enum rsvp_diag_counter verdict),
	TP_ARGS(ctx, alen, verdict),

	TP_STRUCT__entry(
		__field(unsigned int, netns)
		__field(int, ifindex)
		__field(unsigned int, verdict)
		__array(u8, saddr, RSVP_ALEN6)
		__array(u8, daddr, RSVP_ALEN6)
	),

	TP_fast_assign(
		__entry->netns = ctx->rn->net->ns.inum;
		__entry->ifindex = ctx->ingress ? ctx->ingress->ifindex : 0;
		__entry->verdict = verdict;
		if (alen == RSVP_ALEN4) {
			ipv6_addr_set_v4mapped(ctx->packet.saddr[0],
					       (void *)__entry->saddr);
			ipv6_addr_set_v4mapped(ctx->packet.daddr[0],
					       (void *)__entry->daddr);
		} else {
			memcpy(__entry->saddr, ctx->packet.saddr, RSVP_ALEN6);
			memcpy(__entry->daddr, ctx->packet.daddr, RSVP_ALEN6);
		}
	),

	TP_printk("netns=%u ifindex=%d saddr=%pI6c daddr=%pI6c verdict=%s",
		  __entry->netns, __entry->ifindex, __entry->saddr,
		  __entry->daddr,
		  __print_symbolic(__entry->verdict,
				   RSVP_COUNTERS(RSVP_TRACE_NAME)
				   { RSVP_DIAG_C_UNSPEC, "none" }))
);
/* clang-format on */

#endif /* RSVP_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH packet
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>

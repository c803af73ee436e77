// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "drop.h"

static enum skb_drop_reason drop_reason(enum rsvp_diag_counter refusal)
{
	switch (refusal) {
	case RSVP_DIAG_C_BAD_CHECKSUM:
		return SKB_DROP_REASON_SKB_CSUM;
	case RSVP_DIAG_C_BAD_ADDRESS:
		return SKB_DROP_REASON_IP_INADDRERRORS;
	case RSVP_DIAG_C_BAD_IP_FRAGMENT:
	case RSVP_DIAG_C_TTL_EXPIRED:
		return SKB_DROP_REASON_IP_INHDR;
	case RSVP_DIAG_C_BAD_PORT:
	case RSVP_DIAG_C_POLICY_DENIED:
	case RSVP_DIAG_C_RATE_LIMITED:
	case RSVP_DIAG_C_TOTAL_RATE_LIMITED:
		return SKB_DROP_REASON_NETFILTER_DROP;
	case RSVP_DIAG_C_IPSEC_DENIED:
		return SKB_DROP_REASON_XFRM_POLICY;
	case RSVP_DIAG_C_NO_ROUTE:
		return SKB_DROP_REASON_IP_OUTNOROUTES;
	case RSVP_DIAG_C_NO_MEMORY:
		return SKB_DROP_REASON_NOMEM;
	case RSVP_DIAG_C_QUEUE_DROPPED:
		return SKB_DROP_REASON_CPU_BACKLOG;
	case RSVP_DIAG_C_TOO_LONG:
		return SKB_DROP_REASON_PKT_TOO_BIG;
	default:
		return SKB_DROP_REASON_INVALID_PROTO;
	}
}

enum rsvp_diag_counter rsvp_drop(struct sk_buff *skb,
				 enum rsvp_diag_counter refusal)
{
	kfree_skb_reason(skb, drop_reason(refusal));
	return refusal;
}

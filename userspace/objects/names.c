// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/names.h"

#include <ctype.h>
#include <rsvpdiag_evidence.h>

#include "proto/wire.h"

static const struct name types[] = {
	{ RSVP_MSG_PATH, "Path" },
	{ RSVP_MSG_RESV, "Resv" },
	{ RSVP_MSG_PATH_ERR, "PathErr" },
	{ RSVP_MSG_RESV_ERR, "ResvErr" },
	{ RSVP_MSG_PATH_TEAR, "PathTear" },
	{ RSVP_MSG_RESV_TEAR, "ResvTear" },
	{ RSVP_MSG_RESV_CONF, "ResvConf" },
	{ RSVP_MSG_DREQ, "DREQ" },
	{ RSVP_MSG_DREP, "DREP" },
	{ RSVP_MSG_RESV_TEAR_CONF, "ResvTearConf" },
	{ RSVP_MSG_BUNDLE, "Bundle" },
	{ RSVP_MSG_ACK, "Ack" },
	{ RSVP_MSG_SREFRESH, "Srefresh" },
	{ RSVP_MSG_HELLO, "Hello" },
	{ RSVP_MSG_NOTIFY, "Notify" },
	{ RSVP_MSG_RECOVERY_PATH, "RecoveryPath" },
	{},
};

/* The first name of a class is the one that is printed. */
static const struct name classes[] = {
	{ RSVP_CLASS_NULL, "NULL" },
	{ RSVP_CLASS_SESSION, "SESSION" },
	{ RSVP_CLASS_RSVP_HOP, "RSVP_HOP" },
	{ RSVP_CLASS_RSVP_HOP, "HOP" },
	{ RSVP_CLASS_INTEGRITY, "INTEGRITY" },
	{ RSVP_CLASS_TIME_VALUES, "TIME_VALUES" },
	{ RSVP_CLASS_ERROR_SPEC, "ERROR_SPEC" },
	{ RSVP_CLASS_SCOPE, "SCOPE" },
	{ RSVP_CLASS_STYLE, "STYLE" },
	{ RSVP_CLASS_FLOWSPEC, "FLOWSPEC" },
	{ RSVP_CLASS_FILTER_SPEC, "FILTER_SPEC" },
	{ RSVP_CLASS_FILTER_SPEC, "FILTER" },
	{ RSVP_CLASS_SENDER_TEMPLATE, "SENDER_TEMPLATE" },
	{ RSVP_CLASS_SENDER_TEMPLATE, "SENDER" },
	{ RSVP_CLASS_SENDER_TSPEC, "SENDER_TSPEC" },
	{ RSVP_CLASS_SENDER_TSPEC, "TSPEC" },
	{ RSVP_CLASS_ADSPEC, "ADSPEC" },
	{ RSVP_CLASS_POLICY_DATA, "POLICY_DATA" },
	{ RSVP_CLASS_RESV_CONFIRM, "RESV_CONFIRM" },
	{ RSVP_CLASS_RESV_CONFIRM, "CONFIRM" },
	{ RSVP_CLASS_LABEL, "LABEL" },
	{ RSVP_CLASS_LABEL_REQUEST, "LABEL_REQUEST" },
	{ RSVP_CLASS_EXPLICIT_ROUTE, "EXPLICIT_ROUTE" },
	{ RSVP_CLASS_EXPLICIT_ROUTE, "ERO" },
	{ RSVP_CLASS_RECORD_ROUTE, "RECORD_ROUTE" },
	{ RSVP_CLASS_RECORD_ROUTE, "RRO" },
	{ RSVP_CLASS_HELLO, "HELLO" },
	{ RSVP_CLASS_MESSAGE_ID, "MESSAGE_ID" },
	{ RSVP_CLASS_MESSAGE_ID_ACK, "MESSAGE_ID_ACK" },
	{ RSVP_CLASS_MESSAGE_ID_LIST, "MESSAGE_ID_LIST" },
	{ RSVP_CLASS_DIAGNOSTIC, "DIAGNOSTIC" },
	{ RSVP_CLASS_ROUTE, "ROUTE" },
	{ RSVP_CLASS_DIAG_RESPONSE, "DIAG_RESPONSE" },
	{ RSVP_CLASS_DIAG_SELECT, "DIAG_SELECT" },
	{ RSVP_CLASS_RECOVERY_LABEL, "RECOVERY_LABEL" },
	{ RSVP_CLASS_UPSTREAM_LABEL, "UPSTREAM_LABEL" },
	{ RSVP_CLASS_LABEL_SET, "LABEL_SET" },
	{ RSVP_CLASS_PROTECTION, "PROTECTION" },
	{ RSVP_CLASS_S2L_SUB_LSP, "S2L_SUB_LSP" },
	{ RSVP_CLASS_DETOUR, "DETOUR" },
	{ RSVP_CLASS_CLASSTYPE, "CLASSTYPE" },
	{ RSVP_CLASS_NODE_CHAR, "NODE_CHAR" },
	{ RSVP_CLASS_SUGGESTED_LABEL, "SUGGESTED_LABEL" },
	{ RSVP_CLASS_ACCEPTABLE_LABEL_SET, "ACCEPTABLE_LABEL_SET" },
	{ RSVP_CLASS_RESTART_CAP, "RESTART_CAP" },
	{ RSVP_CLASS_CAPABILITY, "CAPABILITY" },
	{ RSVP_CLASS_SESSION_ASSOC, "SESSION_ASSOC" },
	{ RSVP_CLASS_SESSION_ASSOC, "TUNNEL" },
	{ RSVP_CLASS_LSP_TUNNEL_INTERFACE_ID, "LSP_TUNNEL_INTERFACE_ID" },
	{ RSVP_CLASS_USER_ERROR_SPEC, "USER_ERROR_SPEC" },
	{ RSVP_CLASS_NOTIFY_REQUEST, "NOTIFY_REQUEST" },
	{ RSVP_CLASS_ADMIN_STATUS, "ADMIN_STATUS" },
	{ RSVP_CLASS_SECONDARY_EXPLICIT_ROUTE, "SECONDARY_EXPLICIT_ROUTE" },
	{ RSVP_CLASS_SECONDARY_RECORD_ROUTE, "SECONDARY_RECORD_ROUTE" },
	{ RSVP_CLASS_FAST_REROUTE, "FAST_REROUTE" },
	{ RSVP_CLASS_SESSION_ATTRIBUTE, "SESSION_ATTRIBUTE" },
	{},
};

static const struct name r_errors[] = {
	{ RSVP_R_NO_PATH, "no_path_state" },
	{ RSVP_R_TOO_BIG, "packet_too_big" },
	{ RSVP_R_ROUTE_TOO_BIG, "route_too_big" },
	{},
};

const char *name_of(const struct name *table, unsigned int number)
{
	while (table->name && table->number != number)
		table++;
	return table->name;
}

const char *rsvp_type_name(unsigned int type)
{
	return name_of(types, type);
}

const char *rsvp_class_name(unsigned int class_num)
{
	return name_of(classes, class_num);
}

static bool spells(const char *word, const char *name)
{
	for (; *name; word++, name++) {
		if ((*word == '-' ? '_' : toupper((u8)*word)) != *name)
			return false;
	}
	return !*word;
}

int rsvp_class_by_name(const char *name)
{
	for (const struct name *entry = classes; entry->name; entry++) {
		if (spells(name, entry->name))
			return entry->number;
	}
	/* It is not in the table, as other vendors' objects share its class. */
	return spells(name, "EVIDENCE") ? RSVPDIAG_EVIDENCE_CLASS : -1;
}

const char *rsvp_r_error_name(unsigned int bit)
{
	return name_of(r_errors, bit);
}

const char *forwarding_name(unsigned int state)
{
	static const char *const names[] = {
		"unchecked",	  "agrees",	   "no-route",	"other-label",
		"other-next-hop", "dead-next-hop", "input-off",
	};

	return state < sizeof(names) / sizeof(*names) ? names[state] :
							"differs";
}

const char *link_state_name(unsigned int flags)
{
	if (flags & RSVPDIAG_EVIDENCE_SET_DOWN)
		return "set-down";
	return flags & RSVPDIAG_EVIDENCE_NO_CARRIER ? "no-carrier" : "down";
}

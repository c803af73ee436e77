// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "objects/names.h"

#include <ctype.h>
#include <rsvpdiag_evidence.h>

#include "proto/wire.h"

/* A table of these ends with a NULL name. */
struct name {
	unsigned int number;
	const char *name;
};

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
	{ RSVP_CLASS_NODE_CHAR, "NODE_CHAR" },
	{ RSVP_CLASS_SUGGESTED_LABEL, "SUGGESTED_LABEL" },
	{ RSVP_CLASS_ACCEPTABLE_LABEL_SET, "ACCEPTABLE_LABEL_SET" },
	{ RSVP_CLASS_RESTART_CAP, "RESTART_CAP" },
	{ RSVP_CLASS_SESSION_ASSOC, "SESSION_ASSOC" },
	{ RSVP_CLASS_SESSION_ASSOC, "TUNNEL" },
	{ RSVP_CLASS_USER_ERROR_SPEC, "USER_ERROR_SPEC" },
	{ RSVP_CLASS_NOTIFY_REQUEST, "NOTIFY_REQUEST" },
	{ RSVP_CLASS_ADMIN_STATUS, "ADMIN_STATUS" },
	{ RSVP_CLASS_SECONDARY_EXPLICIT_ROUTE, "SECONDARY_EXPLICIT_ROUTE" },
	{ RSVP_CLASS_SECONDARY_RECORD_ROUTE, "SECONDARY_RECORD_ROUTE" },
	{ RSVP_CLASS_FAST_REROUTE, "FAST_REROUTE" },
	{ RSVP_CLASS_SESSION_ATTRIBUTE, "SESSION_ATTRIBUTE" },
	{},
};

static const struct name error_codes[] = {
	{ 0, "Confirmation" },
	{ 1, "Admission control failure" },
	{ 2, "Policy control failure" },
	{ 3, "No path information" },
	{ 4, "No sender information" },
	{ 5, "Conflicting reservation style" },
	{ 6, "Unknown reservation style" },
	{ 7, "Conflicting destination ports" },
	{ 8, "Conflicting sender ports" },
	{ 12, "Service preempted" },
	{ 13, "Unknown object class" },
	{ 14, "Unknown object C-Type" },
	{ 20, "API error" },
	{ 21, "Traffic control error" },
	{ 22, "Traffic control system error" },
	{ 23, "RSVP system error" },
	{ 24, "Routing problem" },
	{ 25, "Notify error" },
	{ 26, "New aggregate needed" },
	{ 27, "Diffserv error" },
	{ 28, "Diffserv-aware TE error" },
	{ 29, "Unknown attributes TLV" },
	{ 30, "Unknown attributes bit" },
	{ 31, "Alarms" },
	{ 32, "Call management" },
	{ 33, "User Error Spec" },
	{ 34, "Reroute" },
	{ 35, "Handover procedure failure" },
	{ 36, "Unrecoverable receiver proxy error" },
	{ 37, "RSVP over MPLS problem" },
	{ 38, "LSP hierarchy issue" },
	{ 39, "VCAT call management" },
	{},
};

#define ERROR(code, value) ((code) << 16 | (value))

static const struct name error_values[] = {
	{ ERROR(1, 1), "Delay bound cannot be met" },
	{ ERROR(1, 2), "Requested bandwidth unavailable" },
	{ ERROR(1, 3), "MTU in flowspec larger than interface MTU" },
	{ ERROR(21, 1), "Service conflict" },
	{ ERROR(21, 2), "Service unsupported" },
	{ ERROR(21, 3), "Bad flowspec value" },
	{ ERROR(21, 4), "Bad TSpec value" },
	{ ERROR(21, 5), "Bad ADSPEC value" },
	{ ERROR(24, 1), "Bad EXPLICIT_ROUTE object" },
	{ ERROR(24, 2), "Bad strict node" },
	{ ERROR(24, 3), "Bad loose node" },
	{ ERROR(24, 4), "Bad initial subobject" },
	{ ERROR(24, 5), "No route available toward destination" },
	{ ERROR(24, 6), "Unacceptable label value" },
	{ ERROR(24, 7), "RRO indicated routing loops" },
	{ ERROR(24, 8), "Non-RSVP router in the path" },
	{ ERROR(24, 9), "MPLS label allocation failure" },
	{ ERROR(24, 10), "Unsupported L3PID" },
	{ ERROR(25, 1), "RRO too large for MTU" },
	{ ERROR(25, 2), "RRO notification" },
	{ ERROR(25, 3), "Tunnel locally repaired" },
	{ ERROR(33, 0), "Further details in User Error Spec" },
	{},
};

static const struct name r_errors[] = {
	{ RSVP_R_NO_PATH, "no_path_state" },
	{ RSVP_R_TOO_BIG, "packet_too_big" },
	{ RSVP_R_ROUTE_TOO_BIG, "route_too_big" },
	{},
};

static const char *name_of(const struct name *table, unsigned int number)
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

const char *rsvp_error_code_name(unsigned int code)
{
	return name_of(error_codes, code);
}

const char *rsvp_error_value_name(unsigned int code, unsigned int value)
{
	return name_of(error_values, ERROR(code, value));
}

const char *rsvp_r_error_name(unsigned int bit)
{
	return name_of(r_errors, bit);
}

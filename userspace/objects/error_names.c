// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Error codes, and the values of RFC 2205, 2750, 3209, 3473, 3477, 4124, 4736,
 * 4875, 5284 and 5712.
 */
#include <stdio.h>

#include "objects/names.h"
#include "objects/style.h"

enum {
	CODE_ADMISSION = 1,
	CODE_CONFLICTING_STYLE = 5,
	CODE_PREEMPTED = 12,
	CODE_UNKNOWN_CLASS = 13,
	CODE_UNKNOWN_CTYPE = 14,
	CODE_TRAFFIC_CONTROL = 21,
	CODE_NOTIFY = 25,
};

/* Some values have the bits "ssur cccc cccc cccc" (RFC 2205 appendix B). */
#define VALUE_PRIVATE 0x8000
#define VALUE_OF_SERVICE 0x4000
#define VALUE_INFORMATIONAL 0x2000
#define VALUE_SUB_CODE 0x0fff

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
	{ ERROR(2, 0), "Information reporting" },
	{ ERROR(2, 1), "Warning" },
	{ ERROR(2, 2), "Reason unknown" },
	{ ERROR(2, 3), "Generic policy rejection" },
	{ ERROR(2, 4), "Quota or accounting violation" },
	{ ERROR(2, 5), "Flow was preempted" },
	{ ERROR(2, 6), "Previously installed policy expired" },
	{ ERROR(2, 7),
	  "Previous policy data was replaced and caused rejection" },
	{ ERROR(2, 8), "Policies could not be merged" },
	{ ERROR(2, 9), "PDP down or not functioning" },
	{ ERROR(2, 10), "Third party server unavailable" },
	{ ERROR(2, 11), "POLICY_DATA object has bad syntax" },
	{ ERROR(2, 12), "POLICY_DATA object failed integrity check" },
	{ ERROR(2, 13), "POLICY_ELEMENT object has bad syntax" },
	{ ERROR(2, 14), "Mandatory policy element missing" },
	{ ERROR(2, 15), "PEP out of resources to handle policies" },
	{ ERROR(2, 16), "PDP encountered bad RSVP objects or syntax" },
	{ ERROR(2, 17), "Service type was rejected" },
	{ ERROR(2, 18), "Reservation style was rejected" },
	{ ERROR(2, 19), "Flowspec was rejected as too large" },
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
	{ ERROR(24, 11), "Label set" },
	{ ERROR(24, 12), "Switching type" },
	{ ERROR(24, 14), "Unsupported encoding" },
	{ ERROR(24, 15), "Unsupported link protection" },
	{ ERROR(24, 16), "Unknown interface index" },
	{ ERROR(24, 23), "Unable to branch" },
	{ ERROR(24, 24), "Unsupported LSP integrity" },
	{ ERROR(24, 25), "P2MP re-merge detected" },
	{ ERROR(24, 26), "P2MP re-merge parameter mismatch" },
	{ ERROR(24, 27), "ERO resulted in re-merge" },
	{ ERROR(25, 1), "RRO too large for MTU" },
	{ ERROR(25, 2), "RRO notification" },
	{ ERROR(25, 3), "Tunnel locally repaired" },
	{ ERROR(25, 4), "Control channel active state" },
	{ ERROR(25, 5), "Control channel degraded state" },
	{ ERROR(25, 6), "Preferable path exists" },
	{ ERROR(25, 7), "Local link maintenance required" },
	{ ERROR(25, 8), "Local node maintenance required" },
	{ ERROR(28, 1), "Unexpected CLASSTYPE object" },
	{ ERROR(28, 2), "Unsupported Class-Type" },
	{ ERROR(28, 3), "Invalid Class-Type value" },
	{ ERROR(28, 4), "Class-Type and setup priority form no TE-Class" },
	{ ERROR(28, 5), "Class-Type and holding priority form no TE-Class" },
	{ ERROR(28, 6), "Class-Type forms no TE-Class with either priority" },
	{ ERROR(28, 7), "Inconsistency between signaled PSC and Class-Type" },
	{ ERROR(28, 8), "Inconsistency between signaled PHBs and Class-Type" },
	{ ERROR(33, 0), "Further details in User Error Spec" },
	{ ERROR(34, 1), "Reroute request soft preemption" },
	{},
};

const char *rsvp_error_code_name(unsigned int code)
{
	return name_of(error_codes, code);
}

const char *rsvp_error_value_name(unsigned int code, unsigned int value)
{
	if (code == CODE_ADMISSION)
		value &= ~VALUE_INFORMATIONAL;
	return name_of(error_values, ERROR(code, value));
}

static const char *describe_style(unsigned int vector, char *text)
{
	const char *style = style_vector_name(vector);

	if (!style)
		return NULL;
	snprintf(text, ERROR_VALUE_TEXT_MAX, "Existing style is %s", style);
	return text;
}

/* Class 0 is never unknown: that value means that the sender gave none. */
static const char *describe_object(u8 class_num, u8 ctype, char *text)
{
	const char *name = rsvp_class_name(class_num);

	if (!class_num)
		return NULL;
	if (name)
		snprintf(text, ERROR_VALUE_TEXT_MAX, "%s, C-Type %u", name,
			 ctype);
	else
		snprintf(text, ERROR_VALUE_TEXT_MAX, "Class %u, C-Type %u",
			 class_num, ctype);
	return text;
}

static const char *describe_private(unsigned int value, char *text)
{
	snprintf(text, ERROR_VALUE_TEXT_MAX, "%s-specific sub-code %u",
		 value & VALUE_OF_SERVICE ? "Service" : "Organization",
		 value & VALUE_SUB_CODE);
	return text;
}

const char *rsvp_error_value_text(unsigned int code, unsigned int value,
				  char text[ERROR_VALUE_TEXT_MAX])
{
	switch (code) {
	case CODE_CONFLICTING_STYLE:
		return describe_style(value, text);
	case CODE_UNKNOWN_CLASS:
	case CODE_UNKNOWN_CTYPE:
		return describe_object(value >> 8, value, text);
	case CODE_ADMISSION:
	case CODE_PREEMPTED:
	case CODE_TRAFFIC_CONTROL:
	case CODE_NOTIFY:
		if (value & VALUE_PRIVATE)
			return describe_private(value, text);
	}
	return rsvp_error_value_name(code, value);
}

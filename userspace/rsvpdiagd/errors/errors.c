// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdlib.h>

#include "action.h"
#include "errors.h"
#include "report.h"

#define LEVEL_ORDINARY LOG_INFO
#define LEVEL_MALFORMED LOG_NOTICE
#define LEVEL_USER LOG_WARNING

struct arrival {
	const struct error_context *context;
	const struct captured_packet *packet;
};

static bool in_ranges(const struct ranges *ranges, uint32_t number)
{
	for (unsigned int i = 0; i < ranges->count; i++) {
		if (number >= ranges->each[i].low &&
		    number <= ranges->each[i].high)
			return true;
	}
	return !ranges->count;
}

static const struct error_rule *
find_rule(const struct config *config, const struct rsvpdiag_user_error *user)
{
	static const struct error_rule no_rule = { .level = LEVEL_USER };

	for (size_t i = 0; i < config->n_rules; i++) {
		const struct error_rule *rule = &config->rules[i];

		if (in_ranges(&rule->enterprise, user->enterprise) &&
		    in_ranges(&rule->sub_org, user->sub_org) &&
		    in_ranges(&rule->value, user->value))
			return rule;
	}
	return &no_rule;
}

static bool is_error_type(u8 type)
{
	return type == RSVP_MSG_PATH_ERR || type == RSVP_MSG_RESV_ERR ||
	       type == RSVP_MSG_NOTIFY;
}

/* We log error messages, and other messages only if they break RFC 5284. */
static bool concerns_us(const struct arrival *arrival,
			const struct rsvp_message *message)
{
	u8 type = message->header->type;

	if (arrival->context->intercepted &&
	    (message->bundled ||
	     (type != RSVP_MSG_PATH && type != RSVP_MSG_PATH_TEAR)))
		return false;
	if (type == RSVP_MSG_BUNDLE)
		return false;
	return is_error_type(type) || rsvp_message_user_error_fault(message);
}

static const char *fault_of(const struct report *report)
{
	const struct rsvp_message *message = report->message;
	const char *fault = report->packet->malformed ?: message->malformed;

	if (fault)
		return fault;
	if (!message->checksum_ok)
		return "bad checksum";
	fault = rsvp_message_user_error_fault(message);
	if (fault)
		return fault;
	return report->spec ? NULL : "no usable ERROR_SPEC";
}

static bool may_run(const struct error_context *context)
{
	if (context->no_actions)
		return false;
	if (context->patient)
		action_wait_for_slot();
	return action_admit();
}

/* Under a flood nothing is formatted for an error that goes nowhere. */
static void dispatch(const struct error_context *context,
		     const struct report *report, const struct error_rule *rule)
{
	bool log = !rule->silent && log_admit(rule->level, context->now);
	bool run = rule->run.count && may_run(context);
	json_t *fields;
	char *text;

	if (!log && !run)
		return;
	fields = report_fields(report);
	text = log ? report_text(fields) : NULL;
	if (text)
		log_event(rule->level, &report->packet->time, "error", text,
			  fields);
	if (run) {
		report_flatten(fields);
		action_submit(rule->run.each, fields);
	}
	free(text);
	json_decref(fields);
}

static void visit(const struct rsvp_message *message, void *data)
{
	static const struct error_rule malformed = { .level = LEVEL_MALFORMED };
	static const struct error_rule ordinary = { .level = LEVEL_ORDINARY };
	const struct arrival *arrival = data;
	struct report report = { .packet = arrival->packet,
				 .message = message };
	const struct error_rule *rule = &ordinary;
	struct rsvpdiag_user_error user;
	const struct node_link *link;
	struct error_spec spec;

	if (!message->header || !concerns_us(arrival, message))
		return;
	link = node_link(arrival->context->node, arrival->packet->ifindex);
	report.interface = link ? link->name : NULL;
	report.spec = error_spec_read(message, &spec) ? &spec : NULL;
	report.malformed = fault_of(&report);
	if (report.malformed) {
		rule = &malformed;
	} else if (user_error_read(message, &user)) {
		rule = find_rule(arrival->context->config, &user);
		report.user = &user;
		report.name = rule->name;
	}
	dispatch(arrival->context, &report, rule);
}

void errors_handle(const struct error_context *context,
		   const struct captured_packet *packet)
{
	struct arrival arrival = { context, packet };

	if (packet->len)
		rsvp_message_walk(packet->data, packet->len, visit, &arrival);
}

// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* rsvpctl policy. The kernel replaces rules only all together. */
#include <string.h>

#include "base/addr.h"
#include "exposure.h"
#include "grammar/grammar.h"
#include "grammar/print.h"
#include "json.h"
#include "names.h"
#include "undo.h"

/* An edit is retried if another writer changed the rules in the meantime. */
#define MAX_ATTEMPTS 1000

const char policy_help[] =
	"Usage: rsvpctl policy show\n"
	"       rsvpctl policy add RULE [at N]\n"
	"       rsvpctl policy del RULE | N\n"
	"       rsvpctl policy flush\n"
	"       rsvpctl policy default allow|deny\n"
	"       rsvpctl policy set [default allow|deny] [RULE]...\n"
	"\n"
	"RULE := allow|deny PREFIX|any [iif DEV] | allow|deny iif DEV\n"
	"\n"
	"Rules count from 1, and the first that matches decides. They apply to the\n"
	"requester and to the IP source, so allow the RSVP neighbours too.\n"
	"\"set\" replaces all rules at once. \"flush\" leaves the default as it is.\n"
	"If DEV is absent and its name looks like a mistake, write name:DEV.\n";

struct policy {
	uint8_t default_action;
	size_t n_rules;
	struct rsvpdiag_rule rules[RSVP_DIAG_MAX_RULES];
};

/* What the words asked for. @position counts from 1, and 0 is none given. */
struct edit {
	const char *(*apply)(const struct edit *edit, struct policy *policy);
	uint32_t position;
	bool removes;
	bool has_default;
	struct policy given;
};

static void print_rule(const struct rsvpdiag_rule *rule)
{
	char text[ADDR_TEXT_MAX];

	fputs(grammar_action_name(rule->action), stdout);
	if (rule->addr.len)
		printf(" %s/%u",
		       addr_format(rule->addr.bytes, rule->addr.len, text),
		       rule->prefix_len);
	else
		fputs(" any", stdout);
	if (rule->iifname[0]) {
		fputs(" iif ", stdout);
		print_word(stdout, rule->iifname);
	}
}

void print_policy(const struct rsvpdiag_config *config, const char *gap)
{
	size_t i;

	printf("default %s", grammar_action_name(config->default_action));
	for (i = 0; i < config->n_rules; i++) {
		fputs(gap, stdout);
		print_rule(&config->rules[i]);
	}
}

static int policy_show(struct ctl *ctl, struct words *words)
{
	struct rsvpdiag_config config;
	int status = ctl_get_config(ctl, words, &config);
	size_t i;

	if (status)
		return status;
	if (ctl->json) {
		json_print_line(ctl, policy_json(&config));
		return 0;
	}
	for (i = 0; i < config.n_rules; i++) {
		printf("%zu: ", i + 1);
		print_rule(&config.rules[i]);
		putchar('\n');
	}
	printf("default %s\n", grammar_action_name(config.default_action));
	return 0;
}

static int read_prefix(struct words *words, struct rsvpdiag_rule *rule)
{
	const char *error;

	words_accept(words, "from");
	if (words_accept(words, "any") || words_accept(words, "all"))
		return 0;
	if (!words_left(words))
		return words_unexpected(words, "a prefix, \"any\" or \"iif\"");
	error = prefix_parse(*words->next++, &rule->addr, &rule->prefix_len);
	return error ? words_bad_value(words, error) : 0;
}

/* A rule with a mistaken name may be in force, so any name can be deleted. */
static int read_rule(struct words *words, struct edit *edit)
{
	struct policy *policy = &edit->given;
	struct rsvpdiag_rule *rule = &policy->rules[policy->n_rules];

	if (policy->n_rules == RSVP_DIAG_MAX_RULES)
		return words_fail(words, "more than 1024 rules");
	policy->n_rules++;
	if (grammar_action(words, &rule->action) ||
	    (!words_at(words, "iif") && read_prefix(words, rule)))
		return -EINVAL;
	if (!words_accept(words, "iif"))
		return 0;
	return iif_read(words, edit->removes, rule->iifname);
}

static int read_position(struct words *words, struct edit *edit)
{
	if (words_number(words, RSVP_DIAG_MAX_RULES, &edit->position))
		return -EINVAL;
	return edit->position ? 0 :
				words_bad_value(words, "rules count from 1");
}

static int read_default(struct words *words, struct edit *edit)
{
	edit->has_default = true;
	return grammar_action(words, &edit->given.default_action);
}

/* One attempt. @refusal is set if the edit does not fit the present rules. */
static int try_edit(struct rsvpdiag *handle, const struct edit *edit,
		    const char **refusal)
{
	struct rsvpdiag_config config;
	struct policy policy;
	int err = rsvpdiag_config_get(handle, &config);

	if (err)
		return err;
	policy.n_rules = config.n_rules;
	memcpy(policy.rules, config.rules,
	       config.n_rules * sizeof(*config.rules));
	*refusal = edit->apply ? edit->apply(edit, &policy) : NULL;
	if (*refusal)
		return 0;
	if (edit->has_default)
		config.default_action = edit->given.default_action;
	config.fields = RSVPDIAG_CONFIG_POLICY | RSVPDIAG_CONFIG_GENERATION;
	config.rules = policy.rules;
	config.n_rules = policy.n_rules;
	return rsvpdiag_config_set(handle, &config);
}

static bool gives_allow_rule(const struct edit *edit)
{
	for (size_t i = 0; i < edit->given.n_rules; i++)
		if (edit->given.rules[i].action == RSVP_DIAG_ACTION_ALLOW)
			return true;
	return false;
}

static int run_edit(struct ctl *ctl, struct words *words,
		    const struct edit *edit)
{
	int status = words_expect_end(words) ?: ctl_connect(ctl, words);
	const char *refusal = NULL;
	int attempts = 0, err;

	if (status)
		return status;
	do {
		err = undo_note_config(ctl->undo, RSVPDIAG_CONFIG_POLICY) ?:
			      try_edit(ctl->handle, edit, &refusal);
	} while (err == -EAGAIN && ++attempts < MAX_ATTEMPTS);
	if (!refusal && !err)
		exposure_note_policy(!edit->removes && gives_allow_rule(edit),
				     edit->has_default);
	return refusal ? ctl_fail(words, "policy: %s", refusal) :
			 ctl_result(ctl, words, err);
}

static const char *insert_rule(const struct edit *edit, struct policy *policy)
{
	size_t at = edit->position ? edit->position - 1 : policy->n_rules;

	if (policy->n_rules == RSVP_DIAG_MAX_RULES)
		return "there are already 1024 rules";
	if (at > policy->n_rules)
		return "\"at\" is past the end of the rules";
	memmove(policy->rules + at + 1, policy->rules + at,
		(policy->n_rules++ - at) * sizeof(*policy->rules));
	policy->rules[at] = edit->given.rules[0];
	return NULL;
}

static int policy_add(struct ctl *ctl, struct words *words)
{
	struct edit edit = { .apply = insert_rule };

	if (read_rule(words, &edit) ||
	    (words_accept(words, "at") && read_position(words, &edit)))
		return -EINVAL;
	return run_edit(ctl, words, &edit);
}

static bool same_rule(const struct rsvpdiag_rule *a,
		      const struct rsvpdiag_rule *b)
{
	return a->action == b->action && a->prefix_len == b->prefix_len &&
	       same_addr(&a->addr, &b->addr) && !strcmp(a->iifname, b->iifname);
}

static const char *remove_rule(const struct edit *edit, struct policy *policy)
{
	size_t at = edit->position ? edit->position - 1 : 0;

	while (!edit->position && at < policy->n_rules &&
	       !same_rule(&policy->rules[at], edit->given.rules))
		at++;
	if (at >= policy->n_rules)
		return "no such rule";
	memmove(policy->rules + at, policy->rules + at + 1,
		(--policy->n_rules - at) * sizeof(*policy->rules));
	return NULL;
}

static int policy_del(struct ctl *ctl, struct words *words)
{
	struct edit edit = { .apply = remove_rule, .removes = true };
	bool by_rule = words_at(words, "allow") || words_at(words, "deny");

	if (by_rule ? read_rule(words, &edit) : read_position(words, &edit))
		return -EINVAL;
	return run_edit(ctl, words, &edit);
}

static const char *replace_rules(const struct edit *edit, struct policy *policy)
{
	*policy = edit->given;
	return NULL;
}

static int policy_flush(struct ctl *ctl, struct words *words)
{
	return run_edit(ctl, words, &(struct edit){ .apply = replace_rules });
}

static int policy_default(struct ctl *ctl, struct words *words)
{
	struct edit edit = {};

	return read_default(words, &edit) ?: run_edit(ctl, words, &edit);
}

static int policy_set(struct ctl *ctl, struct words *words)
{
	struct edit edit = { .apply = replace_rules };
	int err;

	do {
		if (!edit.has_default && words_accept(words, "default"))
			err = read_default(words, &edit);
		else
			err = read_rule(words, &edit);
	} while (!err && words_left(words));
	return err ?: run_edit(ctl, words, &edit);
}

const struct verb policy_verbs[] = {
	{ "add", policy_add, true },	     { "del", policy_del, true },
	{ "delete", policy_del, true },	     { "flush", policy_flush, true },
	{ "default", policy_default, true }, { "set", policy_set, true },
	{ "show", policy_show, false },	     {},
};

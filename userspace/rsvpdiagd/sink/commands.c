// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "commands.h"
#include "grammar/print.h"

static const char *link_name(const struct commands *commands, uint32_t ifindex)
{
	const struct node_link *link = node_link(commands->node, ifindex);

	return link ? link->name : NULL;
}

static int print_path_command(void *commands, const struct rsvpdiag_path *path)
{
	const char *iif = link_name(commands, path->iif);
	struct rsvpdiag_path rest = *path;

	/* The link may be one that this machine does not have. */
	if (iif)
		rest.iif = 0;
	fputs("path replace ", stdout);
	print_path(stdout, &rest);
	if (iif) {
		fputs(" iif ", stdout);
		print_word(stdout, iif);
	}
	putchar('\n');
	return 0;
}

static int print_resv_command(void *commands, const struct rsvpdiag_key *key,
			      const struct rsvpdiag_resv *resv)
{
	fputs("resv replace ", stdout);
	print_keyed_resv(stdout, key, resv, link_name(commands, resv->oif));
	putchar('\n');
	return 0;
}

static int skip_path(void *commands, const struct rsvpdiag_key *key)
{
	(void)commands;
	(void)key;
	return 0;
}

static int skip_resv(void *commands, const struct rsvpdiag_key *key,
		     uint32_t oif)
{
	(void)oif;
	return skip_path(commands, key);
}

static int get_record(void *context, const struct rsvpdiag_key *key,
		      rsvpdiag_record_fn *fn, void *arg)
{
	const struct commands *commands = context;

	return records_get(&commands->records, key, *commands->now, fn, arg);
}

static int keep_record(void *context, const struct rsvpdiag_record *record)
{
	struct commands *commands = context;

	return records_put(&commands->records, record, *commands->now);
}

static int print_record_command(const struct rsvpdiag_record *record, void *out)
{
	fputs("history replace ", out);
	print_record(out, record);
	putc('\n', out);
	return 0;
}

void commands_print_records(const struct commands *commands)
{
	records_dump(&commands->records, *commands->now, print_record_command,
		     stdout);
}

struct sink commands_sink(struct commands *commands, bool keeps_records)
{
	return (struct sink){
		.path = print_path_command,
		.resv = print_resv_command,
		.path_del = skip_path,
		.resv_del = skip_resv,
		.context = commands,
		.record_get = keeps_records ? get_record : NULL,
		.record = keeps_records ? keep_record : NULL,
	};
}

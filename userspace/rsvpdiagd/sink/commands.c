// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "commands.h"
#include "grammar/print.h"

static const char *link_name(const struct node *node, uint32_t ifindex)
{
	const struct node_link *link = node_link(node, ifindex);

	return link ? link->name : NULL;
}

static int print_path_command(void *node, const struct rsvpdiag_path *path)
{
	const char *iif = link_name(node, path->iif);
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

static int print_resv_command(void *node, const struct rsvpdiag_key *key,
			      const struct rsvpdiag_resv *resv)
{
	fputs("resv replace ", stdout);
	print_keyed_resv(stdout, key, resv, link_name(node, resv->oif));
	putchar('\n');
	return 0;
}

static int skip_path(void *node, const struct rsvpdiag_key *key)
{
	(void)node;
	(void)key;
	return 0;
}

static int skip_resv(void *node, const struct rsvpdiag_key *key, uint32_t oif)
{
	(void)oif;
	return skip_path(node, key);
}

struct sink commands_sink(struct node *node)
{
	return (struct sink){
		.path = print_path_command,
		.resv = print_resv_command,
		.path_del = skip_path,
		.resv_del = skip_resv,
		.context = node,
	};
}

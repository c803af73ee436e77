// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Every abbreviation of rsvptrace's options that ever worked keeps its meaning. */
#include <getopt.h>

#include "rsvptrace/options.h"
#include "unit.h"

/* Those of a release, with a value if they need one. Only ever add a release. */
static const char *const releases[][32] = {
	{ "all",	"count=3",     "dot",	   "from=f",	 "help",
	  "hop-by-hop", "interval=3",  "json",	   "max-hops=3", "mtu=99",
	  "names",	"no-escalate", "numeric",  "plain",	 "prometheus",
	  "quiet",	"retries=3",   "select=3", "source=s",	 "timeout=3",
	  "verbose",	"version",     "vrf=v",	   "watch" },
	{ "dscp=3", "rate=3" },
	{ "check", "history", "ignore=clock", "since=1h" },
	{ "skip=192.0.2.0/24", "probe", "probe-source=192.0.2.1" },
};

#define RELEASES (sizeof(releases) / sizeof(*releases))

/* Parse the first @len letters of @option. Its value always has one address. */
static enum action parse(struct options *options, const char *option, int len)
{
	static char name[32], value[32];
	static char *argv[4];
	const char *equals = strchr(option, '=');

	snprintf(name, sizeof(name), "--%.*s", len, option);
	snprintf(value, sizeof(value), "%s", equals ? equals + 1 : "");
	argv[0] = "rsvptrace";
	argv[1] = name;
	argv[2] = equals ? value : NULL;
	optind = 0;
	return options_parse(options, 2 + !!equals, argv);
}

static unsigned int count_matches(size_t last, const char *option, int len)
{
	unsigned int count = 0;

	for (size_t i = 0; i <= last; i++)
		for (const char *const *each = releases[i]; *each; each++)
			count += !strncmp(*each, option, len);
	return count;
}

static void check_prefixes(size_t release, const char *option)
{
	int whole = strcspn(option, "=");
	static struct options meant, got;
	enum action action = parse(&meant, option, whole);

	assert_int_not_equal(action, ACTION_ERROR);
	for (int len = 1; len < whole; len++) {
		if (count_matches(release, option, len) != 1)
			continue;
		if (parse(&got, option, len) != action ||
		    memcmp(&got, &meant, offsetof(struct options, words)) != 0)
			fail_msg("--%.*s is not --%s", len, option, option);
	}
}

static void abbreviations_last(void **state)
{
	(void)state;
	for (size_t i = 0; i < RELEASES; i++)
		for (const char *const *each = releases[i]; *each; each++)
			check_prefixes(i, *each);
}

static void ambiguity_is_an_error(void **state)
{
	static struct options options;

	(void)state;
	assert_int_equal(parse(&options, "verbose", 3), ACTION_ERROR);
	assert_int_equal(parse(&options, "help", 1), ACTION_ERROR);
	assert_int_equal(parse(&options, "probe", 4), ACTION_ERROR);
}

static void probe_source_is_a_routable_address(void **state)
{
	static const char *const bad[] = {
		"probe-source=tail",	     "probe-source=",
		"probe-source=0.0.0.0",	     "probe-source=127.0.0.1",
		"probe-source=224.0.0.5",    "probe-source=fe80::1",
		"probe-source=192.0.2.0/24", NULL
	};
	static struct options options;

	(void)state;
	for (const char *const *each = bad; *each; each++)
		assert_int_equal(parse(&options, *each, 12), ACTION_ERROR);
	assert_int_equal(parse(&options, "probe-source=2001:db8::1", 12),
			 ACTION_TRACE);
	assert_true(options.probe);
	assert_int_equal(options.probe_sources[0].len, 0);
	assert_int_equal(options.probe_sources[1].len, 16);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(abbreviations_last),
		cmocka_unit_test(ambiguity_is_an_error),
		cmocka_unit_test(probe_source_is_a_routable_address),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

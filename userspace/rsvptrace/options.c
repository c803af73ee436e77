// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "options.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "abbreviations.h"
#include "base/devices.h"
#include "base/units.h"
#include "grammar/pattern.h"
#include "objects/names.h"

#define MIN_PATH_MTU 68
#define MAX_DSCP 63
#define MAX_SECONDS 3600

const char options_help[] =
	"Usage: rsvptrace [OPTIONS] SESSION SENDER [vrf NAME] [last-hop ADDR]\n"
	"       rsvptrace [OPTIONS] PATTERN [last-hop ADDR]\n"
	"       rsvptrace [OPTIONS] --all [PATTERN] [last-hop ADDR]\n"
	"Show the RSVP state of each hop from the LAST-HOP back to the sender.\n"
	"\n" GRAMMAR_SESSION_HELP GRAMMAR_OBJECT_HELP GRAMMAR_PATTERN_HELP
	"A PATTERN is looked up in this node's table. A line of \"rsvpctl path show\" is a key.\n"
	"ADDR may be a host name. LAST-HOP is a unicast session's address by default.\n"
	"\n"
	"Many at once:\n"
	"  -a, --all             trace every path that matches, and group them by cause\n"
	"      --from FILE       take the paths from a list of keys or an \"rsvpctl save\"\n"
	"      --rate N          send at most N requests a second\n"
	"      --prometheus      print the summary for node_exporter\n"
	"Asking:\n"
	"  -m, --max-hops N      stop after N hops (default: no limit)\n"
	"  -M, --mtu N           Path MTU (default and most: that of the link)\n"
	"  -o, --select LIST     objects to report, such as tspec,flowspec,adspec\n"
	"      --plain           ask for RFC 2745's default objects alone\n"
	"  -H, --hop-by-hop      have the reply retrace the request's path\n"
	"  -s, --source ADDR     send from this address, and be answered there\n"
	"  -Q, --dscp VALUE      mark requests, and so replies: 0 to 63, cs6, ef, af41...\n"
	"      --vrf NAME        work in this VRF\n"
	"  -t, --timeout SECS    wait this long for each reply (default 1)\n"
	"  -r, --retries N       retransmit this many times (default 2)\n"
	"  -E, --no-escalate     when those fail, try nothing else\n"
	"      --skip PREFIX     spend no time on these routers, which never answer\n"
	"  -4, -6                the address family of host names\n"
	"Probing, at the head end of an LSP:\n"
	"      --probe           send self-pings down it, and count those that return\n"
	"      --probe-source ADDR  from this address (default: the tail's)\n"
	"Showing:\n"
	"      --history         tell what every hop remembers, and each outage's cause\n"
	"      --since TIME      only of the last 90s, 15m, 1h or 2d\n"
	"  -v, --verbose         print every field and object\n"
	"  -j, --json            print one JSON object\n"
	"      --dot             print a Graphviz picture\n"
	"      --check           be a monitoring plugin: print one line, and exit with\n"
	"                        0 for OK, 1 WARNING, 2 CRITICAL or 3 UNKNOWN\n"
	"      --ignore KINDS    mute findings, such as under-reserved,clock\n"
	"  -N, --names           look up the hops' names (-n, --numeric: do not)\n"
	"  -q, --quiet           do not report retransmission and escalation\n"
	"  -w, --watch           repeat the trace, and count what changes\n"
	"  -i, --interval SECS   between rounds of --watch (default 1)\n"
	"  -c, --count N         watch for N rounds\n"
	"  -h, --help            -V, --version\n"
	"\n"
	"Exit status: 0 reached the sender or the hop limit, 1 stopped short or partial,\n"
	"2 usage error or no such session here, 3 no reply. With --all, 1 if any has a fault.\n"
	"\n"
	"Examples: rsvptrace name to-paris\n"
	"          rsvptrace session 192.0.2.9 proto udp port 5004 \\\n"
	"                    sender 198.51.100.7 sport 4000 last-hop 192.0.2.1\n";

enum {
	OPTION_CHECK = 256,
	OPTION_DOT,
	OPTION_FROM,
	OPTION_HISTORY,
	OPTION_IGNORE,
	OPTION_PLAIN,
	OPTION_PROBE,
	OPTION_PROBE_SOURCE,
	OPTION_PROMETHEUS,
	OPTION_RATE,
	OPTION_SINCE,
	OPTION_SKIP,
	OPTION_VRF
};

static const char short_options[] = ":46ac:EHhi:jM:m:Nno:Q:qr:s:t:Vvw";

/* A new option gets a later generation than any that has been released. */
static const struct long_option long_options[] = {
	{ "all", no_argument, 'a', 0 },
	{ "count", required_argument, 'c', 0 },
	{ "dot", no_argument, OPTION_DOT, 0 },
	{ "from", required_argument, OPTION_FROM, 0 },
	{ "help", no_argument, 'h', 0 },
	{ "hop-by-hop", no_argument, 'H', 0 },
	{ "interval", required_argument, 'i', 0 },
	{ "json", no_argument, 'j', 0 },
	{ "max-hops", required_argument, 'm', 0 },
	{ "mtu", required_argument, 'M', 0 },
	{ "names", no_argument, 'N', 0 },
	{ "no-escalate", no_argument, 'E', 0 },
	{ "numeric", no_argument, 'n', 0 },
	{ "plain", no_argument, OPTION_PLAIN, 0 },
	{ "prometheus", no_argument, OPTION_PROMETHEUS, 0 },
	{ "quiet", no_argument, 'q', 0 },
	{ "retries", required_argument, 'r', 0 },
	{ "select", required_argument, 'o', 0 },
	{ "source", required_argument, 's', 0 },
	{ "timeout", required_argument, 't', 0 },
	{ "verbose", no_argument, 'v', 0 },
	{ "version", no_argument, 'V', 0 },
	{ "vrf", required_argument, OPTION_VRF, 0 },
	{ "watch", no_argument, 'w', 0 },
	{ "dscp", required_argument, 'Q', 1 },
	{ "rate", required_argument, OPTION_RATE, 1 },
	{ "check", no_argument, OPTION_CHECK, 2 },
	{ "history", no_argument, OPTION_HISTORY, 2 },
	{ "since", required_argument, OPTION_SINCE, 2 },
	{ "ignore", required_argument, OPTION_IGNORE, 2 },
	{ "skip", required_argument, OPTION_SKIP, 3 },
	{ "probe", no_argument, OPTION_PROBE, 3 },
	{ "probe-source", required_argument, OPTION_PROBE_SOURCE, 3 },
	{},
};

/* Each read_ function takes optarg, and fails as those of words.h do. */
static int read_number(struct options *options, const char *name,
		       unsigned int min, unsigned int max, unsigned int *value)
{
	if (number_parse(optarg, max, value) && *value >= min)
		return 0;
	return words_fail(&options->words,
			  "%s \"%.64s\": not a number from %u to %u", name,
			  optarg, min, max);
}

static int read_seconds(struct options *options, const char *name,
			unsigned int *ms)
{
	char *end;
	double seconds = strtod(optarg, &end);

	if (*end || !(seconds >= 0.001 && seconds <= MAX_SECONDS))
		return words_fail(
			&options->words,
			"%s \"%.64s\": not a number of seconds from 0.001 to %u",
			name, optarg, MAX_SECONDS);
	*ms = lround(seconds * 1000);
	return 0;
}

static int read_since(struct options *options)
{
	static const char units[] = "smhd";
	static const int seconds[] = { 1, 60, 3600, 86400 };
	char *end;
	double count = strtod(optarg, &end);
	const char *unit = strchr(units, *end ?: 's');

	if (!unit || (*end && end[1]) || !(count > 0 && count < INT32_MAX))
		return words_fail(
			&options->words,
			"--since \"%.64s\": not a time such as 90s, 15m, 1h or 2d",
			optarg);
	options->since = ceil(count * seconds[unit - units] * SECOND);
	return 0;
}

static int read_dscp(struct options *options)
{
	/* RFC 2474, 2597 and 3246 */
	static const char *const names[MAX_DSCP + 1] = {
		[0] = "cs0",   [8] = "cs1",  [10] = "af11", [12] = "af12",
		[14] = "af13", [16] = "cs2", [18] = "af21", [20] = "af22",
		[22] = "af23", [24] = "cs3", [26] = "af31", [28] = "af32",
		[30] = "af33", [32] = "cs4", [34] = "af41", [36] = "af42",
		[38] = "af43", [40] = "cs5", [46] = "ef",   [48] = "cs6",
		[56] = "cs7",
	};

	for (options->dscp = 0; options->dscp <= MAX_DSCP; options->dscp++)
		if (names[options->dscp] &&
		    !strcasecmp(optarg, names[options->dscp]))
			return 0;
	if (number_parse(optarg, MAX_DSCP, &options->dscp))
		return 0;
	return words_fail(
		&options->words,
		"--dscp \"%.64s\": not a number from 0 to %u, or a name such as cs6, ef or af41",
		optarg, MAX_DSCP);
}

/* CLASS[/CTYPE], where CLASS is a name or a number */
static int read_selector(struct options *options, char *text)
{
	struct query *query = &options->query;
	const char *name = strsep(&text, "/");
	int named = rsvp_class_by_name(name);
	u32 class_num = named, ctype = 0;

	if (query->select_count == QUERY_MAX_SELECT)
		return words_fail(&options->words,
				  "--select: more than %u objects",
				  QUERY_MAX_SELECT);
	if ((named < 0 && !number_parse(name, UINT8_MAX, &class_num)) ||
	    class_num == RSVP_CLASS_NULL)
		return words_fail(
			&options->words,
			"--select \"%.64s\": not a class, such as tspec, flowspec, style, filter, adspec or a number",
			name);
	if (text && !number_parse(text, UINT8_MAX, &ctype))
		return words_fail(
			&options->words,
			"--select \"%.64s\": not a C-Type from 0 to 255", text);
	query->select[query->select_count++] = (struct selector){ class_num,
								  ctype };
	return 0;
}

static int read_select(struct options *options)
{
	for (char *list = optarg; list;)
		if (read_selector(options, strsep(&list, ",")))
			return -EINVAL;
	return 0;
}

static int read_ignore(struct options *options)
{
	for (char *list = optarg; list;) {
		const char *name = strsep(&list, ",");
		unsigned int kinds = 0;

		for (int kind = 0; kind < FINDING_KINDS; kind++)
			if (!strcasecmp(name, kind_names[kind]))
				kinds |= KIND_BIT(kind);
		if (!kinds)
			return words_fail(
				&options->words,
				"--ignore \"%.64s\": not a kind of finding, such as under-reserved, silent-hop or on-bypass",
				name);
		options->ignored |= kinds;
	}
	return 0;
}

static int read_skip(struct options *options)
{
	struct search *search = &options->search;
	struct prefix prefix;
	const char *why = prefix_parse(optarg, &prefix.addr, &prefix.len);

	if (why)
		return words_fail(&options->words, "--skip \"%.64s\": %s",
				  optarg, why);
	if (search->n_skips == SEARCH_MAX_SKIPS)
		return words_fail(&options->words,
				  "--skip: more than %u prefixes",
				  SEARCH_MAX_SKIPS);
	search->skips[search->n_skips++] = prefix;
	return 0;
}

static int read_probe_source(struct options *options)
{
	struct rsvpdiag_addr source;

	if (!addr_parse(optarg, &source) || !address_is_routable(&source))
		return words_fail(
			&options->words,
			"--probe-source \"%.64s\": not a unicast address that routers forward from",
			optarg);
	options->probe = true;
	options->probe_sources[source.len == RSVP_ALEN6] = source;
	return 0;
}

static int set_format(struct options *options, enum format format)
{
	if (options->format != FORMAT_TEXT && options->format != format)
		return words_fail(
			&options->words,
			"only one of --json, --dot, --prometheus and --check may be given");
	options->format = format;
	return 0;
}

static int read_value(struct options *options, int option, const char *word)
{
	struct query *query = &options->query;

	switch (option) {
	case 'c':
		options->watch = true;
		return read_number(options, "--count", 1, INT32_MAX,
				   &options->rounds);
	case 'i':
		options->watch = true;
		return read_seconds(options, "--interval",
				    &options->interval_ms);
	case 'j':
		return set_format(options, FORMAT_JSON);
	case 'M':
		return read_number(options, "--mtu", MIN_PATH_MTU, UINT16_MAX,
				   &query->path_mtu);
	case 'm':
		return read_number(options, "--max-hops", 0, MAX_HOPS,
				   &query->max_hops);
	case 'o':
		return read_select(options);
	case 'Q':
		return read_dscp(options);
	case 'r':
		return read_number(options, "--retries", 0, SEARCH_MAX_RETRIES,
				   &options->search.retries);
	case 't':
		return read_seconds(options, "--timeout",
				    &options->search.timeout_ms);
	case OPTION_CHECK:
		return set_format(options, FORMAT_CHECK);
	case OPTION_IGNORE:
		return read_ignore(options);
	case OPTION_SINCE:
		options->search.history = true;
		return read_since(options);
	case OPTION_SKIP:
		return read_skip(options);
	case OPTION_PROBE_SOURCE:
		return read_probe_source(options);
	case OPTION_DOT:
		return set_format(options, FORMAT_DOT);
	case OPTION_PROMETHEUS:
		return set_format(options, FORMAT_PROMETHEUS);
	case OPTION_RATE:
		return read_number(options, "--rate", 1, INT32_MAX,
				   &options->rate);
	case ':':
		return words_fail(&options->words, "%.64s needs a value", word);
	default:
		if (optopt && strncmp(word, "--", 2) != 0)
			return words_fail(&options->words,
					  "unknown option \"-%c\"", optopt);
		return words_fail(&options->words, "unknown option \"%.64s\"",
				  word);
	}
}

/* Take an option that cannot be wrong, or return false. */
static bool take_simple(struct options *options, int option)
{
	switch (option) {
	case '4':
	case '6':
		options->query.alen = option == '4' ? RSVP_ALEN4 : RSVP_ALEN6;
		break;
	case 'a':
		options->all = true;
		break;
	case 'E':
		options->search.escalate = false;
		break;
	case 'H':
		options->query.hop_by_hop = true;
		break;
	case 'N':
	case 'n':
		options->names = option == 'N';
		break;
	case 'q':
		options->search.quiet = true;
		break;
	case 's':
		options->source_word = optarg;
		break;
	case 'v':
		options->verbose = true;
		break;
	case 'w':
		options->watch = true;
		break;
	case OPTION_FROM:
		options->from = optarg;
		break;
	case OPTION_HISTORY:
		options->search.history = true;
		break;
	case OPTION_PLAIN:
		options->query.plain = true;
		break;
	case OPTION_PROBE:
		options->probe = true;
		break;
	case OPTION_VRF:
		options->vrf = optarg;
		break;
	default:
		return false;
	}
	return true;
}

/* What is wrong with the options as a whole, or NULL */
static const char *conflict(const struct options *options)
{
	if (options->watch && options->format == FORMAT_DOT)
		return "--watch and --dot do not go together";
	if (options->watch && options->format == FORMAT_CHECK)
		return "--watch and --check do not go together";
	if (options->search.history && options->format != FORMAT_TEXT &&
	    options->format != FORMAT_JSON)
		return "--history is shown only as text or JSON";
	if (options->query.plain && options->query.select_count)
		return "--plain and --select do not go together";
	if (options->vrf && device_name_fault(options->vrf))
		return "--vrf: not a device's name of up to 15 characters";
	if (options->all)
		return options->watch ? "--watch and --all do not go together" :
					NULL;
	if (options->format == FORMAT_PROMETHEUS)
		return "--prometheus needs --all";
	return options->rate ? "--rate needs --all" : NULL;
}

void options_init(struct options *options)
{
	*options = (struct options){
		.query.path_mtu = UINT16_MAX,
		.search = { .timeout_ms = 1000,
			    .retries = 2,
			    .escalate = true,
			    .needs_history = analysis_needs_history },
		.interval_ms = 1000,
	};
}

bool options_have_check(char *const *argv)
{
	while (*argv && *++argv && strcmp(*argv, "--") != 0) {
		const struct long_option *option =
			strncmp(*argv, "--", 2) != 0 ?
				NULL :
				long_option_named(long_options, *argv + 2,
						  strcspn(*argv + 2, "="));

		if (option && option->val == OPTION_CHECK)
			return true;
	}
	return false;
}

enum action options_parse(struct options *options, int argc, char **argv)
{
	static const struct option *spellings;
	int option;

	spellings = spellings ?: long_option_spellings(long_options);
	options_init(options);
	while ((option = getopt_long(argc, argv, short_options, spellings,
				     NULL)) >= 0) {
		if (option == 'h' || option == 'V')
			return option == 'h' ? ACTION_HELP : ACTION_VERSION;
		if (!take_simple(options, option) &&
		    read_value(options, option, argv[optind - 1]))
			return ACTION_ERROR;
	}

	options->search.quiet |= options->format == FORMAT_CHECK;
	options->query.with_times = options->verbose ||
				    options->format == FORMAT_JSON;
	words_init(&options->words, argc - optind, argv + optind);
	if (words_accept(&options->words, "help"))
		return ACTION_HELP;
	return ACTION_TRACE;
}

int options_check(struct options *options)
{
	const char *why = conflict(options);

	return why ? words_fail(&options->words, "%s", why) : 0;
}

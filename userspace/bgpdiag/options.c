// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>

#include "base/escape.h"
#include "base/json.h"
#include "base/net_unicode.h"
#include "base/textfile.h"
#include "base/units.h"
#include "options.h"

#define MAX_KEY_FILE 4096
#define SPEAKERS (COMMAND_RUN | COMMAND_PROBE)

const char options_help[] =
	"Usage: bgpdiag run SPEAKER [--state FILE] [--bmp ADDR:PORT] [-j]\n"
	"                   [--connect-retry SECS] [--shutdown-message TEXT]\n"
	"       bgpdiag show --state FILE [-j]\n"
	"       bgpdiag probe --lab SPEAKER [--timeout SECS] [--wait SECS] [-j]\n"
	"       bgpdiag help | --version\n"
	"\n"
	"SPEAKER := --local-as N --peer-as N --router-id ADDR\n"
	"           (--connect ADDR [--source ADDR] | --listen ADDR [--peer ADDR])\n"
	"           [--port N] [--vrf NAME] [--ttl N] [--md5-file FILE | --md5 KEY]\n"
	"           [--hold-time SECS] [--description TEXT]\n"
	"           [--capability-code N | --no-capability]\n"
	"\n"
	"run    holds a session that carries no routes, and logs why it fails\n"
	"show   prints why each peer's session flapped or does not come up\n"
	"probe  sends unexpected messages and checks the answers against RFC 6608;\n"
	"       it crashes some daemons, so it is for labs only\n"
	"\n"
	"Speaker (run and probe):\n"
	"      --local-as N             our AS number, plain or as HIGH.LOW\n"
	"      --peer-as N              the peer's; a peer in another AS is refused\n"
	"      --router-id ADDR         our BGP Identifier, as an IPv4 address\n"
	"      --connect ADDR           call the peer at this address\n"
	"      --source ADDR            call from this address\n"
	"      --listen ADDR            wait for the peer at this address of ours\n"
	"      --peer ADDR              refuse every caller but this one\n"
	"      --port N                 the TCP port to call or listen on (default 179)\n"
	"      --vrf NAME               reach the peer and the BMP station in this VRF\n"
	"      --ttl N                  the TTL or hop limit of what we send\n"
	"      --md5-file FILE          sign TCP segments with the key in FILE\n"
	"      --md5 KEY                the same, but other users may see the key\n"
	"      --hold-time SECS         offer this hold time, or 0 for none (default 90)\n"
	"      --description TEXT       describe this speaker to the peer\n"
	"      --capability-code N      the code of Session Information (default 239)\n"
	"      --no-capability          neither send nor read that capability\n"
	"Running:\n"
	"      --state FILE             keep each peer's flaps in FILE, which show reads\n"
	"      --bmp ADDR:PORT          report to this BMP station\n"
	"      --connect-retry SECS     wait this long between calls (default 5)\n"
	"      --shutdown-message TEXT  tell the peer this when we are stopped\n"
	"Probing:\n"
	"      --lab                    confirm that the peer is in a lab and may crash\n"
	"      --timeout SECS           try this long to reach each state (default 330)\n"
	"      --wait SECS              wait this long for each answer (default 5)\n"
	"General:\n"
	"  -j, --json                   print one JSON object a line\n"
	"  -h, --help                   show this text\n"
	"  -V, --version                show the version\n";

enum {
	OPT_LOCAL_AS,
	OPT_PEER_AS,
	OPT_ROUTER_ID,
	OPT_CONNECT,
	OPT_LISTEN,
	OPT_PORT,
	OPT_SOURCE,
	OPT_PEER,
	OPT_VRF,
	OPT_TTL,
	OPT_MD5,
	OPT_MD5_FILE,
	OPT_HOLD_TIME,
	OPT_DESCRIPTION,
	OPT_CAPABILITY_CODE,
	OPT_NO_CAPABILITY,
	OPT_CONNECT_RETRY,
	OPT_SHUTDOWN_MESSAGE,
	OPT_BMP,
	OPT_STATE,
	OPT_LAB,
	OPT_TIMEOUT,
	OPT_WAIT,
	OPT_JSON,
	OPT_HELP,
	OPT_COUNT
};

#define GIVEN(option) (1U << (option))
/* What getopt_long() returns for a long option, clear of any character */
#define LONG_BASE 256

static const struct {
	const char *name;
	bool has_value;
	unsigned int commands;
	unsigned int required_by;
} known[OPT_COUNT] = {
	[OPT_LOCAL_AS] = { "local-as", true, SPEAKERS, SPEAKERS },
	[OPT_PEER_AS] = { "peer-as", true, SPEAKERS, SPEAKERS },
	[OPT_ROUTER_ID] = { "router-id", true, SPEAKERS, SPEAKERS },
	[OPT_CONNECT] = { "connect", true, SPEAKERS, 0 },
	[OPT_LISTEN] = { "listen", true, SPEAKERS, 0 },
	[OPT_PORT] = { "port", true, SPEAKERS, 0 },
	[OPT_SOURCE] = { "source", true, SPEAKERS, 0 },
	[OPT_PEER] = { "peer", true, SPEAKERS, 0 },
	[OPT_VRF] = { "vrf", true, SPEAKERS, 0 },
	[OPT_TTL] = { "ttl", true, SPEAKERS, 0 },
	[OPT_MD5] = { "md5", true, SPEAKERS, 0 },
	[OPT_MD5_FILE] = { "md5-file", true, SPEAKERS, 0 },
	[OPT_HOLD_TIME] = { "hold-time", true, SPEAKERS, 0 },
	[OPT_DESCRIPTION] = { "description", true, SPEAKERS, 0 },
	[OPT_CAPABILITY_CODE] = { "capability-code", true, SPEAKERS, 0 },
	[OPT_NO_CAPABILITY] = { "no-capability", false, SPEAKERS, 0 },
	[OPT_CONNECT_RETRY] = { "connect-retry", true, COMMAND_RUN, 0 },
	[OPT_SHUTDOWN_MESSAGE] = { "shutdown-message", true, COMMAND_RUN, 0 },
	[OPT_BMP] = { "bmp", true, COMMAND_RUN, 0 },
	[OPT_STATE] = { "state", true, COMMAND_RUN | COMMAND_SHOW,
			COMMAND_SHOW },
	[OPT_LAB] = { "lab", false, COMMAND_PROBE, 0 },
	[OPT_TIMEOUT] = { "timeout", true, COMMAND_PROBE, 0 },
	[OPT_WAIT] = { "wait", true, COMMAND_PROBE, 0 },
	[OPT_JSON] = { "json", false, SPEAKERS | COMMAND_SHOW, 0 },
	[OPT_HELP] = { "help", false, SPEAKERS | COMMAND_SHOW, 0 },
};

static const int exclusive[][2] = {
	{ OPT_CONNECT, OPT_LISTEN },
	{ OPT_CONNECT, OPT_PEER },
	{ OPT_LISTEN, OPT_SOURCE },
	{ OPT_MD5, OPT_MD5_FILE },
	{ OPT_CAPABILITY_CODE, OPT_NO_CAPABILITY },
};

struct argument {
	int option;
	char *text;
};

/* Refuse the value if there is a @problem with it. */
static void check(struct argument arg, const char *problem)
{
	char escaped[ESCAPED_SIZE(32)];

	if (problem)
		errx(EXIT_USAGE, "--%s \"%s\": %s", known[arg.option].name,
		     escape_text(escaped, sizeof(escaped), arg.text,
				 strlen(arg.text)),
		     problem);
}

static uint32_t get_number(struct argument arg, uint32_t min, uint32_t max)
{
	char problem[64];
	uint32_t value;

	snprintf(problem, sizeof(problem), "not a number from %u to %u", min,
		 max);
	if (!number_parse(arg.text, max, &value) || value < min)
		check(arg, problem);
	return value;
}

/* Plain, or as HIGH.LOW */
static uint32_t get_as(struct argument arg)
{
	char halves[sizeof("65535.65535")], *low_text = halves;
	uint32_t high, low, as = 0;

	if (!strchr(arg.text, '.'))
		as = get_number(arg, 1, UINT32_MAX);
	else if (memccpy(halves, arg.text, '\0', sizeof(halves)) &&
		 number_parse(strsep(&low_text, "."), UINT16_MAX, &high) &&
		 number_parse(low_text, UINT16_MAX, &low))
		as = high << 16 | low;
	if (!as)
		check(arg, "not an AS number");
	return as;
}

static uint32_t get_router_id(struct argument arg)
{
	struct in_addr id;

	if (inet_pton(AF_INET, arg.text, &id) != 1 || !id.s_addr)
		check(arg, "not an IPv4 address other than 0.0.0.0");
	return ntohl(id.s_addr);
}

static uint16_t get_hold_time(struct argument arg)
{
	uint16_t seconds = get_number(arg, 0, UINT16_MAX);

	if (seconds && seconds < BGP_MIN_HOLD_TIME)
		check(arg, "must be 0, or at least 3");
	return seconds;
}

static uint8_t get_capability_code(struct argument arg)
{
	uint8_t code = get_number(arg, 1, UINT8_MAX);

	if (code == BGP_CAP_MULTIPROTOCOL || code == BGP_CAP_ROUTE_REFRESH ||
	    code == BGP_CAP_AS4)
		check(arg, "is the code of another capability that we send");
	return code;
}

static void get_description(struct argument arg, struct session_info *info)
{
	for (const char *next = arg.text; *next; next++)
		if (*next < ' ' || *next > '~')
			check(arg, "must be printable ASCII");
	info->description_len = strnlen(arg.text, sizeof(info->description));
	memcpy(info->description, arg.text, info->description_len);
}

static struct link *get_vrf(struct argument arg)
{
	struct link *vrf;

	if (!strcmp(arg.text, "default"))
		return NULL;
	vrf = link_by_name(arg.text);
	if (!vrf)
		check(arg, "no such device");
	else if (!link_vrf_table(vrf->index))
		check(arg, "this device is not a VRF");
	/* The state file holds the name as JSON. */
	else if (!is_utf8(vrf->label, strlen(vrf->label)))
		check(arg, "its name is not UTF-8");
	return vrf;
}

/* No message here repeats the key. */
static void set_key(struct tcp_config *tcp, const char *key, const char *from)
{
	if (!*key || !memccpy(tcp->md5_key, key, '\0', sizeof(tcp->md5_key)))
		errx(EXIT_USAGE, "%s: the key must have 1 to %zu octets", from,
		     sizeof(tcp->md5_key) - 1);
}

/* The key is the file's only line that is not blank, less the space around it. */
static void read_key(struct tcp_config *tcp, const char *path)
{
	char error[TEXTFILE_ERROR_MAX], *key, *end;
	char *text = textfile_read(path, MAX_KEY_FILE, error);

	if (!text)
		errx(EXIT_USAGE, "%s", error);
	key = text + strspn(text, " \t\n");
	for (end = strchr(key, '\0'); end > key && strchr(" \t\n", end[-1]);)
		*--end = '\0';
	if (strchr(key, '\n'))
		errx(EXIT_USAGE, "%s: has more than the one line of the key",
		     path);
	set_key(tcp, key, path);
	free(text);
}

static void apply(struct options *options, struct argument arg)
{
	struct bgp_open *local = &options->fsm.local;
	struct tcp_config *tcp = &options->tcp;

	switch (arg.option) {
	case OPT_LOCAL_AS:
		local->as = get_as(arg);
		break;
	case OPT_PEER_AS:
		options->fsm.peer_as = get_as(arg);
		break;
	case OPT_ROUTER_ID:
		local->router_id = get_router_id(arg);
		break;
	case OPT_CONNECT:
	case OPT_LISTEN:
		check(arg, address_parse_host(arg.text, &options->address));
		options->listen = arg.option == OPT_LISTEN;
		break;
	case OPT_PORT:
		options->port = get_number(arg, 1, UINT16_MAX);
		break;
	case OPT_SOURCE:
		check(arg, address_parse_host(arg.text, &tcp->source));
		break;
	case OPT_PEER:
		check(arg, address_parse_host(arg.text, &tcp->only_peer));
		break;
	case OPT_VRF:
		tcp->vrf = get_vrf(arg);
		break;
	case OPT_TTL:
		tcp->ttl = get_number(arg, 1, UINT8_MAX);
		break;
	case OPT_MD5:
		set_key(tcp, arg.text, "--md5");
		/* From now on, at least, ps does not show it. */
		memset(arg.text, 'x', strlen(arg.text));
		break;
	case OPT_MD5_FILE:
		read_key(tcp, arg.text);
		break;
	case OPT_HOLD_TIME:
		local->hold_time = get_hold_time(arg);
		break;
	case OPT_DESCRIPTION:
		get_description(arg, &local->info);
		break;
	case OPT_CAPABILITY_CODE:
		options->fsm.info_code = get_capability_code(arg);
		break;
	case OPT_CONNECT_RETRY:
		options->connect_retry = get_number(arg, 1, UINT16_MAX);
		break;
	case OPT_SHUTDOWN_MESSAGE:
		if (strlen(arg.text) > UINT8_MAX)
			check(arg, "longer than 255 octets");
		check(arg, net_unicode_fault(arg.text));
		options->shutdown_message = arg.text;
		break;
	case OPT_BMP:
		check(arg, address_parse(arg.text, &options->bmp));
		break;
	case OPT_STATE:
		if (!*arg.text || !strcmp(arg.text, "-"))
			check(arg, "not a file name");
		options->state = arg.text;
		break;
	case OPT_TIMEOUT:
		options->timeout = get_number(arg, 1, UINT16_MAX);
		break;
	case OPT_WAIT:
		options->wait = get_number(arg, 1, UINT16_MAX);
		break;
	}
}

/* Returns the next option, or -1 after the last. */
static int next_option(int argc, char **argv)
{
	struct option table[OPT_COUNT + 1] = {};
	int found;

	for (int i = 0; i < OPT_COUNT; i++)
		table[i] = (struct option){ known[i].name, known[i].has_value,
					    NULL, LONG_BASE + i };
	found = getopt_long(argc, argv, "jh", table, NULL);
	switch (found) {
	case -1:
		return -1;
	case 'j':
		return OPT_JSON;
	case 'h':
		return OPT_HELP;
	case '?':
		errx(EXIT_USAGE, "try \"bgpdiag help\"");
	default:
		return found - LONG_BASE;
	}
}

static void check_given(enum command command, unsigned int given)
{
	if (command == COMMAND_PROBE && !(given & GIVEN(OPT_LAB)))
		errx(EXIT_USAGE,
		     "probe breaks the protocol on purpose and crashes some daemons; give --lab if the peer is in a lab");
	for (int i = 0; i < OPT_COUNT; i++)
		if ((known[i].required_by & command) && !(given & GIVEN(i)))
			errx(EXIT_USAGE, "--%s is required", known[i].name);
	if ((command & SPEAKERS) &&
	    !(given & (GIVEN(OPT_CONNECT) | GIVEN(OPT_LISTEN))))
		errx(EXIT_USAGE, "--connect or --listen is required");
	for (size_t i = 0; i < sizeof(exclusive) / sizeof(*exclusive); i++) {
		const int *pair = exclusive[i];

		if ((given & GIVEN(pair[0])) && (given & GIVEN(pair[1])))
			errx(EXIT_USAGE, "--%s does not go with --%s",
			     known[pair[1]].name, known[pair[0]].name);
	}
}

static void check_family(const struct options *options, int option,
			 const struct address *other)
{
	if (address_is_set(other) &&
	    address_family(other) != address_family(&options->address))
		errx(EXIT_USAGE, "--%s is not in the address family of --%s",
		     known[option].name,
		     options->listen ? "listen" : "connect");
}

static void check_in_vrf(const struct address *address, struct link *vrf)
{
	char host[ADDRESS_TEXT_SIZE];

	if (vrf && address->link && !link_in_vrf(address->link->index, vrf))
		errx(EXIT_USAGE, "the link of %s is not in VRF %s",
		     address_host(address, host), vrf->label);
}

static void check_addresses(const struct options *options)
{
	const struct tcp_config *tcp = &options->tcp;

	check_family(options, OPT_SOURCE, &tcp->source);
	check_family(options, OPT_PEER, &tcp->only_peer);
	check_in_vrf(&options->address, tcp->vrf);
	check_in_vrf(&tcp->source, tcp->vrf);
	check_in_vrf(&tcp->only_peer, tcp->vrf);
	check_in_vrf(&options->bmp, tcp->vrf);
}

void options_parse(struct options *options, enum command command, int argc,
		   char **argv)
{
	const char *name = argv[0];
	unsigned int given = 0;
	int option;

	*options = (struct options){
		.fsm = { .local.hold_time = 90,
			 .info_code = BGP_CAP_SESSION_INFO },
		.port = 179,
		.connect_retry = 5,
		.timeout = 330, /* BIRD turns us away for up to 300 */
		.wait = 5, /* an idle BIRD takes 3 to send its first UPDATE */
	};
	argv[0] = "bgpdiag"; /* for the messages of getopt_long() */
	while ((option = next_option(argc, argv)) >= 0) {
		if (option == OPT_HELP) {
			fputs(options_help, stdout);
			exit(EXIT_SUCCESS);
		}
		if (!(known[option].commands & command))
			errx(EXIT_USAGE, "--%s is not an option of %s",
			     known[option].name, name);
		given |= GIVEN(option);
		apply(options, (struct argument){ option, optarg });
	}
	if (optind < argc)
		errx(EXIT_USAGE, "unexpected word \"%s\"", argv[optind]);
	check_given(command, given);
	check_addresses(options);
	options->address.at.v4.sin_port = htons(options->port);
	options->json = given & GIVEN(OPT_JSON);
	if (given & GIVEN(OPT_NO_CAPABILITY))
		options->fsm.info_code = 0;
}

int options_listen(const struct options *options)
{
	char host[ADDRESS_TEXT_SIZE];
	int fd;

	if (!options->listen)
		return -1;
	address_host(&options->address, host);
	fd = tcp_listen(&options->address, &options->tcp);
	if (fd < 0)
		errx(EXIT_FAILURE, "cannot listen on %s port %u: %s", host,
		     options->port, tcp_strerror(errno));
	return fd;
}

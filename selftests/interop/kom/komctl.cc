// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * A client of the KOM daemon's API. It prints a line for each upcall, and reads
 * these commands until its input ends, which tears its LSPs down:
 *
 *	recv TAIL TUNNEL HEAD
 *	send TAIL TUNNEL HEAD LSP-ID MBIT NAME HOP...
 *	resv TAIL TUNNEL HEAD ff|se MBIT LSP-ID...
 */
#include "RSVP_API.h"
#include "RSVP_API_Upcall.h"
#include "RSVP_Log.h"

#include <poll.h>
#include <sstream>
#include <unistd.h>

#define API_PORT 4000
#define PATH_TTL 50
#define MIN_PACKET 100
#define MAX_PACKET 1500
#define HOST_PREFIX 32
/* A generalized label request (RFC 3471 section 3.1.1) */
#define ENCODING_ETHERNET 2
#define SWITCHING_LAYER_2 51
#define PAYLOAD_ETHERNET 33

static void print_upcall(const GenericUpcallParameter &upcall, void *)
{
	cout << "upcall " << upcall.generalInfo->infoType << endl;
}

static NetAddress address_of(const std::string &word)
{
	return NetAddress(String(word.c_str()));
}

static TSpec tspec_of(float mbit)
{
	return TSpec(mbit, mbit, mbit, MIN_PACKET, MAX_PACKET);
}

static void send_path(RSVP_API &api, RSVP_API::SessionId session,
		      std::istream &words)
{
	LABEL_REQUEST_Object request((uint8)ENCODING_ETHERNET,
				     (uint8)SWITCHING_LAYER_2,
				     (uint16)PAYLOAD_ETHERNET);
	EXPLICIT_ROUTE_Object *route = new EXPLICIT_ROUTE_Object;
	std::string name, hop;
	float mbit;
	int lsp;

	words >> lsp >> mbit >> name;
	while (words >> hop)
		route->pushBack(AbstractNode(false, address_of(hop),
					     (uint8)HOST_PREFIX));
	api.createSender(session, lsp, SENDER_TSPEC_Object(tspec_of(mbit)),
			 request, route, NULL, NULL, NULL,
			 new SESSION_ATTRIBUTE_Object(String(name.c_str())),
			 NULL, PATH_TTL);
}

static void reserve(RSVP_API &api, RSVP_API::SessionId session,
		    const NetAddress &head, std::istream &words)
{
	FlowDescriptorList flows;
	std::string style;
	float mbit;
	int lsp;

	words >> style >> mbit;
	flows.push_back(new FLOWSPEC_Object(tspec_of(mbit)));
	while (words >> lsp)
		flows.back().filterSpecList.push_back(
			FILTER_SPEC_Object(head, lsp));
	api.createReservation(session, false, style == "se" ? SE : FF, flows);
}

/* Opening the session is all that "recv" does. */
static void obey(RSVP_API &api, const std::string &line)
{
	std::string command, tail, head;
	std::istringstream words(line);
	RSVP_API::SessionId session;
	int tunnel;

	words >> command >> tail >> tunnel >> head;
	session = api.createSession(address_of(tail), tunnel,
				    address_of(head).rawAddress(),
				    (UpcallProcedure)print_upcall);
	if (command == "send")
		send_path(api, session, words);
	else if (command == "resv")
		reserve(api, session, address_of(head), words);
}

/* Unbuffered, or poll() would miss a second line that was already read. */
static bool read_line(std::string &line)
{
	char c;

	line.clear();
	while (read(STDIN_FILENO, &c, 1) == 1 && c != '\n')
		line += c;
	return !line.empty();
}

int main(void)
{
	Log::init("error", "");
	RSVP_API api(API_PORT);
	pollfd inputs[] = { { STDIN_FILENO, POLLIN, 0 },
			    { api.getFileDesc(), POLLIN, 0 } };
	std::string line;

	while (poll(inputs, 2, -1) > 0) {
		if (inputs[1].revents)
			api.receiveAndProcess();
		if (!inputs[0].revents)
			continue;
		if (!read_line(line))
			return 0;
		obey(api, line);
	}
	return 1;
}

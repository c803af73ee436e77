rsvpctl-decode(8)

; SPDX-License-Identifier: GPL-2.0-only OR MIT

# NAME

rsvpctl-decode - print the RSVP messages in a packet capture

# SYNOPSIS

*rsvpctl* [*-j* [*-p*]] *decode* _FILE_

# DESCRIPTION

Prints each RSVP message in _FILE_, or in standard input for *-*: diagnostics (RFC
2745), user-defined errors (RFC 5284), and RSVP and RSVP-TE signalling. It needs no
privileges and no module. A bad message is reported and decoding goes on.

If the file has no RSVP, standard error says what it has instead, beginning with
encapsulations that were not opened, such as L2TP or ESP. It always tells of
frames that could not be searched, and of time that goes back by over 2 seconds or
leaps ahead by over an hour, or by over a minute between joined files.

Files
	pcap and pcapng, perhaps joined end to end or compressed with gzip. The
	interfaces of a pcapng file may differ in link type and snapshot length.

Link layers
	Ethernet with VLAN tags, SNAP or PPPoE; Linux cooked v1 and v2; NFLOG;
	raw IP; BSD loopback; PPP; Cisco HDLC; Frame Relay; Marvell's (DSA, EDSA)
	and Broadcom's switch tags, also in a file of plain Ethernet. From Junos:
	Ethernet, PPP, Cisco HDLC, Frame Relay, ATM, and frames without a link
	header. IP may lie under MPLS labels.

Tunnels
	Up to four deep: IP-in-IP, GRE, ERSPAN types I to III, MPLS in IP, and
	Ethernet pseudowires with or without a control word. In UDP: VXLAN (port
	4789 or 8472), Geneve (6081), GRE (4754), MPLS (6635), and TZSP (37008) of
	Ethernet, PPP, IP or unencrypted 802.11.

IP
	IPv4 and IPv6, with options, extension headers, AH and fragments. IP and
	UDP checksums are not checked, as offload spoils them.

RSVP
	Protocol 46; UDP to or from port 3455, 1698 or 1699; and UDP on any port
	that holds a DREP. A Bundle is printed, and then each message in it.

# TEXT OUTPUT

A message opens with its frame number, time in UTC, addresses and RSVP header.
Each object is one line with the keys listed under *OBJECTS*, less flags that
are clear and lists that are empty. Rates and sizes are in the units of *tc*(8).
Text from the network is escaped as in *rsvpdiagd*(8), and so are double quotes.

# JSON OUTPUT

With *-j* each message is one object on one line; *-p* indents it. Text is
escaped likewise, but for quotes. Later versions may add keys, and decode more.

*frame*, *time*
	The number of the frame, from 1, and its seconds since 1970. For a
	fragmented datagram, those of the last fragment seen.

*direction*, *ifindex*
	*in*, *out* or *transit* (for another host), and the interface, if the file tells.

*tunnels*
	Only if it was in any: outermost first, each with *type* (ipip, gre,
	erspan1, erspan2, erspan3, vxlan, geneve, tzsp, mpls or pseudowire), *src*,
	*dst*, and as *id* any key, session or network number. A pseudowire has
	only *id*, its bottom label.

*src*, *dst*, *ttl*, *sport*, *dport*
	From the IP header, and the UDP header if there is one.

*bundled*
	The message's position in its Bundle, from 1, if it is in one.

*type*, *type_name*, *flags*, *send_ttl*, *length*, *checksum*
	The RSVP header. If that is cut short, *type* is null.

*checksum_ok*
	True if the whole message is there and its checksum is right or zero.

*malformed*
	Only if something is wrong with the packet, the message's framing, an
	object's body or the rules of RFC 5284: the first such reason. Which
	objects a message must have, and their order, are not checked.

*objects*
	Up to any that is badly framed.

# OBJECTS

Each has *class*, *ctype* and, if the class is known, *name*. The body of an
unknown class or C-Type is given as *hex*. So is a bad one, with the reason in
*malformed*. Rates are in octets a second and sizes in octets; one that is not
finite is the string "inf", "-inf" or "nan".

Beside most *flags*, *flag_names* lists those that are set, such as
local_protection_in_use; text output has them in brackets. CAPABILITY, CLASSTYPE,
LSP_TUNNEL_INTERFACE_ID, S2L_SUB_LSP and the secondary routes have *hex* as well.

SESSION
	address, then proto, flags and port or virtual_port; or address or
	p2mp_id, then tunnel_id and ext_id

SENDER_TEMPLATE, FILTER_SPEC
	address, then port, flow_label, gpi or lsp_id; for P2MP also
	sub_group_origin and sub_group_id

RSVP_HOP
	address, lih. The IF_ID forms have tlvs in hex, and in if_id each of them
	with type, and kind, address and perhaps interface_id, or else hex.

INTEGRITY
	flags; key_id, sequence and digest in hex

TIME_VALUES
	refresh_ms

ERROR_SPEC
	node, flags, code, value; code_name and value_name if known; tlvs and
	if_id as for RSVP_HOP

SCOPE
	senders

STYLE
	flags, options; style if it is ff, se or wf

SENDER_TSPEC, FLOWSPEC
	service, service_name, rate, burst, peak, min, max; for guaranteed
	service also rspec and slack. Unknown parameters are listed in
	parameters, and further services in services.

ADSPEC
	services, each with service, service_name, break and any of hops,
	bandwidth, latency, mtu, c_total, d_total, c_sum and d_sum

RESV_CONFIRM, NOTIFY_REQUEST, S2L_SUB_LSP
	address

LABEL, UPSTREAM_LABEL, SUGGESTED_LABEL, RECOVERY_LABEL
	label

LABEL_REQUEST
	l3pid; or encoding, switching and gpid

EXPLICIT_ROUTE, RECORD_ROUTE, and the SECONDARY ones of P2MP
	subobjects, each with type, loose or flags, and address and prefix_len,
	label_ctype and label, router_id and interface_id, as, or hex

SESSION_ATTRIBUTE
	setup_priority, hold_priority, flags, session_name; for C-Type 1 also
	exclude_any, include_any and include_all

FAST_REROUTE
	setup_priority, hold_priority, hop_limit, flags, bandwidth, include_any,
	exclude_any, include_all

DETOUR
	detours, each with plr and avoid

HELLO
	kind (request or ack), src_instance, dst_instance

RESTART_CAP
	restart_ms, recovery_ms

ADMIN_STATUS, CAPABILITY
	flags

CLASSTYPE
	class_type

LSP_TUNNEL_INTERFACE_ID
	router_id, interface_id

MESSAGE_ID, MESSAGE_ID_ACK
	flags, epoch, id; for the latter also kind (ack or nack)

MESSAGE_ID_LIST
	flags, epoch, and ids; or sources, each with id, source and perhaps
	destination

DIAGNOSTIC
	max_hops, hop_count, mf, request_id, path_mtu, offset, last_hop, and the
	objects sender and requester

DIAG_SELECT
	select, each entry with class, ctype and name

ROUTE
	r_pointer, nodes

DIAG_RESPONSE
	arrival (32-bit NTP time), incoming, outgoing, phop, d_ttl, merged,
	r_error, k, refresh (seconds), errors (any of no_path_state,
	packet_too_big and route_too_big), objects

SESSION_ASSOC
	the objects session and tunnel

NODE_CHAR
	tunnel_capable

USER_ERROR_SPEC
	enterprise, sub_org, value, description, and subobjects, each with type
	and hex

EVIDENCE
	flags; says, which lists their names (*rsvpdiag_evidence*(3)); sent_from;
	next_hop; skipped; device; forwarding, with state, in_label, out_label, via, depth,
	mtu and since; and error, with type, type_name, time, raised, standing, the keys of
	an ERROR_SPEC, and perhaps enterprise, sub_org, user_value and description

HEARTBEAT
	time, in the units of a response's arrival; watched and refresh, in seconds;
	router4, router6 and down_links

TIMES
	state, since, heard_path, sent_path, heard_resv and sent_resv. Here and below,
	a time is in RFC 3339, and absent if unknown.

BLIND_SPOTS
	written, began, spoke, unusable_until, unusable_reason, and gaps, each with from
	and until

HISTORY
	session_name; senders, each with state, since, flaps, refresh, phop, next_hop,
	leaf and the object sender; and events, in the order of their noting.

	An event has time, event, text and count. Where they apply it has last, the time
	of its last repeat; sender_index; about, which is path-in, path-out, resv-in or
	resv-out; node; leaf; former, the hop that node replaces; local, the near end of a
	link; source, of a probe; state, of a link or of forwarding; label; rate, in bytes
	a second; lsp_id; seconds, of blindness; and error, with the codes and user
	error of EVIDENCE's.

	event is up, down, closed, signalled, refused, preempted, torn-down, timed-out,
	refreshes-stopped, refreshes-resumed, link-down, link-up, on-bypass, off-bypass,
	new-hop, new-label, new-bandwidth, make-before-break, blind, not-forwarding,
	forwarding, router-skipped, adjacent, black-hole, probe-returned or unknown.

# LIMITS

Up to 64 IP datagrams are reassembled at once at each depth of tunnels. One that
is incomplete after 30 seconds is reported then. The fragments of a DREP are
separate messages and are not joined.

Memory does not grow with the file. A pcapng section may have
65,536 interfaces, and a frame of a pcap file 256 KiB.

# EXIT STATUS

0 if the whole file was read, even with bad messages in it; 1 for a usage error;
2 if it is unreadable, damaged after what was printed, or of another link type.

# EXAMPLES

Watch a router's RSVP traffic:

```
tcpdump -i any -U -w - 'proto 46 or udp port 3455' | rsvpctl decode -
```

List what is wrong in a capture:

```
rsvpctl -j decode a.pcap | jq 'select(.malformed or (.checksum_ok | not))'
```

# SEE ALSO

*rsvpctl*(8), *rsvpctl-error*(8), *rsvpdiagd*(8), *tcpdump*(8)

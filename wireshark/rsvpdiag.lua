-- SPDX-License-Identifier: GPL-2.0-only OR MIT
--
-- A Wireshark plug-in for RSVP diagnostics (RFC 2745), USER_ERROR_SPEC (RFC 5284) and
-- rsvp-diag's own objects. It is one file so that it can be copied to any machine, and it
-- keeps to what Lua 5.2 and 5.4 share, which excludes bit operators.
--
-- It is a postdissector, because Wireshark's RSVP dissector has no table to register in.
-- Calling that dissector from here is no way out: in Wireshark 4.0 its exception on a cut
-- packet would jump over the Lua interpreter's frames.
--
-- A layout is a step, or a list of layouts. A step is a function that reads from a body and
-- adds to its tree. Fields are named after the keys of "rsvpctl -j decode".

local is_first, proto = pcall(Proto.new, "rsvpdiag", "RSVP Diagnostics")
if not is_first then
	return -- Another copy has been loaded.
end

---- Names

local PATH_ERR, RESV_ERR, DREQ, DREP, NOTIFY = 3, 4, 8, 9, 21
local SESSION, INTEGRITY, ERROR_SPEC, FILTER_SPEC, SENDER_TEMPLATE = 1, 4, 6, 10, 11
local DIAGNOSTIC, USER_ERROR_SPEC, PRIVATE_CLASS = 30, 194, 253
local ENTERPRISE = 32473
local USER_ERROR_CODE = 33

local TYPES = {
	"Path", "Resv", "PathErr", "ResvErr", "PathTear", "ResvTear", "ResvConf", "DREQ", "DREP",
	"ResvTearConf", [12] = "Bundle", [13] = "Ack", [15] = "Srefresh", [20] = "Hello",
	[21] = "Notify", [30] = "RecoveryPath",
}

local CLASSES = {
	[0] = "NULL", [1] = "SESSION", [3] = "RSVP_HOP", [4] = "INTEGRITY", [5] = "TIME_VALUES",
	[6] = "ERROR_SPEC", [7] = "SCOPE", [8] = "STYLE", [9] = "FLOWSPEC", [10] = "FILTER_SPEC",
	[11] = "SENDER_TEMPLATE", [12] = "SENDER_TSPEC", [13] = "ADSPEC", [14] = "POLICY_DATA",
	[15] = "RESV_CONFIRM", [16] = "LABEL", [19] = "LABEL_REQUEST", [20] = "EXPLICIT_ROUTE",
	[21] = "RECORD_ROUTE", [22] = "HELLO", [23] = "MESSAGE_ID", [24] = "MESSAGE_ID_ACK",
	[25] = "MESSAGE_ID_LIST", [30] = "DIAGNOSTIC", [31] = "ROUTE", [32] = "DIAG_RESPONSE",
	[33] = "DIAG_SELECT", [34] = "RECOVERY_LABEL", [35] = "UPSTREAM_LABEL", [36] = "LABEL_SET",
	[37] = "PROTECTION", [50] = "S2L_SUB_LSP", [63] = "DETOUR", [66] = "CLASSTYPE",
	[128] = "NODE_CHAR", [129] = "SUGGESTED_LABEL", [130] = "ACCEPTABLE_LABEL_SET",
	[131] = "RESTART_CAP", [134] = "CAPABILITY", [192] = "SESSION_ASSOC",
	[193] = "LSP_TUNNEL_INTERFACE_ID", [194] = "USER_ERROR_SPEC", [195] = "NOTIFY_REQUEST",
	[196] = "ADMIN_STATUS", [200] = "SECONDARY_EXPLICIT_ROUTE",
	[201] = "SECONDARY_RECORD_ROUTE", [205] = "FAST_REROUTE", [207] = "SESSION_ATTRIBUTE",
}

-- Each code's name, and those of its values
local ERRORS = {
	[0] = { name = "Confirmation" },
	[1] = {
		name = "Admission control failure", [1] = "Delay bound cannot be met",
		[2] = "Requested bandwidth unavailable",
		[3] = "MTU in flowspec larger than interface MTU",
	},
	[2] = {
		name = "Policy control failure", [0] = "Information reporting", [1] = "Warning",
		[2] = "Reason unknown", [3] = "Generic policy rejection",
		[4] = "Quota or accounting violation", [5] = "Flow was preempted",
		[6] = "Previously installed policy expired",
		[7] = "Previous policy data was replaced and caused rejection",
		[8] = "Policies could not be merged", [9] = "PDP down or not functioning",
		[10] = "Third party server unavailable", [11] = "POLICY_DATA object has bad syntax",
		[12] = "POLICY_DATA object failed integrity check",
		[13] = "POLICY_ELEMENT object has bad syntax",
		[14] = "Mandatory policy element missing",
		[15] = "PEP out of resources to handle policies",
		[16] = "PDP encountered bad RSVP objects or syntax",
		[17] = "Service type was rejected", [18] = "Reservation style was rejected",
		[19] = "Flowspec was rejected as too large",
	},
	[3] = { name = "No path information" },
	[4] = { name = "No sender information" },
	[5] = { name = "Conflicting reservation style" },
	[6] = { name = "Unknown reservation style" },
	[7] = { name = "Conflicting destination ports" },
	[8] = { name = "Conflicting sender ports" },
	[12] = { name = "Service preempted" },
	[13] = { name = "Unknown object class" },
	[14] = { name = "Unknown object C-Type" },
	[20] = { name = "API error" },
	[21] = {
		name = "Traffic control error", [1] = "Service conflict",
		[2] = "Service unsupported", [3] = "Bad flowspec value", [4] = "Bad TSpec value",
		[5] = "Bad ADSPEC value",
	},
	[22] = { name = "Traffic control system error" },
	[23] = { name = "RSVP system error" },
	[24] = {
		name = "Routing problem", [1] = "Bad EXPLICIT_ROUTE object",
		[2] = "Bad strict node", [3] = "Bad loose node", [4] = "Bad initial subobject",
		[5] = "No route available toward destination", [6] = "Unacceptable label value",
		[7] = "RRO indicated routing loops", [8] = "Non-RSVP router in the path",
		[9] = "MPLS label allocation failure", [10] = "Unsupported L3PID",
		[11] = "Label set", [12] = "Switching type", [14] = "Unsupported encoding",
		[15] = "Unsupported link protection", [16] = "Unknown interface index",
		[23] = "Unable to branch", [24] = "Unsupported LSP integrity",
		[25] = "P2MP re-merge detected", [26] = "P2MP re-merge parameter mismatch",
		[27] = "ERO resulted in re-merge",
	},
	[25] = {
		name = "Notify error", [1] = "RRO too large for MTU", [2] = "RRO notification",
		[3] = "Tunnel locally repaired", [4] = "Control channel active state",
		[5] = "Control channel degraded state", [6] = "Preferable path exists",
		[7] = "Local link maintenance required", [8] = "Local node maintenance required",
	},
	[26] = { name = "New aggregate needed" },
	[27] = { name = "Diffserv error" },
	[28] = {
		name = "Diffserv-aware TE error", [1] = "Unexpected CLASSTYPE object",
		[2] = "Unsupported Class-Type", [3] = "Invalid Class-Type value",
		[4] = "Class-Type and setup priority form no TE-Class",
		[5] = "Class-Type and holding priority form no TE-Class",
		[6] = "Class-Type forms no TE-Class with either priority",
		[7] = "Inconsistency between signaled PSC and Class-Type",
		[8] = "Inconsistency between signaled PHBs and Class-Type",
	},
	[29] = { name = "Unknown attributes TLV" },
	[30] = { name = "Unknown attributes bit" },
	[31] = { name = "Alarms" },
	[32] = { name = "Call management" },
	[33] = {
		name = "User Error Spec", [0] = "Further details in User Error Spec",
	},
	[34] = {
		name = "Reroute", [1] = "Reroute request soft preemption",
	},
	[35] = { name = "Handover procedure failure" },
	[36] = { name = "Unrecoverable receiver proxy error" },
	[37] = { name = "RSVP over MPLS problem" },
	[38] = { name = "LSP hierarchy issue" },
	[39] = { name = "VCAT call management" },
}

local STYLES = { [0x0a] = "FF", [0x11] = "WF", [0x12] = "SE" }
local SERVICES = { [1] = "general", [2] = "guaranteed", [5] = "controlled-load", [6] = "null" }

local FORWARDING_STATES = {
	[0] = "unchecked", "agrees", "no-route", "other-label", "other-next-hop", "dead-next-hop",
	"input-off",
}

local EVENTS = {
	"up", "down", "closed", "signalled", "refused", "preempted", "torn-down", "timed-out",
	"refreshes-stopped", "refreshes-resumed", "link-down", "link-up", "on-bypass", "off-bypass",
	"new-hop", "new-label", "new-bandwidth", "make-before-break", "blind", "not-forwarding",
	"forwarding", "router-skipped", "adjacent", "black-hole", "probe-returned",
}
local STATES = { [0] = "unknown", table.unpack(EVENTS, 1, 3) }
local ABOUTS = { [0] = "none", "path-in", "path-out", "resv-in", "resv-out" }

local DETAILS = {
	[0] = "none",
	"its own refreshes had never begun",
	"its own refreshes went on",
	"the state was still refreshed",
	"its refresh period was not known",
	"there may be no route to the neighbour",
	"the learner may have missed refreshes",
}

-- Flags, from the lowest bit up
local ERROR_FLAGS = { "in_place", "not_guilty", "path_state_removed" }
local LABEL_FLAGS = { "global_label", [8] = "upstream_label" }
local REROUTE_FLAGS = { "one_to_one_backup_desired", "facility_backup_desired" }

local ATTRIBUTE_FLAGS = {
	"local_protection_desired", "label_recording_desired", "se_style_desired",
	"bandwidth_protection_desired", "node_protection_desired", "path_reevaluation_request",
	"soft_preemption_desired",
}

local RECORDED_FLAGS = {
	"local_protection_available", "local_protection_in_use", "bandwidth_protection",
	"node_protection", [6] = "node_id",
}

local EVIDENCE_FLAGS = {
	"originates", "terminates", "unanswered", "stopped", "phop_unseen", "resv_unseen",
	"bypass_in", "bypass_out", "phop_heard", "phop_overdue", "nhop_heard", "pending",
	"unconfirmed", "resv_doubtful", "period_guessed", "link_down", "phop_contested",
	"phop_link", "nhop_link", "set_down", "no_carrier", "returns_probes", "nhop_silent",
}

-- From the "name" member of each entry
local function names_in(entries)
	local names = {}

	for number, entry in pairs(entries) do
		names[number] = entry.name
	end
	return names
end

---- Expert notes

local notes = {}

local function new_note(name, text, group, severity)
	notes[#notes + 1] = ProtoExpert.new("rsvpdiag." .. name, text, expert.group[group],
					    expert.severity[severity])
	return { expert = notes[#notes], text = text }
end

local MALFORMED = new_note("malformed", "Malformed", "MALFORMED", "ERROR")
local BAD_CHECKSUM = new_note("bad_checksum", "Bad checksum", "CHECKSUM", "ERROR")
local CUT = new_note("cut", "Cut short", "UNDECODED", "NOTE")

-- From the lowest bit up
local R_ERRORS = {
	new_note("no_path_state", "No PATH state", "RESPONSE_CODE", "WARN"),
	new_note("packet_too_big", "Packet too big", "RESPONSE_CODE", "NOTE"),
	new_note("route_too_big", "ROUTE too big", "RESPONSE_CODE", "NOTE"),
}

-- A body's remarks are those of its whole message, and go in the Info column.
local function note(body, kind, detail)
	local text = kind.text .. (detail or "")

	body.tree:add_proto_expert_info(kind.expert, text)
	table.insert(body.remarks, "[" .. text .. "]")
end

---- Text from the network

-- Controls, the backslash, and what reorders or breaks a line
local UNSAFE = {
	{ 0x0000, 0x001f }, { 0x005c, 0x005c }, { 0x007f, 0x009f }, { 0x061c, 0x061c },
	{ 0x200e, 0x200f }, { 0x2028, 0x202e }, { 0x2066, 0x206f }, { 0xfeff, 0xfeff },
}

-- The code point at an index and its length, or nothing if that is not UTF-8
local function decode_utf8(octets, at)
	local lead = octets:byte(at)
	if lead < 0x80 then
		return lead, 1
	end

	local len = lead >= 0xf0 and 4 or lead >= 0xe0 and 3 or 2
	local tail = octets:match("^" .. ("[\128-\191]"):rep(len - 1), at + 1)
	if lead < 0xc0 or lead >= 0xf8 or not tail then
		return
	end

	local code = lead % ({ 0x20, 0x10, 0x08 })[len - 1]
	for i = 1, #tail do
		code = code * 0x40 + tail:byte(i) % 0x40
	end
	if code >= ({ 0x80, 0x800, 0x10000 })[len - 1] and code <= 0x10ffff and
	   (code < 0xd800 or code > 0xdfff) then
		return code, len
	end
end

local function escape_code(code)
	for _, range in ipairs(UNSAFE) do
		if code >= range[1] and code <= range[2] then
			return ("\\u'%04X'"):format(code)
		end
	end
end

-- As rsvpctl does it (RFC 5137). Wireshark escapes only some text, in some places.
local function escape(octets)
	local pieces, at = {}, 1

	while at <= #octets do
		local code, len = decode_utf8(octets, at)

		if code then
			pieces[#pieces + 1] = escape_code(code) or octets:sub(at, at + len - 1)
		else
			pieces[#pieces + 1] = ("\\x%02X"):format(octets:byte(at))
		end
		at = at + (len or 1)
	end
	return table.concat(pieces)
end

---- Bodies
--
-- A body is the octets of "tvb" from "at" to "stop", of which the capture has those before
-- "captured". Under the last word of each field's name, steps leave its number in "value"
-- and its wording in "text".

local function damaged(reason)
	error({ reason = reason })
end

local function left(body)
	return body.stop - body.at
end

local function check_room(body, len)
	if len > left(body) then
		damaged("too short for its type")
	end
end

local function peek(body, len)
	check_room(body, len)
	if body.at + len > body.captured then
		error({}) -- The message has a note that it is cut.
	end
	return body.tvb(body.at, len)
end

local function take(body, len)
	local range = peek(body, len)

	body.at = body.at + len
	return range
end

-- A body for other octets. What it does not set, it inherits.
local function view(body, at, stop)
	return setmetatable({ at = at, stop = stop }, { __index = body })
end

-- Take the next octets as a body of their own.
local function split(body, len)
	check_room(body, len)
	body.at = body.at + len
	return view(body, body.at - len, body.at)
end

-- The same for an object or the like, whose first word has its length
local function split_frame(body, length_in, what)
	local len = left(body) >= 4 and length_in(peek(body, 4)) or 0

	if len == 0 or len % 4 ~= 0 or len > left(body) then
		damaged("bad " .. what .. " length")
	end
	return split(body, len)
end

local function run(body, layout)
	if type(layout) == "function" then
		return layout(body)
	end
	for _, each in ipairs(layout) do
		run(body, each)
	end
end

-- Damage or a cut ends the layout and no more. A mistake in this file is not hidden.
local function attempt(body, layout)
	local ok, fault = pcall(run, body, layout)

	if not ok and type(fault) ~= "table" then
		error(fault, 0)
	elseif not ok and fault.reason then
		note(body, MALFORMED, ": " .. fault.reason)
	end
end

-- Each phrase has a $key, and is left out if the body has no text for that.
local function summarise(body, phrases)
	local said = {}

	for _, phrase in ipairs(phrases) do
		if (body.text[phrase:match("%$([%w_]+)")] or "") ~= "" then
			said[#said + 1] = phrase:gsub("%$([%w_]+)", body.text)
		end
	end
	return table.concat(said, " ")
end

local function at_end(body)
	if left(body) > 0 then
		damaged("too long for its type")
	end
end

-- Read a whole body as a subtree. Its summary is returned, and joins the parent's $parts.
local function branch(parent, body, title, layout, phrases)
	local range = body.tvb(body.at, math.min(body.stop, body.captured) - body.at)

	body.tree, body.value, body.text, body.parts = parent.tree:add(range, title), {}, {}, {}
	attempt(body, { layout, at_end })
	body.text.parts = table.concat(body.parts, ", ")

	local summary = summarise(body, phrases or {})
	if summary ~= "" then
		body.tree:append_text(": " .. summary)
		table.insert(parent.parts, summary)
	end
	return summary
end

---- Steps for single fields

local fields = {}

local function key_of(name)
	return name:match("[^.]*$")
end

-- Layouts that use one name share the field.
local function new_field(kind, name, ...)
	fields[name] = fields[name] or ProtoField[kind]("rsvpdiag." .. name, ...)
	return fields[name], key_of(name)
end

local function bits_of(word, shift, width)
	return math.floor(word / 2 ^ shift % 2 ^ width)
end

local function skip(len)
	return function(body) take(body, len) end
end

-- "width" bits of the next "len" octets, above the lowest "shift". It does not move on.
local function bits(name, label, len, shift, width, names, radix)
	local mask = width < 8 * len and math.floor((2 ^ width - 1) * 2 ^ shift) or nil
	local kind = "uint" .. 8 * len
	local field, key

	if width == 1 then
		field, key = new_field("bool", name, label, 8 * len, nil, mask)
	else
		field, key = new_field(kind, name, label, radix or base.DEC, names, mask)
	end
	return function(body)
		local range = peek(body, len)
		local value = bits_of(range:uint(), shift, width)

		body.value[key] = value
		body.text[key] = names and names[value] or ("%d"):format(value)
		body.item = body.tree:add(field, range)
	end
end

local function flag(name, label, len, shift)
	return bits(name, label, len, shift, 1)
end

local function number(name, label, len, names)
	return { bits(name, label, len, 0, 8 * len, names), skip(len) }
end

local function hex(name, label, len, names)
	return { bits(name, label, len, 0, 8 * len, names, base.HEX), skip(len) }
end

local function flags(name, label, len, names)
	local each = {}

	for bit = 1, 8 * len do
		each[bit] = names[bit] and flag(name .. "." .. names[bit], names[bit], len, bit - 1)
	end
	return { bits(name, label, len, 0, 8 * len, nil, base.HEX), function(body)
		local word, set = split(body, len), {}

		word.tree = body.item
		for bit = 1, 8 * len do
			run(word, each[bit] or {})
			set[#set + 1] = word.value[names[bit]] == 1 and names[bit] or nil
		end
		body.text.flags = table.concat(set, ", ")
		word.tree:append_text(#set > 0 and " (" .. body.text.flags .. ")" or "")
	end }
end

local function float(name, label)
	local field, key = new_field("float", name, label)

	return function(body)
		local range = take(body, 4)

		body.value[key], body.item = range:float(), body.tree:add(field, range)
	end
end

-- A field whose value is also given in another unit
local function converted(layout, key, divisor, format)
	return { layout, function(body)
		body.text[key] = format:format(body.value[key] / divisor)
		body.item:append_text(" (" .. body.text[key] .. ")")
	end }
end

local function rate(name, label)
	return converted(float(name, label .. " (octets/s)"), key_of(name), 125, "%.9g kbit/s")
end

-- The middle 32 bits of an NTP time
local function ntp_time(name, label)
	return converted(number(name, label, 4), key_of(name), 65536, "%.4f s")
end

-- A field has one type, so the name of an IPv6 address ends in 6.
local function address(name, label)
	local field4, key = new_field("ipv4", name, label)
	local field6 = new_field("ipv6", name .. "6", label)

	return function(body)
		local range = take(body, body.is_ipv6 and 16 or 4)

		body.text[key] = tostring(body.is_ipv6 and range:ipv6() or range:ipv4())
		body.tree:add(body.is_ipv6 and field6 or field4, range)
	end
end

-- Since 1970: seconds in 4 octets, or milliseconds in 6. Zero is unknown, and left out.
local function time(name, label, len)
	local field, key = new_field("absolute_time", name, label, base.UTC)

	return function(body)
		local range = take(body, len or 4)
		local ms = range:uint64():tonumber() * (len == 6 and 1 or 1000)
		local seconds, ns = math.floor(ms / 1000), math.floor(ms % 1000 * 1e6)

		if ms > 0 then
			body.tree:add(field, range, NSTime.new(seconds, ns))
			body.text[key] = os.date("!%Y-%m-%dT%H:%M:%SZ", seconds)
		end
	end
end

-- All that is left. With "is_padded", it ends at a NUL.
local function text(name, label, is_padded)
	local field, key = new_field("string", name, label)

	return function(body)
		local range = left(body) > 0 and take(body, left(body))
		local octets = range and range:raw() or ""
		local safe = escape(is_padded and octets:match("^[^\0]*") or octets)

		if safe ~= "" then
			body.tree:add(field, range, safe)
			body.text[key] = '"' .. safe:gsub('"', "\\u'0022'") .. '"'
		end
	end
end

local DATA = new_field("bytes", "data", "Data")

local function data(body)
	if left(body) > 0 then
		body.tree:add(DATA, take(body, left(body)))
	end
end

---- Steps made of others

local function ipv6(layout)
	return { function(body) body.is_ipv6 = true end, layout }
end

-- For each IPv4 form, add its IPv6 twin with the next number.
local function both_families(forms, others)
	local all = others or {}

	for ctype, layout in pairs(forms) do
		all[ctype], all[ctype + 1] = layout, ipv6(layout)
	end
	return all
end

-- An address whose family is told by how much is left
local function last_address(name, label)
	return { function(body) body.is_ipv6 = left(body) == 16 end, address(name, label) }
end

local function optional(layout)
	return function(body) run(body, left(body) > 0 and layout or {}) end
end

local function repeated(layout)
	return function(body)
		while left(body) > 0 do
			run(body, layout)
		end
	end
end

-- The layout that an earlier field's number picks
local function choice(key, layouts)
	return function(body) run(body, layouts[body.value[key]] or data) end
end

-- Text whose length is in an earlier field, padded to whole words
local function counted(key, layout)
	return function(body)
		local len = body.value[key]

		run(split(body, len), layout)
		take(body, -len % 4)
	end
end

local function subtree(title, len, layout, phrases)
	return function(body)
		peek(body, 1)
		branch(body, split(body, len), title, layout, phrases)
	end
end

-- Subtrees to the end of the body, each with its length in its first word
local function frames(title, length_in, layout, phrases)
	local what = title:gsub("^%u%l", string.lower)

	return repeated(function(body)
		branch(body, split_frame(body, length_in, what), title, layout, phrases)
	end)
end

local function subobjects(layout, phrases)
	return frames("Subobject", function(word) return word(1, 1):uint() end,
		      layout, phrases)
end

---- Objects
--
-- KINDS goes by the name of the class. Each has "forms", its layouts by C-Type, and "summary",
-- its phrases. OUR_KINDS goes by C-Type.

local KINDS, OUR_KINDS = {}, {}
local MAX_DEPTH = 3 -- A sender in a SESSION_ASSOC in a DIAG_RESPONSE

local OUR_ENTERPRISE = number("enterprise", "Enterprise", 4)
local OBJECT_HEADER = {
	number("length", "Length", 2), number("class", "Class", 1, CLASSES),
	number("ctype", "C-Type", 1),
}

local function class_title(class, ctype)
	local ours = class == PRIVATE_CLASS and OUR_KINDS[ctype]

	return ours and ours.name or CLASSES[class] or ("Class %d"):format(class)
end

local function split_object(body)
	local object = split_frame(body, function(word) return word(0, 2):uint() end, "object")
	local header = peek(object, 4)

	object.class, object.ctype = header(2, 1):uint(), header(3, 1):uint()
	object.depth, object.is_ipv6 = body.depth + 1, false
	return object
end

-- The title, layout and phrases of an object. Other enterprises use our class too.
local function recognise(object, kind)
	local is_ours = object.class == PRIVATE_CLASS and left(object) >= 8 and
			peek(object, 8)(4, 4):uint() == ENTERPRISE
	local ours = is_ours and OUR_KINDS[object.ctype]

	if ours then
		return ours.name, { OUR_ENTERPRISE, ours.layout }, ours.summary
	end
	kind = kind or KINDS[CLASSES[object.class]] or { forms = {} }
	return kind.name or class_title(object.class),
	       kind.forms[object.ctype] or kind.forms.any or data, kind.summary
end

local function read_object(parent, object, kind)
	local title, layout, phrases = recognise(object, kind)

	if object.depth > MAX_DEPTH then
		damaged("nested too deeply")
	end
	return branch(parent, object, title, { OBJECT_HEADER, layout }, phrases)
end

local function any_object(body)
	read_object(body, split_object(body))
end

-- An object of one class, whose summary becomes the text of "key"
local function nested(key, class, kind)
	return function(body)
		local object = split_object(body)

		if object.class ~= class then
			damaged("no " .. CLASSES[class] .. " inside")
		end
		body.text[key] = read_object(body, object, kind)
	end
end

---- The objects of signalling (RFC 2205, 2207, 2210, 2746, 3209, 4090 and 4875)

local SESSION_ADDRESS = address("session.address", "Address")
local SESSION_HEAD = {
	SESSION_ADDRESS, number("session.proto", "Protocol", 1), hex("session.flags", "Flags", 1),
}
local SESSION_TUNNEL = {
	skip(2), number("session.tunnel_id", "Tunnel ID", 2),
	address("session.ext_id", "Extended tunnel ID"),
}

KINDS.SESSION = {
	summary = { "$address", "P2MP $p2mp_id", "port $port", "port $virtual_port",
		    "tunnel $tunnel_id" },
	forms = both_families{
		[1] = { SESSION_HEAD, number("session.port", "Port", 2) },
		[3] = { SESSION_HEAD, number("session.virtual_port", "Virtual port", 2) },
		[7] = { SESSION_ADDRESS, SESSION_TUNNEL },
		[13] = { number("session.p2mp_id", "P2MP ID", 4), SESSION_TUNNEL },
	},
}

local function sender_kind(group, name)
	local source = address(group .. ".address", "Address")
	local lsp = { source, skip(2), number(group .. ".lsp_id", "LSP ID", 2) }

	return {
		name = name,
		summary = { "$address", "port $port", "flow $flow_label", "GPI $gpi",
			    "LSP $lsp_id" },
		forms = both_families({
			[1] = { source, skip(2), number(group .. ".port", "Port", 2) },
			[4] = { source, number(group .. ".gpi", "Generalized port", 4) },
			[7] = lsp,
			[12] = { lsp, address(group .. ".sub_group_origin", "Sub-group origin"),
				 skip(2), number(group .. ".sub_group_id", "Sub-group ID", 2) },
		}, {
			[3] = ipv6{ source, skip(1),
				    number(group .. ".flow_label", "Flow label", 3) },
		}),
	}
end

KINDS.SENDER_TEMPLATE = sender_kind("sender")
KINDS.FILTER_SPEC = sender_kind("filter")

local function intserv_length(word)
	return 4 + 4 * word(2, 2):uint()
end

local function intserv_parameters(group)
	local function count(key, label)
		return number(group .. "." .. key, label, 4)
	end
	local max = count("max", "Maximum packet size")

	return {
		[4] = count("hops", "IntServ hops"),
		[6] = rate(group .. ".bandwidth", "Path bandwidth"),
		[8] = count("latency", "Minimum latency (µs)"),
		[10] = count("mtu", "Path MTU"),
		[127] = { rate(group .. ".rate", "Rate"), float(group .. ".burst", "Bucket size"),
			  rate(group .. ".peak", "Peak rate"), count("min", "Minimum policed unit"),
			  max },
		[128] = max,
		[130] = { rate(group .. ".rspec", "Reserved rate"), count("slack", "Slack (µs)") },
		[133] = count("c_total", "Total C"),
		[134] = count("d_total", "Total D"),
		[135] = count("c_sum", "C since reshaping"),
		[136] = count("d_sum", "D since reshaping"),
	}
end

local function intserv_header(body)
	local word = peek(body, 4)

	if word:bitfield(0, 4) ~= 0 then
		damaged("IntServ version is not 0")
	elseif intserv_length(word) ~= left(body) then
		damaged("bad IntServ length")
	end
	take(body, 4)
end

local function intserv_kind(group, service_flags)
	local parameters = frames("Parameter", intserv_length, {
		number(group .. ".parameter", "Number", 1), skip(3),
		choice("parameter", intserv_parameters(group)),
	}, { "$rate", "reserved $rspec", "$hops hops", "$bandwidth", "MTU $mtu" })
	local services = frames("Service", intserv_length, {
		number(group .. ".service", "Service", 1, SERVICES), service_flags or {}, skip(3),
		parameters,
	}, { "$service", "$parts" })

	return { summary = { "$parts" }, forms = { [2] = { intserv_header, services } } }
end

KINDS.FLOWSPEC = intserv_kind("flowspec")
KINDS.SENDER_TSPEC = intserv_kind("tspec")
KINDS.ADSPEC = intserv_kind("adspec", flag("adspec.break", "Break", 1, 7))

local function name_error_value(body)
	local code = ERRORS[body.value.code] or {}
	local name = code[body.value.value]

	body.text.error = code.name or "error " .. body.text.code
	if name then
		body.item:append_text(" (" .. name .. ")")
		body.text.error = body.text.error .. " (" .. name .. ")"
	end
end

local ERROR_WORD = {
	flags("error.flags", "Error flags", 1, ERROR_FLAGS),
	number("error.code", "Error code", 1, names_in(ERRORS)),
	number("error.value", "Error value", 2), name_error_value,
}
local ERROR_FIELDS = { address("error.node", "Error node"), ERROR_WORD }

KINDS.ERROR_SPEC = {
	summary = { "$error", "at $node" },
	forms = both_families{ [1] = ERROR_FIELDS, [3] = { ERROR_FIELDS, data } },
}

-- The two routes differ in a subobject's first octet and in its flags.
local function route_kind(group, first, node_flags, label_flags)
	local label = {
		label_flags, number(group .. ".label.ctype", "C-Type", 1),
		number(group .. ".label", "Label", 4), data,
	}
	local link = {
		node_flags, skip(1), address(group .. ".router_id", "Router ID"),
		number(group .. ".interface_id", "Interface ID", 4),
	}
	local forms = both_families({
		[1] = { address(group .. ".address", "Address"),
			number(group .. ".prefix_len", "Prefix length", 1), node_flags },
	}, { [3] = label, [4] = link, [32] = number(group .. ".as", "AS", 2) })

	return {
		summary = { "$parts" },
		forms = { subobjects({ first, skip(1), choice("type", forms) },
				     { "$address", "$router_id", "label $label", "AS $as" }) },
	}
end

KINDS.EXPLICIT_ROUTE = route_kind("ero", {
	flag("ero.loose", "Loose", 1, 7), bits("ero.type", "Type", 1, 0, 7), skip(1),
}, skip(1), hex("ero.label.flags", "Flags", 1))
KINDS.RECORD_ROUTE = route_kind("rro", number("rro.type", "Type", 1),
				flags("rro.flags", "Flags", 1, RECORDED_FLAGS),
				flags("rro.label.flags", "Flags", 1, LABEL_FLAGS))

local function priorities(group)
	return { number(group .. ".setup_priority", "Setup priority", 1),
		 number(group .. ".hold_priority", "Holding priority", 1) }
end

local ATTRIBUTE = {
	priorities("attribute"), flags("attribute.flags", "Flags", 1, ATTRIBUTE_FLAGS),
	number("attribute.name_length", "Name length", 1),
	counted("name_length", text("attribute.session_name", "Session name", true)), data,
}

KINDS.SESSION_ATTRIBUTE = {
	summary = { "$session_name" },
	forms = {
		[1] = { hex("attribute.exclude_any", "Exclude any", 4),
			hex("attribute.include_any", "Include any", 4),
			hex("attribute.include_all", "Include all", 4), ATTRIBUTE },
		[7] = ATTRIBUTE,
	},
}

local HOP = { address("hop.address", "Address"), number("hop.lih", "Logical interface handle", 4) }

KINDS.RSVP_HOP = {
	summary = { "$address" }, forms = both_families{ [1] = HOP, [3] = { HOP, data } },
}
KINDS.TIME_VALUES = {
	summary = { "$refresh_ms ms" },
	forms = { number("time_values.refresh_ms", "Refresh period (ms)", 4) },
}
KINDS.SCOPE = { forms = both_families{ repeated(address("scope.sender", "Sender")) } }
KINDS.STYLE = {
	summary = { "$options" },
	forms = { { hex("style.flags", "Flags", 1), hex("style.options", "Style", 3, STYLES) } },
}
KINDS.RESV_CONFIRM = {
	summary = { "$address" }, forms = both_families{ address("confirm.address", "Receiver") },
}
KINDS.LABEL = { summary = { "$label" }, forms = { number("label.label", "Label", 4) } }
KINDS.LABEL_REQUEST = { forms = { { skip(2), hex("label_request.l3pid", "L3PID", 2) } } }
KINDS.S2L_SUB_LSP = {
	summary = { "$address" }, forms = both_families{ address("s2l.address", "Leaf") },
}
KINDS.DETOUR = {
	forms = both_families{
		[7] = repeated{ address("detour.plr", "Point of local repair"),
				address("detour.avoid", "Node to avoid") },
	},
}
KINDS.SESSION_ASSOC = {
	summary = { "$session", "in tunnel $tunnel" },
	forms = { any = { nested("session", SESSION), nested("tunnel", FILTER_SPEC) } },
}
KINDS.FAST_REROUTE = {
	summary = { "$flags" },
	forms = { {
		priorities("frr"), number("frr.hop_limit", "Hop limit", 1),
		flags("frr.flags", "Flags", 1, REROUTE_FLAGS), rate("frr.bandwidth", "Bandwidth"),
		hex("frr.include_any", "Include any", 4), hex("frr.exclude_any", "Exclude any", 4),
		hex("frr.include_all", "Include all", 4),
	} },
}

---- RFC 2745

local function note_fragment(body)
	if body.value.mf == 1 or body.value.offset > 0 then
		body.text.fragment = (body.value.mf == 1 and "fragment" or "last fragment") ..
				     " at " .. body.text.offset
	end
end

KINDS.DIAGNOSTIC = {
	summary = { "sender $sender,", "request $request_id,", "$fragment,",
		    "hop count $hop_count" },
	forms = both_families{ {
		number("diagnostic.max_hops", "Max-RSVP-hops (0 for no limit)", 1),
		number("diagnostic.hop_count", "RSVP-hop-count", 1),
		flag("diagnostic.mf", "More fragments", 2, 0), skip(2),
		number("diagnostic.request_id", "Request ID", 4),
		number("diagnostic.path_mtu", "Path MTU", 2),
		number("diagnostic.offset", "Fragment offset", 2), note_fragment,
		address("diagnostic.last_hop", "LAST-HOP"), nested("sender", SENDER_TEMPLATE),
		nested("requester", FILTER_SPEC, sender_kind("requester", "Requester FILTER_SPEC")),
	} },
}

KINDS.ROUTE = {
	summary = { "R-pointer $r_pointer" },
	forms = both_families{ {
		skip(3), number("route.r_pointer", "R-pointer", 1),
		repeated(address("route.node", "Node")),
	} },
}

local function r_errors_in(value)
	local found = {}

	for bit, kind in ipairs(R_ERRORS) do
		found[#found + 1] = bits_of(value, bit - 1, 1) == 1 and kind or nil
	end
	return found
end

local R_ERROR_NAMES = { [0] = "No error" }
for value = 1, 7 do
	for i, kind in ipairs(r_errors_in(value)) do
		R_ERROR_NAMES[value] = (i > 1 and R_ERROR_NAMES[value] .. ", " or "") .. kind.text
	end
end

local function note_r_errors(body)
	for _, kind in ipairs(r_errors_in(body.value.r_error)) do
		note(body, kind, " at " .. body.text.outgoing)
		body.text.errors = body.text.r_error
	end
end

KINDS.DIAG_RESPONSE = {
	summary = { "outgoing $outgoing", "incoming $incoming", "($errors)" },
	forms = both_families{ {
		ntp_time("response.arrival", "DREQ arrival time"),
		address("response.incoming", "Incoming interface"),
		address("response.outgoing", "Outgoing interface"),
		address("response.phop", "Previous RSVP hop"),
		number("response.d_ttl", "D-TTL", 1), flag("response.merged", "Merged", 1, 7),
		bits("response.r_error", "R-error", 1, 4, 3, R_ERROR_NAMES), note_r_errors,
		bits("response.k", "K", 1, 0, 4), skip(1),
		number("response.refresh", "Refresh period (s)", 2), repeated(any_object),
	} },
}

local SELECTION = subtree("Selection", 2, {
	number("select.class", "Class", 1, CLASSES),
	number("select.ctype", "C-Type (0 for any)", 1),
	function(body) body.text.name = class_title(body.value.class, body.value.ctype) end,
}, { "$name" })

-- A pair of zeros is padding.
local SELECTIONS = repeated(function(body)
	run(body, peek(body, 2):uint() == 0 and skip(2) or SELECTION)
end)

KINDS.DIAG_SELECT = { summary = { "$parts" }, forms = { [0] = SELECTIONS, [1] = SELECTIONS } }

---- RFC 5284

local USER_ORIGIN = {
	number("user_error.enterprise", "Enterprise", 4),
	number("user_error.sub_org", "Sub-organisation", 1),
}
local USER_VALUE = number("user_error.value", "User error value", 2)
local USER_DESCRIPTION = text("user_error.description", "Description")
local USER_SUMMARY = { "user error $value", "of enterprise $enterprise", "$description" }

KINDS.USER_ERROR_SPEC = {
	summary = USER_SUMMARY,
	forms = { {
		USER_ORIGIN, number("user_error.description_length", "Description length", 1),
		USER_VALUE, counted("description_length", USER_DESCRIPTION),
		subobjects({ number("user_error.subobject.type", "Type", 1), skip(1), data },
			   { "type $type" }),
	} },
}

---- Our own objects: rsvpdiag_evidence(3), rsvpdiag_history(3) and docs/protocol.md

local FORWARDING_STATE = number("forwarding.state", "Forwarding", 1, FORWARDING_STATES)

local TLVS = {
	{ name = "flags", flags("evidence.flags", "Flags", 4, EVIDENCE_FLAGS), data },
	{ name = "sent from", last_address("evidence.sent_from", "Sent from") },
	{ name = "next hop", last_address("evidence.next_hop", "Next hop") },
	{ name = "last error", time("error.time", "Time"),
	  number("error.type", "Message type", 1, TYPES),
	  flag("error.raised", "Raised by this node", 1, 0),
	  flag("error.standing", "Still standing", 1, 1), skip(3), ERROR_WORD,
	  last_address("error.node", "Error node") },
	{ name = "user-defined error", nested("user", USER_ERROR_SPEC), data },
	{ name = "forwarding", FORWARDING_STATE, number("forwarding.depth", "Labels on leaving", 1),
	  number("forwarding.skipped", "Routers without RSVP before it", 1),
	  flag("forwarding.has_label", "Has given a label upstream", 1, 0), skip(1),
	  number("forwarding.in_label", "Incoming label", 4),
	  number("forwarding.out_label", "Outgoing label", 4), number("forwarding.mtu", "MTU", 4),
	  time("forwarding.since", "Since"), data },
	{ name = "via", last_address("forwarding.via", "Next hop in the label table") },
	{ name = "device", text("evidence.device", "Device", true) },
}

OUR_KINDS[1] = {
	name = "EVIDENCE",
	summary = { "$parts" },
	layout = frames("TLV", function(word) return word(2, 2):uint() end, {
		number("evidence.tlv", "Type", 2, names_in(TLVS)), skip(2), choice("tlv", TLVS),
	}, { "$error", "at $node", "$flags", "sent from $sent_from", "next hop $next_hop", "$user",
	     "forwarding $state", "via $via", "device $device" }),
}

local ROUTER = address("heartbeat.router", "Router")

OUR_KINDS[2] = {
	name = "HEARTBEAT",
	summary = { "watched for $watched s" },
	layout = {
		ntp_time("heartbeat.time", "Time"),
		number("heartbeat.watched", "Watched for (s)", 4),
		number("heartbeat.refresh", "Longest refresh period (s)", 4), optional(ROUTER),
		optional(ipv6(ROUTER)), optional(hex("heartbeat.down_links", "Links down", 4)),
		data,
	},
}

-- One octet that refers to a value of a HISTORY. A value of the wrong length counts as none.
local function reference(layout, fits)
	return function(body)
		local value = body.values[take(body, 1):uint()]

		if value and fits(left(value)) then
			run(view(body, value.at, value.stop), layout)
		end
	end
end

local function between(least, most)
	return function(len) return len >= least and len <= most end
end

local function address_reference(name, label)
	return reference(last_address(name, label), function(len) return len == 4 or len == 16 end)
end

local SENDER_LEN, EVENT_LEN = 16, 20

local HISTORY_SENDER = subtree("Sender", SENDER_LEN, {
	time("history.since", "Since", 6), number("history.state", "State", 1, STATES),
	reference(nested("sender", SENDER_TEMPLATE), between(12, 44)),
	address_reference("history.phop", "Previous hop"),
	address_reference("history.next_hop", "Next hop"),
	address_reference("history.leaf", "Leaf"), skip(1), number("history.flaps", "Flaps", 2),
	number("history.refresh", "Refresh period (s)", 2),
}, { "$sender", "$state", "since $since" })

local DETAIL = number("event.detail", "Detail", 4, DETAILS)
local EVENT_LABEL = number("event.label", "Label", 3)
local LABEL_STATE = { FORWARDING_STATE, EVENT_LABEL }
local SKIPPED = number("event.routers", "Routers without RSVP", 4)

local EVENT_VALUES = {
	refused = ERROR_WORD, preempted = ERROR_WORD,
	["torn-down"] = DETAIL, ["timed-out"] = DETAIL, ["refreshes-stopped"] = DETAIL,
	["link-down"] = flags("event.link", "Link", 4, { [20] = "set_down", [21] = "no_carrier" }),
	["new-label"] = { skip(1), EVENT_LABEL },
	["new-bandwidth"] = number("event.kbit", "Bandwidth (kbit/s)", 4),
	["make-before-break"] = number("event.lsp_id", "LSP ID", 4),
	blind = number("event.seconds", "Blind for (s)", 4),
	["not-forwarding"] = LABEL_STATE, forwarding = LABEL_STATE,
	["router-skipped"] = SKIPPED, adjacent = SKIPPED,
}
local PLAIN_VALUE = number("event.value", "Value", 4)

local function read_user_error(body)
	body.text.user = branch(body, split(body, left(body)), "User-defined error",
				{ USER_ORIGIN, USER_VALUE, USER_DESCRIPTION }, USER_SUMMARY)
end

local HISTORY_EVENT = subtree("Event", EVENT_LEN, {
	time("event.time", "Time", 6), number("event.type", "Type", 1, EVENTS),
	bits("event.about", "About", 1, 4, 4, ABOUTS),
	bits("event.sender_index", "Sender (15 if forgotten)", 1, 0, 4), skip(1),
	number("event.count", "Count", 2), number("event.span", "To the last repeat (s)", 3),
	address_reference("event.node", "Node"), address_reference("event.other", "Other address"),
	reference(read_user_error, between(7, 7 + 255)),
	function(body) run(body, EVENT_VALUES[body.text.type] or PLAIN_VALUE) end,
}, { "$time", "$type", "$node", "$error", "$state", "$user" })

local HISTORY_NAME = reference(text("history.session_name", "Session name"), between(1, 255))

-- The values come last, but everything else refers to them.
local function read_history(body)
	local counts = body.value
	local lists = split(body, 1 + counts.senders * SENDER_LEN + counts.events * EVENT_LEN)

	lists.values = {}
	for i = 1, counts.values do
		lists.values[i] = split(body, take(body, 2):uint())
	end
	take(body, left(body))
	run(lists, HISTORY_NAME)
	for i = 1, counts.senders + counts.events do
		run(lists, i <= counts.senders and HISTORY_SENDER or HISTORY_EVENT)
	end
end

OUR_KINDS[3] = {
	name = "HISTORY",
	summary = { "$session_name", "events: $events" },
	layout = {
		number("history.senders", "Senders", 1), number("history.events", "Events", 1),
		number("history.values", "Values", 1), read_history,
	},
}

OUR_KINDS[4] = {
	name = "TIMES",
	summary = { "$state", "since $since" },
	layout = {
		number("times.state", "State", 4, STATES), time("times.since", "Since"),
		time("times.heard_path", "Heard a Path"), time("times.sent_path", "Sent a Path"),
		time("times.heard_resv", "Heard a Resv"), time("times.sent_resv", "Sent a Resv"),
		data,
	},
}

local UNUSABLE_REASON = text("blind_spots.unusable_reason", "Why it could not be learned", true)

OUR_KINDS[5] = {
	name = "BLIND_SPOTS",
	summary = { "watching since $began" },
	layout = {
		time("blind_spots.written", "Written"), time("blind_spots.began", "Began to watch"),
		time("blind_spots.spoke", "Last sent a message"),
		time("blind_spots.unusable_until", "An unlearned Path is refreshed by"),
		function(body) run(split(body, 48), UNUSABLE_REASON) end,
		repeated(subtree("Gap", 8, {
			time("blind_spots.from", "From"), time("blind_spots.until", "Until"),
		}, { "$from", "to $until" })),
	},
}

---- Messages

local HEADER_LEN = 8
local MESSAGE_TYPE = number("type", "Message type", 1, TYPES)

local function checksum_is_right(range)
	local octets, sum = range:raw() .. "\0", 0

	for at = 1, #octets - 1, 2 do
		sum = sum + octets:byte(at) * 256 + octets:byte(at + 1)
	end
	return range(2, 2):uint() == 0 or sum % 0xffff == 0
end

local function read_header(message)
	local len = left(message)

	if len < HEADER_LEN then
		damaged("bad message length")
	elseif message.stop > message.captured then
		note(message, CUT, (": %d of %d octets"):format(message.captured - message.at, len))
	elseif not checksum_is_right(peek(message, len)) then
		note(message, BAD_CHECKSUM)
	end
	run(message, { skip(1), MESSAGE_TYPE, skip(6) })
end

local function read_diagnostic_objects(message)
	local said = message.text

	while left(message) > 0 do
		local object = split_object(message)
		local summary = read_object(message, object)

		if object.class == SESSION then
			said.session = said.session or summary
		elseif object.class == DIAGNOSTIC then
			said.diagnostic = said.diagnostic or summary
		end
	end
	if not (said.session and said.diagnostic) then
		damaged("no SESSION or no DIAGNOSTIC")
	end
end

-- The USER_ERROR_SPECs of a message, and whether its ERROR_SPEC promises one
local function find_user_errors(message)
	local rest = view(message, message.at + HEADER_LEN, message.stop)
	local found, is_promised = {}, false

	-- Wireshark's own dissector reports any other damage.
	pcall(run, rest, repeated(function()
		local object = split_object(rest)

		if object.class == USER_ERROR_SPEC then
			found[#found + 1] = object
		elseif object.class == ERROR_SPEC and object.ctype >= 1 and object.ctype <= 4 then
			take(object, object.ctype % 2 == 1 and 9 or 21)
			is_promised = take(object, 1):uint() == USER_ERROR_CODE
		end
	end))
	return found, is_promised and rest.at == rest.stop
end

-- The layout for a message of signalling, or nothing if RFC 5284 has no part in it
local function user_errors_in(message, kind)
	local found, is_promised = find_user_errors(message)

	return (#found > 0 or is_promised) and function()
		for _, object in ipairs(found) do
			local summary = read_object(message, object)

			message.text.user = message.text.user or summary -- Only the first counts.
		end
		if #found == 0 then
			damaged("error code 33 without a USER_ERROR_SPEC")
		elseif kind ~= PATH_ERR and kind ~= RESV_ERR and kind ~= NOTIFY then
			damaged("USER_ERROR_SPEC outside PathErr, ResvErr or Notify")
		end
	end
end

-- Returns its summary and whether it is a DREQ or DREP, or nothing if it is not for us.
local function dissect_message(place, tree)
	local header = place.source(place.offset, HEADER_LEN)
	local kind = header(1, 1):uint()
	local captured = place.offset + math.max(place.len, HEADER_LEN)
	local message = {
		tvb = place.source, at = place.offset, stop = place.offset + header(6, 2):uint(),
		captured = math.min(captured, place.source:len()),
		depth = 0, value = {}, text = {}, parts = {}, remarks = {},
	}
	local is_diagnostic = kind == DREQ or kind == DREP
	local objects = is_diagnostic and read_diagnostic_objects or user_errors_in(message, kind)

	if not objects or header:bitfield(0, 4) ~= 1 then
		return
	end
	message.tree = tree:add(proto, message.tvb(message.at, message.captured - message.at))
	message.text.type = TYPES[kind]
	attempt(message, { read_header, objects })
	message.text.remarks = table.concat(message.remarks, " ")

	local summary = summarise(message, { "$type", "session $session,", "$diagnostic", "$user",
					     "$remarks" })
	message.tree:append_text(": " .. summary)
	return summary, is_diagnostic
end

---- Frames

local rsvp_layers, udp_payloads = Field.new("rsvp"), Field.new("udp.payload")
local icmp_layers, icmpv6_layers = Field.new("icmp"), Field.new("icmpv6")

-- Version 1, type 9, the length that UDP gives, and a DREP's first object
local function looks_like_drep(payload)
	if payload.len < HEADER_LEN + 4 or payload.source(payload.offset + 1, 1):uint() ~= DREP then
		return false
	end

	local start = payload.source(payload.offset, HEADER_LEN + 4)
	local udp_length, class = payload.source(payload.offset - 4, 2):uint(), start(10, 1):uint()

	return start:bitfield(0, 4) == 1 and start(6, 2):uint() == udp_length - 8 and
	       (class == SESSION or class == INTEGRITY)
end

-- Wireshark gives UDP to RSVP only on port 3455, and not if another protocol has a lower port.
local function find_messages()
	local places, known = { rsvp_layers() }, {}

	for _, place in ipairs(places) do
		known[place.offset] = true
	end
	for _, payload in ipairs{ udp_payloads() } do
		if not known[payload.offset] and looks_like_drep(payload) then
			places[#places + 1] = payload
		end
	end
	return places
end

-- What the Info column says of an ICMP error, a Bundle or signalling stays.
function proto.dissector(_, pinfo, tree)
	for i, place in ipairs(find_messages()) do
		local summary, is_diagnostic = dissect_message(place, tree)

		if i == 1 and is_diagnostic and not (icmp_layers() or icmpv6_layers()) then
			pinfo.cols.protocol:set("RSVP")
			pinfo.cols.info:set(summary)
		elseif summary then
			pinfo.cols.info:append(" | " .. summary)
		end
	end
end

local registered = {}
for _, field in pairs(fields) do
	registered[#registered + 1] = field
end
proto.fields, proto.experts = registered, notes
register_postdissector(proto)

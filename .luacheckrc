-- SPDX-License-Identifier: GPL-2.0-only OR MIT
-- Wireshark 4.0 has Lua 5.2, and 4.4 has 5.4.
std = "lua52"
max_line_length = 100
read_globals = {
	"Field", "NSTime", "Proto", "ProtoExpert", "ProtoField", "base", "expert",
	"register_postdissector",
}

# SPDX-License-Identifier: GPL-2.0-only OR MIT

$(call unit_test,escape,selftests/unit/escape.c)
$(call unit_test,json_write,selftests/unit/json_write.c)
$(call unit_test,net_unicode,selftests/unit/net_unicode.c)
$(call unit_test,textfile,selftests/unit/textfile.c)
$(call unit_test,units,selftests/unit/units.c)

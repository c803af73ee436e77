# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# SCENES="NAME..." limits the demo to some of selftests/demo/scenes/.

.PHONY: demo
demo:
	@selftests/vm/run -- selftests/demo/run $(SCENES)

#!/bin/bash
# The release build is the one whose memory the kernel can cap.
exec tests/reliability/test_limits.sh

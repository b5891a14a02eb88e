#!/bin/bash
# The release build is the one whose own free() wipes what libusrsctp leaves.
exec "$BIN/../tests/rnc/io/test_keys"

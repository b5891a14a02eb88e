# A packet call with two lossless RABs, 5 and 6, under traffic.

ue 1 at rnc-a with rab interactive lossless and rab background lossless
traffic dl 250/s ul 100/s of 64 bytes
wait for 5 packets

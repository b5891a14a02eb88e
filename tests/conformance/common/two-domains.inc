# Speech and packets under traffic. The CS domain is the last to be secured.

network rnc-a rnc-b sgsn ggsn msc
ue 1 at rnc-a with rab speech and rab interactive lossless
traffic dl 250/s ul 100/s of 64 bytes
wait for 2 packets

# The UE is the target's, traffic goes on with nothing lost, and the source holds nothing.

expect ue 1 served by rnc-b
wait for 5 packets
expect no loss
traffic stops
expect rnc-a holds nothing
expect nothing left over

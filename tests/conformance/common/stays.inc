# The UE is still the source's, traffic goes on with nothing lost, and nothing is left over.

expect ue 1 served by rnc-a
wait for 5 packets
expect no loss
expect nothing left over

# The call is over, and both RNCs have let go of it.

loss is allowed
traffic stops
expect ue 1 released
expect rnc-a holds nothing
expect rnc-b holds nothing

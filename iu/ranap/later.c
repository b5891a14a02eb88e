/* The types of later.asn. Only ranap_inspect() looks inside them. */
#include "iu/ranap/catalogue.h"

#include <RanapAggregateBitRate.h>
#include <RanapAlternativeParameters.h>
#include <RanapAssignedParameters.h>
#include <RanapCSGID.h>
#include <RanapHigherBitRates.h>
#include <RanapLastServiceArea.h>
#include <RanapMSISDN.h>
#include <RanapNASSequenceNumber.h>
#include <RanapSRVCCHandover.h>
#include <RanapSharedNetworkAccess.h>
#include <RanapSubscriberProfile.h>
#include <RanapUEBehaviour.h>

#define LATER(name, Asn)                                                                           \
    const struct per_ie_type ranap_type_##name = {.asn = &asn_DEF_##Asn, .transparent = true}

LATER(alternative_parameters, RanapAlternativeParameters);
LATER(assigned_parameters, RanapAssignedParameters);
LATER(aggregate_bit_rate, RanapAggregateBitRate);
LATER(ue_behaviour, RanapUEBehaviour);
LATER(shared_network_access, RanapSharedNetworkAccess);
LATER(last_service_area, RanapLastServiceArea);
LATER(msisdn, RanapMSISDN);
LATER(csg_id, RanapCSGID);
LATER(nas_sequence_number, RanapNASSequenceNumber);
LATER(subscriber_profile, RanapSubscriberProfile);
LATER(higher_bit_rates, RanapHigherBitRates);
LATER(srvcc_handover, RanapSRVCCHandover);

/* The plain form of a Transport Layer Address and its Iu Transport Association. */
#include "iu/identity.h"
#include "iu/ranap/types.h"

#define NSAP_SHORT (NSAP_PREFIX_OCTETS + 4)

/* The length decides first, since a bare 53.x.x.x also starts with the AFI. */
bool ranap_address_read(const RanapAddress_t *asn, struct ranap_address *address)
{
    size_t bits = per_bit_count(asn);
    const uint8_t *octets = asn->buf;
    if (bits == 0 || bits > NSAP_OCTETS * 8)
        return false;
    const struct ip_address in_nsap = nsap_read(octets, bits / 8);
    if (bits == 32 || bits == 128) {
        address->form = RANAP_ADDRESS_BARE;
        address->ip.length = (uint8_t)(bits / 8);
        memcpy(address->ip.octets, octets, bits / 8);
    } else if (in_nsap.length != 0 && (bits == NSAP_SHORT * 8 || bits == NSAP_OCTETS * 8)) {
        address->form = bits == NSAP_SHORT * 8 ? RANAP_ADDRESS_NSAP_7 : RANAP_ADDRESS_NSAP;
        address->ip = in_nsap;
    } else {
        address->form = RANAP_ADDRESS_NOT_IP;
        address->other_bits = (uint8_t)bits;
        memcpy(address->other, octets, (size_t)asn->size);
        address->other[asn->size - 1] &= (uint8_t)(0xff << asn->bits_unused);
    }
    return true;
}

static void write_address(struct per_builder *builder, const struct ranap_address *address,
                          RanapAddress_t *asn)
{
    const struct ip_address *ip = &address->ip;
    if (address->form == RANAP_ADDRESS_NOT_IP) {
        if (address->other_bits == 0 || address->other_bits > NSAP_OCTETS * 8)
            per_build_fail(builder);
        per_set_bits(asn, address->other, address->other_bits);
        return;
    }
    if (ip->length != 4 && ip->length != 16)
        per_build_fail(builder);
    if (address->form == RANAP_ADDRESS_BARE) {
        per_set_bits(asn, ip->octets, ip->length * 8U);
        return;
    }
    uint8_t *nsap = per_new(builder, NSAP_OCTETS);
    nsap_write(ip, nsap);
    bool is_short = address->form == RANAP_ADDRESS_NSAP_7 && ip->length == 4;
    per_set_bits(asn, nsap, is_short ? NSAP_SHORT * 8 : NSAP_OCTETS * 8);
}

bool ranap_transport_read(const RanapAddress_t *address, const RanapAssociation_t *association,
                          struct ranap_transport *transport)
{
    bool is_teid = association->present == RanapAssociation_PR_gTP_TEI;
    transport->association.kind = is_teid ? RANAP_GTP_TEI : RANAP_BINDING_ID;
    transport->association.value =
        per_octets_number(is_teid ? &association->choice.gTP_TEI : &association->choice.bindingID);
    return association->present != RanapAssociation_PR_NOTHING &&
           ranap_address_read(address, &transport->address);
}

void ranap_transport_write(struct per_builder *builder, const struct ranap_transport *transport,
                           RanapAddress_t *address, RanapAssociation_t *association)
{
    bool is_teid = transport->association.kind == RANAP_GTP_TEI;
    write_address(builder, &transport->address, address);
    association->present = is_teid ? RanapAssociation_PR_gTP_TEI : RanapAssociation_PR_bindingID;
    per_set_octets_number(builder,
                          is_teid ? &association->choice.gTP_TEI : &association->choice.bindingID,
                          transport->association.value, 4);
}

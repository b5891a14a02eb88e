/* Random values from a fixed seed go through each codec, and must come back the same. */
#include <string.h>

#include "iu/gtpu.h"
#include "iu/iuup.h"
#include "iu/ranap/ranap.h"
#include "iu/rtp.h"
#include "iu/sigtran/m3ua.h"
#include "iu/sigtran/sccp.h"
#include "iur/rnsap.h"
#include "pdcp/pdu.h"
#include "rnc/radio/port.h"
#include "rrc/rrc.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/unit.h"

#define ROUNDS 1000

#define assert_kept(field)         assert_int_equal(got.field, sent.field)
#define assert_kept_if(has, field) assert_true(!sent.has || got.field == sent.field)

static uint64_t random_state = 1;
static uint8_t noise[70000], pdu[80000];

/* Small values and the largest are where encodings change, so they come often. */
static uint32_t up_to(uint32_t most)
{
    const uint32_t any = fuzz_below(&random_state, (size_t)most + 1);
    const uint32_t kind = fuzz_below(&random_state, 8);

    return kind == 0 ? most : kind < 4 ? any >> fuzz_below(&random_state, 24) : any;
}

static bool coin(void)
{
    return fuzz_below(&random_state, 2) == 0;
}

static uint16_t any16(void)
{
    return (uint16_t)up_to(UINT16_MAX);
}

static struct per_octets some_octets(uint32_t least, uint32_t most)
{
    return (struct per_octets){noise + up_to(255), least + up_to(most - least)};
}

static size_t with_payload(size_t header_length, struct per_octets payload)
{
    memcpy(pdu + header_length, payload.data, payload.length);
    return header_length + payload.length;
}

static void assert_octets(struct per_octets sent, const uint8_t *data, size_t length)
{
    assert_true(fuzz_same(sent.data, sent.length, data, length));
}

static void ranap_once(void)
{
    static struct ranap_message message = {.type = RANAP_FORWARD_SRNS_CONTEXT};
    static struct ranap_decoded in;
    struct ranap_rab_context_list *list = &message.forward_srns_context.contexts;
    PER_ARENA(arena);

    list->count = 1 + up_to(RANAP_MAX_RABS - 1);
    for (size_t i = 0; i < list->count; i++)
        list->items[i] = (struct ranap_rab_context){
            (uint8_t)up_to(255),
            {coin(), coin(), coin(), coin(), any16(), any16(), any16(), any16()}};
    assert_int_equal(ranap_decode(pdu, ranap_encode(&message, pdu, sizeof(pdu)), &arena, &in),
                     PER_PROCEED);
    assert_int_equal(in.message.forward_srns_context.contexts.count, list->count);
    for (size_t i = 0; i < list->count; i++) {
        const struct ranap_rab_context sent = list->items[i],
                                       got = in.message.forward_srns_context.contexts.items[i];
        assert_kept(rab_id);
        assert_memory_equal(&got.numbers, &sent.numbers, 4 * sizeof(bool));
        assert_kept_if(numbers.has_dl_gtp, numbers.dl_gtp);
        assert_kept_if(numbers.has_ul_gtp, numbers.ul_gtp);
        assert_kept_if(numbers.has_dl_pdcp, numbers.dl_pdcp);
        assert_kept_if(numbers.has_ul_pdcp, numbers.ul_pdcp);
    }
}

/* Its string passes 16 K, where aligned PER begins to send fragments. */
static void rnsap_once(void)
{
    const struct rnsap_relocation_commit sent = {coin(), up_to(RNSAP_MAX_RNTI),
                                                 some_octets(1, 40000)};
    const struct rnsap_message message = {.type = RNSAP_RELOCATION_COMMIT,
                                          .relocation_commit = sent};
    struct rnsap_decoded in;
    PER_ARENA(arena);

    assert_int_equal(rnsap_decode(pdu, rnsap_encode(&message, pdu, sizeof(pdu)), &arena, &in),
                     PER_PROCEED);
    const struct rnsap_relocation_commit got = in.message.relocation_commit;
    assert_kept(has_d_rnti);
    assert_kept_if(has_d_rnti, d_rnti);
    assert_octets(sent.relocation_information, got.relocation_information.data,
                  got.relocation_information.length);
}

static void rrc_once(void)
{
    struct rrc_message got,
        sent = {.type = RRC_UTRAN_MOBILITY_INFORMATION_CONFIRM,
                .has_integrity = true,
                .mac_i = up_to(UINT32_MAX),
                .sn = (uint8_t)up_to(15),
                .transaction = (uint8_t)up_to(3),
                .complete = {.has_counter_sync = true,
                             .pdcp_sns.count = (uint8_t)up_to(27),
                             .start = {{true, true}, {up_to(0xfffff), up_to(0xfffff)}}}};
    size_t length;

    for (unsigned i = 0; i < sent.complete.pdcp_sns.count; i++)
        sent.complete.pdcp_sns.rbs[i] = (struct rrc_pdcp_sn){(uint8_t)(5 + up_to(27)), any16()};
    assert_int_equal(rrc_encode(&sent, pdu, sizeof(pdu), &length), RRC_OK);
    assert_int_equal(rrc_decode(RRC_UL_DCCH, pdu, length, &got), RRC_OK);
    assert_kept(mac_i);
    assert_kept(sn);
    assert_kept(transaction);
    assert_kept(complete.start.value[0]);
    assert_kept(complete.start.value[1]);
    assert_kept(complete.pdcp_sns.count);
    for (unsigned i = 0; i < sent.complete.pdcp_sns.count; i++) {
        assert_kept(complete.pdcp_sns.rbs[i].rb_id);
        assert_kept(complete.pdcp_sns.rbs[i].sn);
    }
}

static void sccp_once(void)
{
    const struct per_octets data = some_octets(1, SCCP_MAX_OPTIONAL_DATA);
    struct sccp_message got,
        sent = {.type = SCCP_CR,
                .number[SCCP_SOURCE_REFERENCE] = up_to(0xffffff),
                .called = sccp_address_of((uint16_t)up_to(0x3fff), (uint8_t)up_to(255)),
                .data = {data.data, data.length}};

    sccp_add_optional(&sent, SCCP_DATA);
    assert_null(sccp_decode(pdu, sccp_encode(&sent, pdu, sizeof(pdu)), &got));
    assert_kept(number[SCCP_SOURCE_REFERENCE]);
    assert_kept(called.point_code);
    assert_kept(called.ssn);
    assert_octets(data, got.data.octets, got.data.length);
}

static void m3ua_once(void)
{
    const struct per_octets data = some_octets(1, 4000);
    const struct m3ua_protocol_data sent = {.opc = up_to(UINT32_MAX),
                                            .dpc = up_to(UINT32_MAX),
                                            .sls = (uint8_t)up_to(255),
                                            .payload = data.data,
                                            .length = data.length};
    struct m3ua_writer writer = m3ua_begin(pdu, sizeof(pdu), M3UA_DATA);
    struct m3ua_message message;

    m3ua_put_protocol_data(&writer, &sent);
    assert_int_equal(m3ua_decode(pdu, m3ua_end(&writer), &message), M3UA_OK);
    const struct m3ua_protocol_data got =
        m3ua_protocol_data(m3ua_find(&message, M3UA_TAG_PROTOCOL_DATA));
    assert_kept(opc);
    assert_kept(dpc);
    assert_kept(sls);
    assert_octets(data, got.payload, got.length);
}

static void gtpu_once(void)
{
    const struct per_octets data = some_octets(0, 65000);
    struct gtpu_packet got, sent = {.type = GTPU_G_PDU,
                                    .has_sn = coin(),
                                    .has_n_pdu = coin(),
                                    .has_pdcp_sn = coin(),
                                    .n_pdu = (uint8_t)up_to(255),
                                    .sn = any16(),
                                    .pdcp_sn = any16(),
                                    .teid = up_to(UINT32_MAX),
                                    .payload_length = data.length};

    assert_int_equal(gtpu_decode(pdu, with_payload(gtpu_encode_header(&sent, pdu), data), &got),
                     GTPU_OK);
    assert_kept(teid);
    assert_kept(has_sn);
    assert_kept(has_n_pdu);
    assert_kept(has_pdcp_sn);
    assert_kept_if(has_sn, sn);
    assert_kept_if(has_n_pdu, n_pdu);
    assert_kept_if(has_pdcp_sn, pdcp_sn);
    assert_octets(data, got.payload, got.payload_length);
}

static void iuup_once(void)
{
    const struct per_octets data = some_octets(0, 200);
    struct iuup_frame got, sent = {.type = coin() ? IUUP_DATA_WITH_CRC : IUUP_DATA_WITHOUT_CRC,
                                   .frame_number = (uint8_t)up_to(15),
                                   .fqc = (enum iuup_fqc)up_to(3),
                                   .rfci = (uint8_t)up_to(63),
                                   .payload = data.data,
                                   .payload_length = data.length};

    assert_int_equal(iuup_decode(pdu, iuup_encode(&sent, pdu, sizeof(pdu)), &got), IUUP_OK);
    assert_kept(type);
    assert_kept(frame_number);
    assert_kept(fqc);
    assert_kept(rfci);
    assert_octets(data, got.payload, got.payload_length);
}

static void rtp_once(void)
{
    const struct per_octets data = some_octets(1, 200);
    struct rtp_packet got, sent = {.marker = coin(),
                                   .payload_type = (uint8_t)(96 + up_to(31)),
                                   .sn = any16(),
                                   .timestamp = up_to(UINT32_MAX),
                                   .ssrc = up_to(UINT32_MAX)};

    assert_true(rtp_decode(pdu, with_payload(rtp_encode_header(&sent, pdu), data), &got));
    assert_kept(marker);
    assert_kept(payload_type);
    assert_kept(sn);
    assert_kept(timestamp);
    assert_kept(ssrc);
    assert_octets(data, got.payload, got.payload_length);
}

static void pdcp_once(void)
{
    const struct per_octets data = some_octets(1, 4096);
    struct pdcp_pdu got, sent = {.has_sn = coin(), .sn = any16()};

    assert_true(pdcp_decode(pdu, with_payload(pdcp_encode_header(&sent, pdu), data), &got));
    assert_kept(has_sn);
    assert_kept_if(has_sn, sn);
    assert_octets(data, got.sdu, got.sdu_length);
}

static void radio_once(void)
{
    const struct per_octets data = some_octets(1, 4096);
    struct radio_frame got, sent = {.type = RADIO_CCCH,
                                    .ue = up_to(UINT32_MAX),
                                    .cell = any16(),
                                    .payload = data.data,
                                    .payload_length = data.length};
    const size_t length = radio_encode(&sent, pdu);
    size_t used;

    assert_int_equal(radio_decode(pdu, length + up_to(8), &got, &used), RADIO_OK);
    assert_int_equal(used, length);
    assert_kept(ue);
    assert_kept(cell);
    assert_octets(data, got.payload, got.payload_length);
}

struct codec {
    void (*once)(void);
};

static void repeat(void **state)
{
    const struct codec *codec = *state;

    for (unsigned round = 0; round < ROUNDS; round++)
        codec->once();
}

#define CODEC(name)                                                                                \
    {                                                                                              \
#name, repeat, NULL, NULL, &(struct codec)                                                 \
        {                                                                                          \
            name##_once                                                                            \
        }                                                                                          \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        CODEC(ranap), CODEC(rnsap), CODEC(rrc), CODEC(sccp), CODEC(m3ua),
        CODEC(gtpu),  CODEC(iuup),  CODEC(rtp), CODEC(pdcp), CODEC(radio),
    };

    for (size_t i = 0; i < sizeof(noise); i++)
        noise[i] = (uint8_t)fuzz_below(&random_state, 256);
    return cmocka_run_group_tests(tests, NULL, NULL);
}

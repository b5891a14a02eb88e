/* The far ends of the user plane. The relays get the very datagrams that rncd gets. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "iu/gtpu.h"
#include "pdcp/pdu.h"
#include "rnc/io/gtpu_socket.h"
#include "rnc/io/socket.h"
#include "tools/lab/bench/rig.h"

#define DATAGRAM_BYTES (GTPU_HEADER_MAX + LAB_MAX_PACKET)
#define SMALL_PACKET   100
#define TRAIN_LENGTH   32

struct datagrams {
    struct mmsghdr messages[BENCH_BURST];
    struct iovec parts[BENCH_BURST];
    uint8_t octets[BENCH_BURST][DATAGRAM_BYTES];
};

struct bench_traffic {
    struct bench_rig *rig;
    ev_io socket;
    enum bench_path path;
    bool trains;
    bool will_lose; /* the next packet, on purpose */

    uint32_t *order; /* the UEs, shuffled, so that no prefetcher can follow */
    uint32_t turn;

    unsigned waiting;
    union socket_address to[BENCH_BURST];
    struct bench_segmentation segmentation[BENCH_BURST / TRAIN_LENGTH];
    struct datagrams out, in;
};

/* ---- Sending ---- */

/* Only for a burst, whose datagrams have one size and one destination. */
static unsigned form_trains(struct bench_traffic *traffic)
{
    unsigned count = 0;

    for (unsigned first = 0; first < traffic->waiting; first += TRAIN_LENGTH, count++) {
        struct msghdr *message = &traffic->out.messages[count].msg_hdr;
        const unsigned rest = traffic->waiting - first;

        message->msg_iov = &traffic->out.parts[first];
        message->msg_iovlen = rest < TRAIN_LENGTH ? rest : TRAIN_LENGTH;
        bench_set_segment_size(message, &traffic->segmentation[count], message->msg_iov->iov_len);
    }
    return count;
}

/* What the socket refuses is lost, and the ledger shows it. */
void bench_traffic_flush(struct bench_rig *rig)
{
    struct bench_traffic *traffic = rig->traffic;
    const unsigned count = traffic->trains ? form_trains(traffic) : traffic->waiting;

    if (count > 0)
        sendmmsg(traffic->socket.fd, traffic->out.messages, count, 0);
    traffic->waiting = 0;
}

/* Returns whether the packet is to be sent. */
static bool issue(struct bench_rig *rig, struct bench_ue *ue, enum lab_direction direction,
                  uint8_t *packet, size_t size)
{
    const bool loses = rig->traffic->will_lose;

    bench_ledger_issue(&rig->ledger, &ue->flows[direction], bench_ue_number(rig, ue), packet, size);
    rig->traffic->will_lose = false;
    return !loses;
}

static void send_downlink(struct bench_rig *rig, struct bench_ue *ue, size_t size)
{
    struct bench_traffic *traffic = rig->traffic;
    const struct gtpu_packet packet = {.type = GTPU_G_PDU,
                                       .teid = ue->teid,
                                       .has_sn = true,
                                       .sn = ue->gtp_sn,
                                       .payload_length = size};
    const struct ip_endpoint *to = traffic->path == BENCH_RELAY ? &rig->bench->relay.endpoint
                                   : traffic->path == BENCH_GSO_RELAY
                                       ? &rig->bench->gso_relay.endpoint
                                       : &rig->rncs[ue->downlink_rnc].gtpu;

    if (traffic->waiting == BENCH_BURST)
        bench_traffic_flush(rig);
    const unsigned slot = traffic->waiting;
    uint8_t *datagram = traffic->out.octets[slot];
    const size_t header_length = gtpu_encode_header(&packet, datagram);

    if (!issue(rig, ue, LAB_DL, datagram + header_length, size))
        return;
    ue->gtp_sn = (uint16_t)(ue->gtp_sn + (traffic->path == BENCH_DOWNLINK));
    traffic->out.parts[slot] = (struct iovec){datagram, header_length + size};
    traffic->out.messages[slot].msg_hdr = (struct msghdr){
        .msg_name = &traffic->to[slot],
        .msg_namelen = socket_address_from_endpoint(&traffic->to[slot], to),
        .msg_iov = &traffic->out.parts[slot],
        .msg_iovlen = 1,
    };
    traffic->waiting++;
}

static void send_uplink(struct bench_rig *rig, struct bench_ue *ue, size_t size)
{
    uint8_t pdu[PDCP_HEADER_MAX + LAB_MAX_PACKET];
    const size_t header_length = pdcp_encode_header(&(struct pdcp_pdu){0}, pdu);

    if (issue(rig, ue, LAB_UL, pdu + header_length, size))
        bench_layer2_send(rig, ue,
                          &(struct radio_frame){.type = RADIO_DATA,
                                                .rb = ue->rb,
                                                .payload = pdu,
                                                .payload_length = header_length + size});
}

static struct bench_ue *next_ue(const struct bench_rig *rig)
{
    return &rig->ues[rig->traffic->order[rig->traffic->turn++ % rig->setup.ues]];
}

void bench_traffic_send(struct bench_rig *rig, struct bench_ue *ue)
{
    send_downlink(rig, ue ? ue : next_ue(rig), SMALL_PACKET);
}

void bench_traffic_probe(struct bench_rig *rig, struct bench_ue *ue)
{
    bench_ue_await(rig, ue, BENCH_AWAIT_PACKET);
    ue->last_via = ue->rnc;
    ue->last_packet_ns = bench_now_ns();
    bench_traffic_send(rig, ue);
}

/* ---- Receiving ---- */

void bench_traffic_deliver(struct bench_rnc *rnc, struct bench_ue *ue, const uint8_t *packet,
                           size_t length)
{
    struct bench_rig *rig = rnc->rig;
    struct bench_flow *flow = &ue->flows[LAB_DL];

    bench_ledger_arrive(&rig->ledger, flow, bench_ue_number(rig, ue), packet, length);
    rig->ledger.faults += rnc->index != ue->rnc;
    if (!(ue->awaited & BENCH_AWAIT_PACKET))
        return;

    const uint64_t now_ns = bench_now_ns();
    if (rnc->index != ue->last_via) {
        rig->gaps_ns = lab_grow(rig->gaps_ns, rig->gap_count, sizeof(*rig->gaps_ns));
        rig->gaps_ns[rig->gap_count++] = (double)(now_ns - ue->last_packet_ns);
        bench_ue_reached(rig, ue, BENCH_AWAIT_PACKET);
    } else if (flow->expected == flow->sent) {
        bench_traffic_send(rig, ue);
    }
    ue->last_packet_ns = now_ns;
}

/* Our TEIDs count the UEs from 1. What a relay sends still has the RNC's. */
static void take_datagram(struct bench_rig *rig, const uint8_t *datagram, size_t length)
{
    const enum bench_path path = rig->traffic->path;
    struct gtpu_packet in;
    uint32_t number = UINT32_MAX;

    if (gtpu_decode(datagram, length, &in) == GTPU_OK && in.type == GTPU_G_PDU)
        number = path >= BENCH_RELAY ? bench_ledger_addressee(in.payload, in.payload_length)
                                     : in.teid / BENCH_TEID_STEP - 1;
    if (number >= rig->setup.ues) {
        rig->ledger.faults++;
        return;
    }
    bench_ledger_arrive(&rig->ledger,
                        &rig->ues[number].flows[path == BENCH_UPLINK ? LAB_UL : LAB_DL], number,
                        in.payload, in.payload_length);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    struct bench_traffic *traffic = LAB_OWNER(watcher, struct bench_traffic, socket);
    const int count = recvmmsg(watcher->fd, traffic->in.messages, BENCH_BURST, 0, NULL);

    (void)loop, (void)events;
    traffic->rig->progress++;
    for (int i = 0; i < count; i++)
        take_datagram(traffic->rig, traffic->in.octets[i], traffic->in.messages[i].msg_len);
}

/* ---- Runs ---- */

static bool is_decided(const struct bench_rig *rig)
{
    return rig->ledger.in_flight == 0;
}

bool bench_traffic_settle(struct bench_rig *rig)
{
    const bool counts = bench_rig_wait(rig, is_decided) && bench_ledger_is_clean(&rig->ledger);
    struct bench *bench = rig->bench;

    bench->runs_counted += counts;
    if (counts || bench_failed(bench))
        return counts;
    fprintf(stderr, "rnc-lab: a run is rejected: %llu packets are missing, and %llu came wrong\n",
            (unsigned long long)rig->ledger.in_flight, (unsigned long long)rig->ledger.faults);
    rig->ledger = (struct bench_ledger){0};
    for (uint32_t i = 0; i < rig->setup.ues; i++)
        for (unsigned direction = 0; direction < LAB_DIRECTIONS; direction++)
            rig->ues[i].flows[direction].expected = rig->ues[i].flows[direction].sent;
    if (++bench->runs_rejected > BENCH_MAX_REJECTED)
        bench_fail(bench, "too many runs have lost packets; look at net.core.rmem_max, and at what "
                          "else the machine is doing");
    return false;
}

static bool has_room(const struct bench_rig *rig)
{
    return rig->ledger.in_flight == 0 || rig->ledger.faults > 0;
}

static uint64_t cpu_ns_for(const struct bench_rig *rig, enum bench_path path)
{
    return bench_cpu_ns(path == BENCH_RELAY       ? rig->bench->relay.process
                        : path == BENCH_GSO_RELAY ? rig->bench->gso_relay.process
                                                  : rig->rncs[0].process);
}

/* The answer to an OAM request comes after the daemon has read the last confirmations. */
static void await_confirmations(struct bench_rig *rig)
{
    bench_rnc_ask(&rig->rncs[0], "{\"command\":\"show-status\"}");
    bench_rig_expect(rig, bench_rig_is_idle, "an RNC's status");
}

struct bench_cost bench_traffic_run(struct bench_rig *rig, const struct bench_load *load)
{
    const uint64_t cpu_ns = cpu_ns_for(rig, load->path), wall_ns = bench_now_ns();
    uint32_t sent = 0;

    rig->traffic->path = load->path;
    rig->traffic->trains = load->trains;
    rig->traffic->will_lose = rig->bench->options.lose;
    do {
        for (unsigned i = 0; i < BENCH_BURST; i++, sent++)
            (load->path == BENCH_UPLINK ? send_uplink : send_downlink)(rig, next_ue(rig),
                                                                       load->size);
    } while (bench_rig_wait(rig, has_room) && rig->ledger.faults == 0 && sent < load->packets);
    await_confirmations(rig);

    const struct bench_cost cost = {(double)(cpu_ns_for(rig, load->path) - cpu_ns) / sent,
                                    (double)(bench_now_ns() - wall_ns) / sent};
    const bool counts = bench_traffic_settle(rig);
    rig->traffic->path = BENCH_DOWNLINK;
    rig->traffic->trains = false;
    return counts ? cost : (struct bench_cost){NAN, NAN};
}

bool bench_traffic_open(struct bench_rig *rig)
{
    const int fd = socket_bind_udp(&(struct ip_endpoint){rig->core_address, GTPU_PORT}, false);

    if (fd < 0) {
        bench_fail(rig->bench, "cannot bind the SGSN's GTP-U port: %s", strerror(errno));
        return false;
    }
    socket_set_receive_buffer(fd, GTPU_SOCKET_BUFFER_BYTES);
    socket_set_send_buffer(fd, GTPU_SOCKET_BUFFER_BYTES / 4);

    struct bench_traffic *traffic = rig->traffic = lab_alloc(sizeof(*traffic));
    traffic->rig = rig;
    traffic->order = lab_alloc(rig->setup.ues * sizeof(*traffic->order));
    for (uint32_t i = 0; i < rig->setup.ues; i++) {
        const uint64_t place = lab_random_between(rig->bench->world, 0, i);

        traffic->order[i] = traffic->order[place];
        traffic->order[place] = i;
    }
    for (unsigned i = 0; i < BENCH_BURST; i++) {
        traffic->in.parts[i] = (struct iovec){traffic->in.octets[i], DATAGRAM_BYTES};
        traffic->in.messages[i].msg_hdr =
            (struct msghdr){.msg_iov = &traffic->in.parts[i], .msg_iovlen = 1};
    }
    ev_io_init(&traffic->socket, on_readable, fd, EV_READ);
    ev_io_start(rig->bench->loop, &traffic->socket);
    return true;
}

void bench_traffic_close(struct bench_rig *rig)
{
    if (!rig->traffic)
        return;
    ev_io_stop(rig->bench->loop, &rig->traffic->socket);
    close(rig->traffic->socket.fd);
    free(rig->traffic->order);
    free(rig->traffic);
}

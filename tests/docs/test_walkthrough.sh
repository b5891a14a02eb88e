#!/bin/bash
# The manual's pictures, and the numbers of docs/walkthrough.md as tshark reads them from the run.
. tests/lab/lab.sh
. tests/support/manual.sh

check "the demo runs" lab_run "$LOSSLESS" demo --virtual --pcap "$PCAP" --report "$SCRATCH/srns.svg"
check "and a hard handover" lab_run "$LOSSLESS" hard-handover --virtual --report "$SCRATCH/hard.svg"
check "the walk-through's picture" manual_check_file docs/srns.svg "$SCRATCH/srns.svg"
check "the README's picture" manual_check_file docs/hard-handover.svg "$SCRATCH/hard.svg"

# Up to the first Iu Release Complete, the first relocation is the only one.
read_numbers() {
    pcap_fields 'gtp || ranap || rrc' _ws.col.Info ip.src ip.dst gtp.seq_number gtp.ext_hdr.pdcp_sn \
        ranap.dl_GTP_PDU_SequenceNumber ranap.ul_GTP_PDU_SequenceNumber \
        ranap.dl_N_PDU_SequenceNumber ranap.ul_N_PDU_SequenceNumber rrc.pdcp_SN_Info |
        awk -F'\t' '
            /Iu-ReleaseComplete/ { over = 1 }
            over { next }
            $5 != "" && !path { path = $2 $3; first = $5 }
            $4 != "" && $2 $3 == path && $5 != "" { numbered++; last = $5 }
            $4 != "" && $2 $3 == path && $5 == "" { plain++ }
            $8 != "" { context = $6 " " $7 " " $8 " " $9 }
            $10 != "" && context { answers = answers " " $10 }
            END { print first, last, numbered, plain, context answers }'
}
read -r first last numbered plain dl_gtp ul_gtp dl_pdcp ul_pdcp snu snd < <(read_numbers)
bars() { grep -c "^<g class='$1'><title>" "$SCRATCH/srns.svg"; }

story_holds() {
    echo "$first $last $numbered $plain $dl_gtp $ul_gtp $dl_pdcp $ul_pdcp $snu $snd"
    ((first < snd && snd <= last && numbered == last - first + 1 && dl_pdcp == last + 1 &&
        dl_gtp == dl_pdcp && ul_gtp == ul_pdcp && snu == ul_pdcp && plain > 0)) &&
        (($(bars copied) == snd - first && $(bars numbered) == dl_pdcp - snd &&
            $(bars forwarded) == plain))
}
check "the numbers on the wire add up, and are those of the picture" story_holds

story() {
    cat <<END
**Relocation Command.** \`rnc-a\` gives RLC nothing more. It has sent downlink packets up to $last, and
RLC has acknowledged those before $first. So it cannot tell what became of $numbered packets, $first to $last. It
forwards them to \`rnc-b\`, each with its PDCP sequence number in a GTP-U extension header, and keeps
its copies in case the relocation is cancelled. What still comes from the SGSN, from $dl_gtp on, it
forwards without a number.

**Relocation Commit.** Once RLC has stopped, \`rnc-a\` sends the last uplink packet to the SGSN, and
its four counters to \`rnc-b\` over Iur:

| Next number | GTP | PDCP |
|---|---|---|
| Downlink | $dl_gtp | $dl_pdcp |
| Uplink | $ul_gtp | $ul_pdcp |

**UTRAN Mobility Information.** \`rnc-b\` sends Relocation Detect to the SGSN, and tells the UE
PDCP-SNU = $snu: the network has every uplink packet before $snu. The UE discards its copies of those,
and will send again from $snu.

**UTRAN Mobility Information Confirm.** The UE answers PDCP-SND = $snd: it has every downlink packet
before $snd. Now \`rnc-b\` knows what to do with each packet that it holds:

| Packets | How many | What had become of them | What \`rnc-b\` does |
|---|---|---|---|
| $first to $((snd - 1)) | $((snd - first)) | They arrived, but RLC's acknowledgement did not. | Discards them. Sending them would make duplicates. |
| $snd to $last | $((dl_pdcp - snd)) | They were in the air when RLC stopped. | Sends them first. Without forwarding they would be lost. |
| $dl_gtp to $((dl_gtp + plain - 1)) | $plain | They reach \`rnc-a\` after Relocation Command. | Numbers them from $dl_pdcp, and sends them next. |

**Relocation Complete.** The SGSN switches the downlink. Packet $((dl_gtp + plain)) is the first to come straight to
\`rnc-b\`, which sends it only after $((dl_gtp + plain - 1)), whichever of them arrives first. The SGSN sends Iu Release
Command to \`rnc-a\`, which goes on forwarding until TDATAfwd expires, and then answers.
END
}
check "the walk-through tells them" manual_check docs/walkthrough.md story story

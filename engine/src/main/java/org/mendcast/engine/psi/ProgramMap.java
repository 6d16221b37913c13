package org.mendcast.engine.psi;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.ts.TsPacket;

/** All that PAT and PMT say about one program. Immutable, and equal by content. */
public final class ProgramMap {
    private static final int CA_DESCRIPTOR = 0x09;

    private final int transportStreamId;
    private final int pmtPid;
    private final Pmt pmt;
    private final byte[] pmtSection;
    private final BitSet pids = new BitSet();
    private final boolean conditionalAccess;

    private ProgramMap(int transportStreamId, int pmtPid, Pmt pmt, byte[] pmtSection) {
        this.transportStreamId = transportStreamId;
        this.pmtPid = pmtPid;
        this.pmt = pmt;
        this.pmtSection = pmtSection;
        boolean hasEcms = addEcmPids(pmt.descriptors());
        pids.set(pmt.pcrPid());
        for (ElementaryStream stream : pmt.streams()) {
            pids.set(stream.pid());
            hasEcms |= addEcmPids(stream.descriptors());
        }
        pids.clear(TsPacket.NULL_PID);
        pids.clear(TsPacket.PAT_PID);
        conditionalAccess = hasEcms;
    }

    public static ProgramMap of(int transportStreamId, int pmtPid, Pmt pmt) {
        return new ProgramMap(transportStreamId, pmtPid, pmt, pmt.toSection());
    }

    /** Reads a checked section and keeps a copy of its bytes; empty if it is no current PMT. */
    static Optional<ProgramMap> parse(int transportStreamId, int pmtPid, byte[] section, int length) {
        return Pmt.parse(section, length)
                .map(pmt -> new ProgramMap(transportStreamId, pmtPid, pmt, Arrays.copyOf(section, length)));
    }

    public int transportStreamId() {
        return transportStreamId;
    }

    public int programNumber() {
        return pmt.programNumber();
    }

    public int pmtPid() {
        return pmtPid;
    }

    /** {@link TsPacket#NULL_PID} if the program has no PCR. */
    public int pcrPid() {
        return pmt.pcrPid();
    }

    public List<ElementaryStream> streams() {
        return pmt.streams();
    }

    public Pmt pmt() {
        return pmt;
    }

    /** A copy of the section as it was broadcast. */
    public byte[] pmtSection() {
        return pmtSection.clone();
    }

    /** Whether {@code pid} bears one of the program's streams, its PCR or its ECMs. */
    public boolean carries(int pid) {
        return pids.get(pid);
    }

    /** The PIDs that the program {@link #carries}, in rising order. */
    int[] pids() {
        return pids.stream().toArray();
    }

    /** Whether the PMT names a conditional access system. The packets may be in the clear all the same. */
    public boolean hasConditionalAccess() {
        return conditionalAccess;
    }

    boolean hasSection(byte[] section, int length) {
        return Arrays.equals(pmtSection, 0, pmtSection.length, section, 0, length);
    }

    private boolean addEcmPids(List<Descriptor> descriptors) {
        boolean found = false;
        for (Descriptor descriptor : descriptors) {
            byte[] body = descriptor.body();
            if (descriptor.tag() == CA_DESCRIPTOR && body.length >= 4) {
                pids.set(Section.u13(body, 2)); // after CA_system_ID (2.6.16)
                found = true;
            }
        }
        return found;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ProgramMap that
                && transportStreamId == that.transportStreamId
                && pmtPid == that.pmtPid
                && Arrays.equals(pmtSection, that.pmtSection);
    }

    @Override
    public int hashCode() {
        return (transportStreamId * 31 + pmtPid) * 31 + Arrays.hashCode(pmtSection);
    }

    @Override
    public String toString() {
        return "program " + programNumber() + " of stream " + transportStreamId + ", PMT on " + pmtPid + ", PIDs "
                + pids;
    }
}

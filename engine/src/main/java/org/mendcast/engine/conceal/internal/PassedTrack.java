package org.mendcast.engine.conceal.internal;

import org.mendcast.engine.es.internal.PacketWriter;
import org.mendcast.engine.es.internal.PesHeader;
import org.mendcast.engine.ts.Clock90kHz;
import org.mendcast.engine.ts.TsPacket;

/** Data, ECMs, a PCR of its own or an unknown codec. Only its time stamps are moved, and its holes stay visible. */
final class PassedTrack implements Track {
    private final int pid;
    private final boolean carriesPes;
    private final ProgramClock clock;
    private final PacketOutput output;
    private final byte[] packet = new byte[TsPacket.SIZE];
    private int latestCounter = -1;
    private int counterShift;
    private boolean newSource;

    PassedTrack(int pid, boolean carriesPes, ProgramClock clock, PacketOutput output) {
        this.pid = pid;
        this.carriesPes = carriesPes;
        this.clock = clock;
        this.output = output;
    }

    @Override
    public void onPacket(byte[] bytes, int offset, long place) {
        System.arraycopy(bytes, offset, packet, 0, TsPacket.SIZE);
        int own = TsPacket.counter(packet, 0);
        if ((newSource || TsPacket.signalsDiscontinuity(packet, 0)) && latestCounter >= 0) {
            counterShift = latestCounter + (TsPacket.hasPayload(packet, 0) ? 1 : 0) - own;
        }
        newSource = false;
        latestCounter = own + counterShift & 0x0F;
        PacketWriter.setCounter(packet, 0, latestCounter);
        PacketWriter.clearDiscontinuity(packet, 0);
        byte[] header = carriesPes && TsPacket.startsPayloadUnit(packet, 0) ? PesHeader.in(packet, 0) : null;
        if (header != null && PesHeader.stamp(header, false) != null && Clock90kHz.wrap(clock.offsetTicks()) != 0) {
            PesHeader.shift(packet, 0, clock.offsetTicks());
        }
        output.write(packet, 0, place);
    }

    @Override
    public void addPcr(long ticks, long place) {
        output.write(PacketWriter.clockPacket(pid, Math.max(0, latestCounter), ticks), 0, place);
    }

    @Override
    public void onSourceChange() {
        newSource = true;
    }
}

package org.mendcast.engine.repair;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.ts.TsPacket;

/** One service on its way from the household's aerials to an output. It outlives its aerials. */
public final class Channel {
    private final ChannelOutput output;
    private final List<Aerial> aerials = new ArrayList<>();
    private @Nullable ProgramMap program;
    private long releasedPackets;

    Channel(ChannelOutput output) {
        this.output = output;
    }

    /** @param programNumber -1 for the stream's first program */
    public Aerial addAerial(int programNumber) {
        Aerial aerial = new Aerial(this, programNumber);
        aerials.add(aerial);
        return aerial;
    }

    /** A channel that nobody watches only serves other members. */
    public void setWatched(boolean watched) {}

    /** A stream that the device built itself matches nobody else's, and is not shared. */
    public void setShared(boolean shared) {}

    public Optional<ServiceKey> service() {
        return Optional.ofNullable(program).map(map -> new ServiceKey(map.transportStreamId(), map.programNumber()));
    }

    /** Whether the first aerial has lost packets lately. */
    public boolean isDamaged(long nowNanos) {
        return false;
    }

    public ChannelReport report() {
        return new ChannelReport(releasedPackets, 0, 0, 0, 0, 0, 0, List.of());
    }

    public void close() {
        aerials.clear();
    }

    void onProgram(Aerial from, ProgramMap map) {
        if (aerials.indexOf(from) == 0 && !map.equals(program)) {
            program = map;
            output.onProgram(map);
        }
    }

    void onBlock(Aerial from, byte[] packets, long nowNanos) {
        if (aerials.indexOf(from) == 0 && program != null) {
            releasedPackets += packets.length / TsPacket.SIZE;
            output.onBlock(packets, nowNanos, nowNanos);
        }
    }

    void remove(Aerial aerial) {
        aerials.remove(aerial);
    }
}

package org.mendcast.engine.transport;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.nio.ByteBuffer;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.wire.Address;
import org.mendcast.engine.wire.Drops;
import org.mendcast.engine.wire.RecentMap;
import org.mendcast.engine.wire.Route;

/** Seals messages, wraps them for a relay where need be, and lets them out under the upload cap. */
final class Sender {
    private static final int MAX_SITES = 256;

    /** Longer than routers keep an idle UDP mapping. */
    private static final long MAPPING_LIFE_NANOS = MINUTES.toNanos(10);

    private final Network network;
    private final Drops drops;
    private final ByteBuffer inner = ByteBuffer.allocate(Datagrams.MAX_BYTES);
    private final ByteBuffer outer = ByteBuffer.allocate(Datagrams.MAX_BYTES);
    private final RecentMap<Long, Long> calledSites;
    private UploadCap cap;

    Sender(Network network, Drops drops, long nowNanos) {
        this.network = network;
        this.drops = drops;
        this.cap = new UploadCap(Long.MAX_VALUE, nowNanos);
        this.calledSites = new RecentMap<>(MAX_SITES, () -> drops.count(Drops.Cause.HISTORY_FULL));
    }

    void setCap(UploadCap newCap) {
        cap = newCap;
    }

    /** Assumes the costliest route, so that the answer holds for every link. */
    boolean hasRoomForBulk(int bodyBytes, long nowNanos) {
        return cap.hasRoomForBulk(bodyBytes + Datagrams.DATA_OVERHEAD_BYTES + Datagrams.ENVELOPE_BYTES + 48, nowNanos);
    }

    /** Starts a message. The caller adds the body and calls {@link #finish}, with no other message in between. */
    ByteBuffer begin(int kind) {
        return inner.clear().position(Datagrams.DATA_HEADER_BYTES).put((byte) kind);
    }

    void finish(Link link, Route route, long nowNanos) {
        if (link.session.isExhausted()) {
            drops.count(Drops.Cause.NO_LINK);
            return;
        }
        int length = link.session.seal(inner, inner.position() - Datagrams.DATA_HEADER_BYTES);
        if (route.equals(link.route)) {
            link.probing.sentNanos = nowNanos;
        }
        link.bytesOut += transmit(route, link.peer(), inner.array(), length, nowNanos);
    }

    /** Returns the bytes that went out, with all headers. */
    int transmit(Route route, PeerId to, byte[] datagram, int length, long nowNanos) {
        if (route instanceof Address address) {
            int packetBytes = length + address.headerBytes();
            if (!cap.take(packetBytes, nowNanos)) {
                drops.count(Drops.Cause.UPLOAD_CAP);
                return 0;
            }
            network.send(address, datagram, length);
            return packetBytes;
        }
        Link relay = (Link) route;
        if (relay.closed || !relay.isDirect() || relay.session.isExhausted()) {
            drops.count(Drops.Cause.NO_LINK);
            return 0;
        }
        relay.onRelayed(nowNanos);
        relay.probing.sentNanos = nowNanos;
        outer.clear().position(Datagrams.DATA_HEADER_BYTES);
        outer.put((byte) Datagrams.RELAY_TO).putLong(to.bits()).put(datagram, 0, length);
        int wrapped = relay.session.seal(outer, outer.position() - Datagrams.DATA_HEADER_BYTES);
        return transmit(relay.route, relay.peer(), outer.array(), wrapped, nowNanos);
    }

    /** Notes that the router may now let this site's datagrams in. */
    void noteCalled(Route route, long nowNanos) {
        if (route instanceof Address address) {
            calledSites.put(address.site(), nowNanos);
        }
    }

    boolean hasCalled(Address address, long nowNanos) {
        Long calledNanos = calledSites.get(address.site());
        return calledNanos != null && nowNanos - calledNanos < MAPPING_LIFE_NANOS;
    }
}

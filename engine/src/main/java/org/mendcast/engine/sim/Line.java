package org.mendcast.engine.sim;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;

/** One household's way to the others: the upload cap, the uplink and its queue, and the Internet beyond. */
final class Line implements Links {
    private static final long QUEUE_NANOS = 200_000_000;
    private static final long CAP_BURST_NANOS = 50_000_000;

    final Map<PeerId, Home> links = new LinkedHashMap<>();
    final Traffic traffic = new Traffic();

    private final PeerId self;
    private final Agenda agenda;
    private final Internet internet;
    private final SplittableRandom random;
    private final double uplinkNanosPerByte;
    private final double capNanosPerByte;
    private long uplinkFreeNanos;
    private long capFreeNanos;
    private boolean metered;

    Line(PeerId self, House plan, Internet internet, Agenda agenda, SplittableRandom random) {
        this.self = self;
        this.agenda = agenda;
        this.internet = internet;
        this.random = random;
        double uplink = plan.uplinkBitsPerSecond;
        uplinkNanosPerByte = 8e9 / (Double.isNaN(uplink) ? internet.uplinkBitsPerSecond() : uplink);
        capNanosPerByte = 8e9 / plan.maxUploadBitsPerSecond;
    }

    void setMetered(boolean metered) {
        this.metered = metered;
    }

    @Override
    public PeerId self() {
        return self;
    }

    @Override
    public boolean maySend(int messageBytes, long nowNanos) {
        return capFreeNanos - agenda.nowNanos() <= CAP_BURST_NANOS;
    }

    @Override
    public void send(PeerId to, Lane lane, byte[] message, int length, long nowNanos) {
        if (length < 1 || length > MAX_MESSAGE_BYTES) {
            throw new IllegalArgumentException("A message of " + length + " bytes does not fit a datagram");
        }
        Home peer = links.get(to);
        if (peer == null) {
            return;
        }
        if (!maySend(length, nowNanos)) {
            traffic.refusedMessages++;
            return;
        }
        long now = agenda.nowNanos();
        int wireBytes = length + OVERHEAD_BYTES;
        capFreeNanos = Math.max(capFreeNanos, now) + (long) (wireBytes * capNanosPerByte);
        if (metered) {
            traffic.upBytes += wireBytes;
            traffic.upMessages++;
            traffic.upBytesByType[message[0] & 0xFF] += wireBytes;
            traffic.upMessagesByType[message[0] & 0xFF]++;
        }
        if (uplinkFreeNanos - now > QUEUE_NANOS) {
            traffic.queueDrops++;
            return;
        }
        uplinkFreeNanos = Math.max(uplinkFreeNanos, now) + (long) (wireBytes * uplinkNanosPerByte);
        if (random.nextDouble() >= internet.loss()) {
            byte[] copy = Arrays.copyOf(message, length);
            double pathSeconds = internet.latencySeconds() + random.nextDouble() * internet.jitterSeconds();
            agenda.at(uplinkFreeNanos + Agenda.nanos(pathSeconds), () -> peer.onDatagram(self, copy));
        }
    }

    void countReceived(byte[] message) {
        if (metered) {
            traffic.downBytes += message.length + OVERHEAD_BYTES;
            traffic.downMessagesByType[message[0] & 0xFF]++;
        }
    }
}

package org.mendcast.engine.sim;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.link.PeerId;
import org.mendcast.engine.sim.time.Agenda;

/** One household's way to the others: the upload cap, the uplink and its queue, and the Internet beyond. */
final class Line implements Links {
    private static final long QUEUE_NANOS = 200_000_000;
    /** As in the real transport, the cap lets this much of a second out at once, and takes that from its rate. */
    private static final double CAP_BURST_SECONDS = 0.08;

    final Map<PeerId, Home> links = new LinkedHashMap<>();
    final Traffic traffic = new Traffic();

    private final PeerId self;
    private final Agenda agenda;
    private final Internet internet;
    private final SplittableRandom random;
    private final double unansweredShare;
    private final double uplinkNanosPerByte;
    private final double capNanosPerByte;
    private long uplinkFreeNanos;
    private long capFreeNanos;
    private boolean metered;

    Line(PeerId self, House plan, Simulation simulation, Agenda agenda, SplittableRandom random) {
        this.self = self;
        this.agenda = agenda;
        internet = simulation.internet;
        unansweredShare = simulation.unansweredShare;
        this.random = random;
        double uplink = plan.uplinkBitsPerSecond;
        uplinkNanosPerByte = 8e9 / (Double.isNaN(uplink) ? internet.uplinkBitsPerSecond() : uplink);
        capNanosPerByte = 8e9 / (plan.maxUploadBitsPerSecond * (1 - CAP_BURST_SECONDS));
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
        return capFreeNanos - agenda.nowNanos() <= Agenda.nanos(CAP_BURST_SECONDS);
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
            traffic.countSent(lane, message, wireBytes);
        }
        if (uplinkFreeNanos - now > QUEUE_NANOS) {
            traffic.queueDrops++;
            return;
        }
        uplinkFreeNanos = Math.max(uplinkFreeNanos, now) + (long) (wireBytes * uplinkNanosPerByte);
        boolean unanswered = Traffic.isRequest(lane, message) && random.nextDouble() < unansweredShare;
        if (random.nextDouble() >= internet.loss() && !unanswered) {
            byte[] copy = Arrays.copyOf(message, length);
            double pathSeconds = internet.latencySeconds() + random.nextDouble() * internet.jitterSeconds();
            agenda.at(uplinkFreeNanos + Agenda.nanos(pathSeconds), () -> peer.onDatagram(self, lane, copy));
        }
    }

    void countWork(long nanos) {
        traffic.processorNanos += metered ? nanos : 0;
    }

    void countReceived(byte[] message) {
        if (metered) {
            traffic.downBytes += message.length + OVERHEAD_BYTES;
            traffic.downMessages++;
        }
    }
}

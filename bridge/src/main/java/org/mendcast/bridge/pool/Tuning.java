package org.mendcast.bridge.pool;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.lineup.Source;
import org.mendcast.engine.psi.MultiplexFollower;
import org.mendcast.engine.psi.Pat;
import org.mendcast.engine.ts.PacketFramer;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;

/** One tuner on one multiplex, from the request to tune until it is freed. Its state belongs to the engine lock. */
public final class Tuning {
    /** With no good packet for this long, an aerial counts as out. Radio through a PID filter pauses for 100 ms. */
    private static final long SILENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

    private static final long HUNG_NANOS = TimeUnit.SECONDS.toNanos(4);

    /** A device that reports no lock is alive, and resumes faster than it would tune. */
    private static final long HUNG_WITHOUT_LOCK_NANOS = TimeUnit.SECONDS.toNanos(20);

    /** Drivers have their own timeouts; this one is for a driver that never returns. */
    private static final long OPENING_NANOS = TimeUnit.SECONDS.toNanos(30);

    /** A timer that comes this late shows that the whole process was held up. */
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(2);

    private static final long NEVER = Long.MIN_VALUE;
    private static final Lease[] NO_LEASES = {};

    private final TunerPool pool;
    private final long id;
    private final Tuner tuner;
    private final TunerChannel channel;
    private final long requestedNanos;
    private final TunerReader reader;
    private final DamageMeter meter = new DamageMeter();
    private final MultiplexFollower tables = new MultiplexFollower(program -> onTables());
    private final PacketFramer framer = new PacketFramer(this::onPacket);

    /** Replaced, never changed, because a receiver may leave while packets are being handed round. */
    private Lease[] leases = NO_LEASES;

    private @Nullable Pat learnedFrom;

    private boolean opened;
    private boolean ended;
    private long lastBytesNanos;
    private long lastTimerNanos;
    private long lastGoodNanos;
    private long lastDamageNanos = NEVER;

    Tuning(TunerPool pool, long id, Tuner tuner, TunerChannel channel, long nowNanos) {
        this.pool = pool;
        this.id = id;
        this.tuner = tuner;
        this.channel = channel;
        requestedNanos = nowNanos;
        lastTimerNanos = nowNanos;
        lastBytesNanos = nowNanos;
        reader = new TunerReader(this, pool.engine());
    }

    /** Lower for one that was tuned earlier. */
    public long id() {
        return id;
    }

    String tunerUrl() {
        return tuner.url();
    }

    public boolean carries(Source source) {
        return source.tunerUrl().equals(tuner.url())
                && source.channel().multiplex().equals(channel.multiplex());
    }

    public boolean isDelivering(long nowNanos) {
        return meter.goodPackets() > 0 && nowNanos - lastGoodNanos < SILENCE_NANOS;
    }

    /** Whether no good packet has come yet. */
    public boolean isStarting() {
        return meter.goodPackets() == 0;
    }

    public boolean wasDamaged() {
        return meter.damagedPackets() > 0;
    }

    /** Whether it was damaged or fell silent within a span. */
    public boolean wasTroubled(long spanNanos, long nowNanos) {
        return lastDamageNanos != NEVER && nowNanos - lastDamageNanos < spanNanos;
    }

    /** The time since the last damage or silence, or since the request to tune if there was none. */
    public long quietNanos(long nowNanos) {
        return nowNanos - Math.max(requestedNanos, lastDamageNanos);
    }

    public TuningView view(long nowNanos) {
        return new TuningView(
                id,
                tuner.url(),
                tuner.name(),
                channel.multiplex(),
                channel.frequencyHz(),
                priority(),
                isDelivering(nowNanos),
                reader.signal(),
                meter.goodPackets(),
                meter.damagedPackets());
    }

    Tuner tuner() {
        return tuner;
    }

    TunerChannel channel() {
        return channel;
    }

    TunerReader reader() {
        return reader;
    }

    DamageMeter meter() {
        return meter;
    }

    Priority priority() {
        Priority highest = Priority.PASSENGER;
        for (Lease lease : leases) {
            highest = lease.priority().outranks(highest) ? lease.priority() : highest;
        }
        return highest;
    }

    Lease add(Priority priority, Receiver receiver) {
        Lease lease = new Lease(this, priority, receiver);
        leases = Arrays.copyOf(leases, leases.length + 1);
        leases[leases.length - 1] = lease;
        return lease;
    }

    void remove(Lease lease, long nowNanos) {
        leases = Arrays.stream(leases).filter(other -> !other.equals(lease)).toArray(Lease[]::new);
        freeIfUnheld(nowNanos);
    }

    void freeIfUnheld(long nowNanos) {
        if (priority() == Priority.PASSENGER) {
            end(new TunerException(TunerException.Kind.BUSY, "The tuner was freed."), nowNanos);
        }
    }

    void onOpened(long nowNanos) {
        opened = true;
        lastBytesNanos = nowNanos;
    }

    /** The device has no tuner free, though we hold fewer than it has. Returns whether to ask it again. */
    boolean onBusy(long nowNanos) {
        return !ended && pool.makeRoomFor(this, nowNanos);
    }

    void onBytes(byte[] bytes, int length, long nowNanos) {
        long good = meter.goodPackets();
        long damaged = meter.damagedPackets();
        lastBytesNanos = nowNanos;
        framer.accept(bytes, 0, length);
        framer.flushWholePacket();
        if (meter.damagedPackets() > damaged) {
            lastDamageNanos = nowNanos;
        }
        if (meter.goodPackets() > good) {
            lastGoodNanos = nowNanos;
        }
    }

    void onTimer(long nowNanos) {
        boolean machineStalled = nowNanos - lastTimerNanos > STALL_NANOS;
        lastTimerNanos = nowNanos;
        if (machineStalled) {
            // The tuner's packets may be waiting for a reader that has not run either.
            lastBytesNanos = nowNanos;
            return;
        }
        if (!isStarting() && !isDelivering(nowNanos)) {
            lastDamageNanos = nowNanos;
        }
        boolean reportsNoLock = reader.signal().filter(it -> !it.locked()).isPresent();
        long patienceNanos = reportsNoLock ? HUNG_WITHOUT_LOCK_NANOS : HUNG_NANOS;
        if (nowNanos - lastBytesNanos > (opened ? patienceNanos : OPENING_NANOS)) {
            fail(
                    new TunerException(
                            TunerException.Kind.NO_SIGNAL,
                            tuner.name() + " delivers nothing. Check its aerial, its cable and its power."),
                    nowNanos);
        }
    }

    void fail(TunerException reason, long nowNanos) {
        if (!ended) {
            framer.finish();
            tuner.onFailure(channel.multiplex(), reason);
            end(reason, nowNanos);
        }
    }

    void end(TunerException reason, long nowNanos) {
        if (ended) {
            return;
        }
        ended = true;
        pool.onEnded(this, nowNanos);
        Lease[] former = leases;
        leases = NO_LEASES;
        for (Lease lease : former) {
            pool.engine().runGuarded(unused -> lease.end(reason, nowNanos));
        }
    }

    private void onPacket(byte[] bytes, int offset) {
        meter.onPacket(bytes, offset);
        tables.onPacket(bytes, offset);
        for (Lease lease : leases) {
            try {
                lease.deliver(bytes, offset, lastBytesNanos);
            } catch (RuntimeException | Error fault) {
                // A bug in one receiver, such as the guide's, must cost the others no packet.
                pool.engine().onFault(fault);
            }
        }
    }

    private void onTables() {
        tables.pat().filter(pat -> !pat.equals(learnedFrom)).ifPresent(pat -> {
            learnedFrom = pat;
            tuner.onPat(channel.multiplex(), pat);
        });
    }
}

package org.mendcast.hdhomerun;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.mendcast.engine.tuner.Signal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One tuner of a legacy device, which no other client can change until we close it. */
final class LockedTuner implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LockedTuner.class);
    private static final String NONE = "none";
    private static final Pattern STATUS =
            Pattern.compile("lock=(?<lock>\\S+) ss=(?<strength>\\d{1,3}) snq=(?<quality>\\d{1,3})");

    private static final int MAX_LOCK_POLLS = 12;

    /** Below this the vendor's own software does not wait for a lock either. */
    private static final int LEAST_STRENGTH_PERCENT = 45;

    private final Control control;
    private final String prefix;
    private final int key;
    private final AtomicBoolean closed = new AtomicBoolean();

    private LockedTuner(Control control, String prefix, int key) {
        this.control = control;
        this.prefix = prefix;
        this.key = key;
    }

    /** Locks the first tuner that is neither locked nor streaming. The result owns the connection. */
    static Optional<LockedTuner> anyFree(Control control, int tunerCount) throws IOException {
        int key = ThreadLocalRandom.current().nextInt(1, Integer.MAX_VALUE);
        for (int index = 0; index < tunerCount; index++) {
            String prefix = "/tuner" + index + "/";
            try {
                // Many clients stream without taking the lock.
                if (control.get(prefix + "target").startsWith(NONE)) {
                    control.set(prefix + "lockkey", Integer.toString(key), 0);
                    return Optional.of(new LockedTuner(control, prefix, key));
                }
            } catch (Control.Refused e) {
                LOG.debug("{} is not free: {}", prefix, e.getMessage());
            }
        }
        return Optional.empty();
    }

    Control control() {
        return control;
    }

    int key() {
        return key;
    }

    String get(String variable) throws IOException {
        return control.get(prefix + variable);
    }

    void set(String variable, String value) throws IOException {
        control.set(prefix + variable, value, key);
    }

    /** Returns whether the tuner locked on a signal that it can demodulate. */
    boolean tune(long frequencyHz, long pollMillis) throws IOException, InterruptedException {
        set("channel", "auto:" + frequencyHz);
        for (int poll = 0; poll < MAX_LOCK_POLLS; poll++) {
            Thread.sleep(pollMillis);
            Optional<Signal> signal = signal();
            if (signal.filter(Signal::locked).isPresent()) {
                return true;
            }
            if (signal.filter(weak -> weak.strengthPercent() < LEAST_STRENGTH_PERCENT)
                    .isPresent()) {
                return false;
            }
        }
        return false;
    }

    Optional<Signal> signal() throws IOException {
        return closed.get() ? Optional.empty() : parseStatus(get("status"));
    }

    /** A modulation in brackets, such as {@code (ntsc)}, is one that the tuner recognises but cannot receive. */
    static Optional<Signal> parseStatus(String status) {
        Matcher fields = STATUS.matcher(status);
        if (!fields.find()) {
            return Optional.empty();
        }
        return Optional.of(new Signal(
                !fields.group("lock").equals(NONE) && !fields.group("lock").startsWith("("),
                Math.min(100, Integer.parseInt(fields.group("strength"))),
                Math.min(100, Integer.parseInt(fields.group("quality")))));
    }

    @Override
    public void close() {
        if (closed.getAndSet(true)) {
            return;
        }
        try (control) {
            // After a restart of the device the tuner is unlocked, and may be streaming to somebody else.
            if (!get("lockkey").equals(NONE)) {
                set("target", NONE);
                set("channel", NONE);
                set("lockkey", NONE);
            }
        } catch (IOException e) {
            LOG.debug("Could not release {}; the device frees it when our keep-alives stop: {}", prefix, e.toString());
        }
    }
}

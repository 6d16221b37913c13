package org.mendcast.bridge.login;

import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Slows guessing. An address gets five tries, and then waits twice as long after each, up to a quarter of an hour. A
 * try is charged before it is checked, so sending many at once gains nothing. When the table is full, all new
 * addresses share one entry, so changing address gains little.
 */
final class Throttle {
    static final int FREE_TRIES = 5;
    static final int MAX_ADDRESSES = 64;

    private static final Duration FIRST_WAIT = Duration.ofSeconds(15);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);
    private static final Duration MEMORY = Duration.ofHours(12);
    private static final String ALL_OTHERS = "others";

    private record Tries(int count, long lastNanos) {
        Duration penalty() {
            if (count < FREE_TRIES) {
                return Duration.ZERO;
            }
            Duration doubled = FIRST_WAIT.multipliedBy(1L << Math.min(count - FREE_TRIES, 16));
            return doubled.compareTo(LONGEST_WAIT) < 0 ? doubled : LONGEST_WAIT;
        }
    }

    private final LongSupplier nanoTime;
    private final Map<String, Tries> byAddress = new HashMap<>();
    private long refusals;
    private long overflows;

    Throttle(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
    }

    synchronized void charge(InetAddress client) throws LoginException {
        long nowNanos = nanoTime.getAsLong();
        byAddress.values().removeIf(tries -> nowNanos - tries.lastNanos() > MEMORY.toNanos());
        String key = keyOf(client);
        if (key.equals(ALL_OTHERS)) {
            overflows++;
        }
        Tries tries = byAddress.getOrDefault(key, new Tries(0, nowNanos));
        long waitNanos = tries.penalty().toNanos() - (nowNanos - tries.lastNanos());
        if (waitNanos > 0) {
            refusals++;
            Duration wait = Duration.ofSeconds(1 + (waitNanos - 1) / 1_000_000_000);
            throw new LoginException(
                    LoginException.Kind.TOO_MANY_TRIES,
                    "Too many wrong tries. Try again in " + spoken(wait) + ".",
                    wait);
        }
        byAddress.put(key, new Tries(tries.count() + 1, nowNanos));
    }

    synchronized void forgive(InetAddress client) {
        byAddress.remove(keyOf(client));
    }

    synchronized void forgiveAll() {
        byAddress.clear();
    }

    synchronized Map<String, Long> overflows() {
        return Map.of("login_tries", refusals, "login_addresses", overflows);
    }

    private String keyOf(InetAddress client) {
        String address = client.getHostAddress();
        return byAddress.size() < MAX_ADDRESSES || byAddress.containsKey(address) ? address : ALL_OTHERS;
    }

    private static String spoken(Duration wait) {
        long seconds = wait.toSeconds();
        return seconds < 120 ? seconds + " s" : (seconds + 59) / 60 + " min";
    }
}

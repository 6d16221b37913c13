package org.mendcast.engine.transport;

/** Lets through at most {@code burst + rate * t} in any span of t seconds. */
final class TokenBucket {
    private final double perNano;
    private final double burst;
    private double tokens;
    private long filledNanos;

    TokenBucket(double perSecond, double burst, long nowNanos) {
        this.perNano = perSecond / 1e9;
        this.burst = burst;
        this.tokens = burst;
        this.filledNanos = nowNanos;
    }

    boolean has(double amount, long nowNanos) {
        if (nowNanos - filledNanos > 0) {
            tokens = Math.min(burst, tokens + (nowNanos - filledNanos) * perNano);
            filledNanos = nowNanos;
        }
        return tokens >= amount;
    }

    void drain(long nowNanos) {
        tokens = 0;
        filledNanos = nowNanos;
    }

    boolean take(double amount, long nowNanos) {
        if (!has(amount, nowNanos)) {
            return false;
        }
        tokens -= amount;
        return true;
    }
}

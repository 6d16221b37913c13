package org.mendcast.engine.sim.time;

import java.util.PriorityQueue;

/** Virtual time: runs what is scheduled in order of time, and of scheduling where times are equal. */
public final class Agenda {
    private record Event(long atNanos, long serial, Runnable action) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return atNanos != other.atNanos ? Long.compare(atNanos, other.atNanos) : Long.compare(serial, other.serial);
        }
    }

    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long nowNanos;
    private long scheduled;

    public static long nanos(double seconds) {
        return Math.round(Math.min(seconds, 1e9) * 1e9);
    }

    public long nowNanos() {
        return nowNanos;
    }

    public void at(long atNanos, Runnable action) {
        events.add(new Event(Math.max(atNanos, nowNanos), scheduled++, action));
    }

    public void every(long periodNanos, Runnable action) {
        at(nowNanos + periodNanos, () -> {
            action.run();
            every(periodNanos, action);
        });
    }

    public void runUntil(long endNanos) {
        while (!events.isEmpty() && events.element().atNanos() <= endNanos) {
            Event event = events.remove();
            nowNanos = event.atNanos();
            event.action().run();
        }
        nowNanos = endNanos;
    }
}

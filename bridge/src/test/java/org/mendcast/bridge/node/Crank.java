package org.mendcast.bridge.node;

/** Stands in for the timer thread of a node on virtual time. */
public final class Crank {
    private Crank() {}

    public static void fireDueTimers(Node node) {
        node.engine().fireDueTimers();
    }

    public static long faults(Node node) {
        return node.engine().faults();
    }
}

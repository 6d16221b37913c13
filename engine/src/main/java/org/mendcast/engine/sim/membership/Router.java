package org.mendcast.engine.sim.membership;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.HashMap;
import java.util.Map;
import org.mendcast.engine.wire.Address;

/** A household's router, as RFC 4787 classes them. */
final class Router {
    private static final long MAPPING_NANOS = SECONDS.toNanos(30);
    private static final int SWEEP_ABOVE = 64;
    private static final int FIRST_PORT = 20_000;
    private static final int PORTS = 40_000;

    /** How it treats UDP. */
    public enum Kind {
        /** The peer port is forwarded. */
        OPEN,
        /** One outside port for everyone, and only those who were sent to may answer. */
        RESTRICTED,
        /** A new outside port for each destination, so a hole is of use to nobody else. */
        SYMMETRIC
    }

    private static final class Mapping {
        int port;
        long expiresNanos = Long.MIN_VALUE;
    }

    private final Kind kind;
    private final Address address;
    private final Map<Address, Mapping> mappings = new HashMap<>();
    private int opened;

    Router(Kind kind, Address address) {
        this.kind = kind;
        this.address = address;
    }

    Kind kind() {
        return kind;
    }

    Address address() {
        return address;
    }

    /** The source address that the destination will see. */
    Address translate(Address destination, long nowNanos) {
        if (kind == Kind.OPEN) {
            return address;
        }
        Mapping mapping = mappings.computeIfAbsent(destination, unused -> new Mapping());
        boolean fresh = mapping.expiresNanos < nowNanos;
        mapping.expiresNanos = nowNanos + MAPPING_NANOS;
        if (fresh) {
            mapping.port = FIRST_PORT + (kind == Kind.SYMMETRIC ? ++opened % PORTS : 0);
            if (mappings.size() > SWEEP_ABOVE) {
                mappings.values().removeIf(old -> old.expiresNanos < nowNanos);
            }
        }
        return new Address(address.high(), address.low(), mapping.port);
    }

    boolean admits(Address source, int port, long nowNanos) {
        if (kind == Kind.OPEN) {
            return port == address.port();
        }
        Mapping mapping = mappings.get(source);
        return mapping != null && mapping.port == port && mapping.expiresNanos >= nowNanos;
    }
}

package org.mendcast.engine.group;

import static java.util.concurrent.TimeUnit.HOURS;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.transport.Link;
import org.mendcast.engine.wire.Address;

/** Works out where this household can be reached, from what members see and what the router says. */
public final class Reachability {
    private static final long OPEN_MEMORY_NANOS = HOURS.toNanos(24);

    private List<Address> own = List.of();
    private List<Address> declared = List.of();
    private @Nullable Address mapped;
    private @Nullable Address seenIpv4;
    private @Nullable Address seenIpv6;
    private boolean portVaries;
    private long calledUnpromptedNanos = Member.LONG_AGO;
    private boolean calledOverIpv4;

    /**
     * How this household stands towards the Internet.
     *
     * @param open members can call it directly
     * @param portVaries its router gives each member a different port, which defeats most hole punching
     */
    public record Report(List<Address> outsideAddresses, boolean open, boolean mapped, boolean portVaries) {}

    Reachability() {}

    void set(List<Address> ownAddresses, List<Address> declaredAddresses, @Nullable Address mappedAddress) {
        own = List.copyOf(ownAddresses);
        declared = List.copyOf(declaredAddresses);
        mapped = mappedAddress;
    }

    void onCalledUnprompted(Address from, long nowNanos) {
        // A call from the next room says nothing about the router.
        if (!from.isPrivate() || seenIpv4 == null || seenIpv4.isPrivate()) {
            calledUnpromptedNanos = nowNanos;
            calledOverIpv4 = from.isIpv4();
        }
    }

    /** Takes the address that most members see, so that no single one can mislead. */
    void recount(Collection<Link> links) {
        Map<Address, Integer> votes = new LinkedHashMap<>();
        for (Link link : links) {
            if (link.seenAs() != null) {
                votes.merge(link.seenAs(), 1, Integer::sum);
            }
        }
        Address before = seenIpv4;
        Address ipv4 = winner(votes, true, before);
        seenIpv4 = ipv4;
        seenIpv6 = winner(votes, false, seenIpv6);
        if (ipv4 != null && votes.containsKey(ipv4)) {
            portVaries = votes.keySet().stream().anyMatch(other -> other.site() == ipv4.site() && !other.equals(ipv4));
            if (before != null && before.site() != ipv4.site()) {
                calledUnpromptedNanos = Member.LONG_AGO;
            }
        }
    }

    private static @Nullable Address winner(Map<Address, Integer> votes, boolean ipv4, @Nullable Address current) {
        return votes.keySet().stream()
                .filter(address -> address.isIpv4() == ipv4)
                .max(Comparator.comparing((Address address) -> !address.isPrivate())
                        .thenComparing(address -> votes.getOrDefault(address, 0))
                        .thenComparing(address -> address.equals(current)))
                .orElse(current);
    }

    /** A mapping is of no use if there is another router beyond the one that made it. */
    private @Nullable Address usefulMapping() {
        if (mapped == null) {
            return null;
        }
        return (seenIpv4 == null ? !mapped.isPrivate() : seenIpv4.site() == mapped.site()) ? mapped : null;
    }

    List<Address> outsideAddresses() {
        Address ipv6 = seenIpv6 != null
                ? seenIpv6
                : own.stream()
                        .filter(address -> !address.isIpv4() && !address.isPrivate())
                        .findFirst()
                        .orElse(null);
        Address chosen = declared.isEmpty() ? usefulMapping() : declared.get(0);
        return Stream.of(Stream.ofNullable(chosen), Stream.ofNullable(seenIpv4), Stream.ofNullable(ipv6))
                .flatMap(addresses -> addresses)
                .distinct()
                .toList();
    }

    List<Address> insideAddresses() {
        return own.stream()
                .filter(address -> address.isPrivate() && !address.isLoopback() && !address.equals(seenIpv4))
                .limit(Status.MAX_INSIDE_ADDRESSES)
                .toList();
    }

    boolean sharesRouterWith(List<Address> outside) {
        Address ipv4 = seenIpv4;
        return ipv4 != null && outside.stream().anyMatch(address -> address.site() == ipv4.site());
    }

    /** {@code proven} tells whether guests have come in by an invitation to an address. */
    boolean isOpen(Predicate<Address> proven, long nowNanos) {
        return !declared.isEmpty()
                || usefulMapping() != null
                || nowNanos - calledUnpromptedNanos < OPEN_MEMORY_NANOS
                || (seenIpv4 != null && (own.contains(seenIpv4) || proven.test(seenIpv4)));
    }

    /** Whether it is known that datagrams to this outside address come in unasked. */
    boolean isOpenAt(@Nullable Address seen, long nowNanos) {
        if (seen == null) {
            return false;
        }
        boolean called = nowNanos - calledUnpromptedNanos < OPEN_MEMORY_NANOS
                && seen.equals(calledOverIpv4 ? seenIpv4 : seenIpv6);
        return called || declared.contains(seen) || seen.equals(mapped);
    }

    boolean portVaries() {
        return portVaries;
    }

    Report report(boolean open) {
        return new Report(outsideAddresses(), open, usefulMapping() != null, portVaries);
    }
}
